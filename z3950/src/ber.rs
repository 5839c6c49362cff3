//! The Basic Encoding Rules, as far as Z39.50 uses them.

use std::borrow::Cow;

/// A query of 200 terms joined one after another is nested this deep.
const MAX_DEPTH: usize = 220;
const CONSTRUCTED: u8 = 0x20;
const CONTEXT: u8 = 0x80;

/// With the cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub &'static str);

pub(crate) type Result<T> = std::result::Result<T, Malformed>;

/// The bits of its class, and its number. A bare number is a tag of the context class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tag(u8, pub u32);

pub(crate) const INTEGER: Tag = Tag(0, 2);
pub(crate) const OID: Tag = Tag(0, 6);
pub(crate) const EXTERNAL: Tag = Tag(0, 8);
pub(crate) const SEQUENCE: Tag = Tag(0, 16);
pub(crate) const VISIBLE_STRING: Tag = Tag(0, 26);
pub(crate) const GENERAL_STRING: Tag = Tag(0, 27);

impl From<u32> for Tag {
    fn from(number: u32) -> Tag {
        Tag(CONTEXT, number)
    }
}

#[derive(Debug)]
pub(crate) struct Element<'a> {
    pub tag: Tag,
    content: &'a [u8],
    pub children: Vec<Element<'a>>,
}

struct Header {
    tag: Tag,
    is_constructed: bool,
    size: usize,
    /// `None` where two zeros end the content.
    length: Option<usize>,
}

/// `None` if it is not all there yet.
fn header(bytes: &[u8]) -> Result<Option<Header>> {
    let mut rest = bytes.iter().copied();
    let Some(first) = rest.next() else { return Ok(None) };
    let mut number = u32::from(first & 0x1F);
    if number == 0x1F {
        number = 0;
        for count in 0.. {
            let Some(byte) = rest.next() else { return Ok(None) };
            if count == 4 {
                return Err(Malformed("a tag is too long"));
            }
            number = number << 7 | u32::from(byte & 0x7F);
            if byte < 0x80 {
                break;
            }
        }
    }
    let is_constructed = first & CONSTRUCTED != 0;
    let length = match rest.next() {
        None => return Ok(None),
        Some(0x80) if is_constructed => None,
        Some(short @ ..0x80) => Some(usize::from(short)),
        Some(long @ 0x81..=0x88) if rest.len() < usize::from(long & 0x7F) => return Ok(None),
        Some(long @ 0x81..=0x88) => {
            let length =
                rest.by_ref().take((long & 0x7F).into()).fold(0, |sum, byte| sum << 8 | u64::from(byte));
            Some(i32::try_from(length).map_err(|_| Malformed("the message is too large"))? as usize)
        }
        Some(_) => return Err(Malformed("a length cannot be read")),
    };
    Ok(Some(Header {
        tag: Tag(first & 0xC0, number),
        is_constructed,
        size: bytes.len() - rest.len(),
        length,
    }))
}

/// The length of the message with which `bytes` start, once all of it has come.
pub fn message_length(bytes: &[u8], limit: usize) -> Result<Option<usize>> {
    if bytes.first().is_some_and(|first| first & 0xE0 != CONTEXT | CONSTRUCTED) {
        return Err(Malformed("this is not Z39.50"));
    }
    let (mut end, mut open) = (0, 0);
    loop {
        let Some(Header { tag, size, length, .. }) = header(bytes.get(end..).unwrap_or_default())? else {
            return Ok(None);
        };
        end += size + length.unwrap_or(0);
        match (tag, length) {
            _ if end > limit => return Err(Malformed("the message is too large")),
            (_, None) if open == MAX_DEPTH => return Err(Malformed("the message is nested too deep")),
            (_, None) => open += 1,
            (Tag(0, 0), Some(0)) => open -= 1,
            _ => {}
        }
        if open == 0 {
            return Ok((end <= bytes.len()).then_some(end));
        }
    }
}

