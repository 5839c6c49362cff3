//! The sample catalogue: public-domain works, with made-up identifiers.

/// In `.mrk` form.
pub const SAMPLE_CATALOG: &str = include_str!("../data/sample-catalog.mrk");
/// Titles of the sample library that are on order or being catalogued.
pub const SAMPLE_IN_PROCESS: &str = include_str!("../data/sample-in-process.mrk");

/// Commands that show the language off on the sample, each with what it shows.
pub const THINGS_TO_TRY: &[(&str, &str)] = &[
    ("FIND PN Darwin, C.", "a personal name; an initial will do"),
    ("AND T origin", "narrow the result"),
    ("BACKUP", "and widen it again"),
    ("DISPLAY", "read the records; +B shows the next"),
    ("FIND S3 birds OR elephants AND S1 India", "topics and a place"),
    ("FIND T geolog* OR *ology", "truncation"),
    ("FIND T война OR 红楼梦", "any script"),
];
