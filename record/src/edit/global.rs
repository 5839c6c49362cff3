//! One change that is made alike to many records.

use std::str::FromStr;

use unicode_normalization::UnicodeNormalization;

use super::punctuation::{bare, ended, ending};
use super::{Draft, Subfields, from_text};
use crate::marc::record::are_paired;
use crate::systems::Layout;
use crate::text::fold;
use crate::{Field, Record, Tag};

/// Which fields, and which part of them: `650`, `6XX`, `650$x` or `650 ind2`.
#[derive(Clone, Debug)]
pub struct Target {
    /// `X` stands for any digit.
    tag: Tag,
    part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    Whole,
    Subfield(char),
    Indicator(usize),
}

/// A change to fields. Each way of making one checks what it is given.
pub struct FieldChange {
    target: Target,
    /// Folded. Only fields that have these words are changed.
    having: String,
    action: Action,
}

enum Action {
    AddField(String),
    AddSubfield(char, String),
    Delete,
    /// The old text composed and decomposed, as records have both.
    Replace {
        old: [String; 2],
        new: String,
    },
    /// With the folded text that the subfield must have, if any.
    ReplaceWhole {
        old: String,
        new: String,
    },
    SetIndicator {
        which: usize,
        old: Option<char>,
        new: char,
    },
    Move(Target),
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Target, String> {
        let wrong = || format!("\"{text}\" names no field; write it as 650, 6XX, 650$x or 650 ind2");
        let (tag, rest) = text.trim().trim_start_matches('=').split_at_checked(3).ok_or_else(wrong)?;
        let is_tag = tag.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let tag = Tag::new(tag.to_uppercase().as_bytes()).filter(|_| is_tag).ok_or_else(wrong)?;
        let part = match rest.trim().trim_start_matches('$').as_bytes() {
            [] if !rest.contains('$') => Part::Whole,
            [code] if code.is_ascii_alphanumeric() => Part::Subfield((*code).into()),
            [b'i', b'n', b'd', which @ (b'1' | b'2')] => Part::Indicator(usize::from(which - b'1')),
            _ => return Err(wrong()),
        };
        match tag.as_str() {
            "LDR" | "000" | "001" | "005" => Err(format!("{tag} is not changed in bulk")),
            _ if part != Part::Whole && tag.as_str().starts_with("00") => {
                Err(format!("{tag} has no subfields or indicators"))
            }
            _ => Ok(Target { tag, part }),
        }
    }
}

impl Target {
    fn is_pattern(&self) -> bool {
        self.tag.as_str().contains('X')
            && self.tag.as_str().chars().all(|sign| sign == 'X' || sign.is_ascii_digit())
    }

    fn is_control(&self) -> bool {
        self.tag.as_str().starts_with("00")
    }

    /// A pattern passes over control fields, items and a system's own number, which must be named to be changed.
    fn covers(&self, record: &Record, field: Field<'_>, layout: Layout<'_>) -> bool {
        if !self.is_pattern() {
            return field.tag == self.tag;
        }
        self.tag.bytes().into_iter().zip(field.tag.bytes()).all(|(own, digit)| own == digit || own == b'X')
            && field.tag.number() >= Some(10)
            && !layout.is_item_field(field)
            && !layout.is_about_the_record(record, field)
    }
}

fn checked(text: &str) -> Result<String, String> {
    if text.contains(char::is_control) {
        Err("a text cannot have line breaks or control characters".to_owned())
    } else {
        Ok(text.to_owned())
    }
}

fn indicator(text: &str) -> Result<char, String> {
    match text.as_bytes() {
        [] | [b'\\' | b'#' | b'_' | b' '] => Ok(' '),
        [sign] if sign.is_ascii_alphanumeric() => Ok((*sign).into()),
        _ => Err(format!("\"{text}\" is no indicator; give one digit, or \\ for a blank")),
    }
}

impl FieldChange {
    fn of(target: Target, action: Action) -> FieldChange {
        FieldChange { target, having: String::new(), action }
    }

