//! The export formats. The command line, the API and the pages all take them from here.

/// A format in which records are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ISO 2709 in UTF-8.
    Marc,
    /// One MARCXML collection.
    Marcxml,
    /// An array of MARC-in-JSON.
    Json,
    /// MarcEdit's text form.
    Mrk,
    /// A row for each title.
    Csv,
    /// For reference managers.
    Ris,
    /// For LaTeX and reference managers.
    Bibtex,
}

struct Facts {
    name: &'static str,
    extension: &'static str,
    content_type: &'static str,
    summary: Option<&'static str>,
}

impl Format {
    /// In the order in which they are offered.
    pub const ALL: [Format; 7] =
        [Format::Marc, Format::Marcxml, Format::Json, Format::Mrk, Format::Csv, Format::Ris, Format::Bibtex];

    fn facts(self) -> Facts {
        let (name, extension, content_type, summary) = match self {
            Format::Marc => ("marc", "mrc", "application/marc", Some("ISO 2709 in UTF-8")),
            Format::Marcxml => ("marcxml", "xml", "application/marcxml+xml", None),
            Format::Json => ("json", "json", "application/json", Some("An array of MARC-in-JSON")),
            Format::Mrk => ("mrk", "mrk", "text/plain; charset=utf-8", Some("MarcEdit's text form")),
            Format::Csv => {
                ("csv", "csv", "text/csv; charset=utf-8", Some("A row for each title, for a spreadsheet"))
            }
            Format::Ris => ("ris", "ris", "application/x-research-info-systems; charset=utf-8", None),
            Format::Bibtex => ("bibtex", "bib", "application/x-bibtex; charset=utf-8", None),
        };
        Facts { name, extension, content_type, summary }
    }

    /// The one with this name, in small letters.
    pub fn named(name: &str) -> Option<Format> {
        Format::ALL.into_iter().find(|format| format.name() == name)
    }

    /// As `--as` and the API's `as` take it.
    pub fn name(self) -> &'static str {
        self.facts().name
    }

    /// Of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.facts().extension
    }

    /// The value of HTTP's `Content-Type`.
    pub fn content_type(self) -> &'static str {
        self.facts().content_type
    }

    /// The content type without its parameters.
    pub fn media_type(self) -> &'static str {
        self.content_type().split(';').next().unwrap_or_default()
    }

    /// A few words for a list of choices, where the name does not say enough.
    pub fn summary(self) -> Option<&'static str> {
        self.facts().summary
    }

    /// Whether the format holds a description only, and not the whole record.
    pub fn is_brief(self) -> bool {
        matches!(self, Format::Csv | Format::Ris | Format::Bibtex)
    }
}
