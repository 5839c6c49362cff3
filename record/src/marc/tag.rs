use std::fmt;

/// A field's tag: three printable ASCII characters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag([u8; 3]);

impl Tag {
    /// `None` unless the bytes are fit to be a tag.
    pub fn new(bytes: &[u8]) -> Option<Tag> {
        let bytes: [u8; 3] = bytes.try_into().ok()?;
        bytes.iter().all(|byte| matches!(byte, b' '..=b'~')).then_some(Tag(bytes))
    }

    /// Its three characters.
    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.0).unwrap_or("???")
    }

    /// `None` for a tag with letters, such as Aleph's `CAT`.
    #[inline]
    pub fn number(self) -> Option<u16> {
        self.0.iter().try_fold(0, |number, digit| {
            digit.is_ascii_digit().then(|| number * 10 + u16::from(digit - b'0'))
        })
    }

    pub(crate) const fn from_checked(bytes: [u8; 3]) -> Tag {
        Tag(bytes)
    }

    pub(crate) fn bytes(self) -> [u8; 3] {
        self.0
    }
}

impl PartialEq<&str> for Tag {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.0 == other.as_bytes()
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl fmt::Debug for Tag {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
