//! What `packaging/build` makes, unpacked outside the checkout.

use std::process::{Command, Stdio};

use crate::support::server::Server;
use crate::support::{Library, PROGRAM, outside_program};

#[test]
#[ignore = "needs dpkg-dev"]
fn the_package_and_the_tarball_each_serve_a_catalogue_from_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let built = outside_program(
        concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/build"),
        &["--program", PROGRAM, "--out", out],
    );
    let names = built.text();
    let [package, tarball] = names.lines().collect::<Vec<_>>()[..] else { panic!("{}", built.stderr) };
    outside_program("dpkg-deb", &["--raw-extract", package, &format!("{out}/deb")]);
    outside_program("tar", &["-C", out, "--strip-components=1", "-xzf", tarball]);
    for path in ["DEBIAN/postinst", "lib/systemd/system/carrel.service", "etc/default/carrel"] {
        assert!(folder.path().join("deb").join(path).is_file(), "{path}");
    }
    for prefix in [folder.path().join("deb/usr"), folder.path().to_owned()] {
        for path in
            ["man/man1/carrel.1.gz", "bash-completion/completions/carrel", "zsh/vendor-completions/_carrel"]
        {
            assert!(prefix.join("share").join(path).metadata().unwrap().len() > 100, "{path}");
        }
        let mut command = Command::new(prefix.join("bin/carrel"));
        command
            .current_dir(&prefix)
            .args(["serve", "--listen", "0", "--z3950", "0", "--format", "json"])
            .stdout(Stdio::piped());
        let server = Server::started_by(&mut command, Library::on_store(None));
        assert!(server.page(server.setup.as_ref().unwrap()).contains("Set up the library"));
        assert_eq!(server.json("/api/search?q=tides")["total"], 0);
    }
}