    /// Only for the fields that have these words, in this order.
    pub fn having(self, words: &str) -> FieldChange {
        FieldChange { having: fold::key(words), ..self }
    }

    /// A field, as the editor writes it after the tag or else as the text of its `$a`; or a subfield.
    pub fn add(target: Target, text: &str) -> Result<FieldChange, String> {
        let text = checked(text)?;
        let action = match target.part {
            _ if text.trim().is_empty() => return Err("give the text to add".to_owned()),
            Part::Subfield(code) => Action::AddSubfield(code, text),
            Part::Whole if !target.is_pattern() => {
                let has_code =
                    |rest: &str| rest.starts_with('$') && rest[1..].starts_with(char::is_lowercase);
                let data = match text.split_at_checked(2) {
                    _ if target.is_control() => text.clone(),
                    Some((indicators, rest))
                        if rest.starts_with('$')
                            && indicators.chars().all(|sign| "0123456789\\ ".contains(sign)) =>
                    {
                        text.clone()
                    }
                    _ if has_code(&text) => format!("\\\\{text}"),
                    _ => format!("\\\\$a{}", text.replace('$', "{dollar}")),
                };
                let read = from_text(&format!("=LDR  00000nam a2200000 a 4500\n={}  {data}", target.tag));
                let record = read.map_err(|faults| faults.join("; ").replace("line 2: ", ""))?;
                Action::AddField(record.fields().next().ok_or("give the text to add")?.data.to_owned())
            }
            _ => {
                return Err("a field is added by its tag, such as 590, and a subfield as in 650$2".to_owned());
            }
        };
        Ok(FieldChange::of(target, action))
    }

    /// Fields, or subfields. A field that is left without any goes too.
    pub fn delete(target: Target) -> Result<FieldChange, String> {
        match target.part {
            Part::Indicator(_) => Err("an indicator is replaced, and not deleted".to_owned()),
            _ => Ok(FieldChange::of(target, Action::Delete)),
        }
    }

    /// With `is_whole`, or without `old`, the subfield's whole text is replaced, whatever its case and punctuation.
    pub fn replace(target: Target, old: &str, new: &str, is_whole: bool) -> Result<FieldChange, String> {
        let (old, new) = (checked(old)?, checked(new)?);
        let action = match target.part {
            Part::Indicator(which) => Action::SetIndicator {
                which,
                old: (!old.is_empty()).then(|| indicator(&old)).transpose()?,
                new: indicator(&new)?,
            },
            Part::Whole if old.is_empty() => {
                return Err("give the text to replace, or name a subfield".to_owned());
            }
            _ if target.tag == "008" && old.chars().count() != new.chars().count() => {
                return Err("in 008 a text is replaced by one of its own length".to_owned());
            }
            _ if (is_whole && !target.is_control()) || old.is_empty() => {
                if new.trim().is_empty() || (!old.is_empty() && fold::key(&old).is_empty()) {
                    return Err("a whole subfield is found by its words, and replaced by a text".to_owned());
                }
                Action::ReplaceWhole { old: fold::key(&old), new }
            }
            _ => Action::Replace { old: [old.nfc().collect(), old.nfd().collect()], new },
        };
        Ok(FieldChange::of(target, action))
    }

    /// A field to another tag, or a subfield to another code or into another field.
    pub fn move_to(target: Target, to: Target) -> Result<FieldChange, String> {
        match (target.part, to.part) {
            _ if target.is_control() || to.is_control() => Err("control fields are not moved".to_owned()),
            _ if to.is_pattern() && to.tag != target.tag => Err("name one tag to move it to".to_owned()),
            (Part::Whole, Part::Whole) | (Part::Subfield(_), Part::Subfield(_)) => {
                Ok(FieldChange::of(target, Action::Move(to)))
            }
            _ => Err(
                "a field is moved to a tag, as 440 to 490, and a subfield to a subfield, as 650$x to 650$v"
                    .to_owned(),
            ),
        }
    }

