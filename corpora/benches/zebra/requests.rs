//! Draws requests from the records, each in both languages.

use carrel_record::Record;
use fastrand::Rng;

pub struct Request {
    pub find: String,
    /// In YAZ's prefix notation, with Bib-1 attributes.
    pub prefix_query: String,
}

type Draw = fn(&Record, &mut Rng) -> Option<(String, String)>;

const KINDS: [(&str, Draw); 6] = [
    ("one title word", |record, random| {
        let word = title_word(record, random)?;
        Some((format!("T {word}"), format!("@attr 1=4 {word}")))
    }),
    ("AND", |record, random| two_title_words("and", record, random)),
    ("OR", |record, random| two_title_words("or", record, random)),
    ("author and title", |record, random| {
        let name = ["100", "110", "111", "700", "710"].into_iter().find_map(|tag| record.field(tag))?;
        let (name, word) = (words(name.value('a')?).next()?, title_word(record, random)?);
        Some((format!("AUTHOR {name} AND T {word}"), format!("@and @attr 1=1003 {name} @attr 1=4 {word}")))
    }),
    ("truncated", |record, random| {
        let word = title_word(record, random)?;
        let start = word.get(..5)?;
        Some((format!("T {start}*"), format!("@attr 1=4 @attr 5=1 {start}")))
    }),
    ("any field", |record, random| {
        let texts = ["100", "110", "245", "650", "651"].into_iter().flat_map(|tag| record.values(tag, "ab"));
        let word = random.choice(texts.flat_map(words).collect::<Vec<_>>())?;
        Some((format!("ANY {word}"), format!("@attr 1=1016 {word}")))
    }),
];

/// Up to `count` requests of each kind. A word is drawn as often as the records have it.
pub fn draw(sample: &[Record], count: usize, random: &mut Rng) -> Vec<(&'static str, Vec<Request>)> {
    let mut of_kind = |draw: Draw| {
        let tries = (0..count * 50).filter_map(|_| draw(&sample[random.usize(..sample.len())], random));
        tries.take(count).map(|(find, prefix_query)| Request { find, prefix_query }).collect()
    };
    KINDS.into_iter().map(|(kind, draw)| (kind, of_kind(draw))).collect()
}

/// Up to `count` searches of each kind that a patron might type, as their words.
pub fn draw_typed(
    sample: &[Record],
    count: usize,
    random: &mut Rng,
) -> Vec<(&'static str, Vec<Vec<String>>)> {
    let mut of_length = |length: usize| {
        let tries = (0..count * 50).filter_map(|_| {
            let title: Vec<String> = random.choice(sample)?.values("245", "ab").flat_map(words).collect();
            random.choice(title.windows(length)).map(<[String]>::to_vec)
        });
        tries.take(count).collect()
    };
    [("one", 1), ("two", 2), ("four", 4)].map(|(kind, length)| (kind, of_length(length))).into()
}

/// Plain words only, which the two programs fold alike.
fn words(text: &str) -> impl Iterator<Item = String> {
    let words =
        text.split(' ').map(|word| word.trim_matches(|character: char| character.is_ascii_punctuation()));
    words
        .filter(|word| word.len() > 3 && word.bytes().all(|byte| byte.is_ascii_alphabetic()))
        .map(str::to_lowercase)
}

fn title_word(record: &Record, random: &mut Rng) -> Option<String> {
    random.choice(record.values("245", "ab").flat_map(words).collect::<Vec<_>>())
}

fn two_title_words(operator: &str, record: &Record, random: &mut Rng) -> Option<(String, String)> {
    let (one, other) = (title_word(record, random)?, title_word(record, random)?);
    (one != other).then(|| {
        (format!("T {one} {operator} T {other}"), format!("@{operator} @attr 1=4 {one} @attr 1=4 {other}"))
    })
}
