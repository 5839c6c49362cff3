//! How alike words and lists of words are, allowing for typos, abbreviations and order.

use carrel_record::bibliographic::edition::roman;

/// Equal, or one edit apart; long words may have two. Numbers must be equal.
pub(super) fn are_alike(one: &str, other: &str) -> bool {
    let (shorter, longer) = (one.len().min(other.len()), one.len().max(other.len()));
    let edits = if shorter >= 9 { 2 } else { usize::from(shorter >= 4) };
    let is_swap = || {
        one.bytes().all(|letter| other.as_bytes().contains(&letter))
            && one.as_bytes()[0] == other.as_bytes()[0]
    };
    let (these, those) = (one.as_bytes(), other.as_bytes());
    one == other
        || (edits > 0
            && longer - shorter <= edits
            && (longer >= 5 || is_swap())
            && (these[0] == those[0] || these.last_chunk::<2>() == those.last_chunk::<2>())
            && !one.contains(char::is_numeric)
            && strsim::osa_distance(one, other) <= edits)
}

/// Also where one is cut from the other, as "govt" and "univ" are.
pub(super) fn may_abbreviate(one: &str, other: &str) -> bool {
    let (short, long) = if one.len() < other.len() { (one, other) } else { (other, one) };
    let mut letters = long.bytes();
    let is_cut = short.len() >= 2 && long.starts_with(short)
        || ((3..=5).contains(&short.len())
            && short.as_bytes()[0] == long.as_bytes()[0]
            && short.bytes().all(|letter| letters.any(|own| own == letter)));
    is_cut || are_alike(one, other)
}

/// The share of these words that are among the others. `None` if either has none.
pub(super) fn share_among<'a>(
    words: impl IntoIterator<Item = &'a String>,
    others: impl IntoIterator<Item = &'a String, IntoIter: Clone>,
    are_same: fn(&str, &str) -> bool,
) -> Option<f32> {
    let (others, mut found, mut all) = (others.into_iter(), 0_u16, 0_u16);
    others.clone().next()?;
    for word in words {
        found += u16::from(
            others.clone().any(|other| other == word) || others.clone().any(|other| are_same(word, other)),
        );
        all += 1;
    }
    (all > 0).then(|| f32::from(found) / f32::from(all))
}

/// The lower and the higher of the two lists' shares in each other.
pub(super) fn overlap(
    one: &[String],
    other: &[String],
    are_same: fn(&str, &str) -> bool,
) -> Option<(f32, f32)> {
    let (there, back) = (share_among(one, other, are_same)?, share_among(other, one, are_same)?);
    Some((there.min(back), there.max(back)))
}

/// How much of the shorter text is the start of the longer, wherever their spaces are.
pub(super) fn common_start<'a>(
    one: impl Iterator<Item = &'a String>,
    other: impl Iterator<Item = &'a String>,
) -> f32 {
    let [one, other]: [Vec<u8>; 2] =
        [one.flat_map(|word| word.bytes()).collect(), other.flat_map(|word| word.bytes()).collect()];
    one.iter().zip(&other).take_while(|(this, that)| this == that).count() as f32
        / one.len().min(other.len()).max(1) as f32
}

/// The first word that the other text lacks however leniently it is read: as a bad typo, cut short, or run together.
pub(super) fn own_word<'a>(
    words: impl Iterator<Item = &'a String>,
    others: &[&String],
) -> Option<&'a String> {
    let together: String = others.iter().map(|word| word.as_str()).collect();
    let is_near = |word: &str, other: &str| {
        let edits = word.len().min(other.len()) / 4;
        may_abbreviate(word, other)
            || (word.len().abs_diff(other.len()) <= edits && strsim::osa_distance(word, other) <= edits)
    };
    let is_number = |word: &str| word.starts_with(char::is_numeric) || roman(word).is_some();
    let mut own = words.filter(|word| !is_number(word) && !together.contains(word.as_str()));
    own.find(|word| !others.iter().any(|other| is_near(word, other)))
}
