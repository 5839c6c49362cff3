//! Empty records to start from.

use super::coded_date::DATES_UNKNOWN;

/// Each type's name, leader/06 and /07, 008/18 to /34, and own fields with `|` between them.
pub const TEMPLATES: [(&str, &str, &str, &str); 9] = [
    (
        "book",
        "am",
        "           000 0 ",
        r"020  \\$a|250  \\$a|300  \\$a$b$c|336  \\$atext$2rdacontent|337  \\$aunmediated$2rdamedia|338  \\$avolume$2rdacarrier|490  0\$a$v|504  \\$a",
    ),
    (
        "e-book",
        "am",
        "     o     000 0 ",
        r"007  cr|020  \\$a$z|250  \\$a|300  \\$a1 online resource|336  \\$atext$2rdacontent|337  \\$acomputer$2rdamedia|338  \\$aonline resource$2rdacarrier|856  40$u",
    ),
    (
        "thesis",
        "tm",
        "      m    000 0 ",
        r"300  \\$a$b$c|336  \\$atext$2rdacontent|337  \\$aunmediated$2rdamedia|338  \\$avolume$2rdacarrier|502  \\$b$c$d",
    ),
    (
        "serial",
        "as",
        "uu p       0    0",
        r"022  \\$a|300  \\$avolumes$c|310  \\$a|336  \\$atext$2rdacontent|337  \\$aunmediated$2rdamedia|338  \\$avolume$2rdacarrier|362  1\$a",
    ),
    ("article", "aa", "           000 0 ", r"300  \\$a|773  0\$t$g"),
    (
        "map",
        "em",
        "       a     0   ",
        r"255  \\$a|300  \\$a$b$c|336  \\$acartographic image$2rdacontent|337  \\$aunmediated$2rdamedia|338  \\$asheet$2rdacarrier",
    ),
    (
        "score",
        "cm",
        "uuu         n    ",
        r"028  32$a$b|300  \\$a$c|336  \\$anotated music$2rdacontent|337  \\$aunmediated$2rdamedia|338  \\$avolume$2rdacarrier",
    ),
    (
        "audio",
        "jm",
        "uunn           n ",
        r"028  02$a$b|300  \\$a$b$c|336  \\$aperformed music$2rdacontent|337  \\$aaudio$2rdamedia|338  \\$aaudio disc$2rdacarrier|505  0\$a|511  0\$a",
    ),
    (
        "video",
        "gm",
        "---            vl",
        r"300  \\$a$b$c|336  \\$atwo-dimensional moving image$2rdacontent|337  \\$avideo$2rdamedia|338  \\$avideodisc$2rdacarrier|508  \\$a|511  1\$a|520  \\$a",
    ),
];

const COMMON_FIELDS: &str =
    r"050  \4$a$b|100  1\$a$d|245  10$a$b$c|264  \1$a$b$c|500  \\$a|650  \0$a$x$z|700  1\$a";

/// The text of a record that is entered on `day`, which is written yymmdd.
pub fn template(name: &str, day: &str) -> Option<String> {
    let (_, codes, coded, own) =
        TEMPLATES.into_iter().find(|(known, ..)| known.eq_ignore_ascii_case(name))?;
    let fixed = format!("{day}{DATES_UNKNOWN}xx {coded}eng d").replace(' ', "\\");
    let fixed = format!("008  {fixed}");
    let mut fields: Vec<&str> =
        own.split('|').chain(COMMON_FIELDS.split('|')).chain([fixed.as_str()]).collect();
    fields.sort_by_key(|field| &field[..3]);
    Some(format!("=LDR  00000n{codes}\\a2200000\\i\\4500\n={}\n", fields.join("\n=")))
}

#[cfg(test)]
mod tests {
    use super::super::{findings, from_text};
    use super::*;

    #[test]
    fn every_template_is_sound_once_it_has_an_author_and_a_title() {
        for (name, ..) in TEMPLATES {
            let text =
                template(name, "270104").unwrap().replace("$a$d", "$aWren, Ann").replace("10$a", "10$aTides");
            assert_eq!(findings(&from_text(&text).unwrap()), [""; 0], "{name}");
        }
    }
}
