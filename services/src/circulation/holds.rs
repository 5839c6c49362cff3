//! The queue for a title, and the pick-up shelf.

use carrel_query::Catalogue;
use carrel_query::wording::counted;
use carrel_record::bibliographic::description;
use carrel_record::items::ItemStatus;
use carrel_record::text::fold;
use carrel_store::{RecordFile, RecordId, Store};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::patrons::{self, Patron};
use super::sql;
use super::{CirculatingItem, Desk, items, loans, policy, reserves};
use crate::common::input::refused;
use crate::locale::Locale;
use crate::{Actor, Day, Result, ServiceError, cataloguing};

const MOST_LISTED: usize = 200;

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Hold {
    /// Its number.
    pub id: u64,
    /// The card of whoever waits.
    pub patron: String,
    /// The title's id.
    pub record: u64,
    /// With its volume.
    pub title: String,
    /// Without one, any item will do.
    pub volume: String,
    /// When it was placed.
    pub placed_on: Day,
    /// These two are set while an item waits on the pick-up shelf.
    pub barcode: Option<String>,
    /// The last day on which it can be picked up.
    pub kept_until: Option<Day>,
    /// Among those who wait, from 1.
    pub place: u64,
}

/// What staff have to do about holds.
#[derive(Serialize, ToSchema)]
pub struct Shelves {
    /// Each with an item that stands on the open shelf. Returning that item puts it aside.
    pub to_fetch: Vec<(Hold, CirculatingItem)>,
    /// The first to expire first.
    pub ready: Vec<Hold>,
}

impl Hold {
    /// A sentence for whoever has placed it.
    pub fn placed(&self) -> String {
        format!("The hold on \"{}\" is number {} in the queue.", self.title, self.place)
    }

    /// For staff, with the hold that its item has passed to.
    pub fn cancelled(&self, next: Option<&Hold>) -> String {
        let item = match next {
            Some(next) => format!(" Its copy now waits for {}.", next.patron),
            None if self.barcode.is_some() => " Its copy goes back to the shelf.".to_owned(),
            None => String::new(),
        };
        format!("The hold on \"{}\" is cancelled.{item}", self.title)
    }

    /// Such as "ready until 2027-01-18".
    pub fn state(&self) -> String {
        self.kept_until.map_or_else(
            || format!("number {} in the queue", self.place),
            |last| format!("ready until {last}"),
        )
    }

    fn fits(&self, item: &CirculatingItem) -> bool {
        self.volume.is_empty() || self.volume == item.volume
    }
}

pub(crate) fn of_patron(store: &Store, id: &str) -> Result<Vec<Hold>> {
    sql::holds_of(store, id)
}

/// The one with this number, unless it has ended.
pub fn find(store: &Store, id: u64) -> Result<Option<Hold>> {
    sql::hold(store, id)
}

/// To print, and put in the item on the pick-up shelf.
pub fn slip(store: &Store, hold: &Hold) -> Result<String> {
    let (patron, barcode) = (patrons::get(store, &hold.patron)?, hold.barcode.as_deref().unwrap_or_default());
    let contact = if patron.email.is_empty() || store.settings().mail.host.is_none() {
        format!("Not told by e-mail. {}", patron.phone)
    } else {
        String::new()
    };
    let title = textwrap::fill(&hold.title, 40);
    Ok(format!(
        "HOLD for {}\nCard {}, {}\n\n{title}\n{barcode}\n\n{contact}",
        patron.name,
        patron.id,
        hold.state()
    )
    .trim_end()
    .to_owned())
}

pub(crate) fn of_record(store: &Store, record: RecordId) -> Result<Vec<Hold>> {
    sql::holds_on(store, record)
}

/// Those of a title's volumes that a hold must choose among.
pub fn volumes(catalogue: &Catalogue, record: RecordId) -> Result<Vec<String>> {
    let mut volumes: Vec<String> = Vec::new();
    for CirculatingItem { volume, .. } in items::of_record(catalogue, record)? {
        volumes.extend((!volume.is_empty() && !volumes.contains(&volume)).then_some(volume));
    }
    Ok(if volumes.len() > 1 { volumes } else { Vec::new() })
}

