//! Decides from its bytes how a record is encoded, and decodes it.

mod evidence;

use std::borrow::Cow;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::Repairs;
use crate::formats::marc8::{self, ESCAPE};
use crate::marc::packed::Packed;
use crate::{FIELD_END, SUBFIELD_MARK, Tag};
use evidence::{Evidence, has_escapes, is_mostly_utf8};

pub(super) const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

/// An encoding that overrides what the input says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextEncoding {
    /// Unicode.
    Utf8,
    /// MARC's own older encoding.
    Marc8,
    /// The Latin set of older UNIMARC files.
    Iso5426,
    /// A code page, or UTF-16.
    Other(&'static Encoding),
}

impl FromStr for TextEncoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<TextEncoding, &'static str> {
        let name = name.to_ascii_lowercase().replace('_', "-");
        let bare = name.replace('-', "");
        let aliases = [
            ("macroman", "macintosh"),
            ("utf16le", "utf-16le"),
            ("utf16be", "utf-16be"),
            ("utf16", "utf-16"),
        ];
        let alias = aliases.into_iter().find(|(alias, _)| *alias == bare).map_or(&*name, |(_, label)| label);
        match [alias, &bare]
            .into_iter()
            .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        {
            _ if bare == "iso5426" => Ok(TextEncoding::Iso5426),
            _ if bare == "marc8" || bare == "ansel" => Ok(TextEncoding::Marc8),
            Some(encoding) if encoding == encoding_rs::UTF_8 => Ok(TextEncoding::Utf8),
            Some(encoding) => Ok(TextEncoding::Other(encoding)),
            None => {
                Err("give a name such as utf-8, marc-8, utf-16, latin1, windows-1251, cp866 or shift_jis")
            }
        }
    }
}

/// The UTF-16 flavour of a stream, by its byte-order mark or by the zeros in its Latin text.
pub(super) fn utf16_of(head: &[u8], chosen: Option<TextEncoding>) -> Option<&'static Encoding> {
    let start = &head[..head.len().min(64)];
    let zeros_from = |first: usize| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let most = (start.len() * 3 / 8).max(4);
    match head {
        [0xFF, 0xFE, ..] => Some(encoding_rs::UTF_16LE),
        [0xFE, 0xFF, ..] => Some(encoding_rs::UTF_16BE),
        _ if zeros_from(1) >= most && zeros_from(0) == 0 => Some(encoding_rs::UTF_16LE),
        _ if zeros_from(0) >= most && zeros_from(1) == 0 => Some(encoding_rs::UTF_16BE),
        _ => match chosen {
            Some(TextEncoding::Other(encoding)) if encoding.name().starts_with("UTF-16") => Some(encoding),
            _ => None,
        },
    }
}

/// Decodes the records of one stream. A single record seldom has enough accented letters to tell
/// MARC-8 from a code page, so the evidence of the whole stream is kept.
pub(super) struct Decoder {
    chosen: Option<TextEncoding>,
    evidence: Evidence,
    detector: EncodingDetector,
    announced: Vec<String>,
    warning: Option<String>,
    has_seen_utf8: bool,
    /// What an XML declaration says.
    declared: Option<&'static Encoding>,
}

impl Decoder {
    pub(crate) fn for_stream(head: &[u8], chosen: Option<TextEncoding>) -> Decoder {
        let mut decoder = Decoder {
            chosen,
            evidence: Evidence::default(),
            detector: EncodingDetector::new(Iso2022JpDetection::Deny),
            announced: Vec::new(),
            warning: None,
            has_seen_utf8: false,
            declared: None,
        };
        for field in head.split(|&byte| matches!(byte, FIELD_END | b'\n' | b'\r')) {
            match field.is_ascii() {
                true => {}
                false if is_mostly_utf8(field) => decoder.has_seen_utf8 = true,
                false => _ = decoder.learn_from(field),
            }
        }
        decoder
    }

    /// What decoding has brought to light since the last call. Each warning is given once.
    pub(crate) fn take_warning(&mut self) -> Option<String> {
        self.warning
            .take()
            .map(|warning| format!("{warning}, here and in later records like it; --encoding overrides this"))
    }

    /// Whether the user has said that the text is something other than UTF-8.
    pub(crate) fn is_overridden(&self) -> bool {
        self.chosen.is_some_and(|chosen| chosen != TextEncoding::Utf8)
    }

