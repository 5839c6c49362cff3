use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use carrel_query::Search;
use carrel_store::Store;

use super::{Error, ErrorKind, Hit, Hits, LoadOptions, LoadReport, Record, Result, loading};

/// One connection to a library's data folder. It can be moved between threads; each thread opens its own.
///
/// Its queries see all that has been written, by any program. Its settings are those of when it was opened.
pub struct Catalogue {
    folder: PathBuf,
    inner: carrel_query::Catalogue,
}

impl Catalogue {
    /// Opens the data folder as staff see it, and makes an empty catalogue there if it has none.
    pub fn open(folder: impl AsRef<Path>) -> Result<Catalogue> {
        let folder = folder.as_ref().to_owned();
        Store::create(&folder).map_err(Error::fault)?;
        Ok(Catalogue { inner: carrel_query::Catalogue::open(&folder).map_err(Error::fault)?, folder })
    }

    /// Opens a catalogue as patrons see it: without `copy`, hidden records or private notes, and only to read.
    ///
    /// A folder without a catalogue is an error.
    pub fn open_for_patrons(folder: impl AsRef<Path>) -> Result<Catalogue> {
        let folder = folder.as_ref().to_owned();
        let inner =
            carrel_query::Catalogue::open_for_patrons(&folder, Arc::default()).map_err(Error::fault)?;
        if inner.store().folder().is_none() {
            return Err(Error::new(
                ErrorKind::Refused,
                format!("there is no catalogue in {}", folder.display()),
            ));
        }
        Ok(Catalogue { folder, inner })
    }

    /// Loads one file, in any format that `carrel load` takes. Its records can be found when this returns.
    ///
    /// A record or a file that cannot be read is no error: it is counted in the report.
    pub fn load(&self, path: impl AsRef<Path>, options: &LoadOptions) -> Result<LoadReport> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path)
            .map_err(|cause| Error::new(ErrorKind::Refused, format!("cannot open {name}: {cause}")))?;
        self.load_from(&name, file, options)
    }

    /// As [`Catalogue::load`], from any reader. Messages and the list of loads call it `name`.
    pub fn load_from(
        &self,
        name: &str,
        input: impl Read + Send,
        options: &LoadOptions,
    ) -> Result<LoadReport> {
        if !self.inner.is_for_staff() {
            return Err(Error::new(ErrorKind::Refused, "a catalogue that is opened for patrons cannot load"));
        }
        loading::run(&self.folder, name, input, options)
    }

    /// Answers a FIND query exactly, with the first `limit` hits in card-number order. The word FIND is optional.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let catalogue = carrel::Catalogue::open(folder.path())?;
    /// let mistake = catalogue.find("T tides AND", 10).unwrap_err();
    /// assert_eq!(mistake.kind(), carrel::ErrorKind::Query);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find(&self, query: &str, limit: usize) -> Result<Hits> {
        let parsed = self.inner.parse(query).map_err(|mistake| Error::of_query(mistake.into()))?;
        let found = self.inner.find(&parsed, None, limit).map_err(Error::of_query)?;
        let hits = self.inner.hits(&found.ids).map_err(Error::of_query)?.into_iter().map(Hit::of).collect();
        Ok(Hits { total: found.total, complete: found.total, hits, corrected: None })
    }

    /// Searches as the patrons' search box does, with the best `limit` hits first. It leaves out `copy`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let catalogue = carrel::Catalogue::open(folder.path())?;
    /// # catalogue.load_from("books.csv", &b"title,year\nSilent spring,1962\n"[..], &Default::default())?;
    /// let results = catalogue.search("silent sprign", 10)?;
    /// assert_eq!(results.corrected.as_deref(), Some("silent spring"));
    /// assert_eq!(results.hits[0].title, "Silent spring");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn search(&self, text: &str, limit: usize) -> Result<Hits> {
        let search =
            Search { words: text.to_owned(), takes_partial_matches: true, limit, ..Search::default() };
        let results = self.inner.search(&search).map_err(Error::of_query)?;
        let hits = self.inner.ranked_hits(results.hits, false).map_err(Error::of_query)?;
        Ok(Hits {
            total: results.total,
            complete: results.complete,
            hits: hits.into_iter().map(Hit::of).collect(),
            corrected: results.changes.corrected,
        })
    }

    /// The bibliographic record with this id. `None` if there is none, or if this catalogue's user may not see it.
    pub fn record(&self, id: u64) -> Result<Option<Record>> {
        Ok(self.inner.title(id).map_err(Error::of_query)?.map(|title| Record::of(title.stored)))
    }
}

impl std::fmt::Debug for Catalogue {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Catalogue").field("folder", &self.folder).finish_non_exhaustive()
    }
}
