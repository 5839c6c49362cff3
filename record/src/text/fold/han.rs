//! One form for the traditional, simplified and Japanese variants of a Han character.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::LazyLock;

use ferrous_opencc::OpenCC;
use ferrous_opencc::config::BuiltinConfig;

static CONVERTERS: LazyLock<Vec<OpenCC>> = LazyLock::new(|| {
    let configurations = [BuiltinConfig::T2s, BuiltinConfig::Jp2t, BuiltinConfig::Tw2s, BuiltinConfig::Hk2s];
    configurations.into_iter().filter_map(|configuration| OpenCC::from_config(configuration).ok()).collect()
});

thread_local! {
    static FOLDED: RefCell<HashMap<char, char>> = RefCell::default();
}

/// Characters are folded one by one: a query must fold as it does inside any longer text.
pub(super) fn fold(character: char) -> char {
    FOLDED.with_borrow_mut(|folded| *folded.entry(character).or_insert_with(|| settle(character)))
}

/// A simplified form can itself be a Japanese variant, so conversion goes on until it repeats.
fn settle(character: char) -> char {
    let mut seen = vec![character];
    loop {
        let last = seen[seen.len() - 1];
        let convert = |converter: &OpenCC| converter.convert(&last.to_string()).chars().next();
        let next = CONVERTERS.iter().filter_map(convert).find(|&converted| converted != last).unwrap_or(last);
        if let Some(start) = seen.iter().position(|&earlier| earlier == next) {
            return seen[start..].iter().copied().min().unwrap_or(next);
        }
        seen.push(next);
    }
}

/// The other ways of writing a folded character that Unihan gives. FIND keeps these apart.
pub fn variants(character: char) -> &'static [char] {
    static VARIANTS: LazyLock<HashMap<char, Vec<char>>> = LazyLock::new(|| {
        let mut variants: HashMap<char, Vec<char>> = HashMap::new();
        for line in
            include_str!("../../../data/han_variants.txt").lines().filter(|line| !line.starts_with('#'))
        {
            let mut characters = line.chars().map(fold);
            let Some(first) = characters.next() else { continue };
            for (one, other) in characters.flat_map(|other| [(first, other), (other, first)]) {
                let known = variants.entry(one).or_default();
                if one != other && !known.contains(&other) {
                    known.push(other);
                }
            }
        }
        variants
    });
    // The range keeps other scripts from building the table.
    if !matches!(u32::from(character), 0x3400..=0x9FFF | 0xF900..=0xFAFF | 0x20000..=0x3FFFF) {
        return &[];
    }
    VARIANTS.get(&character).map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variants_lead_to_each_other() {
        assert!(variants(fold('研')).contains(&fold('硏')) && variants(fold('硏')).contains(&fold('研')));
        assert!(variants('a').is_empty());
    }

    #[test]
    fn every_character_folds_like_its_simplified_form() {
        assert_eq!(CONVERTERS.len(), 4);
        let to_simplified = &CONVERTERS[0];
        let simplified =
            |character: char| to_simplified.convert(&character.to_string()).chars().next().unwrap();
        let apart: String =
            ('\u{4E00}'..='\u{9FFF}').filter(|&han| fold(han) != fold(simplified(han))).collect();
        assert_eq!(apart, "");
    }
}
