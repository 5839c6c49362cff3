//! Standing searches from the command line.

use std::collections::BTreeSet;

use carrel_store::Store;
use serde_json::json;

use crate::support::{Library, book, deletion, finish, notices, outside_data, titled};

#[test]
fn a_record_is_reported_once_when_it_is_new_or_an_edit_first_makes_it_match() {
    let library = Library::with(titled("old", "Tides") + &titled("b", "Waves"));
    assert_eq!(library.json(&["standing", "add", "T tides"])["matching_now"], 1);
    library.load(
        titled("new", "More tides") + &titled("b", "Waves and tides") + &titled("old", "Tides again"),
        &[],
    );
    library.load(
        titled("c", "Tides elsewhere") + &titled("gone", "Tides") + &deletion("gone"),
        &["--into", "copy"],
    );
    assert_eq!(library.standing_run(), ["1: b c new"]);

    library.load(titled("new", "More tides") + &titled("b", "Waves"), &[]);
    assert!(library.standing_run().is_empty());
    library.load(titled("b", "Waves, tides"), &[]);
    library.run(&["reindex"]);
    assert!(library.standing_run().is_empty());
    assert!(library.run(&["standing", "matches", "1"]).text().contains("More tides"));
}

#[test]
fn a_holdings_record_can_make_its_title_match() {
    let library = Library::with(titled("a", "Tides"));
    library.json(&["standing", "add", "LOCATION annex"]);
    library.load("=LDR  00000nx  a2200000   4500\n=001  h\n=004  a\n=852  \\\\$bAnnex\n", &[]);
    assert_eq!(library.standing_run(), ["1: a"]);
}

#[test]
fn keep_saves_the_request_as_refined_and_scratch_deletes_it() {
    let library = Library::with(book("a", "100  1\\$aWren, Ann|245  00$aTides") + &titled("b", "Tides"));
    let answers = library.shell("KEEP\nSEARCH catalog\nFIND T tides\nOR waves\nPN wren\nAND T tides\nBACKUP/KEE\nKEEP UNTIL FOUND\nSCR 2\nSCRATCH 2\nSCRATCH x\nKEEP");
    assert_eq!(answers[0]["error"], "there is no result yet");
    assert_eq!(answers[7]["request"], "FIND T tides OR waves AND PN wren; in catalog");
    assert_eq!([&answers[8]["kind"], &answers[9]["removed"]], [&json!("until-found"), &json!(true)]);
    assert_eq!(answers[10]["error"], "there is no standing search 2");
    assert!(answers[11]["error"].as_str().unwrap().contains("needs the number"));
    assert_eq!(answers[12]["id"], 3);
    let waves = book("c", "100  1\\$aWren, Bo|245  00$aWaves");
    library.load(waves.clone() + &titled("d", "Waves"), &[]);
    library.load(waves, &["--into", "copy"]);
    assert_eq!(library.standing_run(), ["1: c", "3: c"]);
}

#[test]
fn an_until_found_search_closes_when_found_or_after_its_holding_period() {
    let library = Library::new();
    for request in ["T tides", "T waves", "T foam"] {
        library.json(&["--today", "2027-01-01", "standing", "add", request, "--until-found", "--days", "30"]);
    }
    let run = |day: &str| library.json(&["--today", day, "standing", "run"]);
    library.load(titled("a", "Tides"), &["--into", "copy"]);
    let on_the_last_day = run("2027-01-31");
    assert_eq!(
        (notices(&on_the_last_day), &on_the_last_day["out_of_date"]),
        (vec!["1: a".to_owned()], &json!([]))
    );
    library.load(titled("b", "Tides") + &titled("c", "Waves"), &["--into", "copy"]);
    let late = run("2027-02-01");
    assert_eq!((notices(&late), &late["out_of_date"][0]["id"]), (vec!["2: c".to_owned()], &json!(3)));
    library.load(titled("d", "Foam"), &["--into", "copy"]);
    assert_eq!(run("2027-02-02")["searches"], 0);
    assert!(library.run(&["standing", "list", "--out-of-date"]).text().starts_with("   3. FIND T foam"));
}

#[test]
fn each_person_gets_one_digest_that_links_to_all_of_a_long_notice() {
    let library = Library::new();
    for (request, address) in
        [("T tides", "one@example.org"), ("T waves", "One@Example.org"), ("T waves", "two@example.org")]
    {
        library.json(&["standing", "add", request, "--email", address]);
    }
    let tides: String =
        (0..60).map(|number| titled(&number.to_string(), &format!("Tides {number}"))).collect();
    library.load(tides + &titled("w", "Waves"), &[]);
    assert!(library.run(&["standing", "run"]).text().contains("No mail server is set: 2 messages written"));
    let mail = library.mail();
    assert_eq!(
        [&*mail[0].subject, &mail[1].subject],
        ["61 new titles for your searches", "1 new match: FIND T waves"]
    );
    assert!(
        mail[0].body.contains("Tides 9")
            && !mail[0].body.contains("Tides 10")
            && mail[0].body.contains("Waves")
    );
    let server = crate::support::server::Server::of(library);
    assert_eq!(server.page(&mail[0].link("notice=")).matches("<cite>").count(), 60);
}

