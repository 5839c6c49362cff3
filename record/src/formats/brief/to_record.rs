//! Makes a MARC 21 record of a brief description. The same values always give the same record.

use super::{Brief, Element, LOCAL_TAG};
use crate::Record;
use crate::bibliographic::dates::Years;
use crate::bibliographic::material::Material;
use crate::bibliographic::{identifiers, languages};
use crate::formats::cells::without_decimals;
use crate::marc::builder::Builder;
use crate::marc::repairs::Repairs;
use crate::text::fold;

/// Words that no person's name has.
const BODY_WORDS: &str = "academy agency association board bureau centre center college commission committee company conference \
    corporation council department dept foundation government inc institute institution laboratory library ltd ministry museum \
    nations office organisation organization programme service society station survey symposium union university";

/// The fields of a record, in any order.
#[derive(Default)]
struct Fields(Vec<DataField>);

/// A tag, two indicators, and subfields.
type DataField = (String, String, Vec<(char, String)>);

impl Fields {
    fn add<const N: usize>(&mut self, tag: &str, indicators: &str, subfields: [(char, &str); N]) {
        self.0.push((
            tag.to_owned(),
            indicators.to_owned(),
            subfields.map(|(code, text)| (code, text.to_owned())).into(),
        ));
    }

    fn keep_local(&mut self, heading: &str, text: &str) {
        self.add(LOCAL_TAG, "  ", [('a', heading), ('b', text)]);
    }
}

pub(crate) fn is_body(name: &str) -> bool {
    fold::key(name).split(' ').any(|word| BODY_WORDS.split_whitespace().any(|known| known == word))
}

/// "9.78E+12": a spreadsheet has taken the digits for a number and dropped most of them.
pub(super) fn is_scientific(text: &str) -> bool {
    let is_number = |part: &str| {
        !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit() || b".,+".contains(&byte))
    };
    text.split_once(['E', 'e']).is_some_and(|(digits, power)| {
        is_number(digits) && is_number(power) && text.contains(['.', ',', '+'])
    })
}

impl Brief {
    pub(crate) fn to_record(&self, repairs: &mut Repairs) -> Result<Record, String> {
        let mut fields = Fields::default();
        let material = self.add_category(&mut fields);
        let language = self.add_languages(&mut fields);
        self.add_numbers(&mut fields, repairs);
        self.add_names_and_title(&mut fields);
        self.add_publication(&mut fields, material);
        self.add_subjects_and_notes(&mut fields);
        self.add_item_fields(&mut fields, repairs);
        self.add_the_rest(&mut fields);
        fields.0.sort_by(|one, other| one.0.cmp(&other.0));

        let year = self.all(Element::Year).find_map(Years::in_text);
        if let Some(text) =
            self.all(Element::Year).next().filter(|text| year.is_none() && text.contains(char::is_numeric))
        {
            repairs.add(format!(
                "\"{text}\" is not a year from 1000 to 2200: it is kept, but DATE will not find it"
            ));
        }
        let mut builder = Builder::new(repairs);
        let status = if self.has(Element::Deletion) { 'd' } else { 'n' };
        builder.leader(&format!("00000{status}{} a22000003  4500", material.leader_codes()));
        builder.control_field("001", &self.joined(Element::ControlNumber, " "));
        if self.has(Element::ControlNumber) {
            builder.control_field("003", &self.joined(Element::Agency, " "));
        }
        builder.control_field("008", &fixed_data(year, material, language));
        for (tag, indicators, subfields) in fields.0 {
            builder.data_field(&tag, &indicators, subfields);
        }
        builder.finish()
    }

    fn add_category(&self, fields: &mut Fields) -> Material {
        let mut material = None;
        for category in self.all(Element::Category) {
            match Material::named(category) {
                Some(named) if material.is_none() => material = Some(named),
                _ => fields.add("653", "  ", [('a', category)]),
            }
        }
        if material == Some(Material::Reprint) {
            fields.add("655", " 4", [('a', "Reprints")]);
        }
        material.unwrap_or(if self.all(Element::Journal).next().is_some() {
            Material::Article
        } else {
            Material::Book
        })
    }

