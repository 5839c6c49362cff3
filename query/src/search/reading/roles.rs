//! Which of the typed words are content, and which only ask, connect or cite.

use carrel_record::text::fold;

use super::word_lists::{QUESTION_WORDS, is_stop_word};
use super::{Focus, Role, Term};

/// After these, "i" is a numeral.
const NUMBERED: [&str; 8] = ["war", "part", "pt", "book", "vol", "volume", "phase", "title"];
/// Before these, "a" is a key.
const OF_A_KEY: [&str; 6] = ["major", "minor", "flat", "sharp", "dur", "moll"];

pub(super) fn assign_to_title(terms: &mut [Term]) {
    terms
        .iter_mut()
        .filter(|term| fold::is_stop_word(&term.word))
        .for_each(|term| term.role = Role::StopWord);
}

/// Returns what the question asks for, if the terms start the text and are one.
pub(super) fn assign(terms: &mut [Term], starts_text: bool, is_citation: bool) -> Option<Focus> {
    let words: Vec<&str> = terms.iter().map(|term| term.word.as_str()).collect();
    let has_small_letters = terms.iter().any(|term| term.typed.contains(char::is_lowercase));
    let mut roles: Vec<Role> = Vec::with_capacity(words.len());
    for (place, term) in terms.iter().enumerate() {
        let (before, after) =
            (place.checked_sub(1).map(|before| words[before]), words.get(place + 1).copied());
        // "IT" and "WHO" among small letters are names, and so is "A.N."
        let is_acronym = term.word.len() > 1
            && (term.typed.contains('.')
                || (has_small_letters && !fold::is_stop_word(&term.word) && term.word != "not"))
            && !term.typed.contains(char::is_lowercase);
        let is_unneeded = match words[place] {
            "i" => !before
                .is_some_and(|word| NUMBERED.contains(&word) || (after.is_none() && !is_stop_word(word))),
            "a" => {
                !after.map_or(before.is_some_and(|word| !is_stop_word(word)), |word| OF_A_KEY.contains(&word))
            }
            "no" | "nr" | "number" => after.is_some_and(|word| word.starts_with(char::is_numeric)),
            "s" => before.is_some() && !after.is_some_and(|word| word.starts_with(char::is_numeric)),
            word => is_stop_word(word) && !is_acronym,
        };
        roles.push(if is_unneeded { Role::StopWord } else { Role::Content });
    }
    let (lead_in, focus) = if starts_text && !is_citation { lead_in(&words) } else { (0, None) };
    roles[..lead_in].fill(Role::Question);
    if lead_in == 1 && words.len() > 2 && QUESTION_WORDS.hints.length_at(&words[1..]) > 0 {
        roles[1] = Role::Optional;
    }
    for place in lead_in..words.len() {
        let rest = &words[place..];
        let is_ending =
            place > lead_in && QUESTION_WORDS.endings.length_at(rest) == rest.len() && lead_in > 0;
        let length = if is_ending { rest.len() } else { QUESTION_WORDS.anywhere.length_at(rest) };
        roles[place..place + length].fill(Role::Question);
    }
    if is_citation {
        loosen_citation(&words, &mut roles);
    }
    terms.iter_mut().zip(roles).for_each(|(term, role)| term.role = role);
    focus
}

/// How many of the first words only ask, and what for.
fn lead_in(words: &[&str]) -> (usize, Option<Focus>) {
    let lists = &*QUESTION_WORDS;
    let (mut end, mut focus) = (lists.openers.length_at(words), None);
    // "Will Rogers" and "can openers" ask nothing.
    if end == 1
        && matches!(words[0], "will" | "can" | "need" | "want")
        && !words.get(1).is_some_and(|word| is_stop_word(word))
    {
        end = 0;
    }
    while let Some(word) = words.get(end) {
        let rest = &words[end..];
        let material = lists.materials.length_at(rest);
        let links = [(&lists.topic_links, Focus::Subject), (&lists.author_links, Focus::Author)];
        let link = links
            .iter()
            .map(|(list, focus)| (list.length_at(&rest[material..]), *focus))
            .find(|(length, _)| *length > 0);
        let is_asked_for = || {
            rest.get(material).is_some_and(|next| is_stop_word(next) || lists.verbs.length_at(&[next]) > 0)
        };
        end += match link {
            Some((length, asked)) if material > 0 || end > 0 => {
                focus = Some(asked);
                material + length
            }
            _ if end == 0 => break,
            // In "books about the good earth" the topic starts after the link.
            _ if focus.is_some() => break,
            _ if material > 0 && is_asked_for() => material,
            _ => match lists.verbs.length_at(rest) {
                0 if is_stop_word(word) => 1,
                0 => break,
                length => length,
            },
        };
    }
    (end, focus)
}

/// A citation has a year that stands alone, and punctuation.
pub(super) fn is_citation(text: &str) -> bool {
    let is_year_at = |start: usize| {
        let (before, rest) = text.split_at(start);
        let is_set_off =
            before.ends_with(['(', '[']) || [", ", ". "].iter().any(|mark| before.ends_with(mark));
        is_set_off
            && rest.get(..4).is_some_and(is_year)
            && !rest[4..].starts_with(|sign: char| sign.is_numeric() || "-–".contains(sign))
    };
    text.matches(['.', ',', ':', '(', ')']).count() >= 2
        && text.match_indices(['1', '2']).any(|(start, _)| is_year_at(start))
}

pub(super) fn is_year(word: &str) -> bool {
    word.len() == 4 && word.parse().is_ok_and(|year: u16| (1400..2100).contains(&year))
}

/// The library may have another printing, and a record has no pages or issues, nor always the initials.
fn loosen_citation(words: &[&str], roles: &mut [Role]) {
    for (place, word) in words.iter().enumerate() {
        if QUESTION_WORDS.citation.length_at(&[word]) > 0 {
            roles[place] = Role::StopWord;
        } else if roles[place] == Role::Content
            && (word.len() <= 2 || word.bytes().all(|byte| byte.is_ascii_digit()))
        {
            roles[place] = Role::Optional;
        }
    }
}
