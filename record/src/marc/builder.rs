//! Builds a record from text that comes field by field.

use crate::marc::packed::{self, Packed};
use crate::marc::repairs::{Repairs, excerpt};
use crate::{Record, SUBFIELD_MARK, Tag};

pub(crate) struct Builder<'a> {
    pub repairs: &'a mut Repairs,
    packed: Packed,
    has_leader: bool,
    /// The field being built.
    tag: Option<Tag>,
    data: String,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(repairs: &'a mut Repairs) -> Builder<'a> {
        Builder {
            repairs,
            packed: Packed::with_capacity(2048),
            has_leader: false,
            tag: None,
            data: String::with_capacity(256),
        }
    }

    pub(crate) fn leader(&mut self, leader: &str) {
        let narrow: Vec<u8> = leader.chars().map(|character| u8::try_from(character).unwrap_or(0)).collect();
        self.packed.set_leader(if narrow.len() > 24 { narrow.trim_ascii() } else { &narrow }, self.repairs);
        self.has_leader = true;
    }

    /// Starts a control field, whose text follows, or with indicators a data field.
    pub(crate) fn field(&mut self, tag: &str, indicators: Option<[&str; 2]>) -> Result<(), String> {
        self.end_field();
        let padded = (matches!(tag.len(), 1 | 2) && tag.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| format!("{tag:0>3}"));
        if let Some(padded) = &padded {
            self.repairs.add(format!("the tag \"{tag}\" was read as {padded}"));
        }
        let checked = Tag::new(padded.as_deref().unwrap_or(tag).as_bytes());
        self.tag = Some(checked.ok_or_else(|| {
            if tag.is_empty() {
                "a field has no tag".to_owned()
            } else {
                format!("{} is not a tag", excerpt(tag.as_bytes()))
            }
        })?);
        for indicator in indicators.into_iter().flatten() {
            match indicator.as_bytes() {
                [] => self.data.push(' '),
                [b' '..=b'~'] => self.data.push_str(indicator),
                _ => {
                    self.repairs.add(format!(
                        "the indicator {} of field {tag} was read as a blank",
                        excerpt(indicator.as_bytes())
                    ));
                    self.data.push(' ');
                }
            }
        }
        Ok(())
    }

    /// Starts a subfield, whose text follows.
    pub(crate) fn subfield(&mut self, code: &str) {
        self.data.push(SUBFIELD_MARK.into());
        if code.chars().count() == 1 && !code.starts_with(['\x1d', '\x1e', '\x1f']) {
            return self.data.push_str(code);
        }
        let tag = self.tag.map(|tag| tag.to_string()).unwrap_or_default();
        if code.is_empty() {
            self.repairs.add(format!("a subfield of field {tag} has no code, and was read as $a"));
            return self.data.push('a');
        }
        // MarcXchange allows longer codes, and MARC 21 does not.
        self.repairs.add(format!(
            "subfield {} of field {tag} was put in $9, after its code",
            excerpt(code.as_bytes())
        ));
        self.data.push('9');
        self.text(&format!("{code} "));
    }

    pub(crate) fn text(&mut self, text: &str) {
        if !text.as_bytes().contains(&SUBFIELD_MARK) {
            return self.data.push_str(text);
        }
        self.repairs.add_loss("a subfield mark inside text was made a space");
        self.data.push_str(&text.replace(char::from(SUBFIELD_MARK), " "));
    }

    /// A whole data field, less its empty subfields. With none left, it is left out.
    pub(crate) fn data_field<T: AsRef<str>>(
        &mut self,
        tag: &str,
        indicators: &str,
        subfields: impl IntoIterator<Item = (char, T)>,
    ) {
        let mut subfields = subfields.into_iter().filter(|(_, text)| !text.as_ref().is_empty()).peekable();
        if subfields.peek().is_some() && self.field(tag, Some([&indicators[..1], &indicators[1..]])).is_ok() {
            for (code, text) in subfields {
                self.subfield(code.encode_utf8(&mut [0; 4]));
                self.text(text.as_ref());
            }
        }
    }

    pub(crate) fn control_field(&mut self, tag: &str, text: &str) {
        if !text.is_empty() && self.field(tag, None).is_ok() {
            self.text(text);
        }
    }

    fn end_field(&mut self) {
        if let Some(tag) = self.tag.take() {
            self.packed.push_field(tag, self.data.as_bytes(), self.repairs);
        }
        self.data.clear();
    }

    pub(crate) fn finish(mut self) -> Result<Record, String> {
        self.end_field();
        if !self.has_leader {
            self.repairs.add("it has no leader, and was given that of a book");
        }
        let text =
            self.packed.require_fields()?.into_text().map_err(|_| "its text is not valid".to_owned())?;
        Ok(packed::finish(text, self.repairs))
    }
}
