//! Who made a work, and what part each had.

use crate::bibliographic::headings;
use crate::text::display::clean;
use crate::text::fold;
use crate::{Field, Record};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The composer of music, the director of a film and the maker of a map too.
    Creator,
    /// A body that is named as the source, beside or instead of a creator.
    Issuer,
    Editor,
    Translator,
    Performer,
    Illustrator,
    /// One whom citations leave out, such as a printer or the writer of a preface.
    Other,
}

#[derive(Debug)]
pub(crate) struct Contributor {
    pub name: String,
    pub is_body: bool,
    pub role: Role,
}

/// Each role with its relator codes and abbreviations, and with the starts of its terms. The first that applies counts.
#[rustfmt::skip]
const RELATORS: [(Role, &str, &str); 7] = [
    (Role::Other, "aui aft win wpr", "author of|writer of"),
    (Role::Creator, "aut cre cmp ctg art pht drt fmd fmk dis ive inv enj cjt lbt",
        "author|joint author|auteur|autor|verfasser|creator|composer|cartographer|artist|photographer|director|film director|\
         filmmaker|dissertant|interviewee|enacting jurisdiction|librettist"),
    (Role::Editor, "edt edc com ed eds comp hrsg", "editor|joint ed|editeur|herausgeber|compiler|joint comp"),
    (Role::Translator, "trl tr trad", "transl|joint tr|traduct|ubersetz"),
    (Role::Performer, "prf cnd sng voc itr act nrt spk mus",
        "performer|conductor|singer|vocalist|instrumentalist|actor|narrator|speaker|musician"),
    (Role::Illustrator, "ill illus", "illustrat"),
    (Role::Issuer, "isb org", "issuing body|originator"),
];

/// The starts of the words by which a statement of responsibility gives a role.
const STATED: [(Role, &str); 4] = [
    (Role::Translator, "transl tradu tradot ubers vertaald perevod tarjam"),
    (Role::Editor, "edited editor edite herausg hrsg compiled"),
    (Role::Illustrator, "illus ilustr"),
    (Role::Other, "introd foreword preface afterword"),
];

/// The main entry first. Holding libraries, former owners and the authors of related works are not among them.
pub(crate) fn of(record: &Record) -> Vec<Contributor> {
    let mut contributors: Vec<Contributor> = Vec::new();
    for field in record.fields() {
        let Some(tag @ (100 | 110 | 111 | 700 | 710 | 711)) = field.tag.number() else { continue };
        let name = clean(&field.joined("ab"));
        let is_left_out = tag >= 700 && (field.value('t').is_some() || headings::is_owner(record, field));
        if !is_left_out && !name.is_empty() && contributors.iter().all(|earlier| earlier.name != name) {
            let role = by_relator(field, tag).unwrap_or_else(|| by_description(record, tag, &name));
            contributors.push(Contributor { name, is_body: tag % 100 != 0, role });
        }
    }
    contributors
}

fn by_relator(field: Field<'_>, tag: u16) -> Option<Role> {
    // A meeting's $e is a subordinate unit.
    let relators = field.values(if tag % 100 == 11 { "j4" } else { "e4" });
    let terms: Vec<String> =
        relators.map(|term| fold::key(term.rsplit('/').next().unwrap_or(term))).collect();
    let role_of = |term: &String| {
        let applies = |(_, codes, starts): &&(Role, &str, &str)| {
            codes.split(' ').any(|code| code == term)
                || starts.split('|').any(|start| term.starts_with(start))
        };
        RELATORS.iter().find(applies).map(|&(role, ..)| role)
    };
    let usual = if tag < 700 { Role::Creator } else { Role::Other };
    let foremost = terms.iter().filter_map(role_of).min_by_key(|&role| (role == Role::Issuer, role as u8));
    (!terms.is_empty()).then(|| foremost.unwrap_or(usual))
}

/// Older records have no relators.
fn by_description(record: &Record, tag: u16, name: &str) -> Role {
    let surname = format!(" {} ", fold::key(name.split(',').next().unwrap_or_default()));
    let before_name = |text: &str| Some(format!(" {} ", fold::key(text)).split_once(&surname)?.0.to_owned());
    let is_performance = matches!(record.leader_byte(6), b'g' | b'i' | b'j');
    let performs = record.values("511", "a").any(|note| before_name(note).is_some());
    if tag < 700 {
        let is_composer = record.field("240").is_some() || record.leader_byte(6) != b'j';
        return if performs && !is_composer { Role::Performer } else { Role::Creator };
    }
    let statement = record.values("245", "c").flat_map(|text| text.split(';')).find_map(before_name);
    let stated = |words: String| {
        let has = |start: &str| words.split(' ').any(|word| word.starts_with(start));
        STATED.iter().find(|(_, starts)| starts.split(' ').any(has)).map(|&(role, _)| role)
    };
    match statement.and_then(stated) {
        Some(role) if tag == 700 => role,
        _ if is_performance && (performs || record.leader_byte(6) == b'j') => Role::Performer,
        _ if tag == 700 => Role::Creator,
        _ => Role::Issuer,
    }
}

#[cfg(test)]
mod tests {
    use super::Role::*;
    use crate::testing::book;

    fn roles(fields: &str) -> Vec<super::Role> {
        super::of(&book(fields)).into_iter().map(|contributor| contributor.role).collect()
    }

    #[test]
    fn relators_give_the_roles() {
        let fields = "=100  1\\$aA,$eauthor,$eillustrator.\n=700  1\\$aB,$etr.\n=700  1\\$aC$4http://id.loc.gov/vocabulary/relators/edt\n\
            =700  1\\$aD,$eauthor of introduction.\n=700  1\\$aE,$eformer owner.\n=710  2\\$aF$5DLC\n=710  2\\$aG,$eprinter.\n\
            =710  2\\$aH,$eissuing body.\n=700  12$aI.$tWorks";
        assert_eq!(roles(fields), [Creator, Translator, Editor, Other, Other, Issuer]);
    }

    #[test]
    fn without_relators_the_statement_of_responsibility_does() {
        let fields = "=245  10$aTides /$cby Ann Roe and Bo Lind ; translated by Eva Berg ; edited by Al Shaw.\n\
            =700  1\\$aLind, Bo.\n=700  1\\$aBerg, Eva.\n=700  1\\$aShaw, Al.";
        assert_eq!(roles(fields), [Creator, Translator, Editor]);
    }
}
