//! The root crate as a Rust library.

use carrel::{Catalogue, ErrorKind, LoadOptions, RecordFile};

use crate::support::{Library, book};

#[test]
fn it_shares_a_data_folder_with_the_program_and_keeps_private_things_from_patrons() {
    let library = Library::with(book("a", "245  10$aTides|541  0\\$aA private donor"));
    let (staff, patrons) =
        (Catalogue::open(library.data()).unwrap(), Catalogue::open_for_patrons(library.data()).unwrap());
    let copy = library.write("copy.mrk", book("b", "245  10$aTides and waves"));
    let options = LoadOptions::default().into_file(RecordFile::Copy);
    assert_eq!([0, 1].map(|_| staff.load(&copy, &options).unwrap().added), [1, 0]);

    let files = |catalogue: &Catalogue| -> Vec<_> {
        catalogue.find("T tides", 10).unwrap().hits.iter().map(|hit| hit.file).collect()
    };
    assert_eq!(
        (files(&staff), files(&patrons)),
        (vec![RecordFile::Catalog, RecordFile::Copy], vec![RecordFile::Catalog])
    );
    assert_eq!(library.total("T tides"), 2);
    let has_donor = |catalogue: &Catalogue| {
        catalogue.record(1).unwrap().unwrap().fields().any(|field| field.tag() == "541")
    };
    assert!(has_donor(&staff) && !has_donor(&patrons) && patrons.record(2).unwrap().is_none());
    assert_eq!(patrons.load(&copy, &options).unwrap_err().kind(), ErrorKind::Refused);
    assert_eq!(std::thread::spawn(move || staff.search("tides", 10).unwrap().total).join().unwrap(), 1);
}

#[test]
fn bad_input_is_reported_and_loads_nothing() {
    let library = Library::new();
    assert_eq!(Catalogue::open_for_patrons(library.data()).unwrap_err().kind(), ErrorKind::Refused);
    let catalogue = Catalogue::open(library.data()).unwrap();
    assert!(
        catalogue
            .load("missing.mrc", &LoadOptions::default())
            .unwrap_err()
            .to_string()
            .contains("missing.mrc")
    );
    let report = catalogue.load_from("noise", &[0_u8, 1, 2, 255][..], &LoadOptions::default()).unwrap();
    assert!(!report.was_read && report.added == 0 && report.messages[0].contains("noise"), "{report:?}");
    assert!(catalogue.record(u64::MAX).unwrap().is_none());
}
