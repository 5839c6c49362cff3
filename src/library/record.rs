use carrel_record::bibliographic::description;
use carrel_store::StoredRecord;

/// One of the three files of bibliographic records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RecordFile {
    /// What the library holds.
    #[default]
    Catalog,
    /// What is requested, on order or being catalogued.
    InProcess,
    /// MARC from outside, for cataloguers. Patrons never see it.
    Copy,
}

/// A MARC record in Unicode, with its fields in their order.
#[derive(Clone, Debug)]
pub struct Record(StoredRecord);

/// A control field or a data field.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a>(carrel_record::Field<'a>);

impl RecordFile {
    pub(super) fn of(file: carrel_store::RecordFile) -> RecordFile {
        [RecordFile::InProcess, RecordFile::Copy]
            .into_iter()
            .find(|own| own.stored() == file)
            .unwrap_or_default()
    }

    pub(super) fn stored(self) -> carrel_store::RecordFile {
        match self {
            RecordFile::Catalog => carrel_store::RecordFile::Catalog,
            RecordFile::InProcess => carrel_store::RecordFile::InProcess,
            RecordFile::Copy => carrel_store::RecordFile::Copy,
        }
    }
}

impl Record {
    pub(super) fn of(stored: StoredRecord) -> Record {
        Record(stored)
    }

    /// Carrel's number for it.
    pub fn id(&self) -> u64 {
        self.0.id
    }

    /// The file that it is in.
    pub fn file(&self) -> RecordFile {
        RecordFile::of(self.0.file)
    }

    /// With its subtitle and parts, and without closing punctuation.
    pub fn title(&self) -> String {
        description::title(&self.0.record)
    }

    /// Its 24 characters. The length and the base address in it mean nothing.
    pub fn leader(&self) -> &str {
        self.0.record.leader()
    }

    /// In their order.
    pub fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.0.record.fields().map(Field)
    }

    /// The text of each subfield with one of these codes, in each field with this tag.
    pub fn values<'a>(&'a self, tag: &'a str, codes: &'a str) -> impl Iterator<Item = &'a str> {
        self.0.record.values(tag, codes)
    }
}

impl<'a> Field<'a> {
    /// Such as `245`.
    pub fn tag(&self) -> &str {
        self.0.tag.as_str()
    }

    /// The content of a control field; `None` for a data field.
    pub fn text(&self) -> Option<&'a str> {
        self.0.control_text()
    }

    /// Blanks where it has none.
    pub fn indicators(&self) -> [char; 2] {
        self.0.indicators()
    }

    /// Each subfield's code and text, in their order.
    pub fn subfields(&self) -> impl Iterator<Item = (char, &'a str)> + use<'a> {
        self.0.subfields().map(|subfield| (subfield.code, subfield.text))
    }
}
