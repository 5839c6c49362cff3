//! The shell in a real terminal.

use std::time::Duration;

use crate::support::{Library, outside_program, titled};

struct Terminal {
    socket: String,
}

impl Terminal {
    fn tmux(&self, arguments: &[&str]) -> String {
        outside_program("tmux", &[&["-u", "-S", &self.socket], arguments].concat()).text()
    }

    fn type_and_await(&self, keys: &[&str], expected: &str) {
        self.tmux(&[&["send-keys"], keys].concat());
        for _ in 0..200 {
            if self.tmux(&["capture-pane", "-p"]).contains(expected) {
                return;
            }
            std::thread::sleep(Duration::from_millis(50));
        }
        panic!("no {expected:?} in:\n{}", self.tmux(&["capture-pane", "-p"]));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn lines_can_be_edited_and_recalled_in_a_later_run() {
    let library = Library::with(titled("a", "Tides") + &titled("b", "Tidal flats"));
    let terminal = Terminal { socket: library.data().join("tmux").display().to_string() };
    let shell = format!("{} shell", library.program());
    terminal.tmux(&[
        "new-session",
        "-d",
        "-x",
        "80",
        "-y",
        "24",
        &format!("{shell}; clear; echo again; {shell}"),
    ]);
    terminal.type_and_await(&[], "carrel>");
    terminal.type_and_await(&["T tides", "Home", "FIND ", "Enter"], "Title          Tides");
    terminal.type_and_await(
        &["C-d"],
        "again\nCarrel has 2 records. HELP lists the commands; LOGOFF leaves.\ncarrel>",
    );
    terminal.type_and_await(&["Up", "BSpace", "BSpace", "*", "Enter"], "2 records. DISPLAY");
}
