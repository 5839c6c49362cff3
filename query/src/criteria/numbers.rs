//! Values that are numbers: identifiers, call numbers and years.

use carrel_config::profile::Normalization;
use carrel_indexer::IndexField;
use carrel_record::bibliographic::dates::Years;
use carrel_record::bibliographic::{call_number, document_numbers, identifiers};
use carrel_record::items;

use super::words::pattern;
use super::{Index, Piece};
use crate::Mistake;
use crate::tree::{Node, Operator, Pattern};

type Normalise = fn(&str) -> Option<String>;

pub(super) fn standard(index: Index, text: &str, at: usize) -> Result<Node, Mistake> {
    let (field, normalise, example): (&'static [IndexField], Normalise, &str) = match index {
        Index::Isbn => (&[IndexField::Isbn], identifiers::isbn, "ISBN 0-8044-2957-X"),
        Index::Issn => (&[IndexField::Issn], identifiers::issn, "ISSN 0028-0836"),
        Index::Oclc => (&[IndexField::Oclc], identifiers::oclc_number, "OCLC 4521"),
        _ => (&[IndexField::CardNumber], identifiers::card_number, "CRD 73-103412"),
    };
    if text.contains('*') {
        let kept = text.chars().filter(|&character| character.is_alphanumeric() || character == '*');
        let bare = kept.collect::<String>().to_lowercase();
        // An ISBN is indexed in its long form.
        let long = (index == Index::Isbn && !bare.starts_with('*')).then(|| format!("978{bare}"));
        let patterns = [Some(bare), long]
            .into_iter()
            .flatten()
            .map(|bare| pattern(&bare, Piece { text, is_quoted: false, at }));
        return Ok(Node::key(field, patterns.collect::<Result<_, _>>()?));
    }
    let key = |number: String| Node::key(field, vec![Pattern::Exact(number)]);
    // Several whole numbers are ANDed, as words are.
    let whole = |part: &str| normalise(part).filter(|number| number.len() >= 8 || index == Index::Oclc);
    if let Some(numbers) =
        text.split_whitespace().map(whole).collect::<Option<Vec<_>>>().filter(|numbers| numbers.len() > 1)
    {
        return Ok(Node::joined(Operator::And, numbers.into_iter().map(key)));
    }
    let number = normalise(text).or_else(|| identifiers::bare_digits(text));
    number.map(key).ok_or_else(|| {
        Mistake::new(at, format!("\"{text}\" is not a number"), format!("Write it as in {example}."))
    })
}

/// For an index of the profile whose values are single terms. A star at the end truncates.
pub(super) fn normalized(
    field: &'static [IndexField],
    normalization: Normalization,
    text: &str,
    at: usize,
) -> Result<Node, Mistake> {
    let (start, star) = text.strip_suffix('*').map_or((text, ""), |start| (start, "*"));
    // The start of a number is not a valid one.
    let key = normalization
        .key_of(start)
        .or_else(|| Normalization::Number.key_of(start))
        .filter(|key| !key.is_empty());
    let key = key.ok_or_else(|| {
        Mistake::new(at, "there is nothing to search for here", "Punctuation alone is not searched.")
    })?;
    Ok(Node::key(field, vec![pattern(&(key.replace('*', "") + star), Piece { text, is_quoted: false, at })?]))
}

