//! Whole catalogues of other libraries.

use std::fs::File;
use std::io::Read;

use crate::support::{Library, outside_data};

#[test]
#[ignore = "needs outside data"]
fn the_gpo_and_nyu_catalogues_load_export_and_update_exactly() {
    let library = Library::new();
    let mut loaded = Vec::new();
    for part in 1..=4 {
        let path = outside_data(&format!("catalogs/gpo-{part}.mrc.gz"));
        assert_eq!(library.load_path(&path).counts(), [25_000, 0, 0, 0, 0]);
        flate2::read::MultiGzDecoder::new(File::open(path).unwrap()).read_to_end(&mut loaded).unwrap();
    }
    assert_eq!(library.json(&["check"])["records"], serde_json::json!({ "catalog": 100_000 }));
    assert!(library.export("marc") == loaded, "the export differs from what was loaded");

    let [week, arabic] = ["weekly/gpo-week1.mrc.gz", "catalogs/nyu-arabic.mrc.gz"].map(outside_data);
    assert_eq!(library.load_path(&week).counts(), [1_200, 300, 0, 0, 0]);
    assert_eq!(library.load_path(&arabic).counts(), [13_288, 0, 0, 0, 0]);
    assert_eq!(library.load_path(&week).counts(), [0, 0, 1_500, 0, 0]);
    assert_eq!(library.load_path(&arabic).counts(), [0, 0, 13_288, 0, 0]);
    assert!(library.total("T تاريخ AND T tarikh") > 500);
    library.assert_sound();
}
