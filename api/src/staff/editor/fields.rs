//! The field editor's rows. They are the editor's text, cut into boxes.

use super::{EditorPage, Pairs};

const DOLLAR: &str = "{dollar}";

pub(super) struct Row {
    pub tag: String,
    /// The text of the leader or a control field.
    pub control: Option<String>,
    /// Empty for a blank.
    pub indicators: [String; 2],
    pub subfields: Vec<(String, String)>,
}

impl Row {
    fn of(line: &str) -> Row {
        let line = line.trim_start().trim_start_matches('=');
        let (tag, data) = line.split_once(' ').unwrap_or((line, ""));
        let data = data.strip_prefix(' ').unwrap_or(data);
        let (coded, subfields) = data.split_once('$').unwrap_or((data, ""));
        let indicator = |place: usize| {
            coded
                .chars()
                .nth(place)
                .filter(|sign| !"\\ ".contains(*sign))
                .map(String::from)
                .unwrap_or_default()
        };
        let subfield = |text: &str| {
            let (code, text) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
            (code.to_owned(), text.replace(DOLLAR, "$"))
        };
        Row {
            tag: tag.to_owned(),
            control: (!data.contains('$')).then(|| data.to_owned()),
            indicators: [0, 1].map(indicator),
            subfields: subfields.split('$').map(subfield).collect(),
        }
    }
}

impl EditorPage {
    /// With an empty one last, for a field to be added.
    pub(super) fn rows(&self) -> Vec<Row> {
        self.edit
            .text
            .lines()
            .filter(|line| !line.trim().is_empty())
            .chain(["=  \\\\$a"])
            .map(Row::of)
            .collect()
    }
}

/// Each `tag` starts a field. One without a tag and without text is left out.
pub(super) fn text_in(pairs: &Pairs) -> String {
    let mut lines: Vec<(String, String, bool)> = Vec::new();
    for (name, value) in pairs {
        let value = value.replace(['\r', '\n'], " ");
        if name == "tag" {
            lines.push((value.trim().to_owned(), String::new(), false));
        }
        let Some((tag, data, has_text)) = lines.last_mut() else { continue };
        let is_control = tag.starts_with("00");
        match name.as_str() {
            "indicator" if !is_control => data.push(value.trim().chars().next().unwrap_or('\\')),
            "code" if !is_control => data.extend(['$', value.trim().chars().next().unwrap_or('a')]),
            "control" | "data" => {
                let value = value.replace('$', DOLLAR);
                data.push_str(&if is_control || name == "control" {
                    value.replace(' ', "\\")
                } else {
                    value.clone()
                });
                *has_text |= !value.trim().is_empty();
            }
            _ => {}
        }
    }
    let kept = lines.into_iter().filter(|(tag, _, has_text)| *has_text || !tag.is_empty());
    kept.map(|(tag, data, _)| format!("={tag}  {data}\n")).collect()
}