/// The identifiers that a keyword can be taken for without drowning a search for a year or a count.
pub(super) fn unmistakable(text: &str) -> Option<Node> {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    let letters = text.chars().filter(|character| character.is_alphabetic()).count();
    let exact = |field: &'static [IndexField], key: Option<String>| {
        key.map(|key| Node::key(field, vec![Pattern::Exact(key)]))
    };
    if digits == 0 || text.contains('*') || (digits < 5 && letters == 0) {
        return None;
    }
    let is_one_number = digits >= 5 && letters <= 8 && (letters <= 3 || !text.contains(' '));
    let is_bare = text.bytes().all(|byte| byte.is_ascii_digit()) || identifiers::is_marked_oclc(text);
    let ways = [
        exact(&[IndexField::Isbn], identifiers::isbn(text).filter(|_| is_one_number && digits <= 13)),
        exact(&[IndexField::Issn], identifiers::issn(text).filter(|_| is_one_number && digits <= 8)),
        exact(&[IndexField::CardNumber], identifiers::card_number(text).filter(|_| is_one_number)),
        exact(&[IndexField::Oclc], identifiers::oclc_number(text).filter(|_| is_one_number && is_bare)),
        exact(&[IndexField::ControlNumber], Some(text.to_lowercase())),
        exact(&[IndexField::Barcode], Some(items::barcode_key(text))),
        exact(&[IndexField::CallNumber], Some(call_number::search_key(text))),
    ];
    Some(Node::joined(Operator::Or, ways.into_iter().flatten()))
}

/// For the search box: the text as one identifier or call number, or an ISBN inside a citation.
pub(crate) fn numbers_in(text: &str) -> Node {
    let text = without_label(text);
    let isbns =
        text.split_whitespace().filter(|word| word.len() >= 10).filter_map(identifiers::isbn).take(10);
    let isbns = Node::key(&[IndexField::Isbn], isbns.map(Pattern::Exact).collect());
    // "QA76.73" is a place on the shelf; "catch 22" and "1984" are titles.
    let is_shelf_mark = text.contains(['.', ':'])
        && text
            .split(['.', ':'])
            .next()
            .is_some_and(|class| class.ends_with(|character: char| character.is_ascii_digit()));
    let is_class = text.len() > 3
        && !text.contains(' ')
        && text.starts_with(char::is_alphabetic)
        && text.ends_with(|character: char| character.is_ascii_digit());
    let is_spaced_class = text.split_once(' ').is_some_and(|(letters, rest)| {
        let has_cutter = rest.contains(" .");
        (1..=3).contains(&letters.len())
            && letters
                .bytes()
                .all(|letter| letter.is_ascii_uppercase() || (has_cutter && letter.is_ascii_lowercase()))
            && rest.starts_with(|character: char| character.is_ascii_digit())
    });
    let is_letters_then_figures = |word: &str, most_letters: usize| {
        let figures = word.trim_start_matches(|letter: char| letter.is_ascii_alphabetic());
        (1..=most_letters).contains(&(word.len() - figures.len())) && figures.starts_with(char::is_numeric)
    };
    let has_cutter = text.split_once(" .").is_some_and(|(class, _)| !class.contains(' '))
        || text.split_once(' ').is_some_and(|(class, rest)| {
            is_letters_then_figures(class, 3) && is_letters_then_figures(rest, 1)
        });
    let shelf =
        call_number(text, 0).ok().filter(|_| is_shelf_mark || is_class || is_spaced_class || has_cutter);
    let is_short_card = text.len() >= 4
        && text.find('-') == Some(2)
        && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    let card = standard(Index::CardNumber, text, 0).ok().filter(|_| is_short_card);
    Node::joined(
        Operator::Or,
        [Some(isbns), unmistakable(text), shelf, card, document_number(text)].into_iter().flatten(),
    )
}

/// The text as a report number, a series with its number or an address, or a DOI or address inside it.
fn document_number(text: &str) -> Option<Node> {
    let is_link = |word: &&str| word.contains("://") || (word.contains("10.") && word.contains('/'));
    // "1984" and "12 13" are more likely words than some record's report number.
    let length = text.matches(char::is_alphanumeric).count();
    let is_number =
        text.contains(char::is_numeric) && length >= if text.contains(char::is_alphabetic) { 4 } else { 5 };
    let whole =
        (is_number || (text.contains('.') && !text.contains(' '))).then(|| document_numbers::key(text));
    let keys =
        whole.into_iter().chain(text.split_whitespace().filter(is_link).take(10).map(document_numbers::key));
    let keys: Vec<Pattern> = keys.map(Pattern::Exact).collect();
    (!keys.is_empty()).then(|| Node::key(&[IndexField::DocumentNumber], keys))
}