impl<'a> Element<'a> {
    pub(crate) fn parse(mut bytes: &'a [u8]) -> Result<Element<'a>> {
        Element::take(&mut bytes, 0)
    }

    fn take(bytes: &mut &'a [u8], depth: usize) -> Result<Element<'a>> {
        const CUT_OFF: Malformed = Malformed("an element is cut off");
        if depth > MAX_DEPTH {
            return Err(Malformed("the message is nested too deep"));
        }
        let Header { tag, is_constructed, size, length } = header(bytes)?.ok_or(CUT_OFF)?;
        *bytes = &bytes[size..];
        let mut element = Element { tag, content: &[], children: Vec::new() };
        if let Some(length) = length {
            (element.content, *bytes) = bytes.split_at_checked(length).ok_or(CUT_OFF)?;
            while is_constructed && !element.content.is_empty() {
                element.children.push(Element::take(&mut element.content, depth + 1)?);
            }
        } else {
            while !bytes.starts_with(&[0, 0]) {
                element.children.push(Element::take(bytes, depth + 1)?);
            }
            *bytes = &bytes[2..];
        }
        Ok(element)
    }

    /// Its number, if its tag is of the context class.
    pub(crate) fn context(&self) -> Option<u32> {
        (self.tag.0 == CONTEXT).then_some(self.tag.1)
    }

    pub(crate) fn find(&self, tag: impl Into<Tag>) -> Option<&Element<'a>> {
        let tag = tag.into();
        self.children.iter().find(|child| child.tag == tag)
    }

    /// The first that is reached by these tags, one inside the other.
    pub(crate) fn at(&self, path: &[u32]) -> Option<&Element<'a>> {
        path.iter().try_fold(self, |element, &tag| element.find(tag))
    }

    pub(crate) fn get(&self, tag: impl Into<Tag>) -> Result<&Element<'a>> {
        self.find(tag).ok_or(Malformed("a required element is missing"))
    }

    pub(crate) fn child(&self, place: usize) -> Result<&Element<'a>> {
        self.children.get(place).ok_or(Malformed("a required element is missing"))
    }

    pub(crate) fn optional_integer(&self, tag: u32) -> Result<Option<i64>> {
        self.find(tag).map(Element::integer).transpose()
    }

    pub(crate) fn integer(&self) -> Result<i64> {
        match self.content {
            [first, rest @ ..] if rest.len() < 8 => {
                Ok(rest.iter().fold(i64::from(first.cast_signed()), |sum, &byte| sum << 8 | i64::from(byte)))
            }
            _ => Err(Malformed("a number cannot be read")),
        }
    }

    pub(crate) fn boolean(&self) -> bool {
        self.content.iter().any(|&byte| byte != 0)
    }

    /// A string may come in pieces.
    pub(crate) fn bytes(&self) -> Cow<'a, [u8]> {
        if self.children.is_empty() {
            return Cow::Borrowed(self.content);
        }
        Cow::Owned(self.children.iter().flat_map(|piece| piece.bytes().into_owned()).collect())
    }

    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes()).into_owned()
    }

    /// The first 32 of a bit string, with its bit 0 as the lowest.
    pub(crate) fn bits(&self) -> u32 {
        self.content
            .iter()
            .skip(1)
            .take(4)
            .rev()
            .fold(0, |bits, byte| bits << 8 | u32::from(byte.reverse_bits()))
    }

    /// With full stops between its numbers.
    pub(crate) fn oid(&self) -> String {
        let arcs = self.content.split_inclusive(|&byte| byte < 0x80).take(32);
        let arcs = arcs.map(|arc| arc.iter().fold(0_u64, |sum, &byte| sum << 7 | u64::from(byte & 0x7F)));
        let text = |(place, arc): (usize, u64)| match (place, (arc / 40).min(2)) {
            (0, top) => format!("{top}.{}", arc - 40 * top),
            _ => format!(".{arc}"),
        };
        arcs.enumerate().map(text).collect()
    }
}

