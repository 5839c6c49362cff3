//! The word lists in `data`, and a library's own synonyms.

use std::sync::LazyLock;

use carrel_record::text::fold;
use rustc_hash::{FxHashMap, FxHashSet};

/// Phrases of folded words, each with a value.
pub(super) struct Phrases<T> {
    /// By first word, the longest first.
    entries: FxHashMap<&'static str, Vec<(Vec<&'static str>, T)>>,
}

/// For each word or phrase, those that stand for it. All are folded.
#[derive(Default)]
pub(crate) struct Synonyms {
    others: FxHashMap<String, Vec<String>>,
    /// By first word, how many words its longest phrase has.
    lengths: FxHashMap<String, usize>,
}

pub(super) struct QuestionWords {
    pub(crate) openers: Phrases<()>,
    pub(crate) verbs: Phrases<()>,
    pub(crate) hints: Phrases<()>,
    pub materials: Phrases<()>,
    pub(crate) topic_links: Phrases<()>,
    pub(crate) author_links: Phrases<()>,
    pub(crate) anywhere: Phrases<()>,
    pub(crate) endings: Phrases<()>,
    pub citation: Phrases<()>,
    pub(crate) journal: Phrases<()>,
}

pub(super) static QUESTION_WORDS: LazyLock<QuestionWords> = LazyLock::new(|| {
    let list = |name: &str| {
        let all = lines(include_str!("../../../data/question_words.txt"));
        let own = all.skip_while(|line| *line != format!("[{name}]")).skip(1);
        Phrases::of(
            own.take_while(|line| !line.starts_with('[')).flat_map(entries).map(|phrase| (phrase, ())),
        )
    };
    QuestionWords {
        openers: list("openers"),
        verbs: list("verbs"),
        hints: list("hints"),
        materials: list("materials"),
        topic_links: list("links to a topic"),
        author_links: list("links to an author"),
        anywhere: list("anywhere"),
        endings: list("endings"),
        citation: list("citation"),
        journal: list("journal"),
    }
});

/// Each with its types of material, between commas.
pub(super) static FORMATS: LazyLock<Phrases<&str>> = LazyLock::new(|| {
    let formats = lines(include_str!("../../../data/formats.txt")).filter_map(|line| line.split_once(':'));
    Phrases::of(formats.flat_map(|(names, types)| entries(names).map(move |name| (name, types))))
});

pub(super) static SYNONYMS: LazyLock<Synonyms> = LazyLock::new(|| {
    let mut synonyms = Synonyms::default();
    for line in lines(include_str!("../../../data/synonyms.txt")) {
        let (from, to) = line.split_once('>').unwrap_or((line, line));
        synonyms.add(
            &entries(from).map(str::to_owned).collect::<Vec<_>>(),
            &entries(to).map(str::to_owned).collect::<Vec<_>>(),
        );
    }
    synonyms
});

pub(super) fn lines(text: &'static str) -> impl Iterator<Item = &'static str> {
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

pub(super) fn entries(line: &str) -> impl Iterator<Item = &str> {
    line.split(',').map(str::trim).filter(|entry| !entry.is_empty())
}

pub(crate) fn is_stop_word(word: &str) -> bool {
    static STOP_WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        lines(include_str!("../../../data/stop_words.txt")).flat_map(str::split_whitespace).collect()
    });
    STOP_WORDS.contains(word)
}

/// The word's British or American spellings. Some may be no words, which costs only a look-up.
pub(super) fn other_spellings(word: &str) -> Vec<String> {
    /// By the first two bytes of what is replaced.
    type Replacements = FxHashMap<&'static [u8], Vec<[&'static str; 2]>>;
    static REPLACEMENTS: LazyLock<Replacements> = LazyLock::new(|| {
        let pairs = lines(include_str!("../../../data/spellings.txt")).flat_map(str::split_whitespace);
        let mut replacements = Replacements::default();
        for (british, american) in pairs.filter_map(|pair| pair.split_once('/')) {
            for [from, to] in [[british, american], [american, british]] {
                replacements.entry(&from.as_bytes()[..2]).or_default().push([from, to]);
            }
        }
        replacements
    });
    const ENDINGS: [&str; 9] = ["e", "ed", "es", "er", "ers", "ing", "ation", "ations", "ational"];
    if !word.is_ascii() {
        return Vec::new();
    }
    let marked = format!("^{word}$");
    let mut others = Vec::new();
    for start in 0..marked.len() - 1 {
        let (before, rest) = marked.split_at(start);
        for [from, to] in REPLACEMENTS.get(&rest.as_bytes()[..2]).into_iter().flatten() {
            // "travelling" has "travel" too, and is not "travellling".
            let is_done = to.len() > from.len() && rest.starts_with(to);
            let after = rest.strip_prefix(from).filter(|_| !is_done);
            others.extend(after.map(|after| [before, to, after].concat().replace(['^', '$'], "")));
        }
    }
    for spelling in others.clone().iter().map(String::as_str).chain([word]) {
        for (stem, ending) in
            ENDINGS.iter().filter_map(|ending| Some((spelling.strip_suffix(ending)?, ending)))
        {
            // "prise" is not "prize".
            let Some((start, end)) =
                stem.split_at_checked(stem.len().saturating_sub(2)).filter(|_| stem.len() > 5)
            else {
                continue;
            };
            let swapped = [["is", "iz"], ["iz", "is"], ["ys", "yz"], ["yz", "ys"]]
                .into_iter()
                .find(|[own, _]| *own == end);
            others.extend(swapped.map(|[_, other]| [start, other, ending].concat()));
        }
    }
    others
}