pub(crate) fn is_only_a_number(text: &str) -> bool {
    let text = without_label(text);
    let is_link =
        !text.contains(' ') && (text.contains("://") || (text.starts_with("10.") && text.contains('/')));
    is_link
        || (text.bytes().filter(u8::is_ascii_digit).count() >= 5
            && text.chars().filter(|character| character.is_alphabetic()).count() <= 3)
}

fn without_label(text: &str) -> &str {
    let is_label = |word: &str| {
        ["isbn", "isbn-10", "isbn-13", "issn", "lccn", "oclc", "doi"]
            .iter()
            .any(|label| word.eq_ignore_ascii_case(label))
    };
    text.trim()
        .split_once([' ', ':'])
        .filter(|(word, _)| is_label(word))
        .map_or(text, |(_, rest)| rest)
        .trim()
}

/// Carrel's own id or the record's 001. After `#`, only the first.
pub(super) fn id(text: &str, at: usize) -> Result<Node, Mistake> {
    let own = |digits: &str| digits.parse().ok().filter(|_| !digits.starts_with(['0', '+'])).map(Node::Id);
    if let Some(node) = text.strip_prefix('#').and_then(own) {
        return Ok(node);
    }
    let control_number = pattern(&text.to_lowercase(), Piece { text, is_quoted: false, at })?;
    let by_control_number = Node::key(&[IndexField::ControlNumber], vec![control_number]);
    Ok(Node::joined(Operator::Or, own(text).into_iter().chain([by_control_number])))
}

/// A whole call number, or its leading parts: QA76 finds QA76.5 but not QA761.
pub(super) fn call_number(text: &str, at: usize) -> Result<Node, Mistake> {
    let key = call_number::search_key(text);
    if key.is_empty() || text.trim_end_matches('*').contains('*') {
        return Err(Mistake::new(
            at,
            "this is not a call number",
            "Write it as in CALL QA76.73 or CALL 599.7*, with * at the end only.",
        ));
    }
    // Each further decimal of a Dewey number is a narrower class.
    let is_dewey = text.find('.') == Some(3)
        && key.len() > 4
        && text.bytes().all(|byte| b"0123456789./'".contains(&byte));
    let patterns = if text.ends_with('*') || is_dewey {
        vec![Pattern::Truncated { text: format!("{key}*"), at }]
    } else {
        vec![Pattern::Truncated { text: format!("{key} *"), at }, Pattern::Exact(key)]
    };
    Ok(Node::key(&[IndexField::CallNumber], patterns))
}

/// "1987", "1900-1999", "1900-", "-1899", "198*", "198u" or "1980s".
pub(super) fn years(text: &str, at: usize) -> Result<Node, Mistake> {
    let hint = "Write a year or a span, as in DATE 1987, DATE 1900-1999 or DATE 1950-.";
    let bound = |part: &str, open: u16| match part.trim() {
        "" => Some(Years { first: open, last: open }),
        decade if decade.ends_with("0s") => Years::from_digits(&decade.replace("0s", "u")),
        part if part.ends_with('*') => Years::from_digits(&format!("{:u<4}", part.trim_end_matches('*'))),
        part => Years::from_digits(&format!("{part:0>4}")),
    };
    let (from, to) = text.split_once(['-', '–', '—']).unwrap_or((text, text));
    let span = bound(from, 1)
        .zip(bound(to, u16::MAX))
        .filter(|_| text.contains(|character: char| character.is_ascii_digit()));
    match span {
        Some((from, to)) if from.first <= to.last => {
            Ok(Node::Years { first: from.first.max(1), last: to.last })
        }
        Some(_) => Err(Mistake::new(at, format!("the span {text} ends before it starts"), hint)),
        None => Err(Mistake::new(at, format!("\"{text}\" is not a year"), hint)),
    }
}
