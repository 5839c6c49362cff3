//! A record as the lines that the editor shows: `.mrk`, read strictly.

use super::Draft;
use crate::formats::read::{Event, Options, read};
use crate::formats::write;
use crate::{Record, SUBFIELD_MARK};

/// The error says why it cannot be shown.
pub fn to_text(record: &Record) -> Result<String, String> {
    let text = write::mrk_lines(record)?;
    // The writer's leader has lengths in it, which would change with every edit.
    Ok(format!(
        "=LDR  {}\n{}\n",
        record.leader().replace(' ', "\\"),
        text.split_once('\n').unwrap_or_default().1.trim_end_matches('\n')
    ))
}

/// One field's line. It is empty for a field that the text cannot hold.
pub fn line_of(field: crate::Field<'_>) -> String {
    let mut draft = Draft::holdings();
    draft.insert(field);
    to_text(&draft.finish()).unwrap_or_default().lines().nth(1).unwrap_or_default().to_owned()
}

/// Subfields and fields with no text, as a template has them, are left out. Nothing is repaired: each fault is returned.
pub fn from_text(text: &str) -> Result<Record, Vec<String>> {
    let numbered = (1..).zip(
        text.trim_start_matches('\u{feff}')
            .replace("\r\n", "\n")
            .split(['\n', '\r'])
            .map(str::to_owned)
            .collect::<Vec<_>>(),
    );
    let lines: Vec<(usize, String)> = numbered.filter(|(_, line)| !line.trim().is_empty()).collect();
    let fault = |(place, (number, line)): (usize, &(usize, String))| {
        Some(format!("line {number}: {}", line_fault(line.trim_start(), place == 0)?))
    };
    let mut faults: Vec<String> = lines.iter().enumerate().filter_map(fault).collect();
    if !faults.is_empty() {
        return Err(faults);
    }
    let mut found = None;
    let mut take = |event| {
        match event {
            Event::Record { record, repairs, .. } => {
                found = Some(record);
                faults.extend(repairs);
            }
            Event::Rejected { cause, .. } => faults.push(cause),
            _ => {}
        }
        Ok(())
    };
    let joined: String = lines.iter().flat_map(|(_, line)| [line.trim_start(), "\n"]).collect();
    let outcome =
        read(joined.as_bytes(), &Options { encoding: "utf-8".parse().ok(), ..Options::default() }, &mut take);
    match found.filter(|_| faults.is_empty() && outcome.is_ok()) {
        Some(record) => Ok(without_empty_parts(&record)),
        None if faults.is_empty() => Err(vec!["the record has no fields".to_owned()]),
        None => Err(faults),
    }
}

fn line_fault(line: &str, is_first: bool) -> Option<String> {
    let is_tag = |tag: &str| tag.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let parts =
        line.strip_prefix('=').and_then(|rest| rest.split_at_checked(3)).filter(|(tag, _)| is_tag(tag));
    let Some((tag, data)) = parts
        .and_then(|(tag, rest)| Some((tag, rest.strip_prefix("  ").or_else(|| rest.strip_prefix(' '))?)))
    else {
        return Some(
            "a field starts with =, a tag of three characters and two spaces, as in \"=245  10$aTitle\""
                .to_owned(),
        );
    };
    let is_data_field = tag.parse::<u16>().is_ok_and(|tag| tag >= 10);
    let (indicators, subfields) = data.split_once('$').unwrap_or((data, ""));
    let is_code = |subfield: &str| subfield.starts_with(|code: char| code.is_ascii_alphanumeric());
    match (tag == "LDR", is_first) {
        (false, true) => Some("the first line must be the leader, =LDR".to_owned()),
        (true, false) => Some("there can be only one leader".to_owned()),
        (true, true) => (data.trim_end().chars().count() != 24)
            .then(|| format!("the leader has {} characters, not 24", data.trim_end().chars().count())),
        _ if !is_data_field => None,
        _ if indicators.chars().count() != 2 => {
            Some(format!("{tag} needs two indicators and then $ and a code; \\ is a blank"))
        }
        _ if data.contains('$') && !subfields.split('$').all(is_code) => {
            Some("a $ must be followed by a code; a dollar sign is {dollar}".to_owned())
        }
        _ => None,
    }
}

fn without_empty_parts(record: &Record) -> Record {
    let mut draft = Draft::of(record);
    for ((_, data), field) in
        draft.fields.iter_mut().zip(record.fields()).filter(|(_, field)| !field.is_control())
    {
        let filled: Vec<_> = field.subfields().filter(|subfield| !subfield.text.trim().is_empty()).collect();
        let indicators =
            if filled.is_empty() { String::new() } else { String::from_iter(field.indicators()) };
        *data = filled.iter().fold(indicators, |data, subfield| {
            format!("{data}{}{}{}", char::from(SUBFIELD_MARK), subfield.code, subfield.text)
        });
    }
    draft.fields.retain(|(_, data)| !data.trim().is_empty());
    draft.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn a_record_comes_back_from_its_text_however_that_was_saved() {
        let record =
            book("=008  \\\\s1999\\\\\n=245  1\\$aCafé {dollar}5 {lcub}x{rcub} a\\b\n=CAT  \\\\$aStaff");
        let text = to_text(&record).unwrap();
        for saved in [text.replace('\n', "\r\n\r\n"), format!("\u{feff}{text}=500  \\\\$a\n")] {
            assert_eq!(from_text(&saved).unwrap(), record);
        }
    }

    #[test]
    fn each_bad_line_is_named() {
        let faults =
            from_text("=LDR  short\n\n245 10$aX\n=245  1$aX\n=500  \\\\$a5$ each\n=LDR  x").unwrap_err();
        assert_eq!(
            faults.iter().map(|fault| &fault[..6]).collect::<Vec<_>>(),
            ["line 1", "line 3", "line 4", "line 5", "line 6"]
        );
        assert!(from_text("").is_err());
    }
}
