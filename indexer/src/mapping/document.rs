//! Applies the mapping: makes a record's document.

use carrel_config::profile::Normalization;
use carrel_record::bibliographic::dates::Years;
use carrel_record::bibliographic::levels::{Subjects, Vocabulary};
use carrel_record::bibliographic::material::Material;
use carrel_record::bibliographic::subject_keys::SubjectKeys;
use carrel_record::bibliographic::work::{self, Identity};
use carrel_record::bibliographic::{call_number, document_numbers, identifiers, languages, privacy};
use carrel_record::items::Item;
use carrel_record::marc::selector::Take;
use carrel_record::text::fold::VALUE_BREAK;
use carrel_record::text::names;
use carrel_record::text::stem::Language;
use carrel_record::{Field, Record, Subfield, items};
use carrel_store::{Annotation, ChangeSetId, Presence, RecordFile, Sequence, Store, StoredRecord};

use crate::mapping::headings;
use crate::mapping::tag_table::{ANNOTATION_FIELDS, Mapping, Rule};
use crate::tables::documents::{Row, TitleRow};
use crate::write::Batch;
use crate::{IndexField, Result};

/// In `File`, beside its name: a record of `copy`, or one that its system hides.
pub const STAFF_ONLY: &str = "staff";
/// Above the order of any card number: records without one come last, by id.
const NO_CARD: u64 = 1 << 52;

pub(crate) struct DocumentBuilder<'a> {
    store: &'a Store,
    /// With its version.
    vocabulary: (ChangeSetId, Vocabulary),
    /// For the public part of a record, and for the whole.
    mappings: [Mapping; 2],
    presence: Presence,
    identity: Identity,
    subject_keys: SubjectKeys,
}

/// The batch's last document, while its values are pushed.
struct Document<'a> {
    batch: &'a mut Batch,
    is_public: bool,
}

/// What is known of a record besides its own fields, or is read from them with some work.
pub(crate) struct Facts {
    pub subjects: Subjects,
    pub items: Vec<Item>,
    /// Those that their source has withdrawn or hidden. Only staff find them, by their barcodes.
    pub(crate) unlisted: Vec<Item>,
    pub languages: Vec<String>,
    pub materials: Vec<Material>,
    pub notes: Vec<(Annotation, String)>,
}

