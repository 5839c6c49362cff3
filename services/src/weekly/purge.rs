//! Deletes copy that is past the retention period and not in use.

use carrel_store::{Counts, RecordId, Store, params};

use crate::{Clock, Done, Result, finish, standing};

/// Old, seen by every active search of staff, and neither behind a title of the library's own nor a candidate in a batch.
const UNUSED: &str = "
    SELECT id FROM records r WHERE file = 'copy' AND data IS NOT NULL
    AND NOT EXISTS (SELECT 1 FROM changes JOIN loads ON loads.id = load_id WHERE record_id = r.id AND kind <> 'touched' AND started_at >= $1)
    AND sequence <= (SELECT coalesce(min(checked_through), $2) FROM standing_searches WHERE state = 'active' AND is_staff = 1)
    AND NOT EXISTS (SELECT 1 FROM records own WHERE own.identity_key = r.identity_key AND own.file IN ('catalog', 'in-process'))
    AND NOT EXISTS (SELECT 1 FROM copy_uses JOIN records own ON own.id = record_id WHERE copy_id = r.id AND own.data IS NOT NULL)
    AND id NOT IN (SELECT copy_id FROM batch_rows WHERE verdict <> 'none' AND copy_id IS NOT NULL)
    ORDER BY id";

pub(super) fn old_copy(store: &Store, clock: Clock) -> Result<Option<Done>> {
    let Some(days) = store.settings().weekly.retention_days else { return Ok(None) };
    let first_day_kept = clock.day(-i32::from(days));
    let mut writer = store.start_change_set(
        &clock.stamp_of(super::OPERATOR),
        &format!("purge copy from before {first_day_kept}"),
    )?;
    let in_use = standing::reported_to_staff(store, clock.seconds() - i64::from(days) * 24 * 60 * 60)?;
    let unused: Vec<RecordId> =
        store.sql().all(UNUSED, params![&first_day_kept, i64::MAX], |row| row.get(0))?;
    let mut counts = Counts::default();
    for id in unused.into_iter().filter(|id| !in_use.contains(id)) {
        counts.count(writer.set(id, None)?);
    }
    (counts.deleted > 0).then(|| finish(store, writer, counts)).transpose()
}
