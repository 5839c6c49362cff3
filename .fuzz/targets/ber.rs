#![no_main]

use carrel_config::Profile;
use carrel_query::protocols::type1;
use carrel_z3950::{Message, Query, Request, Scan, Search, message_length};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let length = message_length(bytes, 1 << 16);
    let Ok(message) = Message::read(bytes) else { return };
    assert!(!matches!(length, Ok(Some(length)) if length > bytes.len()));
    match message.request {
        Request::Search(Search { query: Query::Rpn(query), .. }) => {
            drop(type1::query(&query, &Profile::built_in()))
        }
        Request::Scan(Scan { term: Ok(term), .. }) => drop(type1::scan_start(&term, &Profile::built_in())),
        Request::Sort(sort) => {
            sort.keys.iter().flatten().for_each(|key| drop(type1::sort_key(Default::default(), key)))
        }
        _ => {}
    }
});
