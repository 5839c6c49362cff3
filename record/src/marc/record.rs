use std::borrow::Cow;

use crate::{FIELD_END, LEADER_LENGTH, RECORD_END, SUBFIELD_MARK, Tag};

/// A whole MARC record in Unicode, with no limit on the length of a field.
#[derive(Clone, Debug)]
pub struct Record {
    /// In the packed layout, tidied: see [`crate::marc::packed`].
    packed: String,
    /// Each field's tag and end, so that looking for a tag does not read the text.
    directory: Vec<(Tag, u32)>,
    /// The ISO 2709 bytes as they came, kept only where writing the fields would give other bytes.
    verbatim: Option<Box<[u8]>>,
}

/// What a record describes, by leader/06.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It describes a title.
    Bibliographic,
    /// It establishes a heading.
    Authority,
    /// It says what a library holds of a title.
    Holdings,
}

/// One control or data field of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field<'a> {
    /// Such as 245.
    pub tag: Tag,
    /// A control field's text, or two indicators and the subfields.
    pub(crate) data: &'a str,
}

/// One subfield of a data field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subfield<'a> {
    /// Such as `a`.
    pub code: char,
    /// Its content.
    pub text: &'a str,
}

impl Record {
    /// `packed` must start with an ASCII leader, and each field with a valid tag.
    pub(crate) fn from_packed(packed: String) -> Record {
        let (bytes, mut start) = (packed.as_bytes(), LEADER_LENGTH);
        let mut directory = Vec::with_capacity(48);
        for end in memchr::memchr_iter(FIELD_END, bytes) {
            let tag = bytes.get(start..).and_then(<[u8]>::first_chunk).copied().unwrap_or_default();
            directory.push((Tag::from_checked(tag), end as u32));
            start = end + 1;
        }
        Record { packed, directory, verbatim: None }
    }

    pub(crate) fn keep_verbatim(&mut self, iso2709: &[u8]) {
        self.verbatim = Some(iso2709.into());
    }

    pub(crate) fn verbatim(&self) -> Option<&[u8]> {
        self.verbatim.as_deref()
    }

    pub(crate) fn packed(&self) -> &str {
        &self.packed
    }

    /// The form that is stored: the packed fields, then any verbatim bytes behind a record terminator.
    pub fn to_stored(&self) -> Cow<'_, [u8]> {
        match self.verbatim() {
            None => Cow::Borrowed(self.packed.as_bytes()),
            Some(verbatim) => Cow::Owned([self.packed.as_bytes(), &[RECORD_END], verbatim].concat()),
        }
    }

    /// `None` when the bytes are not what [`Record::to_stored`] writes.
    pub fn from_stored(stored: &[u8]) -> Option<Record> {
        let packed_length = memchr::memchr(RECORD_END, stored).unwrap_or(stored.len());
        let packed = std::str::from_utf8(&stored[..packed_length]).ok()?;
        if !packed.as_bytes().get(..LEADER_LENGTH)?.is_ascii() {
            return None;
        }
        let mut record = Record::from_packed(packed.to_owned());
        let mut start = LEADER_LENGTH;
        for &(_, end) in &record.directory {
            Tag::new(stored.get(start..end as usize)?.get(..3)?)?;
            start = end as usize + 1;
        }
        record.verbatim = stored.get(packed_length + 1..).map(Box::from);
        Some(record)
    }

    /// Equal for equal content, whatever format it came in.
    pub fn fingerprint(&self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(self.packed.as_bytes())
    }

    /// The size of the content in bytes.
    pub fn size(&self) -> usize {
        self.packed.len()
    }

    /// The leader, with zeros for the length and base address, which only ISO 2709 has.
    pub fn leader(&self) -> &str {
        &self.packed[..LEADER_LENGTH]
    }

    pub(crate) fn leader_byte(&self, position: usize) -> u8 {
        self.packed.as_bytes()[position]
    }

    /// By leader/06.
    pub fn kind(&self) -> Kind {
        match self.leader_byte(6) {
            b'z' => Kind::Authority,
            b'x' | b'y' if self.is_unimarc() && self.field("004").is_none() => Kind::Authority,
            // With a title and no link to another record, it is a book whose leader is wrong.
            b'u' | b'v' | b'x' | b'y' if self.field("245").is_none() || self.field("004").is_some() => {
                Kind::Holdings
            }
            _ => Kind::Bibliographic,
        }
    }

    /// Whether its tags are those of UNIMARC.
    pub fn is_unimarc(&self) -> bool {
        crate::marc::unimarc::is_unimarc(self)
    }

    /// What is searched and shown: the record itself, or for UNIMARC its description in MARC 21.
    pub fn as_marc21(&self) -> Cow<'_, Record> {
        crate::marc::unimarc::as_marc21(self)
    }

    /// Whether the record asks for the deletion of its stored twin.
    pub fn is_deletion(&self) -> bool {
        self.leader_byte(5) == b'd'
    }

    /// In their order.
    #[inline]
    pub fn fields(&self) -> impl ExactSizeIterator<Item = Field<'_>> {
        (0..self.directory.len()).map(|number| self.field_at(number))
    }

    #[inline]
    fn field_at(&self, number: usize) -> Field<'_> {
        let start =
            number.checked_sub(1).map_or(LEADER_LENGTH, |before| self.directory[before].1 as usize + 1);
        let (tag, end) = self.directory[number];
        Field { tag, data: &self.packed[start + 3..end as usize] }
    }

    /// Those with this tag, in their order.
    #[inline]
    pub fn fields_tagged<'a>(&'a self, tag: &str) -> impl Iterator<Item = Field<'a>> + use<'a> {
        let tag = Tag::from_checked(tag.as_bytes().try_into().unwrap_or_default());
        let entries = self.directory.iter().enumerate();
        entries.filter(move |(_, entry)| entry.0 == tag).map(|(number, _)| self.field_at(number))
    }

    /// Quicker than filtering `fields`, as it reads only the directory.
    #[inline]
    pub(crate) fn fields_where(&self, has_tag: impl Fn(Tag) -> bool) -> impl Iterator<Item = Field<'_>> {
        self.directory
            .iter()
            .enumerate()
            .filter(move |(_, entry)| has_tag(entry.0))
            .map(|(number, _)| self.field_at(number))
    }

    /// The first with this tag.
    pub fn field(&self, tag: &str) -> Option<Field<'_>> {
        self.fields_tagged(tag).next()
    }

    /// The text of every subfield with one of `codes` in every field with this tag.
    pub fn values<'a>(&'a self, tag: &'a str, codes: &'a str) -> impl Iterator<Item = &'a str> {
        self.fields_tagged(tag).flat_map(move |field| field.values(codes))
    }

    /// The content of a control field, such as the 001.
    pub fn control_text(&self, tag: &str) -> Option<&str> {
        let field = self.field(tag)?;
        if field.is_control() { Some(field.data) } else { field.value('a') }
    }

    /// Positions of the 008, where they are there.
    pub(crate) fn fixed_data(&self, positions: std::ops::Range<usize>) -> Option<&str> {
        self.control_text("008")?.get(positions)
    }

    /// The 001, trimmed.
    pub fn control_number(&self) -> Option<&str> {
        self.control_text("001").map(str::trim).filter(|number| !number.is_empty())
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Record) -> bool {
        self.packed == other.packed
    }
}