    /// Takes note of the encoding that a file names for itself.
    pub(crate) fn declare(&mut self, label: &str) {
        self.declared = Encoding::for_label_no_replacement(label.as_bytes())
            .filter(|encoding| !encoding.name().starts_with("UTF-"));
    }

    /// One record of a format that has no leader to go by.
    pub(crate) fn decode_text<'a>(&mut self, bytes: &'a [u8], repairs: &mut Repairs) -> Cow<'a, str> {
        decode_as(self.encoding_of_text(bytes), bytes, repairs)
    }

    /// The cells of a row, all in the encoding that the whole row has.
    pub(crate) fn decode_cells(
        &mut self,
        row: &[u8],
        cells: &[Vec<u8>],
        repairs: &mut Repairs,
    ) -> Vec<String> {
        let encoding = self.encoding_of_text(row);
        cells.iter().map(|cell| decode_as(encoding, cell, repairs).into_owned()).collect()
    }

    fn encoding_of_text(&mut self, bytes: &[u8]) -> TextEncoding {
        if let Some(chosen) = self.chosen {
            return chosen;
        }
        if Encoding::utf8_valid_up_to(bytes) == bytes.len() || is_mostly_utf8(bytes) {
            if let Some(declared) = self.declared.filter(|_| !bytes.is_ascii()) {
                self.warn(format!(
                    "the file says it is {}, but the text is UTF-8 and was read as that",
                    declared.name()
                ));
            }
            return TextEncoding::Utf8;
        }
        if let Some(declared) = self.declared {
            return TextEncoding::Other(declared);
        }
        let own = self.learn_from(bytes);
        if self.has_seen_utf8 && self.is_stray(own) {
            return TextEncoding::Utf8;
        }
        self.detector.feed(bytes, false);
        TextEncoding::Other(self.guess_code_page("not UTF-8"))
    }

    fn guess_code_page(&mut self, what_it_is_not: &str) -> &'static Encoding {
        let code_page = self.detector.guess(None, Utf8Detection::Deny);
        self.warn(format!("the text is {what_it_is_not}, and was read as {}", code_page.name()));
        code_page
    }

    /// The record as packed text.
    pub(super) fn decode(&mut self, packed: Packed, repairs: &mut Repairs) -> String {
        match self.chosen {
            Some(TextEncoding::Utf8) => {
                packed.into_text().unwrap_or_else(|packed| decode_damaged_utf8(&packed, repairs))
            }
            Some(TextEncoding::Marc8) => decode_marks_first(&packed, marc8::ANSEL, repairs),
            Some(TextEncoding::Iso5426) => decode_marks_first(&packed, marc8::ISO_5426, repairs),
            Some(TextEncoding::Other(code_page)) => decode_code_page(&packed, code_page, repairs),
            None => self.decode_by_evidence(packed, repairs),
        }
    }

    fn decode_by_evidence(&mut self, packed: Packed, repairs: &mut Repairs) -> String {
        let claims_unicode = packed.claims_unicode();
        let unimarc_sets = if claims_unicode { None } else { packed.unimarc_character_sets() };
        let (is_unimarc, claims_iso5426) =
            (unimarc_sets.is_some(), unimarc_sets.is_some_and(|sets| sets.ends_with(b"03")));
        let packed = match packed.into_text() {
            Ok(text) if is_marc8_in_ascii(&text, claims_unicode) => Packed::from_text(text),
            Ok(text) => {
                if !claims_unicode && !text.is_ascii() && !is_unimarc {
                    self.warn("leader/09 says MARC-8, but the text is UTF-8 and was read as that".to_owned());
                }
                return text;
            }
            Err(packed) if is_mostly_utf8(packed.bytes()) => return decode_damaged_utf8(&packed, repairs),
            Err(packed) if claims_iso5426 && evidence::is_iso5426(packed.bytes()) => {
                return decode_marks_first(&packed, marc8::ISO_5426, repairs);
            }
            Err(packed) => packed,
        };
        let own = packed.fields().fold(Evidence::default(), |sum, (_, data)| sum.plus(self.learn_from(data)));
        let is_open = self.evidence.is_open();
        if own.is_surely_marc8()
            || (self.evidence.is_for_marc8() && !own.is_surely_other() && !(is_open && claims_unicode))
        {
            if claims_unicode {
                self.warn("leader/09 says Unicode, but the text is MARC-8 and was read as that".to_owned());
            } else if is_open {
                self.warn("the text could be MARC-8 or windows-1252, and was read as MARC-8".to_owned());
            }
            return decode_marks_first(&packed, marc8::ANSEL, repairs);
        }
        if claims_unicode && self.is_stray(own) {
            return decode_damaged_utf8(&packed, repairs);
        }
        decode_code_page(&packed, self.guess_code_page("neither UTF-8 nor MARC-8"), repairs)
    }

    /// One stray byte among UTF-8 records is damage, not another encoding.
    fn is_stray(&self, own: Evidence) -> bool {
        own.inside_words < 1 + usize::from(self.has_seen_utf8) && self.evidence.inside_words < 8
    }

    fn learn_from(&mut self, data: &[u8]) -> Evidence {
        let evidence = Evidence::of(data);
        self.evidence = self.evidence.plus(evidence);
        if evidence.unlikely + evidence.doubtful > 0 {
            // A subfield code would read as the first letter of a word.
            for (number, part) in data.split(|&byte| byte == SUBFIELD_MARK).enumerate() {
                self.detector.feed(part.get(number.min(1)..).unwrap_or_default(), false);
                self.detector.feed(b" ", false);
            }
        }
        evidence
    }

    fn warn(&mut self, warning: String) {
        if !self.announced.contains(&warning) {
            self.announced.push(warning.clone());
            self.warning = Some(warning);
        }
    }
}