/// Puts the patron at the end of the title's queue.
pub fn place(
    catalogue: &Catalogue,
    patron: &str,
    record: RecordId,
    volume: &str,
    actor: &Actor,
) -> Result<Hold> {
    Desk::run(catalogue, actor, |desk| {
        let (patron, stored) = (patrons::get(desk.store, patron)?, cataloguing::record(desk.store, record)?);
        if !stored.file.is_own() || desk.store.layout_of(record)?.hides(&stored.record) {
            return Err(ServiceError::NotFound(format!("record #{record}")));
        }
        let volumes = volumes(catalogue, record)?;
        let volume = match volumes.iter().find(|own| fold::key(own) == fold::key(volume)) {
            None if !volumes.is_empty() => {
                return refused(format!("choose a volume: {}", volumes.join(", ")));
            }
            found => found.cloned().unwrap_or_default(),
        };
        let title = format!("{} {volume}", description::title(&stored.record)).trim().to_owned();
        let hold = Hold {
            id: desk.sql.next_number("holds")?,
            patron: patron.id.clone(),
            record,
            title,
            volume,
            placed_on: desk.today,
            barcode: None,
            kept_until: None,
            place: 0,
        };
        check_new(desk, &hold, &patron, stored.file == RecordFile::InProcess)?;
        sql::put_hold(desk.store, &hold)?;
        Ok(sql::hold(desk.store, hold.id)?.unwrap_or(hold))
    })
}

fn check_new(desk: &Desk<'_>, hold: &Hold, patron: &Patron, is_coming: bool) -> Result<()> {
    loans::check_standing(desk, patron)?;
    let (own, loans, title) =
        (of_patron(desk.store, &patron.id)?, loans::of_patron(desk.store, &patron.id)?, &hold.title);
    let items = items::of_record(desk.catalogue, hold.record)?;
    let mut can_come = is_coming;
    for item in items.iter().filter(|item| {
        hold.fits(item)
            && item.status.is_none_or(|status| status.is_for_a_patron() || status == ItemStatus::Unavailable)
    }) {
        can_come |= can_serve(desk, hold, item)?;
    }
    match () {
        () if own.iter().any(|other| (other.record, &other.volume) == (hold.record, &hold.volume)) => {
            refused(format!("this card has a hold on \"{title}\" already"))
        }
        () if items
            .iter()
            .any(|item| hold.fits(item) && loans.iter().any(|loan| item.has(&loan.barcode))) =>
        {
            refused(format!("\"{title}\" is on this card already"))
        }
        () if own.len() >= desk.policy.hold_limit.into() => {
            refused(format!("the limit is {}", counted(desk.policy.hold_limit, "hold")))
        }
        () if !can_come => refused(format!(
            "no copy of \"{title}\" can be held, as none is for a usual loan; please ask the library"
        )),
        () => Ok(()),
    }
}

/// With `own`, the hold must be that patron's. Gives it, and the one that its item now waits for.
pub fn cancel(
    catalogue: &Catalogue,
    id: u64,
    own: Option<&str>,
    actor: &Actor,
) -> Result<(Hold, Option<Hold>)> {
    Desk::run(catalogue, actor, |desk| {
        let hold = sql::hold(desk.store, id)?.filter(|hold| own.is_none_or(|own| own == hold.patron));
        let hold = hold.ok_or_else(|| ServiceError::NotFound(format!("hold {id}")))?;
        end(desk, &hold).map(|next| (hold, next))
    })
}

/// Its item passes to the next in the queue, whose hold is returned.
pub(super) fn end(desk: &Desk<'_>, hold: &Hold) -> Result<Option<Hold>> {
    sql::delete_hold(desk.store, hold.id)?;
    desk.store.erase_later(&["holds"])?;
    let Some(barcode) = &hold.barcode else { return Ok(None) };
    desk.store.set_item_status(hold.record, barcode, None, None)?;
    let item = items::of_record(desk.catalogue, hold.record)?.into_iter().find(|item| item.has(barcode));
    item.map_or(Ok(None), |item| offer(desk, &item))
}

/// A patron who may not borrow it keeps their place, and is passed over. An item on reserve serves no hold.
fn can_serve(desk: &Desk<'_>, hold: &Hold, item: &CirculatingItem) -> Result<bool> {
    let patron = patrons::get(desk.store, &hold.patron)?;
    let is_lent =
        policy::terms(desk.policy, &patron.category, &item.item_type).days > 0 && !item.not_for_loan;
    Ok(hold.fits(item)
        && is_lent
        && !patron.has_expired(desk.today)
        && reserves::days_of(desk, item.record, &item.barcode)?.is_none())
}

/// The waiting holds that this item could serve, the oldest first.
fn queue_for(desk: &Desk<'_>, item: &CirculatingItem) -> Result<Vec<Hold>> {
    let waiting = sql::queue_of(desk.store, item.record)?;
    waiting
        .into_iter()
        .filter_map(|hold| can_serve(desk, &hold, item).map(|can| can.then_some(hold)).transpose())
        .collect()
}

/// Whether these holds need this item, because the others on the shelf are too few.
fn are_short(desk: &Desk<'_>, holds: &[Hold], item: &CirculatingItem) -> Result<bool> {
    let Some(first) = holds.first() else { return Ok(false) };
    let mut spare = 0;
    for other in items::of_record(desk.catalogue, item.record)?
        .iter()
        .filter(|other| other.status.is_none() && other.barcode != item.barcode)
    {
        spare += usize::from(can_serve(desk, first, other)?);
    }
    Ok(spare < holds.len())
}

