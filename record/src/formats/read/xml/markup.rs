//! The HTML that publishers and reference managers put in titles and summaries.

use unicode_normalization::UnicodeNormalization;

const MARKS: [(&str, char); 8] = [
    ("grave", '\u{300}'),
    ("acute", '\u{301}'),
    ("circ", '\u{302}'),
    ("tilde", '\u{303}'),
    ("uml", '\u{308}'),
    ("ring", '\u{30a}'),
    ("caron", '\u{30c}'),
    ("cedil", '\u{327}'),
];
const SIGNS: &str = "amp & lt < gt > quot \" apos ' nbsp \u{a0} ndash – mdash — lsquo ‘ rsquo ’ ldquo “ rdquo ” hellip … \
    laquo « raquo » copy © reg ® pound £ euro € deg ° bull • szlig ß aelig æ AElig Æ oelig œ OElig Œ oslash ø Oslash Ø";

/// The text of one of HTML's usual entities.
pub(super) fn entity(name: &str) -> Option<String> {
    let accented = || {
        let (letter, mark) = name.split_at_checked(1)?;
        let (_, mark) = MARKS.iter().find(|(own, _)| *own == mark)?;
        Some(letter.chars().chain([*mark]).nfc().collect())
    };
    let words: Vec<&str> = SIGNS.split(' ').collect();
    words.chunks(2).find(|pair| pair[0] == name).map(|pair| pair[1].to_owned()).or_else(accented)
}

pub(in crate::formats::read) fn without_markup(html: &str) -> String {
    let mut text = String::new();
    for (number, part) in html.split('<').enumerate() {
        let tag = part.split_once('>').filter(|_| {
            number > 0 && part.starts_with(|sign: char| sign.is_ascii_alphabetic() || sign == '/')
        });
        let is_inline = |tag: &str| {
            ["i", "b", "em", "strong", "sub", "sup", "span", "a"]
                .contains(&tag.trim_start_matches('/').split(' ').next().unwrap_or_default())
        };
        match tag {
            Some((tag, rest)) => text.extend([if is_inline(tag) { "" } else { " " }, rest]),
            None => text.extend([if number > 0 { "<" } else { "" }, part]),
        }
    }
    let resolved = |(number, part): (usize, &str)| {
        let reference = part.split_once(';').filter(|_| number > 0).and_then(|(name, rest)| {
            let numbered = || quick_xml::escape::unescape(&format!("&{name};")).ok().map(Into::into);
            Some(entity(name).or_else(numbered)? + rest)
        });
        reference.unwrap_or_else(|| if number > 0 { format!("&{part}") } else { part.to_owned() })
    };
    text.split('&').enumerate().map(resolved).collect()
}
