#![no_main]

use std::path::Path;

use carrel_query::{Catalogue, QueryError, Session};

thread_local! {
    static EMPTY: Option<Catalogue> = Catalogue::open(Path::new("no such folder")).ok();
}

libfuzzer_sys::fuzz_target!(|script: &str| {
    let mut session = Session::default();
    for line in script.lines() {
        for command in Session::commands_in(line).unwrap_or_default() {
            match EMPTY
                .with(|catalogue| catalogue.as_ref().map(|catalogue| session.run(catalogue, line, command)))
            {
                Some(Ok(_)) => {}
                Some(Err(QueryError::Mistake(mistake))) => assert!(line.is_char_boundary(mistake.at)),
                fault => panic!("{fault:?}"),
            }
        }
    }
});
