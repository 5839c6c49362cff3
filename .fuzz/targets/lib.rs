//! What must hold for any input at all.

use carrel_config::Profile;
use carrel_record::bibliographic::levels::Vocabulary;
use carrel_record::bibliographic::{call_number, description, identifiers};
use carrel_record::edit::identity;
use carrel_record::formats::read::{Event, Options, read};
use carrel_record::formats::write::{Format, Writer, Written};
use carrel_record::text::fold::{Style, Words};
use carrel_record::text::names;
use carrel_record::{Record, items};

/// Reads `start`, which makes sure of the format, and then `data`. No record may panic the code
/// that indexes, shows and exports it, or change on its way through the store or a whole format.
pub fn read_and_use(start: &[u8], data: &[u8]) {
    for record in records(&[start, data].concat()).iter().take(3) {
        assert_eq!(Record::from_stored(&record.to_stored()).as_ref(), Some(record));
        describe(record);
        for format in [Format::Csv, Format::Ris, Format::Bibtex, Format::Marc] {
            export(record, format);
        }
        for format in [Format::Marcxml, Format::Json, Format::Mrk] {
            if let Some(bytes) = export(record, format) {
                assert_eq!(records(&bytes), std::slice::from_ref(record), "{format:?}");
            }
        }
    }
}

fn records(bytes: &[u8]) -> Vec<Record> {
    let mut records = Vec::new();
    // A refusal is a right answer too.
    let _ = read(bytes, &Options::default(), &mut |event| {
        if let Event::Record { record, .. } = event {
            records.push(record);
        }
        Ok(())
    });
    records
}

fn describe(record: &Record) {
    description::entry(record, &Profile::built_in().lines);
    description::tagged(record);
    identity::key(record);
    items::of(record, &[], Default::default());
    items::holdings_of(record, &[], Default::default());
    Vocabulary::default().subjects_of(record);
    for field in record.fields() {
        let mut name = String::new();
        names::push_parts(field, |_| true, &mut name);
        names::for_each_word(&name, &mut Words::default(), |_, _| {});
        for text in field.subfields().map(|subfield| subfield.text) {
            Words::of(text, Style::default());
            call_number::search_key(text);
            identifiers::oclc_number(text);
            identifiers::isbn(text);
            identifiers::card_number(text).inspect(|number| _ = identifiers::card_number_order(number));
        }
    }
}

fn export(record: &Record, format: Format) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes, format).ok()?;
    let written = writer.write(record, 1, &[], Default::default()).ok()?;
    writer.finish().ok()?;
    (written == Written::Whole).then_some(bytes)
}