    fn is_for(&self, record: &Record, field: Field<'_>, layout: Layout<'_>) -> bool {
        let has_words = |text: &str| format!(" {} ", fold::key(text)).contains(&format!(" {} ", self.having));
        self.target.covers(record, field, layout)
            && (self.having.is_empty()
                || has_words(&field.control_text().map_or_else(
                    || field.subfields().flat_map(|own| [own.text, " "]).collect(),
                    str::to_owned,
                )))
    }

    /// `None` if it has no field that the change is for.
    pub fn applied_to(&self, record: &Record, layout: Layout<'_>) -> Option<Record> {
        if let Action::AddField(data) = &self.action {
            let mut draft = Draft::of(record);
            draft.insert_data(self.target.tag, data);
            return Some(draft.finish());
        }
        let mut fields =
            record.fields().enumerate().filter(|&(_, field)| self.is_for(record, field, layout)).peekable();
        fields.peek()?;
        let (mut draft, mut moved) = (Draft::of(record), Vec::new());
        for (place, field) in fields {
            match (&self.action, self.target.part) {
                (Action::Delete, Part::Whole) => draft.put(place, None),
                (Action::Move(to), Part::Whole) => {
                    relink(record, &mut draft, field, to.tag);
                    moved.push((to.tag, std::mem::take(&mut draft.fields[place].1)));
                }
                (Action::Replace { old, new }, _) if field.is_control() => {
                    draft.fields[place].1 = field.data.replace(&old[0], new)
                }
                _ if field.is_control() => {}
                _ => {
                    let mut subfields = Subfields::of(field);
                    let taken = self.change_subfields(&mut subfields);
                    if (subfields.indicators, &subfields.all)
                        != (field.indicators(), &Subfields::of(field).all)
                    {
                        let has_text =
                            subfields.all.iter().any(|(code, text)| *code != '6' && !text.is_empty());
                        draft.put(place, has_text.then(|| subfields.finish()));
                    }
                    moved.extend(taken);
                }
            }
        }
        draft.sweep();
        moved.into_iter().for_each(|(tag, data)| self.put_moved(&mut draft, tag, &data));
        Some(draft.finish())
    }

    /// Returns what goes to another field: its tag, and the subfields after blank indicators.
    fn change_subfields(&self, subfields: &mut Subfields) -> Option<(Tag, String)> {
        let part = self.target.part;
        let is_named =
            |code: char| part == Part::Subfield(code) || (part == Part::Whole && code.is_alphabetic());
        let named = subfields.all.iter_mut().filter(|(code, _)| is_named(*code));
        match &self.action {
            Action::AddField(_) => {}
            Action::AddSubfield(code, text) => {
                let new = (*code, text.clone());
                // The subfields with digits close a field.
                let last =
                    subfields.all.iter().rposition(|(own, _)| own.is_alphabetic() || code.is_ascii_digit());
                if !subfields.all.contains(&new) {
                    subfields.all.insert(last.map_or(subfields.all.len(), |last| last + 1), new);
                }
            }
            Action::Delete => subfields.all.retain(|(code, _)| !is_named(*code)),
            Action::Replace { old, new } => named.for_each(|(_, text)| {
                *text = text.replace(old.iter().find(|old| text.contains(*old)).unwrap_or(&old[0]), new);
            }),
            Action::ReplaceWhole { old, new } => {
                named.filter(|(_, text)| old.is_empty() || fold::key(text) == *old).for_each(|(_, text)| {
                    *text = if bare(new) == new { ended(new, ending(text)) } else { new.clone() }
                })
            }
            &Action::SetIndicator { which, old, new }
                if old.is_none_or(|old| old == subfields.indicators[which]) =>
            {
                subfields.indicators[which] = new;
            }
            &Action::Move(Target { tag, part: Part::Subfield(to) }) => {
                if tag == self.target.tag {
                    named.for_each(|(code, _)| *code = to);
                } else {
                    let all: Vec<_> = named.map(|(_, text)| (to, std::mem::take(text))).collect();
                    return (!all.is_empty())
                        .then(|| (tag, Subfields { indicators: [' '; 2], all }.finish()));
                }
            }
            Action::SetIndicator { .. } | Action::Move(_) => {}
        }
        None
    }

