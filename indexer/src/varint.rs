//! Variable-length integers: seven bits to a byte, the lowest first.

#[inline]
pub(crate) fn write(mut number: u64, mut push: impl FnMut(u8)) {
    while number >= 0x80 {
        push(number as u8 | 0x80);
        number >>= 7;
    }
    push(number as u8);
}

/// Takes one off the front.
#[inline]
pub(crate) fn read(bytes: &mut &[u8]) -> Option<u64> {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7F).wrapping_shl(shift);
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}

#[inline]
pub(crate) fn all(mut bytes: &[u8]) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || read(&mut bytes))
}
