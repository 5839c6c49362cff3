//! Gives records in the syntax and character set that a client wants.

use carrel_config::Profile;
use carrel_query::{Catalogue, Title};
use carrel_record::bibliographic::description;
use carrel_record::edit::Draft;
use carrel_record::formats::{marc8, write};
use carrel_z3950::{Condition, Diagnostic, Holding, Records, Retrieval, Retrieved, Syntax};

use super::super::schemas::Schema;
use super::session::Trouble;
use super::sets::Set;

const BRIEF_TAGS: [u16; 15] = [1, 3, 8, 10, 20, 22, 100, 110, 111, 130, 245, 250, 260, 264, 300];
const SUTRS_WIDTH: usize = 72;

/// What was agreed on at the start of the connection.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub(crate) is_marc8: bool,
    pub(crate) message_size: usize,
    pub(crate) record_size: usize,
}

struct Form<'a> {
    syntax: &'a Syntax,
    is_brief: bool,
    schema: Schema,
}

impl Terms {
    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        if self.is_marc8 { marc8::encode(text) } else { text.as_bytes().to_vec() }
    }

    /// Bytes that cannot be UTF-8 are Latin-1, which older clients send without saying so.
    pub(crate) fn decode(self, bytes: &[u8]) -> String {
        match std::str::from_utf8(bytes) {
            Ok(text) if !(self.is_marc8 && text.is_ascii()) => text.to_owned(),
            _ if self.is_marc8 => marc8::decode(bytes),
            _ => bytes.iter().copied().map(char::from).collect(),
        }
    }

    /// `skipped` and `count` lie within the set.
    pub(super) fn records(
        self,
        catalogue: &Catalogue,
        set: &Set,
        skipped: usize,
        count: usize,
        wanted: &Retrieval,
    ) -> Result<Records, Trouble> {
        let (form, ids) = (Form::of(wanted)?, set.records.ids());
        let (mut records, mut size) = (Vec::new(), 0);
        catalogue.store().snapshot(|| {
            for title in catalogue.each_title(&ids[skipped..skipped + count]) {
                let record = title?.map_or(Err(Condition::RECORD_DELETED.with("")), |title| {
                    self.render(catalogue.profile(), title, &form)
                });
                let record = record.unwrap_or_else(Retrieved::Surrogate);
                size += record.size() + 64;
                if size > self.message_size && !records.is_empty() {
                    break;
                }
                let fits = record.size() <= self.record_size;
                records.push(if fits {
                    record
                } else {
                    Retrieved::Surrogate(Condition::RECORD_TOO_LARGE.with(self.record_size))
                });
            }
            Ok::<_, carrel_query::QueryError>(())
        })?;
        let end = skipped + records.len();
        Ok(Records {
            database: set.database.name().to_owned(),
            next: if end < ids.len() { end + 1 } else { 0 },
            is_cut_short: records.len() < count,
            records,
        })
    }

    fn render(
        self,
        profile: &'static Profile,
        title: Title,
        form: &Form<'_>,
    ) -> Result<Retrieved, Diagnostic> {
        let mut record = title.stored.record.as_marc21();
        if form.is_brief {
            let mut draft = Draft::of(&record);
            draft.retain(|field| field.meaning().is_some_and(|tag| BRIEF_TAGS.contains(&tag)));
            *record.to_mut() = draft.finish();
        }
        let marc = || {
            let bytes = if self.is_marc8 {
                write::iso2709_in_marc8(&record)
            } else {
                write::iso2709(&record).map(Into::into)
            };
            bytes.map_err(|cause| Condition::NOT_IN_THIS_SYNTAX.with(format!("{cause}; ask for XML")))
        };
        Ok(match form.syntax {
            Syntax::Xml => Retrieved::Xml(form.schema.render(&record, None)),
            Syntax::Opac => Retrieved::Opac(marc()?, self.holdings(&title)),
            Syntax::Sutrs => {
                let lines = description::entry(&record, &profile.lines).into_iter().flat_map(|line| {
                    [line.text]
                        .into_iter()
                        .chain(line.original)
                        .map(move |text| format!("{}: {text}", line.label))
                });
                let items = title
                    .items
                    .iter()
                    .map(|item| format!("Copy: {} {} {}", item.location, item.call_number, item.part));
                let wrapping = textwrap::Options::new(SUTRS_WIDTH).subsequent_indent("  ").break_words(false);
                let text: String = lines
                    .chain(items)
                    .map(|line| textwrap::fill(line.trim_end(), &wrapping) + "\n")
                    .collect();
                Retrieved::Sutrs(self.encode(&text))
            }
            _ => Retrieved::Marc21(marc()?),
        })
    }

    fn holdings(self, title: &Title) -> Vec<Holding> {
        let is_on_order = title.is_on_order();
        let note = || self.encode(title.status.as_deref().filter(|_| is_on_order).unwrap_or_default());
        let items = title.items.iter().map(|item| Holding {
            location: self.encode(&item.location),
            call_number: self.encode(&item.call_number),
            part: self.encode(&item.part),
            note: match [item.whereabouts(), item.note.clone()]
                .into_iter()
                .filter(|text| !text.is_empty())
                .collect::<Vec<_>>()
            {
                texts if texts.is_empty() => note(),
                texts => self.encode(&texts.join("; ")),
            },
            barcode: self.encode(&item.barcode),
            is_available: !is_on_order && item.status.is_none() && !item.not_for_loan,
        });
        let statements = title.holdings.iter().map(|holding| Holding {
            location: self.encode(&holding.location),
            call_number: self.encode(&holding.call_number),
            part: self.encode(&holding.statements.join("; ")),
            is_available: true,
            ..Holding::default()
        });
        items
            .chain(statements)
            .chain(
                (is_on_order && title.items.is_empty())
                    .then(|| Holding { note: note(), ..Holding::default() }),
            )
            .collect()
    }
}

impl Form<'_> {
    fn of(Retrieval { syntax, names }: &Retrieval) -> Result<Form<'_>, Diagnostic> {
        if let Syntax::Other(oid) = syntax {
            return Err(Condition::SYNTAX.with(oid));
        }
        let mut form = Form { syntax, is_brief: false, schema: Schema::Marcxml };
        for name in names {
            match (name.to_uppercase().as_str(), Schema::named(name)) {
                ("" | "F" | "FI", _) | (_, Some(Schema::Marcxml)) => {}
                ("B", _) => form.is_brief = true,
                (_, Some(schema)) if *syntax == Syntax::Xml => form.schema = schema,
                _ => return Err(Condition::ELEMENT_SET.with(name)),
            }
        }
        Ok(form)
    }
}
