//! Stores that earlier formats of the program wrote.

use std::io::Read;

use crate::server::Server;
use crate::support::Library;

#[test]
fn a_store_of_the_first_format_opens_whole_and_takes_new_work() {
    let (library, mut store) = (Library::on_store(None), Vec::new());
    flate2::read::GzDecoder::new(&include_bytes!("stores/format-1.db.gz")[..])
        .read_to_end(&mut store)
        .unwrap();
    library.write("carrel-data/carrel.db", store);
    assert_eq!(library.find("T cars AND BARCODE b1"), "a");
    library.assert_sound();
    let backup = std::fs::read_dir(library.data())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .find(|path| path.extension().is_some_and(|own| own == "backup"));
    let restored = Library::new();
    restored.json(&["restore", backup.unwrap().to_str().unwrap()]);
    assert_eq!(restored.export("mrk"), library.export("mrk"));
    assert_eq!(library.json(&["standing", "add", "T tides"])["matching_now"], 1);
    let server = Server::of(library);
    assert!(
        server.page("/oai?verb=ListRecords&metadataPrefix=oai_dc&from=2020-01-01").contains("<dc:title>")
    );
    let clerk = server.clerk("one", "cataloguer");
    assert_eq!(clerk.call("GET", "headings?q=auto", ().into()).json()[0]["heading"], "Automobiles");
    assert_eq!(clerk.call("GET", "records/1/history", ().into()).json().as_array().unwrap().len(), 2);
}
