//! Numbers and labels as people read them, on a page or at a terminal.

use carrel_store::Counts;

/// "12,345"
pub fn number(count: impl TryInto<u64>) -> String {
    let mut digits = count.try_into().unwrap_or(u64::MAX).to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|place| digits.insert(place, ','));
    digits
}

/// "1 record", "12,345 records"
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

/// "3 added, 0 replaced, …"
pub fn changes(counts: Counts) -> String {
    let [added, replaced, unchanged, deleted, rejected] =
        [counts.added, counts.replaced, counts.unchanged, counts.deleted, counts.rejected].map(number);
    let items = match (counts.items_added, counts.items_removed) {
        (0, 0) => String::new(),
        (added, removed) => format!("; copies: {} added, {} removed", number(added), number(removed)),
    };
    format!(
        "{added} added, {replaced} replaced, {unchanged} unchanged, {deleted} deleted, {rejected} rejected{items}"
    )
}

/// With its first letter in capitals.
pub fn capitalised(text: impl AsRef<str>) -> String {
    let mut characters = text.as_ref().chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn digits_are_grouped_in_threes() {
        assert_eq!(
            [0, 999, 1_000, 123_456, 1_234_567].map(super::number),
            ["0", "999", "1,000", "123,456", "1,234,567"]
        );
    }
}
