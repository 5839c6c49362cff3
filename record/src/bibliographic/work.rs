//! What a reader remembers of a book, its title and its author, in the form that ranking and grouping need.

use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use crate::bibliographic::headings;
use crate::text::fold::{self, Style, VALUE_BREAK, Words};
use crate::{Field, Record};

/// Uniform titles that gather unlike works.
const COLLECTIVE_TITLES: [&str; 10] = [
    "works",
    "selections",
    "laws",
    "treaties",
    "poems",
    "plays",
    "novels",
    "essays",
    "correspondence",
    "short",
];

/// How many of a longer title's first words are hashed as its starts.
const LONGEST_START: usize = 4;

/// The three texts hold folded words, each ended by [`VALUE_BREAK`].
#[derive(Default)]
pub struct Identity {
    /// The folded title proper.
    pub title: String,
    /// Folded, and perhaps empty.
    pub subtitle: String,
    /// The folded name by which the book is known.
    pub author: String,
    /// Otherwise `author` is the first added entry, which is what people cite for an edited volume.
    pub has_main_entry: bool,
    /// How many words of the title and of the subtitle are not stop words.
    pub lengths: [usize; 2],
    /// Of each [`TitleForm`], in each script.
    pub hashes: Vec<u64>,
    /// Equal for the editions and translations of one work.
    pub work: u64,
    words: Words,
}

/// The ways in which typed text can be a title. All but `WordForWord` and `Transcribed` are without stop words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TitleForm {
    /// The title proper alone.
    Main,
    /// What stands before ", or," or a colon inside the main title.
    Short,
    /// With the subtitle too.
    WithSubtitle,
    /// Its first few words, or the original title of a translation.
    Start,
    /// The main title with every word.
    WordForWord,
    /// The whole statement with its punctuation, as it is when pasted from a catalogue.
    Transcribed,
    /// What the work is called, where the main title differs: its uniform title, or the title without its author's name.
    Uniform,
    /// The title of a work that the record is about.
    Studied,
}

impl TitleForm {
    /// Takes folded words run together, so that "u s energy" is "U.S. energy". The hashes of one
    /// text's forms differ only in their highest bits.
    pub fn hash(self, letters: &str) -> u64 {
        xxh3_64(letters.as_bytes()) >> 27 | (self as u64) << 37
    }

    /// The hash of a title typed as it stands in the record.
    pub fn transcribed_hash<'a>(parts: impl IntoIterator<Item = &'a str>) -> u64 {
        let mut text = String::with_capacity(256);
        for part in parts {
            if part.is_ascii() { text.push_str(part) } else { text.extend(part.to_lowercase().nfd()) }
        }
        text.make_ascii_lowercase();
        TitleForm::Transcribed.hash(&text.replace(' ', ""))
    }
}

/// The letters of a 245 by which its work is known.
#[derive(Default)]
struct Letters {
    short: String,
    whole: String,
    lengths: [usize; 2],
}

/// The number that the edition statement gives, in figures or words.
pub fn edition_number(record: &Record) -> Option<u32> {
    let statement = fold::key(record.values("250", "a").next()?);
    crate::bibliographic::edition::edition(&statement.split(' ').map(str::to_owned).collect::<Vec<_>>())
}

