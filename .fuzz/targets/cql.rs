#![no_main]

use carrel_config::Profile;
use carrel_query::protocols::{cql, parse_pqf, type1};

libfuzzer_sys::fuzz_target!(|script: &str| {
    for line in script.lines() {
        drop((
            cql::query(Default::default(), line),
            cql::scan_start(Default::default(), line),
            cql::sort_keys(Default::default(), line),
        ));
        drop(parse_pqf(line).and_then(|query| type1::query(&query, &Profile::built_in())));
    }
});
