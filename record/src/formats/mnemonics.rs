//! MARCMaker's mnemonics, such as `{dollar}` and `{acute}`.

use crate::formats::marc8;

/// Each mnemonic with its MARC-8 byte.
#[rustfmt::skip]
const MNEMONICS: &[(&str, u8)] = &[
    ("esc", 0x1B), ("dollar", b'$'), ("amp", b'&'), ("bsol", b'\\'), ("lcub", b'{'), ("rcub", b'}'),
    ("spcirc", b'^'), ("spundscr", b'_'), ("spgrave", b'`'), ("sptilde", b'~'), ("verbar", b'|'),
    ("joiner", 0x8D), ("nonjoin", 0x8E),
    ("Lstrok", 0xA1), ("Ostrok", 0xA2), ("Oslash", 0xA2), ("Dstrok", 0xA3), ("ETH", 0xA3), ("THORN", 0xA4),
    ("AElig", 0xA5), ("OElig", 0xA6), ("softsign", 0xA7), ("middot", 0xA8), ("flat", 0xA9), ("reg", 0xAA),
    ("plusmn", 0xAB), ("Ohorn", 0xAC), ("Uhorn", 0xAD), ("mlrhring", 0xAE), ("alif", 0xAE),
    ("mllhring", 0xB0), ("ayn", 0xB0), ("lstrok", 0xB1), ("ostrok", 0xB2), ("oslash", 0xB2),
    ("dstrok", 0xB3), ("thorn", 0xB4), ("aelig", 0xB5), ("oelig", 0xB6), ("hardsign", 0xB7),
    ("inodot", 0xB8), ("pound", 0xB9), ("eth", 0xBA), ("ohorn", 0xBC), ("uhorn", 0xBD), ("deg", 0xC0),
    ("scriptl", 0xC1), ("phono", 0xC2), ("copy", 0xC3), ("sharp", 0xC4), ("iquest", 0xC5), ("iexcl", 0xC6),
    ("szlig", 0xC7), ("eszett", 0xC7), ("euro", 0xC8),
    ("hooka", 0xE0), ("grave", 0xE1), ("acute", 0xE2), ("circ", 0xE3), ("tilde", 0xE4), ("macr", 0xE5),
    ("breve", 0xE6), ("dot", 0xE7), ("uml", 0xE8), ("diaer", 0xE8), ("caron", 0xE9), ("ring", 0xEA),
    ("llig", 0xEB), ("rlig", 0xEC), ("rcommaa", 0xED), ("dblac", 0xEE), ("candra", 0xEF), ("cedil", 0xF0),
    ("ogon", 0xF1), ("dotb", 0xF2), ("dbldotb", 0xF3), ("ringb", 0xF4), ("dblunder", 0xF5), ("under", 0xF6),
    ("commab", 0xF7), ("rcedil", 0xF8), ("breveb", 0xF9), ("ldbltil", 0xFA), ("rdbltil", 0xFB),
    ("commaa", 0xFE),
];

/// One mnemonic read from the text.
struct Mnemonic {
    length: usize,
    meaning: Meaning,
}

enum Meaning {
    Marc8(u8),
    /// `{eacute}`: a mark and its letter.
    Accented(u8, u8),
    /// `{U+0009}`
    Unicode(char),
}

fn named(name: &str) -> Option<u8> {
    MNEMONICS.iter().find(|(known, _)| *known == name).map(|&(_, byte)| byte)
}

fn mnemonic_at(text: &str) -> Option<Mnemonic> {
    let inside = text.strip_prefix('{')?;
    let name = &inside[..inside.bytes().take(12).position(|byte| byte == b'}')?];
    let meaning = if let Some(byte) = named(name) {
        Meaning::Marc8(byte)
    } else if let Some(digits) = name.strip_prefix("U+") {
        let character = char::from_u32(u32::from_str_radix(digits, 16).ok()?)?;
        Meaning::Unicode(Some(character).filter(|character| !('\x1d'..='\x1f').contains(character))?)
    } else if name.len() == 2 && name.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F')) {
        let byte = u8::from_str_radix(name, 16).ok()?;
        Meaning::Marc8(Some(byte).filter(|&byte| byte > 0x7F && marc8::ansel(byte).is_some())?)
    } else {
        let letter = *name.as_bytes().first().filter(|letter| letter.is_ascii_alphabetic())?;
        Meaning::Accented(named(&name[1..]).filter(|&mark| mark >= 0xE0)?, letter)
    };
    Some(Mnemonic { length: name.len() + 2, meaning })
}

/// Appends one field's data with its mnemonics replaced, and returns the bytes that mean nothing.
/// Braces around an unknown name stay as they are.
pub(crate) fn expand(data: &str, text: &mut String) -> Vec<u8> {
    // The field goes through the MARC-8 decoder, which moves marks and follows `{esc}`. Whatever
    // is to stay as it stands is handed over as a numeric reference.
    let mut bytes = Vec::with_capacity(data.len());
    let mut undefined = Vec::new();
    let mut rest = data;
    while let Some(character) = rest.chars().next() {
        let literal = Mnemonic { length: character.len_utf8(), meaning: Meaning::Unicode(character) };
        let Mnemonic { length, meaning } = mnemonic_at(rest).unwrap_or(literal);
        match meaning {
            Meaning::Marc8(b'&') => bytes.extend_from_slice(b"&#x26;"),
            Meaning::Marc8(byte) => bytes.push(byte),
            Meaning::Accented(mark, letter) => bytes.extend([mark, letter]),
            Meaning::Unicode('&') if marc8::reference(rest.as_bytes()).is_some() => {
                bytes.extend_from_slice(b"&#x26;")
            }
            Meaning::Unicode(plain @ '\x1f'..='~') => bytes.push(plain as u8),
            Meaning::Unicode(control @ ..'\x1f') => {
                undefined.extend(marc8::decode_field(&std::mem::take(&mut bytes), marc8::ANSEL, text));
                text.push(control);
            }
            Meaning::Unicode(other) => bytes.extend(format!("&#x{:X};", u32::from(other)).bytes()),
        }
        rest = &rest[length..];
    }
    undefined.extend(marc8::decode_field(&bytes, marc8::ANSEL, text));
    undefined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mnemonics_become_characters_and_other_braces_stay() {
        for (data, expected) in [
            ("{Lstrok}{acute}od{acute}z", "Ło\u{301}dz\u{301}"),
            ("caf{eacute} 圖 {dollar}5 {lcub}copy{rcub} {text} {12}", "cafe\u{301} 圖 $5 {copy} {text} {12}"),
            ("{esc}(NrEKA{esc}(B {C3}", "Река ©"),
            ("a{U+000A}b{U+001E} &#x41;", "a\nb{U+001E} &#x41;"),
        ] {
            let mut text = String::new();
            assert!(expand(data, &mut text).is_empty());
            assert_eq!(text, expected);
        }
    }
}
