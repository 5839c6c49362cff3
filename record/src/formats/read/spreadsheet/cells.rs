//! The values in the cells of one row, however they are listed.

use super::columns::{Column, Columns};
use crate::formats::brief::{Brief, Element, is_body};
use crate::formats::read::Repairs;
use crate::formats::read::xml::without_markup;
use crate::text::fold;

const TOTALS: [&str; 10] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sub total",
    "sum",
    "summe",
    "gesamt",
    "totale",
    "total general",
];
/// A name that starts with one of these is a surname.
const PARTICLES: [&str; 16] =
    ["van", "von", "de", "del", "della", "der", "den", "di", "da", "du", "la", "le", "el", "al", "st", "ter"];
/// Two numbers of three digits that are no further apart than this are two items.
const LARGEST_STEP: u32 = 50;

/// How a column's cells are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    Plain,
    /// "Wren, Ann" is one name.
    InvertedNames,
    /// "Ann Wren, Ben Okoro" may be two.
    Names,
    /// Every comma separates.
    Commas,
    /// `<one><two>`
    Angled,
    Barcodes,
    /// ISBNs and ISSNs, perhaps in brackets.
    Numbers,
    Html,
}

pub(super) fn syntax_of<'a>(
    element: &Element,
    heading: &str,
    mut sample: impl Iterator<Item = &'a str>,
) -> Syntax {
    let is_inverted = |name: &str| match name.split(',').collect::<Vec<_>>()[..] {
        [surname, forenames] => words(surname) == 1 || words(forenames) == 1,
        _ => false,
    };
    match element {
        Element::Name | Element::Editor if sample.any(|cell| cell.split(';').any(is_inverted)) => {
            Syntax::InvertedNames
        }
        Element::Name | Element::Editor => Syntax::Names,
        Element::Barcode => Syntax::Barcodes,
        Element::Isbn if heading == "isbnissn" => Syntax::Numbers,
        _ => Syntax::Plain,
    }
}

pub(super) fn described(columns: &Columns, cells: &[String], repairs: &mut Repairs) -> Brief {
    let mut brief = Brief::default();
    let mut filled: Vec<(&Column, &String)> =
        columns.all.iter().zip(cells).filter(|(_, cell)| !cell.is_empty()).collect();
    filled.sort_by_key(|(column, _)| {
        (column.element == Some(Element::Imprint), column.otherwise.is_some(), column.also.is_some())
    });
    for (column, cell) in filled {
        let Some(element) = &column.element else { continue };
        match column.otherwise.as_ref().filter(|_| brief.has(element.clone())) {
            Some(otherwise) => brief.push(otherwise.clone(), cell),
            None => {
                push(&mut brief, element, column.syntax, cell, repairs);
                column.also.iter().for_each(|also| brief.push(also.clone(), cell));
            }
        }
    }
    if let Some(program) = columns.program.filter(|_| !brief.is_empty()) {
        brief.push(Element::Agency, program.name);
        if !brief.has(Element::Category) && !brief.has(Element::Isbn) {
            brief.push(Element::Category, program.category);
        }
    }
    brief
}

fn push(brief: &mut Brief, element: &Element, syntax: Syntax, cell: &str, repairs: &mut Repairs) {
    let values: Vec<String> = match syntax {
        // Calibre's date for none.
        _ if *element == Element::Year && cell.starts_with("0101-01-01") => Vec::new(),
        Syntax::Plain => vec![cell.to_owned()],
        Syntax::Html => vec![without_markup(cell)],
        Syntax::Commas => cell.split(',').map(str::to_owned).collect(),
        Syntax::Angled => cell.split(['<', '>']).map(str::to_owned).collect(),
        Syntax::Barcodes => {
            cell.split([';', '|', '\n']).map(|part| without_thousands(part.trim(), repairs)).collect()
        }
        Syntax::Numbers if brief.push_standard_numbers(&cell.replace(['[', ']'], "")) => Vec::new(),
        Syntax::Numbers => vec![cell.replace(['[', ']'], "")],
        Syntax::Names | Syntax::InvertedNames => {
            cell.split([';', '|', '\n']).flat_map(|part| names_in(part, syntax == Syntax::Names)).collect()
        }
    };
    values.iter().for_each(|value| brief.push_cell(element, value));
}

fn words(text: &str) -> usize {
    text.split_whitespace().count()
}

/// Takes apart what only commas separate. Two parts of two words each may be one name, unless `may_be_direct`.
fn names_in(text: &str, may_be_direct: bool) -> Vec<String> {
    let listed =
        text.replace(", and ", ", ").replace(", & ", ", ").replace(" and ", ", ").replace(" & ", ", ");
    let parts: Vec<&str> = listed.split(',').map(str::trim).filter(|part| !part.is_empty()).collect();
    let is_addition = |part: &&str| {
        part.contains(char::is_numeric)
            || ["jr", "sr", "ii", "iii", "ed", "eds"].contains(&fold::key(part).as_str())
    };
    if is_body(text) || parts.iter().any(is_addition) || parts.is_empty() {
        return vec![text.to_owned()];
    }
    // "Liu R., Adams D.G."
    let with_initials: Option<Vec<String>> =
        parts.iter().map(|part| inverted_by_initials(part, parts.len() > 1)).collect();
    let starts_as_surname = PARTICLES.contains(&fold::key(parts[0]).split(' ').next().unwrap_or_default());
    let are_direct = parts.iter().all(|part| words(part) > 1 && !part.ends_with('.'));
    let are_pairs = parts.len() > 2
        && parts.len().is_multiple_of(2)
        && parts.iter().step_by(2).all(|surname| words(surname) == 1);
    match with_initials {
        Some(names) => names,
        None if are_direct
            && (parts.len() > 2 || (may_be_direct && !starts_as_surname))
            && text.contains(',') =>
        {
            parts.into_iter().map(str::to_owned).collect()
        }
        None if are_pairs => parts.chunks(2).map(|pair| pair.join(", ")).collect(),
        None => vec![text.to_owned()],
    }
}