impl<'a> DocumentBuilder<'a> {
    pub(crate) fn new(store: &'a Store) -> DocumentBuilder<'a> {
        DocumentBuilder {
            store,
            vocabulary: Default::default(),
            mappings: [false, true].map(|is_private| Mapping::of(store.settings().profile, is_private)),
            presence: Presence::default(),
            identity: Identity::default(),
            subject_keys: SubjectKeys::default(),
        }
    }

    /// Must be called in the same snapshot of the store as the records are read in.
    pub(crate) fn refresh(&mut self) -> Result<()> {
        let version = self.store.vocabulary_version()?;
        if version != self.vocabulary.0 {
            self.vocabulary = (version, self.store.vocabulary(version)?);
        }
        self.presence = self.store.presence()?;
        Ok(())
    }

    pub(crate) fn build(
        &mut self,
        stored: &StoredRecord,
        sequence: Sequence,
        batch: &mut Batch,
    ) -> Result<()> {
        // All but the staff's own fields are made from the public part, so what patrons may not see, they cannot find.
        let (layout, notes) = (self.store.layout_of(stored.id)?, batch.text(IndexField::PrivateNote));
        let public = privacy::split(&stored.record, layout, |note| {
            notes.push_str(note);
            notes.push(VALUE_BREAK);
        });
        let record = &*public.as_marc21();
        let holdings = if self.presence.holdings { self.store.holdings_of(stored)? } else { Vec::new() };
        let (items, unlisted) = self
            .store
            .current_items_of(stored, &holdings, self.presence)?
            .into_iter()
            .partition(Item::is_public);
        let facts = Facts {
            // A local field may name a term of the vocabulary. Only the term is taken, and patrons are shown it.
            subjects: self.vocabulary.1.subjects_of(&stored.record.as_marc21()),
            items,
            unlisted,
            languages: languages::codes_of(record),
            materials: Material::of(record),
            notes: if self.presence.annotations { self.store.annotations_on(stored.id)? } else { Vec::new() },
        };
        let is_public = stored.file != RecordFile::Copy && !layout.hides(&stored.record);
        let mut document = Document { batch, is_public };
        document.map_fields(record, &self.mappings[0]);
        if !self.mappings[1].is_empty() {
            document.map_fields(&stored.record.as_marc21(), &self.mappings[1]);
        }
        document.push_facts(&facts);
        document.push_keys(
            IndexField::File,
            [stored.file.name()].into_iter().chain((!is_public).then_some(STAFF_ONLY)),
        );
        document.push_keys(IndexField::ControlNumber, record.control_number().map(str::to_lowercase));
        document.push_keys(IndexField::Oclc, identifiers::oclc_control_number(record));
        self.identity.fill(record);
        document.push_keys(IndexField::MainTitle, [&self.identity.title]);
        document.push_keys(IndexField::Subtitle, [&self.identity.subtitle]);
        document.push_keys(IndexField::MainAuthor, [&self.identity.author]);
        document_numbers::each(record, |key| document.push_keys(IndexField::DocumentNumber, [key]));
        let edition = work::edition_number(record);
        document.push_keys(IndexField::Edition, edition.map(|number| number.to_string()));
        let keys = batch.text(IndexField::SubjectKey);
        self.subject_keys.each(record, |key| {
            key.push_to(keys);
            keys.push(VALUE_BREAK);
        });

        let card_order =
            identifiers::card_number_of(record).map(|number| identifiers::card_number_order(&number));
        let years = Years::of(record).unwrap_or(Years { first: 0, last: 0 });
        let row = Row {
            id: stored.id,
            sequence,
            card_order: card_order.unwrap_or(NO_CARD + stored.id),
            years: (years.first, years.last),
            work: self.identity.work,
            precedence: precedence(&stored.record, years, edition, &facts),
            title: TitleRow {
                lengths: self.identity.lengths.map(|length| length.min(255) as u8),
                has_main_entry: self.identity.has_main_entry,
            },
        };
        if is_public {
            headings::push_all(batch, stored.file, record, &facts);
        }
        batch.end_document(row, &self.identity.hashes, Language::of_record(record, &facts.languages));
        Ok(())
    }
}

/// The latest publication first, then the highest edition, then most items. In the lower half the record's content
/// decides the rest, so that the order of loading never does.
fn precedence(record: &Record, years: Years, edition: Option<u32>, facts: &Facts) -> u64 {
    // A printed book that lists no items has one.
    let items = facts.items.len().max((!facts.materials.contains(&Material::Online)).into());
    let (edition, items) = (edition.unwrap_or(0).min(255), items.min(255));
    u64::from(years.first) << 48
        | u64::from(edition) << 40
        | (items as u64) << 32
        | record.fingerprint() >> 32
}

impl Document<'_> {
    fn push_facts(&mut self, Facts { subjects, items, unlisted, languages, materials, notes }: &Facts) {
        for (note, text) in notes {
            ANNOTATION_FIELDS
                .iter()
                .filter(|(own, _)| own == note)
                .for_each(|&(_, field)| self.push_keys(field, [text]));
        }
        for (level, keyword) in &subjects.keywords {
            self.push_keys(IndexField::LEVELS[usize::from(level - 1)], [keyword]);
            self.push_keys(IndexField::Subject, [keyword]);
        }
        self.push_keys(IndexField::VocabularyTerm, &subjects.search_keys);
        for item in items {
            self.push_keys(IndexField::CallNumber, [call_number::search_key(&item.call_number)]);
            self.push_keys(IndexField::Barcode, [items::barcode_key(&item.barcode)]);
            self.push_keys(IndexField::Location, [&item.location]);
        }
        self.push_keys(
            IndexField::UnlistedBarcode,
            unlisted.iter().map(|item| items::barcode_key(&item.barcode)),
        );
        self.push_keys(IndexField::Language, languages);
        self.push_keys(IndexField::Material, materials.iter().map(|material| material.name()));
    }

