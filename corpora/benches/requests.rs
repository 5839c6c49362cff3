//! Draws requests from the records. Each peer puts them in its own language.

use carrel_record::Record;
use fastrand::Rng;

use crate::words::plain_words;

#[derive(Clone, Copy)]
pub enum Index {
    Title,
    /// The word is truncated.
    TitleStart,
    Author,
    Any,
}

pub struct Request {
    /// One or two.
    pub terms: Vec<(Index, String)>,
    /// `AND` or `OR`.
    pub operator: &'static str,
}

type Draw = fn(&Record, &mut Rng) -> Option<Vec<(Index, String)>>;

const KINDS: [(&str, &str, Draw); 6] = [
    ("one title word", "AND", |record, random| Some(vec![(Index::Title, title_word(record, random)?)])),
    ("AND", "AND", two_title_words),
    ("OR", "OR", two_title_words),
    ("author and title", "AND", |record, random| {
        let name = ["100", "110", "111", "700", "710"].into_iter().find_map(|tag| record.field(tag))?;
        Some(vec![
            (Index::Author, plain_words(name.value('a')?).next()?),
            (Index::Title, title_word(record, random)?),
        ])
    }),
    ("truncated", "AND", |record, random| {
        Some(vec![(Index::TitleStart, title_word(record, random)?.get(..5)?.to_owned())])
    }),
    ("any field", "AND", |record, random| {
        let texts = ["100", "110", "245", "650", "651"].into_iter().flat_map(|tag| record.values(tag, "ab"));
        Some(vec![(Index::Any, random.choice(texts.flat_map(plain_words).collect::<Vec<_>>())?)])
    }),
];

impl Request {
    /// With the operator between the terms.
    pub fn written(&self, term: impl Fn(Index, &str) -> String) -> String {
        let terms: Vec<String> = self.terms.iter().map(|(index, word)| term(*index, word)).collect();
        terms.join(&format!(" {} ", self.operator))
    }

    pub fn find(&self) -> String {
        self.written(|index, word| match index {
            Index::Title => format!("T {word}"),
            Index::TitleStart => format!("T {word}*"),
            Index::Author => format!("AUTHOR {word}"),
            Index::Any => format!("ANY {word}"),
        })
    }
}

/// Up to `count` requests of each kind. A word is drawn as often as the records have it.
pub fn draw(sample: &[Record], count: usize, random: &mut Rng) -> Vec<(&'static str, Vec<Request>)> {
    let mut of_kind = |operator, draw: Draw| {
        let tries = (0..count * 50).filter_map(|_| draw(&sample[random.usize(..sample.len())], random));
        tries.take(count).map(|terms| Request { terms, operator }).collect()
    };
    KINDS.into_iter().map(|(kind, operator, draw)| (kind, of_kind(operator, draw))).collect()
}

fn title_word(record: &Record, random: &mut Rng) -> Option<String> {
    random.choice(record.values("245", "ab").flat_map(plain_words).collect::<Vec<_>>())
}

fn two_title_words(record: &Record, random: &mut Rng) -> Option<Vec<(Index, String)>> {
    let (one, other) = (title_word(record, random)?, title_word(record, random)?);
    (one != other).then(|| vec![(Index::Title, one), (Index::Title, other)])
}

/// Up to `count` searches of each kind that a patron might type, as their words.
pub fn draw_typed(
    sample: &[Record],
    count: usize,
    random: &mut Rng,
) -> Vec<(&'static str, Vec<Vec<String>>)> {
    let mut of_length = |length: usize| {
        let tries = (0..count * 50).filter_map(|_| {
            let title: Vec<String> =
                random.choice(sample)?.values("245", "ab").flat_map(plain_words).collect();
            random.choice(title.windows(length)).map(<[String]>::to_vec)
        });
        tries.take(count).collect()
    };
    [("one", 1), ("two", 2), ("four", 4)].map(|(kind, length)| (kind, of_length(length))).into()
}