/// Whether text that is valid as UTF-8 needs the MARC-8 decoder all the same.
fn is_marc8_in_ascii(text: &str, claims_unicode: bool) -> bool {
    let has_escape = memchr::memchr(ESCAPE, text.as_bytes()).is_some();
    let is_marked = if claims_unicode {
        has_escape && has_escapes(text.as_bytes())
    } else {
        has_escape || text.contains("&#x")
    };
    is_marked && text.is_ascii()
}

fn decode_as<'a>(encoding: TextEncoding, bytes: &'a [u8], repairs: &mut Repairs) -> Cow<'a, str> {
    let code_page = match encoding {
        TextEncoding::Utf8 => encoding_rs::UTF_8,
        TextEncoding::Other(code_page) => code_page,
        TextEncoding::Marc8 | TextEncoding::Iso5426 => {
            let mut text = String::new();
            let undefined = marc8::decode_field(
                bytes,
                if encoding == TextEncoding::Marc8 { marc8::ANSEL } else { marc8::ISO_5426 },
                &mut text,
            );
            if !undefined.is_empty() {
                repairs
                    .add_loss(format!("bytes that the encoding lacks ({}) were left out", hex(&undefined)));
            }
            return Cow::Owned(text);
        }
    };
    let (text, had_errors) = code_page.decode_without_bom_handling(bytes);
    if had_errors {
        repairs.add_loss(format!("bytes that are not {} became U+FFFD", code_page.name()));
    }
    text
}

fn decode_marks_first(packed: &Packed, upper_set: u8, repairs: &mut Repairs) -> String {
    packed.decode_fields(|tag, data, text| {
        report_undefined(tag, &marc8::decode_field(data, upper_set, text), repairs)
    })
}

pub(super) fn report_undefined(tag: Tag, undefined: &[u8], repairs: &mut Repairs) {
    if !undefined.is_empty() {
        repairs
            .add_loss(format!("bytes that are not MARC-8 ({}) were left out of field {tag}", hex(undefined)));
    }
}

fn decode_damaged_utf8(packed: &Packed, repairs: &mut Repairs) -> String {
    packed.decode_fields(|tag, data, text| {
        for chunk in data.utf8_chunks() {
            text.push_str(chunk.valid());
            if !chunk.invalid().is_empty() {
                text.push(char::REPLACEMENT_CHARACTER);
                let bytes = hex(chunk.invalid());
                repairs.add_loss(format!("bytes that are not UTF-8 ({bytes}) in field {tag} became U+FFFD"));
            }
        }
    })
}

fn decode_code_page(packed: &Packed, code_page: &'static Encoding, repairs: &mut Repairs) -> String {
    packed.decode_fields(|tag, data, text| {
        let (decoded, had_errors) = code_page.decode_without_bom_handling(data);
        text.push_str(&decoded);
        if had_errors {
            repairs.add_loss(format!("bytes that are not {} in field {tag} became U+FFFD", code_page.name()));
        }
    })
}

fn hex(bytes: &[u8]) -> String {
    let shown: Vec<String> = bytes.iter().take(8).map(|byte| format!("{byte:02X}")).collect();
    shown.join(" ") + if bytes.len() > 8 { " …" } else { "" }
}