impl Identity {
    /// Reads this record in place of the last one, and keeps the buffers.
    pub fn fill(&mut self, record: &Record) {
        [&mut self.title, &mut self.subtitle, &mut self.author].into_iter().for_each(String::clear);
        self.hashes.clear();
        let (mut letters, mut author, mut uniform) = (None, None, None);
        for field in record.fields() {
            match field.meaning() {
                Some(245) => letters = letters.or(Some(self.add_title(field))),
                Some(tag @ (100 | 110 | 111)) => author = author.or(Some((tag, self.add_author(field)))),
                Some(130 | 240) => uniform = uniform.or(Some(field)),
                Some(tag @ (600 | 630)) => {
                    let studied = field.value(if tag == 600 { 't' } else { 'a' });
                    self.hashes
                        .extend(studied.map(|title| TitleForm::Studied.hash(&significant_letters(title))));
                }
                _ => {}
            }
        }
        let Letters { short, whole, lengths } = letters.unwrap_or_default();
        (self.lengths, self.has_main_entry) = (lengths, author.is_some());
        let is_added = |field: &Field<'_>| matches!(field.tag.number(), Some(700 | 710 | 711));
        let added = || record.fields().filter(is_added).find(|&field| !headings::is_owner(record, field));
        let is_personal = matches!(author, Some((100, _)));
        let author = author
            .map(|(_, name)| name)
            .or_else(|| added().map(|field| self.add_author(field)))
            .unwrap_or_default();
        if is_personal {
            self.add_title_without_author(&whole);
        }
        let is_version = uniform.is_some_and(|field| field.values("ls").next().is_some());
        let uniform = uniform.and_then(uniform_title);
        let other_title = uniform.as_ref().filter(|&uniform| *uniform != whole);
        // Who types a title in one language seldom wants it in another.
        let form = if is_version { TitleForm::Start } else { TitleForm::Uniform };
        self.hashes.extend(other_title.map(|uniform| form.hash(uniform)));
        // Without a person as author it may gather the parts of a set, as of a census. So it unites only translations and versions.
        let work = match uniform {
            Some(uniform) if !(is_personal || is_version || uniform == whole) => {
                format!("{author}/{uniform}/{whole}")
            }
            Some(uniform) if self.has_main_entry => format!("{author}/{uniform}"),
            Some(uniform) => uniform,
            None if whole.is_empty() => format!("{:x}", record.fingerprint()),
            // A body's "Report" and a poet's "Poems" are told apart only by what follows.
            None if is_personal && !COLLECTIVE_TITLES.contains(&short.as_str()) => {
                format!("{author}/{short}")
            }
            None => format!("{author}/{whole}"),
        };
        self.work = xxh3_64(work.as_bytes()) >> 1;
    }

    fn add_title(&mut self, field: Field<'_>) -> Letters {
        let main = field.value('a').unwrap_or_default().trim_start();
        let (article, main) = main.split_at(headings::filing_start(field, main));
        let breaks =
            [", or,", "; or,", ", or ", "; or ", ": "].into_iter().filter_map(|mark| main.find(mark));
        let (short, alternative) = main.split_at(breaks.min().unwrap_or(main.len()));
        let mut found = Letters::default();
        let (mut every_word, mut short_length) = (String::new(), 0);
        for (number, text) in [article, short, alternative].into_iter().chain(field.values("np")).enumerate()
        {
            self.words.fill(text, Style::default());
            for word in self.words.iter() {
                self.title.push_str(word.text);
                self.title.push(VALUE_BREAK);
                every_word.push_str(if word.form.is_main() { word.text } else { "" });
                if number == 0 || !word.form.is_main() || fold::is_stop_word(word.text) {
                    continue;
                }
                if (2..=LONGEST_START).contains(&found.lengths[0]) {
                    self.hashes.push(TitleForm::Start.hash(&found.whole));
                }
                found.whole.push_str(word.text);
                found.short.push_str(if number == 2 { "" } else { word.text });
                found.lengths[0] += 1;
                short_length += usize::from(number != 2);
            }
        }
        self.hashes.extend([
            TitleForm::Main.hash(&found.whole),
            TitleForm::WordForWord.hash(&every_word),
            TitleForm::transcribed_hash(field.values("abcnp")),
        ]);
        self.hashes.extend((short_length < found.lengths[0]).then(|| TitleForm::Short.hash(&found.short)));
        self.add_subtitle(field, &mut found);
        found
    }

    /// "The Odyssey of Homer" and "Shakespeare's Hamlet" are known without the name.
    fn add_title_without_author(&mut self, letters: &str) {
        let names = || self.author.split(VALUE_BREAK).filter(|name| name.len() > 2);
        let has_word = |word: &str| self.title.split(VALUE_BREAK).any(|own| own == word);
        let mut rest = letters;
        // Once for the surname, and again for each forename before it.
        while let Some(shorter) = names().find_map(|name| rest.strip_suffix(name).filter(|_| has_word(name)))
        {
            rest = shorter;
        }
        let after_forename = names().find_map(|name| rest.strip_prefix(name).filter(|_| has_word(name)));
        let after_name = names()
            .flat_map(|name| [(name, rest), (name, after_forename.unwrap_or(rest))])
            .find_map(|(name, rest)| {
                rest.strip_prefix(name)?.strip_prefix('s').filter(|_| has_word(&format!("{name}s")))
            });
        let rest = after_name.unwrap_or(rest);
        self.hashes
            .extend((rest.len() < letters.len() && rest.len() > 2).then(|| TitleForm::Uniform.hash(rest)));
    }

