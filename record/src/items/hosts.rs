//! How a title names the one that it is bound with or contained in.

use crate::Record;
use crate::edit::identity;

/// A pointer to the record of a host.
pub struct HostLink<'a> {
    /// One of the host's identity keys.
    pub key: u64,
    /// The 003 that the host must have.
    pub agency: Option<&'a str>,
}

/// Each host that the record names.
pub fn host_links(record: &Record) -> Vec<HostLink<'_>> {
    let by_001 = |number: &str, agency| HostLink { key: identity::key_of_control_number(number), agency };
    let by_system =
        |tag: &str, number: &str| HostLink { key: identity::key_of_system_number(tag, number), agency: None };
    let mut links = Vec::new();
    for number in record.values("773", "w").map(str::trim) {
        let prefixed = number.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        links.push(
            prefixed.map_or_else(|| by_001(number, None), |(agency, number)| by_001(number, Some(agency))),
        );
    }
    // Koha's record number, Aleph's, and Symphony's without the letter that its 001 has.
    links.extend(record.values("773", "0").map(|number| by_system("999", number)));
    let is_up = |field: &crate::Field<'_>| matches!(field.value('a'), Some("ITM" | "ANA" | "UP"));
    let aleph = record.fields_tagged("LKR").filter(is_up).filter_map(|field| field.value('b'));
    links.extend(aleph.map(|number| by_system("SYS", &format!("{:0>9}", number.trim()))));
    for number in record.values("591", "c") {
        links.extend(["a", "u"].map(|letter| by_001(&format!("{letter}{}", number.trim()), None)));
    }
    links
}
