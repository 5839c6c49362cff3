//! The patrons' pages and mail in other languages.

use crate::support::server::Server;
use crate::support::visitor::assert_has;
use crate::support::{Library, book, eventually, titled};

#[test]
fn the_browser_chooses_a_language_and_the_switch_overrides_it() {
    let server = Server::with(&[titled("a", "Tides")]);
    let visitor = server.visitor("it, fr-CA;q=0.8, en;q=0.5");
    let reply = visitor.get("/search?q=tides");
    assert_has(&reply.body, &["<html lang=\"fr\">", "1 résultat", "Livre", "value=\"/search?q=tides\""]);
    assert!(
        reply.headers.get_all("vary").iter().any(|value| value.to_str().unwrap().contains("accept-language"))
    );
    assert_has(
        &visitor.page("/language?language=ar&next=/search%3Fq%3Dtides"),
        &["<html lang=\"ar\" dir=\"rtl\">", "نتيجة واحدة"],
    );
    assert_has(&visitor.get("/record/9").body, &["هذه التسجيلة غير موجودة"]);
    assert_has(&visitor.page("/account"), &["رقم البطاقة"]);
    for next in ["//example.org", "https://example.org", "/%5Cexample.org", "/%0Ax%20y"] {
        assert_eq!(server.get(&format!("/language?language=xx&next={next}")).headers["location"], "/");
    }
}

#[test]
fn a_record_keeps_its_own_language_and_direction() {
    let fields = "041  0\\$aara|245  00$6880-01$aKitāb al-baḥr|880  00$6245-01/(3/r$aكتاب البحر";
    let server = Server::with(&[book("a", fields)]);
    for path in ["/search", "/record/1"] {
        assert_has(&server.page(path), &["<bdi lang=\"ar-Latn\">Kitāb", "<bdi lang=\"ar\">كتاب البحر"]);
    }
}

#[test]
fn a_library_rewords_and_adds_a_language_while_the_server_runs() {
    let server = Server::with(&[titled("a", "Tides")]);
    server.library.settings("[look]\nlanguage = \"it\"");
    server.library.write(
        "carrel-data/look/it.ftl",
        "language-name = Italiano\nwelcome = <b>Che cosa cerca?\nwelcom = x\n",
    );
    let page = eventually("the language is read", || {
        Some(server.page("/")).filter(|page| page.contains("<html lang=\"it\""))
    });
    assert_has(&page, &["&#60;b&#62;Che cosa cerca?", "Lately added", ">Italiano</button>"]);
    assert_has(&server.visitor("es").page("/"), &["¿Qué busca?"]);
    let check = server.library.run(&["messages"]);
    assert!(check.code == 1 && check.text().contains("look/it.ftl: Carrel has no message \"welcom\""));
    assert!(server.library.run(&["messages", "fr"]).text().contains("search = Rechercher"));
}

#[test]
fn a_patron_is_written_to_in_the_language_of_their_last_visit() {
    let server = Server::of(Library::with(titled("a", "Tides")));
    server.add_patron("P1");
    server.visitor("es").sign_in("P1");
    let library = server.stop();
    library.does("item add 1 --barcode B1");
    library.does("--today 2030-01-07 loan issue P1 B1");
    library.does("--today 2030-06-03 daily");
    let mail = library.wait_for_mail(1);
    assert_eq!(mail.subject, "Préstamo vencido en la biblioteca");
    assert_has(&mail.body, &["Hola, Reader:", "venció el 2030-"]);
}