    /// A subfield joins the first field with its new tag, unless it is an `$a`, which starts one.
    fn put_moved(&self, draft: &mut Draft, tag: Tag, data: &str) {
        let joins = self.target.part != Part::Whole && Field { tag, data }.value('a').is_none();
        match draft.fields.iter_mut().find(|(own, _)| *own == tag && joins) {
            Some((_, present)) => present.push_str(&data[2..]),
            None => draft.insert_data(tag, data),
        }
    }
}

/// The field's 880 names its tag.
pub(super) fn relink(record: &Record, draft: &mut Draft, field: Field<'_>, tag: Tag) {
    for (place, other) in
        record.fields().enumerate().filter(|&(_, other)| other.tag == "880" && are_paired(field, other))
    {
        draft.fields[place].1 = other.data.replacen(&format!("{}-", field.tag), &format!("{tag}-"), 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn each_kind_of_change_touches_only_what_it_names() {
        let at = |text: &str| text.parse::<Target>().unwrap();
        let subjects = r"=650  \0$aAliens$xLaw.|=650  \0$aAliens in art.";
        for (change, before, after) in [
            (
                FieldChange::add(at("590"), "Cost $5"),
                subjects,
                r"=590  \\$aCost {dollar}5|=650  \0$aAliens$xLaw.|=650  \0$aAliens in art.",
            ),
            (
                FieldChange::add(at("655"), r"\7$aMaps$2lcgft"),
                r"=655  \7$aMaps$2lcgft",
                r"=655  \7$aMaps$2lcgft",
            ),
            (FieldChange::add(at("650$v"), "Maps"), r"=650  \7$aTides$2x", r"=650  \7$aTides$vMaps$2x"),
            (
                FieldChange::delete(at("6XX")).map(|own| own.having("in art")),
                subjects,
                r"=650  \0$aAliens$xLaw.",
            ),
            (FieldChange::delete(at("9XX")), r"=910  \\$aX|=952  \\$aA$p1", r"=952  \\$aA$p1"),
            (FieldChange::delete(at("650$a")), subjects, r"=650  \0$xLaw."),
            (
                FieldChange::replace(at("650$a"), "aliens", "Noncitizens", true),
                subjects,
                r"=650  \0$aNoncitizens$xLaw.|=650  \0$aAliens in art.",
            ),
            (
                FieldChange::replace(at("500"), "Café", "Inn", false),
                "=500  \\\\$aA Cafe\u{301}.",
                r"=500  \\$aA Inn.",
            ),
            (
                FieldChange::replace(at("650 ind2"), "0", "4", false),
                r"=650  \0$aA|=650  \2$aB",
                r"=650  \4$aA|=650  \2$aB",
            ),
            (FieldChange::move_to(at("650$x"), at("650$v")), r"=650  \0$aA$xMaps", r"=650  \0$aA$vMaps"),
            (FieldChange::move_to(at("500$b"), at("250$b")), r"=250  \\$aA|=500  \\$bB", r"=250  \\$aA$bB"),
            (
                FieldChange::move_to(at("440"), at("830")),
                r"=440  \0$6880-01$aA|=500  \\$aB|=880  \0$6440-01$aC",
                r"=500  \\$aB|=830  \0$6880-01$aA|=880  \0$6830-01$aC",
            ),
        ] {
            let [before, after] = [before, after].map(|fields| book(&fields.replace('|', "\n")));
            assert_eq!(change.unwrap().applied_to(&before, Layout::default()).unwrap(), after);
        }
        assert!(
            ["", "65", "650$", "650$ab", "001", "008$a", "é50"]
                .iter()
                .all(|text| text.parse::<Target>().is_err())
        );
    }
}
