//! Language codes and their English names.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::Record;
use crate::text::fold;

struct Language {
    code: &'static str,
    other_codes: &'static str,
    names: &'static str,
}

static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    let language = |line: &'static str| {
        let mut columns = line.split('\t');
        Some(Language { code: columns.next()?, other_codes: columns.next()?, names: columns.next()? })
    };
    include_str!("../../data/languages.tsv").lines().skip(1).filter_map(language).collect()
});

/// "Greek" takes in "Greek, Ancient" and "Greek, Modern", but "English" is a language of its own
/// beside "English, Old".
static BY_NAME: LazyLock<HashMap<String, Vec<&str>>> = LazyLock::new(|| {
    let mut families: HashMap<String, Vec<&str>> = HashMap::new();
    let mut own = families.clone();
    for language in LANGUAGES.iter() {
        for name in language.names.split(';').map(|name| name.split('(').next().unwrap_or(name)) {
            own.entry(fold::key(name)).or_default().push(language.code);
            if let Some((main, period)) = name.split_once(',') {
                own.entry(fold::key(&format!("{period} {main}"))).or_default().push(language.code);
                families.entry(fold::key(main)).or_default().push(language.code);
            }
        }
    }
    families.extend(own);
    families
});

/// By MARC code. BCP 47 wants a code of two letters where there is one.
static TAGS: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let short = |language: &Language| language.other_codes.split_whitespace().find(|code| code.len() == 2);
    let tags = LANGUAGES.iter().map(|language| (language.code, short(language).unwrap_or(language.code)));
    tags.filter(|&(code, _)| code.len() == 3 && !["mul", "und", "zxx", "mis"].contains(&code)).collect()
});

/// The tags of the commoner languages that have a script of their own.
#[rustfmt::skip]
const NOT_IN_LATIN: [&str; 44] = [
    "am", "ar", "arc", "be", "bg", "bn", "bo", "yi", "cu", "el", "fa", "grc", "gu", "he", "hi", "hy", "ja", "ka", "kk", "km",
    "kn", "ko", "ky", "lo", "mk", "ml", "mn", "mr", "my", "ne", "ota", "pa", "ps", "ru", "sa", "si", "sr", "syr", "ta", "te",
    "th", "uk", "ur", "zh",
];

/// The MARC codes that a code or name stands for: "de", "deu" and "German" all give "ger".
pub fn codes_for(code_or_name: &str) -> Vec<&'static str> {
    let wanted = fold::key(code_or_name);
    let has_code = |language: &&Language| {
        language.code == wanted || language.other_codes.split_whitespace().any(|code| code == wanted)
    };
    match LANGUAGES.iter().find(has_code) {
        Some(language) => vec![language.code],
        None => BY_NAME.get(&wanted).cloned().unwrap_or_default(),
    }
}

/// The English name of a MARC language code.
pub fn name_of(code: &str) -> Option<&'static str> {
    let names = LANGUAGES.iter().find(|language| language.code == code)?.names;
    names.split([';', '(']).next().map(str::trim)
}

/// The BCP 47 tag for a text of an item in this language. It is empty where the text's script shows that to be wrong.
pub fn tag_for(code: &str, text: &str) -> String {
    let Some(&tag) = TAGS.get(code) else { return String::new() };
    let is_latin = |letter: char| letter < '\u{370}' || ('\u{1E00}'..'\u{1F00}').contains(&letter);
    let is_in_latin = text.is_ascii() || text.chars().filter(|sign| sign.is_alphabetic()).all(is_latin);
    match (is_in_latin, NOT_IN_LATIN.contains(&tag)) {
        (true, true) => format!("{tag}-Latn"),
        (false, false) => String::new(),
        _ => tag.to_owned(),
    }
}

/// The languages of the item's own text, the main one first, in lower case.
pub fn codes_of(record: &Record) -> Vec<String> {
    let mut codes = Vec::new();
    // Older records run several codes together in one subfield.
    for text in record.fixed_data(35..38).into_iter().chain(record.values("041", "ad")) {
        let runs =
            text.split(|character: char| !character.is_ascii_alphabetic()).filter(|run| run.len() % 3 == 0);
        for code in runs
            .flat_map(|run| (0..run.len()).step_by(3).map(|start| run[start..start + 3].to_ascii_lowercase()))
        {
            if !codes.contains(&code) {
                codes.push(code);
            }
        }
    }
    codes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn a_language_is_known_by_code_or_name() {
        for text in ["ger", "DE", "deu", "German"] {
            assert!(codes_for(text).contains(&"ger"), "{text}");
        }
        assert_eq!([codes_for("English"), codes_for("Turkish")], [["eng"], ["tur"]]);
        assert_eq!(codes_for("greek"), ["gre", "grc"]);
        assert_eq!(codes_for("Ancient Greek"), ["grc"]);
        assert_eq!(name_of("spa"), Some("Spanish"));
    }

    #[test]
    fn a_tag_goes_by_the_script_of_its_text() {
        let tags = [("ger", "Brücke"), ("ara", "Kitāb"), ("ara", "كتاب"), ("eng", "書"), ("mul", "A")];
        assert_eq!(tags.map(|(code, text)| tag_for(code, text)), ["de", "ar-Latn", "ar", "", ""]);
    }

    #[test]
    fn packed_codes_are_taken_apart_and_the_original_language_left_out() {
        assert_eq!(codes_of(&book("=041  1\\$aengfre$aGER$hrus")), ["eng", "fre", "ger"]);
    }
}