    /// Returns the main language's code.
    fn add_languages(&self, fields: &mut Fields) -> &'static str {
        let mut codes = Vec::new();
        for name in self.all(Element::Language) {
            let without_region = name.split(['-', '_']).next().unwrap_or(name);
            match languages::codes_for(without_region).first() {
                Some(&code) => codes.push(code),
                None => fields.add("546", "  ", [('a', name)]),
            }
        }
        if codes.len() > 1 {
            fields.0.push((
                "041".to_owned(),
                "  ".to_owned(),
                codes.iter().map(|&code| ('a', code.to_owned())).collect(),
            ));
        }
        codes.first().copied().unwrap_or("   ")
    }

    fn add_numbers(&self, fields: &mut Fields, repairs: &mut Repairs) {
        for element in [Element::CardNumber, Element::Isbn, Element::Issn, Element::Oclc] {
            for text in self.all(element.clone()).map(without_decimals) {
                match element {
                    _ if is_mangled(&element, text, fields, repairs) => {}
                    Element::Isbn => add_isbn(text, fields, repairs),
                    Element::Issn => fields.add("022", "  ", [('a', text)]),
                    Element::CardNumber => fields.add("010", "  ", [('a', text)]),
                    _ => fields.add(
                        "035",
                        "  ",
                        [(
                            'a',
                            &identifiers::oclc_number(text)
                                .map_or(text.to_owned(), |number| format!("(OCoLC){number}")),
                        )],
                    ),
                }
            }
        }
        self.all(Element::Doi).for_each(|doi| fields.add("024", "7 ", [('a', doi), ('2', "doi")]));
    }

    fn is_chapter(&self) -> bool {
        self.all(Element::Category).any(|category| category.eq_ignore_ascii_case("chapter"))
    }

    fn add_names_and_title(&self, fields: &mut Fields) {
        let mut has_main_entry = false;
        for element in [Element::Name, Element::Body, Element::Editor, Element::Translator] {
            for name in self.all(element.clone()) {
                let is_main = matches!(element, Element::Name | Element::Body)
                    && !std::mem::replace(&mut has_main_entry, true);
                let role = match element {
                    Element::Translator => "translator",
                    Element::Editor if self.is_chapter() => "editor",
                    _ => "",
                };
                let (tag, indicators) = match (element == Element::Body || is_body(name), name.contains(','))
                {
                    (true, _) => ("10", "2 "),
                    (false, true) => ("00", "1 "),
                    (false, false) => ("00", "0 "),
                };
                fields.add(
                    &format!("{}{tag}", if is_main { 1 } else { 7 }),
                    indicators,
                    [('a', name), ('e', role)],
                );
            }
        }
        let mut titles = self.all(Element::Title);
        let (title, subtitle) = (titles.next().unwrap_or_default(), self.joined(Element::Subtitle, " : "));
        let (title, subtitle) =
            title.split_once(" : ").filter(|_| subtitle.is_empty()).unwrap_or((title, &subtitle));
        let article =
            ["The ", "An ", "A "].into_iter().find(|article| title.starts_with(article)).map_or(0, str::len);
        let title =
            if subtitle.is_empty() || title.is_empty() { title.to_owned() } else { format!("{title} :") };
        fields.add(
            "245",
            &format!("{}{article}", u8::from(has_main_entry)),
            [('a', &title), ('b', subtitle)],
        );
        titles.for_each(|title| fields.add("246", "3 ", [('a', title)]));
    }

    fn add_publication(&self, fields: &mut Fields, material: Material) {
        let [edition, place, publisher, year, pages, volume, issue] = [
            Element::Edition,
            Element::Place,
            Element::Publisher,
            Element::Year,
            Element::Pages,
            Element::Volume,
            Element::Issue,
        ]
        .map(|element| self.joined(element, "; "));
        fields.add("250", "  ", [('a', &edition)]);
        // Some exports have both a year and a date.
        let mut years = year.split("; ");
        let year = without_decimals(years.next().unwrap_or_default().trim_end_matches('/'));
        years.filter(|other| *other != year).for_each(|other| fields.keep_local("date", other));
        let before = |text: &str, sign: &str, is_followed: bool| {
            if text.is_empty() || !is_followed { text.to_owned() } else { format!("{text}{sign}") }
        };
        let place =
            before(&place, if publisher.is_empty() { "," } else { " :" }, publisher.len() + year.len() > 0);
        fields.add(
            "264",
            " 1",
            [('a', &place), ('b', &before(&publisher, ",", !year.is_empty())), ('c', year)],
        );
        self.all(Element::Series).for_each(|series| fields.add("490", "0 ", [('a', series)]));
        self.all(Element::Reference).for_each(|reference| fields.add("773", "0 ", [('t', reference)]));

        let mut journals = self.all(Element::Journal);
        let journal = journals.next().unwrap_or_default();
        journals.for_each(|other_name| fields.keep_local(Element::Journal.name(), other_name));
        let is_part = !journal.is_empty() || material == Material::Article;
        let parts =
            [("vol. ", volume.as_str()), ("no. ", &issue), ("p. ", if is_part { &pages } else { "" })];
        let numbering = parts
            .iter()
            .filter(|(_, text)| !text.is_empty())
            .map(|(label, text)| format!("{label}{text}"))
            .collect::<Vec<_>>()
            .join(", ");
        if is_part {
            let host = if self.is_chapter() { "nnam" } else { "" };
            return fields.add("773", "0 ", [('7', host), ('t', journal), ('g', &numbering)]);
        }
        fields.add(
            "300",
            "  ",
            [('a', &before(&pages, " pages", pages.bytes().all(|byte| byte.is_ascii_digit())))],
        );
        fields.add("500", "  ", [('a', &numbering)]);
    }

    fn add_subjects_and_notes(&self, fields: &mut Fields) {
        for subject in self.all(Element::Subject) {
            let parts = subject
                .split("--")
                .enumerate()
                .map(|(number, part)| (if number == 0 { 'a' } else { 'x' }, part.trim().to_owned()));
            fields.0.push(("650".to_owned(), " 4".to_owned(), parts.collect()));
        }
        for level in 1..=5 {
            self.all(Element::Level(level)).for_each(|term| {
                fields.add("690", " 7", [('a', without_decimals(term)), ('2', &format!("level{level}"))])
            });
        }
        self.all(Element::Note).for_each(|note| fields.add("500", "  ", [('a', note)]));
        self.all(Element::Summary).for_each(|summary| fields.add("520", "  ", [('a', summary)]));
        self.all(Element::Url).for_each(|url| fields.add("856", "4 ", [('u', url)]));
    }

    fn add_item_fields(&self, fields: &mut Fields, repairs: &mut Repairs) {
        let places = [Element::Location, Element::CallNumber].map(|element| self.joined(element, " "));
        let barcodes = self.all(Element::Barcode).map(without_decimals);
        let mut barcodes: Vec<&str> =
            barcodes.filter(|barcode| !is_mangled(&Element::Barcode, barcode, fields, repairs)).collect();
        // Lists of the same length give each item its own value, with a dash for none.
        let [locations, call_numbers] =
            places.each_ref().map(|text| text.split(';').map(str::trim).collect::<Vec<_>>());
        let count = if barcodes.is_empty() && locations.len() == call_numbers.len() {
            locations.len()
        } else {
            barcodes.len().max(1)
        };
        barcodes.resize(count, "");
        for (item, barcode) in barcodes.into_iter().enumerate() {
            let [location, call_number] = [(&locations, &places[0]), (&call_numbers, &places[1])]
                .map(|(list, whole)| if list.len() == count { list[item] } else { whole });
            let [location, call_number, barcode] =
                [location, call_number, barcode].map(|text| if text == "-" { "" } else { text });
            fields.add("852", "  ", [('b', location), ('h', call_number), ('p', barcode)]);
        }
    }

    /// In an order of their own, so that the order of a spreadsheet's columns does not matter.
    fn add_the_rest(&self, fields: &mut Fields) {
        let (mut others, mut subfields) = (Vec::new(), Vec::new());
        for (element, text) in &self.values {
            match element {
                Element::Other(heading) => others.push((heading, text)),
                Element::Subfield(tag, code) => subfields.push((*tag, *code, text)),
                _ => {}
            }
        }
        others.sort();
        others.into_iter().for_each(|(heading, text)| fields.keep_local(heading, text));
        subfields.sort();
        for field in subfields.chunk_by(|one, next| one.0 == next.0 && one.1 != next.1) {
            let (tag, added) =
                (field[0].0.to_string(), field.iter().map(|&(_, code, text)| (code, text.clone())));
            // Without a $a of their own, subfields go on from the field that other columns made.
            match fields.0.iter_mut().find(|(own, ..)| *own == tag && field[0].1 != 'a') {
                Some((.., subfields)) => subfields.extend(added),
                None => fields.0.push((tag, "  ".to_owned(), added.collect())),
            }
        }
    }
}

