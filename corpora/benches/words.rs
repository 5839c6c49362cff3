//! Which words the benchmarks search for.

/// Those of four letters or more that every program folds alike, in lower case.
pub fn plain_words(text: &str) -> impl Iterator<Item = String> {
    text.split(' ')
        .map(|word| word.trim_matches(|character: char| character.is_ascii_punctuation()))
        .filter(|word| word.len() > 3 && word.bytes().all(|byte| byte.is_ascii_alphabetic()))
        .map(str::to_lowercase)
}
