//! The manual says what the program does: its tutorial runs, and its generated pages are current.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use carrel_corpora::SAMPLE_CATALOG;

use crate::support::server::Server;
use crate::support::{Library, PROGRAM, outside_program};

const TUTORIAL_SITE: &str = "http://127.0.0.1:8080";

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn page(path: &str) -> String {
    fs::read_to_string(in_project(path)).unwrap()
}

/// Each fenced block with its language, and the prose between them with none.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let block = |(part, number): (_, usize)| {
        if number % 2 == 0 { ("", part) } else { str::split_once(part, '\n').unwrap() }
    };
    text.split("```").zip(0..).map(block)
}

#[test]
fn the_tutorial_runs_and_prints_what_it_shows() {
    let library = Library::on_store(None);
    let export = library.write("export.mrc", Library::with(SAMPLE_CATALOG).export("marc"));
    let (folder, mut library) = (export.parent().unwrap(), Some(library));
    let path =
        format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let (mut server, mut printed, mut fetched) = (None, String::new(), 0);
    for (language, block) in blocks(&page("docs/tutorial.md")) {
        match language {
            "sh" if block.trim() == "carrel serve" => server = library.take().map(Server::of),
            "sh" => {
                let mut shell = Command::new("bash");
                shell.args(["-euo", "pipefail", "-c", block]).current_dir(folder).stdin(Stdio::null());
                let run = shell
                    .env("PATH", &path)
                    .env_remove("CARREL_DATA")
                    .env_remove("CARREL_STORE")
                    .output()
                    .unwrap();
                printed = String::from_utf8([run.stdout, run.stderr].concat()).unwrap();
                assert!(run.status.success(), "{block}{printed}");
            }
            "toml" => fs::write(folder.join("carrel-data/carrel.toml"), block).unwrap(),
            "text" => {
                block.split(['\n', '…']).for_each(|part| assert!(printed.contains(part), "{part}\n{printed}"))
            }
            "" => {
                for address in block.split_whitespace().filter_map(|word| word.strip_prefix(TUTORIAL_SITE)) {
                    assert_eq!(server.as_ref().unwrap().get(address).status, 200, "{address}");
                    fetched += 1;
                }
            }
            _ => {}
        }
    }
    assert!(fetched > 0 && printed.contains("The store is sound"));
}

#[test]
fn the_command_reference_is_what_the_program_prints() {
    let printed = Library::new().run(&["manual"]).text();
    assert!(page("docs/reference/commands.md") == printed, "run: carrel manual > docs/reference/commands.md");
}

#[test]
fn the_mapping_is_what_the_built_in_profile_prints() {
    let printed = Library::new().run(&["profile", "table"]).text();
    assert!(
        page("docs/reference/marc-mapping.md") == printed,
        "run: carrel profile table > docs/reference/marc-mapping.md"
    );
}

#[test]
fn each_command_has_a_man_page() {
    let library = Library::new();
    assert_eq!(library.run(&["manual", "man"]).code, 0);
    let read = |name: &str| fs::read_to_string(library.data().with_file_name("man").join(name)).unwrap();
    assert!(
        read("carrel.1").contains("carrel\\-load(1)")
            && read("carrel-loan-issue.1").contains("\\-\\-override")
    );
}

#[test]
#[ignore = "needs openapi-spec-validator, which .ci/run installs"]
fn the_openapi_document_is_valid() {
    let server = Server::of(Library::with(SAMPLE_CATALOG));
    let document = server.library.write("openapi.json", server.get("/api/openapi.json").body);
    let validator = in_project("target/python/bin/openapi-spec-validator");
    let run = outside_program(validator.to_str().unwrap(), &[document.to_str().unwrap()]);
    assert_eq!(run.code, 0, "{}{}", run.text(), run.stderr);
}