/// Reports a number whose digits a spreadsheet has dropped, and keeps it where it is not searched.
fn is_mangled(element: &Element, text: &str, fields: &mut Fields, repairs: &mut Repairs) -> bool {
    let is_rounded = *element == Element::Isbn && text.len() == 13 && text.ends_with("000000");
    if is_scientific(text) || is_rounded {
        let name = element.name();
        repairs.add(format!("a spreadsheet has turned the {name} into the number {text}, so it is not indexed; format that column as text"));
        fields.keep_local(name, text);
    }
    is_scientific(text) || is_rounded
}

fn add_isbn(text: &str, fields: &mut Fields, repairs: &mut Repairs) {
    // A spreadsheet drops the leading zeros of what it takes for a number.
    let is_shortened = (7..10).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    let padded = if is_shortened { format!("{text:0>10}") } else { text.to_owned() };
    if identifiers::is_valid_isbn(&padded) {
        return fields.add("020", "  ", [('a', &padded)]);
    }
    repairs.add(format!("\"{text}\" is not a valid ISBN, and is kept in 020 $z"));
    fields.add("020", "  ", [('z', text)]);
}

fn fixed_data(year: Option<Years>, material: Material, language: &str) -> String {
    let date = year.map_or("nuuuu".to_owned(), Years::as_single_date);
    let flag = |applies: bool, code: char| if applies { code } else { ' ' };
    let carrier = flag(material == Material::Online, 'o').max(flag(material == Material::Microform, 'b'));
    let contents = flag(material == Material::Report, 't').max(flag(material == Material::Thesis, 'm'));
    format!(
        "{:6}{date}    xx {:5}{carrier}{contents}{:4}{}{:5}{language} d",
        "",
        "",
        "",
        flag(material == Material::Conference, '1'),
        ""
    )
}
