use serde_json::json;

use crate::support::Library;

#[test]
fn records_are_counted_and_a_tag_described() {
    let library = Library::with(
        "title,year,language,category,subjects\nOne,1987,German,,ab; cdéf\nTwo,198-,ger,reprint,\nThree,,,,abcdef\n",
    );
    library.load("title,year\nFour,2001\n", &["--into", "copy"]);
    let statistics = library.json(&["stats", "650"]);
    assert_eq!(statistics["files"], json!({ "catalog": 3, "copy": 1 }));
    assert_eq!(statistics["types"], json!({ "book": 3, "reprint": 1 }));
    assert_eq!(statistics["languages"], json!({ "ger": 2, "unknown": 2 }));
    assert_eq!(statistics["decades"], json!({ "1980": 2, "2000": 1, "unknown": 1 }));
    let tag = &statistics["tags"][0];
    let figures = [
        &tag["records"],
        &tag["occurrences"]["maximum"],
        &tag["occurrences"]["mean"],
        &tag["length"]["minimum"],
        &tag["length"]["percentiles"]["50"],
    ];
    assert_eq!(json!(figures), json!([2, 2, 0.75, 2, 4]));
    assert!(library.run(&["stats", "--in", "copy"]).text().contains("1  2000s"));
}