    fn add_subtitle(&mut self, field: Field<'_>, found: &mut Letters) {
        for text in field.values("b") {
            self.words.fill(text, Style::default());
            for word in self.words.iter() {
                self.subtitle.push_str(word.text);
                self.subtitle.push(VALUE_BREAK);
                if word.form.is_main() && !fold::is_stop_word(word.text) {
                    found.whole.push_str(word.text);
                    found.lengths[1] += 1;
                }
            }
        }
        self.hashes.extend((found.lengths[1] > 0).then(|| TitleForm::WithSubtitle.hash(&found.whole)));
    }

    /// Returns what stays the same in all forms of the name: of a person, the surname and first initial.
    fn add_author(&mut self, field: Field<'_>) -> String {
        let is_person = field.meaning().is_some_and(|tag| tag % 100 == 0);
        let mut stable = String::new();
        for text in field
            .subfields()
            .take_while(|subfield| subfield.code != 't')
            .filter(|subfield| "abq".contains(subfield.code))
        {
            self.words.fill(text.text, Style { separate_initials: is_person, wildcards: false });
            for word in self.words.iter() {
                self.author.push_str(word.text);
                self.author.push(VALUE_BREAK);
                stable.push_str(if word.form.is_main() && !is_person { word.text } else { "" });
            }
        }
        if is_person {
            let name = field.value('a').unwrap_or_default();
            let (surname, forenames) = name.split_once(',').unwrap_or((name, ""));
            stable = fold::key(surname);
            stable.extend(fold::key(forenames).chars().next());
        }
        stable
    }
}

fn significant_letters(title: &str) -> String {
    fold::key(title).split(' ').filter(|word| !fold::is_stop_word(word)).collect()
}

/// The letters of a uniform title, without its language, version or date.
fn uniform_title(field: Field<'_>) -> Option<String> {
    let key = fold::key(&field.joined("amnpr"));
    let words = || key.split(' ').filter(|word| !fold::is_stop_word(word));
    let is_collective =
        words().next().is_none_or(|first| COLLECTIVE_TITLES.contains(&first)) && words().count() <= 2;
    (!is_collective && !key.is_empty()).then(|| words().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    fn work(fields: &str) -> u64 {
        let mut identity = Identity::default();
        identity.fill(&book(&fields.replace('|', "\n")));
        identity.work
    }

    #[test]
    fn editions_and_translations_are_one_work() {
        let first = work(
            r"=100  1\$aShelley, Mary Wollstonecraft,$d1797-1851.|=245  10$aFrankenstein, or, The modern Prometheus",
        );
        assert_eq!(first, work(r"=100  1\$aShelley, M.|=245  10$aFrankenstein :$bthe 1818 text"));
        assert_eq!(
            first,
            work(
                r"=100  1\$aShelley, Mary.|=240  10$aFrankenstein.$lGerman|=245  14$aDer moderne Prometheus"
            )
        );
        assert_ne!(first, work(r"=100  1\$aHale, Ruth.|=245  10$aFrankenstein"));
    }

    #[test]
    fn a_title_entry_unites_translations_but_not_the_parts_of_a_set() {
        let county = |name: &str| {
            work(&format!(r"=130  0\$aCensus of farms (1978)|=245  10$a1978 census, {name} County"))
        };
        assert_ne!(county("Hill"), county("Dale"));
        assert_eq!(
            work(r"=130  0\$aBeowulf.|=245  10$aBeowulf"),
            work(r"=130  0\$aBeowulf.$lEnglish|=245  14$aThe deeds of Beowulf")
        );
    }

    #[test]
    fn common_titles_need_their_subtitles() {
        let report =
            |subtitle: &str| work(&format!(r"=110  2\$aSample Society.|=245  10$aReport :$b{subtitle}"));
        assert_ne!(report("on tides"), report("on mosses"));
        let selected = |title: &str| {
            work(&format!(r"=100  1\$aKeats, John.|=240  10$aPoems.$kSelections|=245  10$a{title}"))
        };
        assert_ne!(selected("Bright star"), selected("Odes"));
    }
}