#[test]
fn titles_requests_and_addresses_cannot_add_a_header() {
    let library = Library::new();
    for address in
        ["a@example.org\r\nBcc: b@example.org", "a@example.org, b@example.org", "A <a@example.org>", "a", ""]
    {
        let run = library.run(&["standing", "add", "T tides", "--email", address]);
        assert_eq!(run.code, 1);
        run.assert_says("not an e-mail address");
    }
    library.settings("name = \"Town\\r\\nBcc: b@example.org\"");
    library.json(&["standing", "add", "T tides OR \"x\r\nBcc: b@example.org\"", "--email", "a@example.org"]);
    library
        .load(r#"{"fields":[{"245":{"subfields":[{"a":"Tides é\r\nBcc: b@example.org\r\n.\r\n"}]}}]}"#, &[]);
    library.run(&["standing", "run"]);
    let mail = library.mail().remove(0);
    assert_eq!((mail.header("To"), mail.header("Bcc")), (Some("a@example.org"), None));
    assert!(mail.body.contains("Tides é  Bcc:"), "{}", mail.body);
}

#[test]
fn a_search_that_fails_is_reported_holds_up_no_other_and_misses_nothing() {
    let library = Library::new();
    library.json(&["standing", "add", "T tides"]);
    library.json(&["standing", "add", "T tides"]);
    assert_eq!(library.json(&["standing", "add", "T (tides"])["column"], 3);
    let rewrite = |step: &str| {
        let sql = format!("UPDATE standing_searches SET wanted = '{{\"steps\":[\"{step}\"]}}' WHERE id = 1");
        Store::open(&library.data()).unwrap().sql().execute(&sql, &[]).unwrap();
    };
    rewrite("FIND WITHDRAWN tides");
    library.load(titled("a", "Tides"), &[]);
    let run = library.run(&["standing", "run", "--format", "json"]);
    assert_eq!((run.code, notices(&run.json())), (1, vec!["2: a".to_owned()]));
    assert!(run.json()["failed"][0]["error"].as_str().unwrap().contains("not an index"));
    rewrite("FIND T tides");
    assert_eq!(library.standing_run(), ["1: a"]);
}

fn many_searches() -> Library {
    let library = Library::new();
    for person in 0..20 {
        library.json(&["standing", "add", "T tides", "--email", &format!("{person}@example.org")]);
    }
    library
}

#[test]
fn runs_at_the_same_time_double_nothing() {
    let library = many_searches();
    library.write("carrel-data/inbox/week.mrk", titled("a", "Tides"));
    library.load(titled("b", "Tides"), &[]);
    let commands = [&["standing", "run"][..], &["weekly"], &["weekly"], &["standing", "run"]];
    let runs: Vec<_> = std::thread::scope(|scope| {
        let runs = commands.map(|command| scope.spawn(|| library.json(command)));
        runs.into_iter().flat_map(|run| notices(&run.join().unwrap())).collect()
    });
    for record in ["a", "b"] {
        assert_eq!(runs.iter().filter(|notice| notice.contains(record)).count(), 20);
    }
    assert_eq!(library.mail().iter().map(|mail| mail.body.matches("  Tides").count()).sum::<usize>(), 40);
    assert_eq!(library.json(&["loads"])["loads"].as_array().unwrap().len(), 2);
}

#[test]
fn a_kill_at_any_moment_loses_no_match() {
    let (library, mut random, mut shown) = (many_searches(), fastrand::Rng::with_seed(5), String::new());
    for week in 0..25 {
        library.write(
            &format!("carrel-data/inbox/{week}.mrk"),
            titled(&format!("w{week}"), &format!("Tides {week}!")),
        );
        let mut run = library.command(&["weekly", "--format", "json"]).spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_millis(random.u64(..250)));
        // A message lists ten titles of a search, so no more than that may pile up.
        if week % 8 < 7 {
            run.kill().unwrap();
        }
        shown += &String::from_utf8_lossy(&run.wait_with_output().unwrap().stdout);
    }
    shown += &finish(&mut library.command(&["weekly", "--format", "json"]), b"").text();
    let mail = library.mail();
    for week in 0..25 {
        assert!(shown.contains(&format!("\"w{week}\"")), "{week}");
        assert_eq!(mail.iter().filter(|mail| mail.body.contains(&format!("Tides {week}!"))).count(), 20);
    }
    library.assert_sound();
}

#[test]
#[ignore = "needs outside data"]
fn each_gpo_week_reports_exactly_the_records_that_newly_match() {
    let library = Library::new();
    for part in 1..=4 {
        library.load_path(&outside_data(&format!("catalogs/gpo-{part}.mrc.gz")));
    }
    let matching = || library.find("T report").split(' ').map(str::to_owned).collect::<BTreeSet<_>>();
    let mut seen = matching();
    library.json(&["standing", "add", "FIND T REPORT"]);
    for week in 1..=3 {
        let path = outside_data(&format!("weekly/gpo-week{week}.mrc.gz"));
        library.load_path(&path);
        let new: Vec<String> = matching().difference(&seen).cloned().collect();
        println!("week {week}: {} records", new.len());
        assert!(new.len() > 50);
        assert_eq!(library.standing_run(), [format!("1: {}", new.join(" "))]);
        library.load_path(&path);
        assert!(library.standing_run().is_empty());
        seen.extend(new);
    }
}