impl<T> Phrases<T> {
    fn of(phrases: impl Iterator<Item = (&'static str, T)>) -> Phrases<T> {
        let mut entries: FxHashMap<&str, Vec<(Vec<&str>, T)>> = FxHashMap::default();
        for (phrase, value) in phrases {
            let words: Vec<&str> = phrase.split(' ').collect();
            entries.entry(words[0]).or_default().push((words, value));
        }
        entries.values_mut().for_each(|own| own.sort_by_key(|(words, _)| std::cmp::Reverse(words.len())));
        Phrases { entries }
    }

    /// The longest that the words start with: how many words it has, and its value.
    pub(crate) fn starting(&self, words: &[&str]) -> Option<(usize, &T)> {
        let found = self.entries.get(*words.first()?)?.iter().find(|(own, _)| words.starts_with(own));
        found.map(|(own, value)| (own.len(), value))
    }

    /// As `starting`, with 0 for none.
    pub(crate) fn length_at(&self, words: &[&str]) -> usize {
        self.starting(words).map_or(0, |(length, _)| length)
    }
}

impl Synonyms {
    /// Each group is words or phrases that stand for each other.
    pub(crate) fn of(groups: &[Vec<String>]) -> Synonyms {
        let mut synonyms = Synonyms::default();
        for group in groups {
            let keys: Vec<String> =
                group.iter().map(|text| fold::key(text)).filter(|key| !key.is_empty()).collect();
            synonyms.add(&keys, &keys);
        }
        synonyms
    }

    fn add(&mut self, from: &[String], to: &[String]) {
        for key in from {
            self.others
                .entry(key.clone())
                .or_default()
                .extend(to.iter().filter(|other| *other != key).cloned());
            let longest =
                self.lengths.entry(key.split(' ').next().unwrap_or_default().to_owned()).or_default();
            *longest = key.split(' ').count().max(*longest);
        }
    }

    /// For each phrase that the words start with: how many words it has, and a synonym.
    pub(super) fn starting<'a>(&'a self, words: &'a [&str]) -> impl Iterator<Item = (usize, &'a str)> {
        let longest = words
            .first()
            .and_then(|&first| self.lengths.get(first))
            .map_or(0, |&longest| longest.min(words.len()));
        (1..=longest).flat_map(move |length| {
            self.others
                .get(&words[..length].join(" "))
                .into_iter()
                .flatten()
                .map(move |other| (length, other.as_str()))
        })
    }
}

#[cfg(test)]
mod tests {
    use carrel_record::bibliographic::material::Material;

    use super::*;

    #[test]
    fn british_and_american_spellings_lead_to_each_other() {
        for (british, american) in [
            ("watercolours", "watercolors"),
            ("organisation", "organization"),
            ("paediatric", "pediatric"),
            ("travelling", "traveling"),
            ("analysed", "analyzed"),
            ("anaesthetised", "anesthetized"),
        ] {
            assert!(other_spellings(british).contains(&american.to_owned()), "{british}");
            assert!(other_spellings(american).contains(&british.to_owned()), "{american}");
        }
        assert!(["four", "prize", "poet", "filled"].iter().all(|word| other_spellings(word).is_empty()));
    }

    #[test]
    fn the_lists_are_written_as_words_are_folded() {
        for key in SYNONYMS.others.keys().chain(SYNONYMS.others.values().flatten()) {
            assert_eq!(&fold::key(key), key);
        }
        for (_, types) in FORMATS.entries.values().flatten() {
            assert!(entries(types).all(|name| Material::all_names().any(|known| known == name)), "{types}");
        }
    }
}