/// Without full stops, capitals are initials only in a list: "Malcolm X" has none.
pub(in crate::formats::read) fn inverted_by_initials(name: &str, is_listed: bool) -> Option<String> {
    let is_initials = |word: &&str| {
        let is_capitals = word.chars().all(|sign| sign.is_uppercase() || matches!(sign, '.' | '-'));
        is_capitals && (word.ends_with('.') || (is_listed && word.chars().count() <= 3))
    };
    let words: Vec<&str> = name.split_whitespace().collect();
    let (surname, initials) = words.split_at(words.iter().position(is_initials).filter(|&first| first > 0)?);
    let is_name = initials.iter().all(is_initials) && surname.concat().contains(char::is_lowercase);
    let stopped = |word: &&str| {
        if word.contains('.') {
            (*word).to_owned()
        } else {
            word.chars().filter(|sign| sign.is_alphabetic()).flat_map(|sign| [sign, '.']).collect()
        }
    };
    is_name.then(|| {
        format!("{}, {}", surname.join(" "), initials.iter().map(stopped).collect::<Vec<_>>().join(" "))
    })
}

/// "30,001" is one number, and "101,102" two.
fn without_thousands(text: &str, repairs: &mut Repairs) -> String {
    let groups: Vec<&str> = text.split(',').collect();
    let numbers: Option<Vec<u32>> =
        groups.iter().map(|group| group.parse().ok().filter(|_| group.len() <= 3)).collect();
    // In India the groups before the last have two digits.
    let is_grouped =
        groups.last().is_some_and(|last| last.len() == 3) && groups[1..].iter().all(|group| group.len() > 1);
    let Some(numbers) = numbers.filter(|_| groups.len() > 1 && is_grouped && !text.starts_with('0')) else {
        return text.to_owned();
    };
    if numbers.windows(2).all(|pair| (1..=LARGEST_STEP).contains(&pair[1].saturating_sub(pair[0])))
        && !text.contains(",0")
    {
        repairs.add(format!(
            "\"{text}\" was read as {} barcodes; if it is one, write it without commas",
            groups.len()
        ));
        return text.to_owned();
    }
    groups.concat()
}

/// Whether the row says "Total" and has nothing else but sums.
pub(super) fn is_total(columns: &Columns, cells: &[String]) -> bool {
    let mut filled = columns.all.iter().zip(cells).filter(|(_, cell)| !cell.is_empty());
    let Some((first, label)) = filled.next() else { return false };
    let label = fold::key(label);
    let is_label = TOTALS
        .contains(&label.trim_end_matches(|sign: char| sign.is_ascii_digit() || sign == ' '))
        || (label.starts_with("total ") && first.element != Some(Element::Title));
    let is_sum = |(column, cell): (&Column, &String)| {
        let names_a_book = matches!(
            column.element,
            Some(Element::Isbn | Element::Barcode | Element::ControlNumber | Element::Year)
        );
        cell.matches(char::is_alphabetic).count() <= 3
            && !(names_a_book && first.element == Some(Element::Title))
    };
    is_label && columns.all.len() > 1 && filled.all(is_sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_separate_names_unless_they_invert_one() {
        for (text, may_be_direct, expected) in [
            ("Ben Okoro, Eva Lind", true, "Ben Okoro|Eva Lind"),
            ("García Márquez, Gabriel José", false, "García Márquez, Gabriel José"),
            ("Le Guin, Ursula Kroeber", true, "Le Guin, Ursula Kroeber"),
            ("Ann Wren, Ben Okoro and Eva Lind", false, "Ann Wren|Ben Okoro|Eva Lind"),
            ("Liu R., Adams D.G.", true, "Liu, R.|Adams, D.G."),
            ("Wren, Ann, Okoro, Ben", true, "Wren, Ann|Okoro, Ben"),
            ("Martin Luther King, Jr.", true, "Martin Luther King, Jr."),
            ("Wren, Ann B.", true, "Wren, Ann B."),
            ("Malcolm X", true, "Malcolm X"),
        ] {
            assert_eq!(names_in(text, may_be_direct).join("|"), expected);
        }
    }

    #[test]
    fn commas_group_digits_unless_the_numbers_run_on() {
        let read = |text| without_thousands(text, &mut Repairs::default());
        assert_eq!(
            ["30,001", "1,20,500", "101,102", "99,100", "7,8", "B1,B2"].map(read),
            ["30001", "120500", "101,102", "99,100", "7,8", "B1,B2"]
        );
    }
}