pub(super) fn is_awaited(desk: &Desk<'_>, record: RecordId, barcode: &str) -> Result<bool> {
    let item = items::of_record(desk.catalogue, record)?.into_iter().find(|item| item.has(barcode));
    item.map_or(Ok(false), |item| are_short(desk, &queue_for(desk, &item)?, &item))
}

pub(super) fn kept_for(store: &Store, barcode: &str) -> Result<Option<Hold>> {
    sql::hold_kept_for(store, barcode)
}

/// Puts an item that is in hand on the pick-up shelf, if anybody waits for it.
pub(super) fn offer(desk: &Desk<'_>, item: &CirculatingItem) -> Result<Option<Hold>> {
    match kept_for(desk.store, &item.barcode)? {
        Some(hold) if hold.kept_until < Some(desk.today) => return expire(desk, &hold),
        Some(hold) => return Ok(Some(hold)),
        None => {}
    }
    let Some(first) = queue_for(desk, item)?.into_iter().next() else { return Ok(None) };
    let last = policy::open_day(desk.policy, desk.today, desk.policy.pick_up_days);
    let hold = Hold { barcode: Some(item.barcode.clone()), kept_until: Some(last), ..first };
    sql::put_hold(desk.store, &hold)?;
    desk.store.set_item_status(item.record, &item.barcode, Some(ItemStatus::Held), None)?;
    let text =
        |locale: &Locale| format!("{}\n\n  {}", locale.with("hold-ready-text", "day", last), item.title);
    desk.write_to(&patrons::get(desk.store, &hold.patron)?, "hold-ready", text)?;
    Ok(Some(hold))
}

pub(super) fn expire(desk: &Desk<'_>, hold: &Hold) -> Result<Option<Hold>> {
    let text = |locale: &Locale| format!("{}\n\n  {}", locale.text("hold-expired-text"), hold.title);
    desk.write_to(&patrons::get(desk.store, &hold.patron)?, "hold-ended", text)?;
    end(desk, hold)
}

/// Before a loan: refuses it if others come first, and else ends the patron's own hold.
pub(super) fn give(desk: &Desk<'_>, item: &CirculatingItem, patron: &Patron) -> Result<()> {
    let kept = match kept_for(desk.store, &item.barcode)? {
        Some(hold) if hold.patron != patron.id && hold.kept_until < Some(desk.today) => expire(desk, &hold)?,
        kept => kept,
    };
    let own = of_patron(desk.store, &patron.id)?
        .into_iter()
        .find(|hold| hold.record == item.record && hold.fits(item));
    let is_for_another = match &kept {
        Some(hold) => hold.patron != patron.id,
        // The item that waited for this patron goes to the next in its stead.
        None if own.as_ref().is_some_and(|own| own.barcode.is_some()) => false,
        None => are_short(
            desk,
            &queue_for(desk, item)?
                .into_iter()
                .take_while(|hold| hold.patron != patron.id)
                .collect::<Vec<_>>(),
            item,
        )?,
    };
    match kept.map(|hold| Hold { barcode: None, ..hold }).or(own) {
        _ if is_for_another => refused(format!("\"{}\" is held for someone else", item.title)),
        fulfilled => fulfilled.map_or(Ok(()), |hold| end(desk, &hold).map(drop)),
    }
}

/// Whether the title is gone, or has no item left and none to come.
pub(super) fn is_hopeless(desk: &Desk<'_>, hold: &Hold) -> Result<bool> {
    let is_coming = desk.catalogue.title(hold.record)?.is_some_and(|title| title.status.is_some());
    Ok(!is_coming && !items::of_record(desk.catalogue, hold.record)?.iter().any(|item| hold.fits(item)))
}

/// Up to 200 of each.
pub fn shelves(catalogue: &Catalogue, actor: &Actor) -> Result<Shelves> {
    let desk = &Desk::at(catalogue, actor);
    desk.store.snapshot(|| {
        let mut to_fetch: Vec<(Hold, CirculatingItem)> = Vec::new();
        for record in sql::awaited_records_on_shelf(desk.store)? {
            for item in items::of_record(catalogue, record)?.into_iter().filter(|item| item.status.is_none())
            {
                let next = queue_for(desk, &item)?
                    .into_iter()
                    .find(|hold| to_fetch.iter().all(|(listed, _)| listed.id != hold.id));
                to_fetch.extend(next.map(|hold| (hold, item)));
            }
            if to_fetch.len() >= MOST_LISTED {
                break;
            }
        }
        Ok(Shelves { to_fetch, ready: sql::ready_holds(desk.store, MOST_LISTED as u64)? })
    })
}