    fn map_fields(&mut self, record: &Record, mapping: &Mapping) {
        let mut subfields = Vec::with_capacity(16);
        for field in record.fields() {
            let rules = field.meaning().map(|tag| mapping.rules_for(tag)).unwrap_or_default();
            if rules.is_empty() {
                continue;
            }
            subfields.clear();
            subfields.extend(field.subfields());
            rules.iter().for_each(|rule| self.apply(rule, field, &subfields));
        }
    }

    fn apply(&mut self, rule: &Rule, field: Field<'_>, subfields: &[Subfield<'_>]) {
        let title_start =
            || subfields.iter().position(|subfield| subfield.code == 't').unwrap_or(subfields.len());
        match rule.selector.take {
            Take::Name | Take::Together if rule.index.normalize == Normalization::Names => {
                let text = self.batch.text(rule.target);
                names::push_parts(field, |code| rule.selector.codes.contains(code), text);
                text.push(VALUE_BREAK);
            }
            Take::Together => self.push_value(rule, field, subfields),
            Take::Name => self.push_value(rule, field, &subfields[..title_start()]),
            Take::TitleOfName => self.push_value(rule, field, &subfields[title_start()..]),
            Take::Each => subfields.chunks(1).for_each(|one| self.push_value(rule, field, one)),
            Take::FromEachStart => {
                let values = subfields.chunk_by(|_, next| !matches!(next.code, 'a' | 'z'));
                values.for_each(|value| self.push_value(rule, field, value));
            }
            Take::Contents => {
                let notes = subfields.iter().filter(|subfield| rule.selector.codes.contains(subfield.code));
                for item in notes.flat_map(|note| note.text.split("--")) {
                    let (title, responsibility) = item.split_once(" / ").unwrap_or((item, ""));
                    self.push_text(rule, field, |text| text.push_str(title));
                    self.push_keys(
                        if rule.index.private { rule.target } else { IndexField::Note },
                        [responsibility],
                    );
                }
            }
        }
    }

    fn push_value(&mut self, rule: &Rule, field: Field<'_>, subfields: &[Subfield<'_>]) {
        self.push_text(rule, field, |text| {
            for subfield in subfields.iter().filter(|subfield| rule.selector.codes.contains(subfield.code)) {
                text.push_str(subfield.text);
                text.push(' ');
            }
        });
    }

    /// `write` appends one value.
    #[inline]
    fn push_text(
        &mut self,
        Rule { index, target, .. }: &Rule,
        field: Field<'_>,
        write: impl FnOnce(&mut String),
    ) {
        let text = self.batch.text(*target);
        let start = text.len();
        write(text);
        if text.len() == start {
            return;
        }
        let is_needed_elsewhere = index.values.is_some() || index.adds_keywords();
        let value = is_needed_elsewhere.then(|| text[start..].trim().to_owned());
        if !index.normalize.is_of_words() {
            // An 035 may hold any system's number.
            let is_foreign = index.normalize == Normalization::Oclc
                && field.tag == "035"
                && !identifiers::is_marked_oclc(&text[start..]);
            let key = index.normalize.key_of(&text[start..]).filter(|_| !is_foreign);
            text.replace_range(start.., &key.unwrap_or_default());
        }
        text.push(VALUE_BREAK);
        let Some(value) = value else { return };
        if let Some(list) = index.values.filter(|_| self.is_public) {
            headings::push(self.batch, list, &value, false);
        }
        if index.adds_keywords() {
            self.push_keys(IndexField::Note, [value]);
        }
    }

    fn push_keys(&mut self, field: IndexField, keys: impl IntoIterator<Item = impl AsRef<str>>) {
        let text = self.batch.text(field);
        for key in keys {
            text.push_str(key.as_ref());
            text.push(VALUE_BREAK);
        }
    }
}
