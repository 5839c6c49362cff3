//! Kills and a full disk. Nothing acknowledged is lost, and nothing is half done.

use std::io::{Seek, SeekFrom, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::staff::circulation::{lending, lending_in};
use crate::support::editing::{Editor, to_edit};
use crate::support::server::Server;
use crate::support::{Library, PROGRAM, eventually, finish, outside_program, titled};

pub fn many(prefix: &str, count: usize) -> String {
    (0..count)
        .map(|number| {
            titled(&format!("{prefix}{number}"), &format!("Mosses {prefix} {number} of {}", number * 7_919))
        })
        .collect()
}

/// Kills each command at a random moment of the time that the first takes. Says of each whether it ended well.
fn killed(library: &Library, lines: impl Iterator<Item = String>) -> Vec<bool> {
    let (mut random, mut usual) = (Rng::with_seed(9), None::<std::time::Duration>);
    let mut run = |line: String| {
        let (started, mut child) = (
            Instant::now(),
            library.command(&line.split(' ').collect::<Vec<_>>()).stdout(Stdio::null()).spawn().unwrap(),
        );
        if let Some(usual) = usual {
            std::thread::sleep(usual.mul_f64(1.2 * random.f64()));
            child.kill().unwrap();
        }
        let status = child.wait().unwrap();
        assert!(usual.is_some() || status.success(), "{line}");
        usual.get_or_insert(started.elapsed());
        status.success()
    };
    lines.map(&mut run).collect()
}

#[test]
fn a_killed_order_item_or_loan_is_done_whole_or_not_at_all() {
    let library = lending();
    library.does("vendor add V --name V");
    library.settings("[[circulation.rules]]\nlimit = 99");
    library.pipe(
        &["request", "load", "-", "--force"],
        (1..=20).fold("author,title,price,vendor".to_owned(), |sheet, id| {
            format!("{sheet}\nWren,Ferns {id},1,V")
        }),
    );
    let acknowledged = killed(&library, (1..=20).map(|id| format!("request order {id}")));
    let ordered = (1..=20)
        .map(|id| library.does(&format!("request show {id}"))["stage"] == "ordered")
        .collect::<Vec<_>>();
    assert!(acknowledged.iter().zip(&ordered).all(|(said, is)| said <= is));
    let count = ordered.iter().filter(|&&is| is).count();
    assert_eq!(
        (library.does("budget")["total"]["committed"].as_str(), library.total("STAGE ordered")),
        (Some(&*format!("{count}.00")), count as u64)
    );

    let acknowledged = killed(
        &library,
        (0..20).map(|number| format!("item add 1 --barcode X{number},Y{number} --items 2c")),
    );
    let added = (0..20)
        .map(|number| ["X", "Y"].map(|letter| library.total(&format!("BARCODE {letter}{number}"))))
        .collect::<Vec<_>>();
    assert!(
        acknowledged.iter().zip(added).all(|(&said, [one, other])| one == other && u64::from(said) <= one)
    );

    library.does(&format!(
        "item add 2 --items 20c --barcode {}",
        (0..20).map(|number| format!("L{number}")).collect::<Vec<_>>().join(",")
    ));
    let acknowledged = killed(&library, (0..20).map(|number| format!("loan issue p1 L{number}")));
    let (loans, copies) = (
        library.does("patron show p1")["loans"].to_string(),
        library.does("find ID_r2")["hits"][0]["copies"].clone(),
    );
    for (number, said) in acknowledged.into_iter().enumerate() {
        let is_lent = loans.contains(&format!("\"L{number}\""));
        assert!(said <= is_lent && is_lent == (copies[number + 1]["absence"] == "on-loan"));
    }
    library.assert_sound();
}

#[test]
fn a_server_that_is_killed_amid_edits_keeps_each_that_it_acknowledged() {
    let (mut server, mut random) = (Server::with(&[to_edit(1)]), Rng::with_seed(9));
    let mut editor = Editor::of(1, &server.clerk("one", "cataloguer").bearer);
    for _ in 0..10 {
        let started = Instant::now();
        let wait = editor.edit(&server).map(|_| started.elapsed().mul_f64(2.0 * random.f64())).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| while editor.edit(&server).is_some() {});
            std::thread::sleep(wait);
            server.kill();
        });
        server = Server::of(server.library);
    }
    // While the server takes in a change that was stored but never acknowledged, a command does not wait for it.
    assert_eq!(server.json("/readyz")["index_lag"], 0);
    editor.assert_kept(&server.library);
    server.library.assert_sound();
}

#[test]
fn loads_that_are_killed_at_random_moments_can_be_run_again() {
    let library = Library::new();
    (0..8).for_each(|file| drop(library.write(&format!("{file}.mrk"), many(&format!("f{file}x"), 1_500))));
    for (file, said) in
        killed(&library, (0..8).map(|file| format!("load {file}.mrk"))).into_iter().enumerate()
    {
        let kept = library.total(&format!("T f{file}x"));
        assert!(!said || kept == 1_500);
        assert_eq!(
            library.run(&["load", &format!("{file}.mrk"), "--format", "json"]).counts(),
            [1_500 - kept, 0, kept, 0, 0]
        );
    }
    library.assert_sound();
}

/// A limit on the size of files makes writes fail as they do on a full disk.
#[test]
fn writes_that_fail_are_reported_and_lose_nothing() {
    let library = lending_in(Library::on_store(None));
    let file = library.write("many.mrk", many("m", 20_000));
    for blocks in [100, 1_000, 2_500] {
        let mut command = Command::new("sh");
        command
            .args(["-c", &format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$@\""), "sh", PROGRAM, "--data"])
            .arg(library.data())
            .arg("load")
            .arg(&file);
        let run = finish(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), b"");
        assert!(run.code == 2 && run.stderr.contains("error: "), "{run:?}");
        assert_eq!(library.total("T tides"), 5);
        library.assert_sound();
    }
    library.load_path(&file);
    assert_eq!(library.total("T mosses"), 20_000);
}