#[derive(Default)]
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    pub(crate) fn nest(&mut self, tag: impl Into<Tag>, fill: impl FnOnce(&mut Writer)) {
        let start = self.0.len();
        fill(self);
        let mut header = Writer::default();
        header.header(tag.into(), CONSTRUCTED, self.0.len() - start);
        self.0.splice(start..start, header.0);
    }

    pub(crate) fn bytes(&mut self, tag: impl Into<Tag>, content: impl AsRef<[u8]>) {
        self.header(tag.into(), 0, content.as_ref().len());
        self.0.extend_from_slice(content.as_ref());
    }

    pub(crate) fn integer(&mut self, tag: impl Into<Tag>, value: impl TryInto<i64>) {
        let value: i64 = value.try_into().unwrap_or(i64::MAX);
        let spare_bits = if value < 0 { value.leading_ones() } else { value.leading_zeros() } - 1;
        self.bytes(tag, &value.to_be_bytes()[spare_bits as usize / 8..]);
    }

    pub(crate) fn boolean(&mut self, tag: u32, value: bool) {
        self.bytes(tag, [u8::from(value)]);
    }

    /// The first 24.
    pub(crate) fn bits(&mut self, tag: u32, bits: u32) {
        let [first, second, third, _] = bits.to_le_bytes().map(u8::reverse_bits);
        self.bytes(tag, [0, first, second, third]);
    }

    pub(crate) fn oid(&mut self, tag: impl Into<Tag>, oid: &str) {
        let mut arcs = oid.split('.').filter_map(|arc| arc.parse::<u32>().ok());
        let first = arcs.by_ref().take(2).fold(0, |sum, arc| sum * 40 + arc);
        self.bytes(tag, std::iter::once(first).chain(arcs).flat_map(base_128).collect::<Vec<_>>());
    }

    fn header(&mut self, Tag(class, number): Tag, form: u8, length: usize) {
        self.0.push(class | form | number.min(0x1F) as u8);
        if number >= 0x1F {
            self.0.extend(base_128(number));
        }
        let digits = &length.to_be_bytes()[length.leading_zeros() as usize / 8..];
        if length < 0x80 {
            self.0.push(length as u8);
        } else {
            self.0.push(0x80 | digits.len() as u8);
            self.0.extend_from_slice(digits);
        }
    }
}

fn base_128(number: u32) -> impl Iterator<Item = u8> {
    (0..=number.max(1).ilog2() / 7)
        .rev()
        .map(move |place| (number >> (7 * place)) as u8 & 0x7F | u8::from(place > 0) << 7)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_written_as_the_rules_say_and_read_back() {
        let mut writer = Writer::default();
        writer.nest(211, |writer| {
            writer.integer(1, 128);
            writer.integer(2, -129);
            writer.oid(OID, "1.2.840.10003.5.10");
            writer.bits(4, 0b10_0000_0011);
        });
        let expected = b"\xbf\x81\x53\x17\x81\x02\x00\x80\x82\x02\xff\x7f\x06\x07\x2a\x86\x48\xce\x13\x05\x0a\x84\x04\x00\xc0\x40\x00";
        assert_eq!(writer.0, expected);
        let read = Element::parse(expected).unwrap();
        assert_eq!([read.optional_integer(1), read.optional_integer(2)], [Ok(Some(128)), Ok(Some(-129))]);
        assert_eq!(read.get(OID).unwrap().oid(), "1.2.840.10003.5.10");
        assert_eq!(read.get(4).unwrap().bits(), 0b10_0000_0011);
    }

    #[test]
    fn a_message_of_indefinite_length_ends_at_its_own_zeros() {
        let message = b"\xb4\x80\xa1\x80\x04\x02\x00\x00\x04\x01a\x00\x00\x00\x00";
        assert!((0..message.len()).all(|end| message_length(&message[..end], 99) == Ok(None)));
        assert_eq!(message_length(&[message.as_slice(), b"\xb4"].concat(), 99), Ok(Some(message.len())));
        assert_eq!(*Element::parse(message).unwrap().get(1).unwrap().bytes(), *b"\0\0a");
    }

    #[test]
    fn size_and_depth_are_refused_before_the_bytes_have_come() {
        assert_eq!(
            message_length(b"\xb4\x83\x10\x00\x00", 1_000),
            Err(Malformed("the message is too large"))
        );
        assert_eq!(
            message_length(&b"\xb4\x80".repeat(300), 1_000),
            Err(Malformed("the message is nested too deep"))
        );
        assert_eq!(message_length(b"GET /", 1_000), Err(Malformed("this is not Z39.50")));
    }
}
