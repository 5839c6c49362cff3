//! MarcEdit's `.mrk`, in UTF-8.

use crate::Record;
use crate::marc::leader::leader;

pub(crate) fn lines(record: &Record) -> Result<String, String> {
    let mut text = format!("=LDR  {}\n", leader(record));
    for field in record.fields() {
        let tag = field.tag.as_str();
        if ["LDR", "000"].contains(&tag) || tag.trim() != tag {
            return Err(format!(".mrk cannot hold a field with the tag \"{tag}\""));
        }
        text.extend(["=", tag, "  "]);
        let coded_length = if field.is_control() { field.data.len() } else { 2 };
        for (place, character) in field.data.char_indices() {
            let is_coded = place < coded_length;
            match character {
                ' ' if is_coded => text.push('\\'),
                '\\' if is_coded || tag == "010" => text.push_str("{bsol}"),
                '\x1f' => text.push('$'),
                '$' => text.push_str("{dollar}"),
                '{' => text.push_str("{lcub}"),
                '}' => text.push_str("{rcub}"),
                ..'\x20' => text.push_str(&format!("{{U+{:04X}}}", u32::from(character))),
                _ => text.push(character),
            }
        }
        text.push('\n');
    }
    Ok(text + "\n")
}
