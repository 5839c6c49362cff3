//! Carrel as a library: open a catalogue, load files, find and search, and read records.
//!
//! A [`Catalogue`] works on the same data folder as the `carrel` program, also while that is serving it.
//! With `default-features = false`, the server and the command line are not built.
//!
//! ```
//! use carrel::Catalogue;
//!
//! # let folder = tempfile::tempdir()?;
//! let catalogue = Catalogue::open(folder.path())?;
//! let sheet = "title,author,year\nThe sea around us,\"Carson, Rachel\",1951\n";
//! assert_eq!(catalogue.load_from("books.csv", sheet.as_bytes(), &Default::default())?.added, 1);
//!
//! let found = catalogue.find("PN carson AND DATE 1950-1959", 10)?;
//! assert_eq!(found.hits[0].title, "The sea around us");
//!
//! let record = catalogue.record(found.hits[0].id)?.expect("it was just found");
//! assert_eq!(record.values("100", "a").next(), Some("Carson, Rachel"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod library;

pub use library::{
    Catalogue, Error, ErrorKind, Field, Hit, Hits, LoadOptions, LoadReport, Record, RecordFile, Result,
};