impl Eq for Record {}

impl<'a> Field<'a> {
    /// Whether it has text in place of subfields.
    pub fn is_control(&self) -> bool {
        self.tag.number().is_none_or(|number| number < 10) && !self.data.as_bytes().contains(&SUBFIELD_MARK)
    }

    /// The text of a control field.
    pub fn control_text(&self) -> Option<&'a str> {
        self.is_control().then_some(self.data)
    }

    /// Blanks where it has none.
    pub fn indicators(&self) -> [char; 2] {
        let mut characters = self.data.chars();
        [characters.next().unwrap_or(' '), characters.next().unwrap_or(' ')]
    }

    /// In their order.
    #[inline]
    pub fn subfields(&self) -> impl Iterator<Item = Subfield<'a>> + use<'a> {
        let starts_with_mark = self.data.as_bytes().first() == Some(&SUBFIELD_MARK);
        let mut rest = if starts_with_mark { self.data } else { &self.data[next_mark(self.data)..] };
        std::iter::from_fn(move || {
            let mut characters = rest.get(1..)?.chars();
            let code = characters.next()?;
            let text;
            (text, rest) = characters.as_str().split_at(next_mark(characters.as_str()));
            Some(Subfield { code, text })
        })
    }

    /// The text of each subfield that has one of these codes.
    pub fn values<'c>(&self, codes: &'c str) -> impl Iterator<Item = &'a str> + use<'a, 'c> {
        self.subfields()
            .filter(move |subfield| codes.bytes().any(|code| char::from(code) == subfield.code))
            .map(|subfield| subfield.text)
    }

    /// The text of the first subfield with this code.
    pub fn value(&self, code: char) -> Option<&'a str> {
        self.subfields().find(|subfield| subfield.code == code).map(|subfield| subfield.text)
    }

    /// The subfields with one of `codes`, joined by spaces.
    pub fn joined(&self, codes: &str) -> String {
        self.values(codes).map(str::trim).filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// The tag that gives this field its meaning: for an 880, the one that its $6 names.
    #[inline]
    pub fn meaning(&self) -> Option<u16> {
        if self.tag == "880" { self.linked_tag() } else { self.tag.number() }
    }

    fn linked_tag(&self) -> Option<u16> {
        let linked = self.value('6').and_then(|link| Tag::new(link.trim_start().as_bytes().get(..3)?));
        linked.map_or(Some(880), Tag::number)
    }
}

/// The place of the first subfield mark, or the end. Most subfields are so short that calling `memchr` costs more than this.
#[inline]
fn next_mark(text: &str) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (chunks, rest) = text.as_bytes().as_chunks::<8>();
    for (number, &chunk) in chunks.iter().enumerate() {
        let differences = u64::from_le_bytes(chunk) ^ (ONES * u64::from(SUBFIELD_MARK));
        // The lowest bit of this is in the first byte that is zero.
        let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        if zeros != 0 {
            return number * 8 + zeros.trailing_zeros() as usize / 8;
        }
    }
    chunks.len() * 8 + rest.iter().position(|&byte| byte == SUBFIELD_MARK).unwrap_or(rest.len())
}

/// Whether the 880 and the field name each other by the same occurrence number.
pub(crate) fn are_paired(field: Field<'_>, original: Field<'_>) -> bool {
    let occurrence = |field: Field<'_>| {
        field.value('6')?.trim_start().get(4..)?.split('/').next()?.trim().parse::<u32>().ok()
    };
    field.tag != "880"
        && field.tag.number() == original.meaning()
        && occurrence(field).is_some()
        && occurrence(field) == occurrence(original)
}
