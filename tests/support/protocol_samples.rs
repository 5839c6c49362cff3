//! The library that the tests of the protocols search, and readers of what comes back.

use crate::support::server::Server;
use crate::support::{Library, book, titled};

/// `a` to `e` are in the catalogue, `order` is in process, and `secret` is in `copy`.
pub fn sample_server(settings: &str) -> Server {
    let dated = |year: &str| format!("008  000000s{year}\\\\\\\\xx\\{}eng\\d", "\\".repeat(17));
    let library = Library::with(
        [
            book("a", &format!("{}|010  \\\\$a73-103412|020  \\\\$a0306406152$c9.99|100  1\\$aDarwin, Charles,$d1809-1882.|245  14$aThe origin of species :$ba sketch.|650  \\0$aEvolution$xHistory.|852  \\\\$bMain$hQH365$pB1|989  \\\\$aPatron One", dated("1859"))),
            book("b", &format!("{}|022  \\\\$a0028-0836|110  2\\$aDarwin Society.|245  10$aNotes on the origin of species.|650  \\0$aEvolution.", dated("1959"))),
            book("c", &format!("{}|024  7\\$a10.1000/xyz.1$2doi|100  1\\$aŁoś, Jerzy.|245  10$aSpecies of women <&> woman|880  00$6245-00$aРека 圖書館", dated("2001"))),
            book("d", "100  1\\$aAdams, Charles.|245  10$aZoology and geology|700  1\\$aSmith, Darwin."),
            book("e", &format!("{}|111  2\\$aTide Congress.|245  10$aOrigin.|650  \\0$aSocial evolution.", dated("1990"))),
        ]
        .concat(),
    );
    library.load(titled("order", "Species on order"), &["--into", "in-process"]);
    library.load(book("secret", "245  00$aSecret species|989  \\\\$aLocal note"), &["--into", "copy"]);
    library.settings(settings);
    Server::of(library)
}

/// The text of every element with this name. The document must be well-formed.
pub fn texts(xml: &str, name: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("{error}: {xml}"));
    let named = document.descendants().filter(|node| node.tag_name().name() == name);
    named.map(|node| node.text().unwrap_or_default().to_owned()).collect()
}

/// The 001 of every MARCXML record, in order, with spaces between.
pub fn numbers_in(xml: &str) -> String {
    let document = roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("{error}: {xml}"));
    let numbers = document.descendants().filter(|node| node.attribute("tag") == Some("001"));
    numbers.filter_map(|node| node.text()).collect::<Vec<_>>().join(" ")
}

/// The rest of each line that starts so.
pub fn lines_after<'a>(output: &'a str, start: &str) -> Vec<&'a str> {
    output
        .lines()
        .filter_map(|line| line.trim_start_matches("Z> ").strip_prefix(start))
        .map(str::trim)
        .collect()
}

pub fn assert_has(output: &str, parts: &[&str]) {
    for part in parts {
        assert!(output.contains(part), "no {part:?} in: {output}");
    }
}
