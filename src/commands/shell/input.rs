//! Where the shell's lines come from: a person at a terminal, or a script.

use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;
use carrel_query::{MAX_QUERY_CHARACTERS, Mistake};
use encoding_rs_io::DecodeReaderBytesBuilder;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

/// Enough for the longest query, so that what is longer is still refused as too long.
const LONGEST_LINE: u64 = 4 * MAX_QUERY_CHARACTERS as u64 + 8;

pub(super) enum Input {
    EditedText { editor: Box<DefaultEditor>, history: Option<PathBuf> },
    Piped(Box<dyn BufRead>),
}

impl Input {
    pub(super) fn open(data_folder: Option<&Path>) -> Result<Input> {
        if !io::stdin().is_terminal() {
            // A script saved on Windows may have a byte-order mark, and be in UTF-16.
            let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(io::stdin());
            return Ok(Input::Piped(Box::new(BufReader::new(text))));
        }
        let mut editor = Box::new(DefaultEditor::new()?);
        let history = data_folder.map(|folder| folder.join("shell-history"));
        if let Some(path) = &history {
            // There is none the first time.
            let _ = editor.load_history(path);
        }
        Ok(Input::EditedText { editor, history })
    }

    pub(super) fn is_typed(&self) -> bool {
        matches!(self, Input::EditedText { .. })
    }

    /// Typed unseen, or else the script's next line.
    pub(super) fn password(&mut self) -> Result<String> {
        if self.is_typed() {
            Ok(rpassword::prompt_password("Password: ")?)
        } else {
            Ok(self.next_line("")?.unwrap_or_default())
        }
    }

    pub(super) fn next_line(&mut self, prompt: &str) -> Result<Option<String>> {
        match self {
            Input::EditedText { editor, history } => match editor.readline(prompt) {
                Ok(line) => {
                    editor.add_history_entry(&line)?;
                    if let Some(path) = history {
                        // A folder that cannot be written is no reason to stop searching.
                        let _ = editor.append_history(path);
                    }
                    Ok(Some(line))
                }
                Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
                Err(ReadlineError::Eof) => Ok(None),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    Ok(Some(char::REPLACEMENT_CHARACTER.into()))
                }
                Err(error) => Err(error.into()),
            },
            Input::Piped(script) => {
                let mut line = Vec::new();
                let length = script.take(LONGEST_LINE).read_until(b'\n', &mut line)?;
                if length as u64 == LONGEST_LINE && !line.ends_with(b"\n") {
                    script.skip_until(b'\n')?;
                }
                Ok((length > 0).then(|| {
                    String::from_utf8_lossy(&line).trim_end_matches(['\n', '\r', '\x1a']).to_owned()
                }))
            }
        }
    }
}

/// Searching for what is left of a garbled word would give a wrong answer without a sign.
pub(super) fn check_text(line: &str) -> Result<(), Mistake> {
    match line.find(char::REPLACEMENT_CHARACTER).filter(|&at| at + 8 < LONGEST_LINE as usize) {
        Some(at) => Err(Mistake::new(
            at,
            "this character is not valid UTF-8",
            "Save the script, or set the terminal, to UTF-8.",
        )),
        None => Ok(()),
    }
}
