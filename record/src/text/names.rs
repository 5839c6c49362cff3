//! The words of a personal name, each with a position that tells its part in the name.

use crate::Field;
use crate::text::fold::{Form, Style, VALUE_BREAK, Words};

/// The positions that one name takes.
pub const NAME_WIDTH: u32 = 64;
/// A surname ends just before this position, and the forenames start at it.
pub const FORENAME_START: u32 = 16;

const PART_BREAK: char = '\x1f';

/// Appends a name as its surname, forenames and additions, in the form that [`for_each_word`] reads.
pub fn push_parts(field: Field<'_>, codes: impl Fn(char) -> bool, text: &mut String) {
    let entry = field.value('a').unwrap_or_default();
    let (surname, forenames) = entry.split_once([',', '،', '，']).unwrap_or((entry, ""));
    text.extend([surname, "\x1f", forenames, "\x1f"]);
    let own = field.subfields().take_while(|subfield| subfield.code != 't');
    for addition in own.filter(|subfield| subfield.code != 'a' && codes(subfield.code)) {
        text.extend([addition.text, " "]);
    }
}

/// The word under which a forename is found by its initial. No folded word has a full stop.
pub fn initial_of(word: &str) -> Option<String> {
    word.chars().next().filter(|letter| letter.is_alphabetic()).map(|letter| format!("{letter}."))
}

/// Whether a word of a name is a single letter.
pub fn is_initial(word: &[u8]) -> bool {
    word.ends_with(b".")
}

/// Gives every word of `names` with its position, in rising order.
pub fn for_each_word(names: &str, words: &mut Words, mut take: impl FnMut(&str, u32)) {
    let style = Style { separate_initials: true, wildcards: false };
    for (number, name) in names.split(VALUE_BREAK).enumerate() {
        let mut parts = name.split(PART_BREAK);
        let [surname, forenames, additions] = [(); 3].map(|()| parts.next().unwrap_or_default());
        let is_inverted = forenames.contains(char::is_alphanumeric);
        let mut next_place = 0;
        for (part_number, part) in [surname, forenames, additions].into_iter().enumerate() {
            words.fill(part, style);
            let count = words.iter().filter(|word| word.form.is_main()).count() as u32;
            if part_number == 0 && is_inverted {
                next_place = FORENAME_START.saturating_sub(count);
            }
            for word in words.iter() {
                let position = number as u32 * NAME_WIDTH + (next_place + word.position).min(NAME_WIDTH - 2);
                take(word.text, position);
                // In a name in direct order, any word but the last may be a forename.
                let is_forename = if is_inverted {
                    part_number == 1
                } else {
                    part_number == 0 && word.position + 1 < count.max(2)
                };
                if let Some(initial) =
                    (is_forename && word.form == Form::Written).then(|| initial_of(word.text)).flatten()
                {
                    take(&initial, position);
                }
            }
            next_place += count;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn the_surname_ends_where_the_forenames_start() {
        let record = book("=700  1\\$aGarcía Lorca, Federico J.,$d1898-$eeditor.$tPoems,$d1921");
        let mut names = "Plato\x1f\x1f\x1e".to_owned();
        push_parts(record.field("700").unwrap(), |code| code == 'd', &mut names);
        let mut found = Vec::new();
        for_each_word(&names, &mut Words::default(), |word, position| {
            found.push(format!("{word}@{position}"))
        });
        assert_eq!(found.join(" "), "plato@0 p.@0 garcia@78 lorca@79 federico@80 f.@80 j@81 j.@81 1898@82");
    }
}
