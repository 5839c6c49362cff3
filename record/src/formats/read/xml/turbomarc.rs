//! TurboMARC, YAZ's short form of MARCXML, which has tags and codes in its element names.

use super::tree::Node;
use crate::Record;
use crate::formats::read::{Builder, Repairs, excerpt};

pub(super) fn parse(record: &Node, repairs: &mut Repairs) -> Result<Record, String> {
    // What a name cannot hold is in an attribute.
    let code = |node: &Node, in_name: &str| {
        if in_name.is_empty() { node.attribute("code") } else { in_name }.to_owned()
    };
    let mut builder = Builder::new(repairs);
    for field in &record.children {
        match field.name.split_at_checked(1) {
            Some(("l", "")) => builder.leader(field.own_text()),
            Some(("c", tag)) => {
                builder.field(&code(field, tag), None).map(|()| builder.text(field.own_text()))?
            }
            Some(("d", tag)) => {
                builder.field(&code(field, tag), Some([field.attribute("i1"), field.attribute("i2")]))?;
                for subfield in &field.children {
                    builder.subfield(&code(subfield, subfield.name.get(1..).unwrap_or_default()));
                    builder.text(subfield.own_text());
                }
            }
            _ => builder.repairs.add_loss(format!(
                "the element {} is not TurboMARC, and was left out",
                excerpt(field.name.as_bytes())
            )),
        }
    }
    builder.finish()
}
