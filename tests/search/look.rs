//! The library's own face: colours, links, names for codes, its logo and covers.

use crate::support::server::Server;
use crate::support::visitor::assert_has;
use crate::support::{Library, book, eventually, titled};

const SETTINGS: &str = r##"
[look]
accent = "#7a1f3d"
header = "#fd0"
notice = "Closed <on> Friday"
links = [{ label = "Opening hours", url = "https://library.example.org/hours" }]
[locations]
alderman = "Alderman Library"
STACKS = "Stacks"
"##;
const LINKED: &str = "245  00$aKelp|856  42$3Cover image$uhttps://images.example.org/kelp.jpg";

/// A GIF of one pixel, whose header claims this size.
fn gif(width: u16, height: u16) -> Vec<u8> {
    [
        b"GIF89a",
        &width.to_le_bytes()[..],
        &height.to_le_bytes(),
        b"\0\0\0,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;",
    ]
    .concat()
}

#[test]
fn the_settings_and_the_style_sheet_shape_the_pages_and_survive_a_restore() {
    let library =
        Library::on_store(None).holding(book("a", "245  00$aTides|852  \\\\$aALDERMAN$bSTACKS$pB1"));
    library.settings(SETTINGS);
    library.write("carrel-data/look/style.css", "h1 { color: teal; }");
    library.write("carrel-data/look/de.ftl", "label-stacks = Magazin");
    library.does("backup all.backup");
    let restored = Library::on_store(None);
    assert_eq!(
        restored.run(&["restore", library.data().with_file_name("all.backup").to_str().unwrap()]).code,
        0
    );
    assert!(restored.data().join("look/de.ftl").exists());

    let server = Server::of(restored);
    assert_has(
        &server.page("/"),
        &["Closed &#60;on&#62; Friday", "href=\"https://library.example.org/hours\">Opening hours"],
    );
    assert_has(
        &server.page("/assets/library.css"),
        &["--accent: #7a1f3d", "background: #ffdd00", "color: #000000", "color: teal"],
    );
    let item = &server.json("/api/records/1")["copies"][0];
    let (code, name) = (item["location"].as_str().unwrap(), item["location_name"].as_str().unwrap());
    assert!(code.ends_with("STACKS") && name.ends_with("Stacks"), "{item}");
    for path in ["/search?q=tides", "/record/1", "/facet/location?among=stac"] {
        assert_has(&server.page(path), &[&format!("<bdi>{name}</bdi>")]);
    }
    assert_eq!(server.json("/api/library")["notice"], "Closed <on> Friday");
}

#[test]
fn covers_come_from_other_hosts_only_where_the_library_names_them() {
    let server = Server::with(&[book("a", "020  \\\\$a0306406152|245  00$aTides"), book("b", LINKED)]);
    let policy =
        |server: &Server| server.get("/").headers["content-security-policy"].to_str().unwrap().to_owned();
    assert!(!server.page("/search").contains("<img") && policy(&server).ends_with("img-src 'self'"));
    let library = server.stop();
    library.settings(
        "[covers]\nprovider = \"https://covers.example.org/{isbn}.jpg\"\nhosts = [\"images.example.org\"]",
    );
    let server = Server::of(library);
    assert_has(
        &server.page("/search"),
        &[
            "src=\"https://covers.example.org/9780306406157.jpg\"",
            "src=\"https://images.example.org/kelp.jpg\"",
        ],
    );
    assert!(policy(&server).ends_with("img-src 'self' covers.example.org images.example.org"));
}

#[test]
fn uploads_are_judged_by_their_content_and_size() {
    let server = Server::with(&[titled("a", "Tides")]);
    let clerk = server.clerk("clerk", "administrator");
    let put =
        |path: &str, file: &[u8]| server.send_with("PUT", path, &[("authorization", &clerk.bearer)], file);
    let cover = "/api/staff/records/1/cover";
    for (file, cause) in [
        (b"<svg xmlns='http://www.w3.org/2000/svg'><script/></svg>".to_vec(), "not a PNG"),
        (Vec::new(), "not a PNG"),
        (gif(0, 0), "damaged"),
        (gif(9_000, 10), "9000 by 10 pixels"),
        ([gif(1, 1), vec![0; 1 << 20]].concat(), "1 MB at most"),
    ] {
        let reply = put(cover, &file);
        assert!(reply.status == 400 && reply.body.contains(cause), "{}", reply.body);
    }
    assert_eq!(
        [put("/api/staff/records/9/cover", &gif(1, 1)).status, put(cover, &gif(1, 1)).status],
        [404, 200]
    );
    assert_eq!(
        (
            &server.json("/api/records/1")["cover"],
            server.get("/covers/1").headers["content-type"].to_str().unwrap()
        ),
        (&"/covers/1".into(), "image/gif")
    );
    assert_has(&server.page("/search?q=tides"), &["src=\"/covers/1\""]);

    assert_eq!([server.get("/logo").status, server.get("/covers/0").status], [404, 404]);
    assert_eq!(clerk.upload("/staff/logo", "", "not an image").status, 400);
    clerk.upload("/staff/logo", "", str::from_utf8(&gif(1, 1)).unwrap());
    assert_has(&server.page("/assets/library.css"), &["url(/logo)"]);

    clerk.post("/staff/records/1/hidden", &[("hidden", "true")]);
    assert_eq!(server.get("/covers/1").status, 404);
    clerk.post("/staff/records/1/hidden", &[("hidden", "false")]);
    server.library.load(titled("b", "Tides"), &[]);
    server.library.does("merge 2 1 --force");
    assert_eq!(
        eventually("the cover", || Some(server.get("/covers/2")).filter(|reply| reply.status == 200)).headers
            ["content-type"],
        "image/gif"
    );
    clerk.post("/staff/records/2/remove-cover", &[]);
    assert!(!server.page("/record/2").contains("<img"));
}