#[test]
#[ignore = "needs unshare, and leave to mount a tmpfs in a namespace of its own"]
fn searches_go_on_when_a_real_disk_is_full_and_loading_goes_on_when_it_has_room() {
    let library = Library::on_store(None);
    library.write("few.mrk", titled("a", "Tides"));
    let folder = library.write("many.mrk", many("m", 40_000)).with_file_name("");
    let script = r#"cd "$1"; mkdir disk; mount -t tmpfs -o size=3m none disk || exit
        carrel() { "$0" --data disk/data --store '' --format json "$@"; }
        carrel load few.mrk; carrel load many.mrk; carrel find T tides
        mount -t tmpfs -o remount,size=200m none disk; carrel load many.mrk; carrel check"#;
    let run = outside_program("unshare", &["-rm", "sh", "-c", script, PROGRAM, folder.to_str().unwrap()]);
    let [_, failed, found, again, checked] = &run.json_lines()[..] else { panic!("{run:?}") };
    assert!(["full", "No space"].iter().any(|cause| failed["error"].to_string().contains(cause)), "{failed}");
    assert_eq!((&found["total"], &again["rejected"]), (&1.into(), &0.into()), "{}", run.stderr);
    assert_eq!((&checked["ok"], &checked["records"]["catalog"]), (&true.into(), &40_001.into()));
}

#[test]
fn a_busy_server_answers_rightly_through_two_loads_and_the_loss_of_its_index() {
    let server = Server::of(lending());
    let assert_answers = || assert_eq!(server.json("/api/search?q=tides")["total"], 5);
    std::thread::scope(|scope| {
        let library = &server.library;
        let loads = ["a", "b"]
            .map(|prefix| scope.spawn(move || assert_eq!(library.load(many(prefix, 4_000), &[]).code, 0)));
        while !loads.iter().all(|load| load.is_finished()) {
            assert_answers();
        }
    });
    std::fs::remove_dir_all(server.library.data().join("index")).unwrap();
    assert_answers();
    server.library.load(titled("c", "Mosses"), &[]);
    assert_eq!(server.json("/api/search?q=mosses")["total"], 8_001);
}

#[test]
#[ignore = "needs unshare, and leave to mount a tmpfs in a namespace of its own"]
fn on_a_nearly_full_disk_an_edit_says_what_became_of_it_and_searches_go_on() {
    let library = Library::on_store(None);
    library.write("some.mrk", to_edit(1) + &many("m", 300));
    let script = r#"mkdir disk; mount -t tmpfs -o size=8m none disk && "$0" --data disk/data load some.mrk >&2 &&
        echo 'not the default' | "$0" --data disk/data user add one --role cataloguer >&2 &&
        "$0" --data disk/data user token one --format json >token && exec "$0" --data disk/data serve --listen 0 --z3950 0 --format json"#;
    let (mut command, folder) = (Command::new("unshare"), library.data().with_file_name(""));
    command.args(["-rm", "sh", "-c", script, PROGRAM]).current_dir(&folder).env_remove("CARREL_STORE");
    let server = Server::started_by(command.stdout(Stdio::piped()).stderr(Stdio::null()), library);
    let token: Value = serde_json::from_slice(&std::fs::read(folder.join("token")).unwrap()).unwrap();
    let bearer = format!("Bearer {}", token["token"].as_str().unwrap());
    let headers = [("content-type", "application/json"), ("authorization", &bearer)];
    let shown = || server.send_with("GET", "/api/staff/records/1", &headers, b"").json();
    let edit = |word: &str| {
        let body = json!({ "text": titled("e1", word), "version": shown()["version"], "anyway": true });
        server.send_with("PUT", "/api/staff/records/1", &headers, body.to_string().as_bytes())
    };
    assert_eq!(edit("Ferns").status, 200);

    let filler = std::fs::File::create(format!("/proc/{}/cwd/disk/filler", server.process_id())).unwrap();
    let (mut outcomes, mut saved) = (Vec::new(), "Ferns".to_owned());
    for free in [300, 200, 150, 120, 100, 80, 60, 40, 20, 0, 0, 0] {
        while (&filler).write_all(&[1; 4_096]).is_ok() {}
        filler.set_len(filler.metadata().unwrap().len().saturating_sub(free << 10)).unwrap();
        (&filler).seek(SeekFrom::End(0)).unwrap();
        let (word, reply) = (format!("Sedges{}", outcomes.len()), edit(&format!("Sedges{}", outcomes.len())));
        let has_warning = reply.json()["warning"].as_str().is_some_and(|text| text.contains("is saved"));
        assert!(
            reply.status == 200 || (reply.status == 507 && reply.body.contains("not saved")),
            "{}",
            reply.body
        );
        saved = if reply.status == 200 { word } else { saved };
        assert_eq!(
            (&shown()["title"], &server.json("/api/search?q=mosses")["total"]),
            (&json!(saved), &json!(300))
        );
        assert!(
            has_warning || reply.status != 200 || server.search(&format!("q={saved}&as_typed=true")) == "e1"
        );
        server.page("/readyz");
        outcomes.push((reply.status, has_warning));
    }
    assert!(outcomes.contains(&(200, true)) && outcomes.contains(&(507, false)), "{outcomes:?}");
    filler.set_len(0).unwrap();
    eventually("the edit is found", || {
        (server.json(&format!("/api/find?q=T+{saved}"))["total"] == 1).then_some(())
    });
}
