//! Has the user's own editor change a text.

use std::process::{Command, Stdio};
use std::{fs, io};

use anyhow::Result;
use carrel_services::ServiceError;

pub(super) fn edit(text: &str, is_typed: bool) -> Result<String> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("record.mrk");
    fs::write(&path, text)?;
    let named = ["EDITOR", "VISUAL"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|editor| !editor.is_empty()));
    let editor = named.unwrap_or("vi".to_owned());
    // The variable may hold arguments too, so the shell reads it. The path never passes through it as code.
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{editor} \"$1\""), "sh"]).arg(&path);
    if !is_typed {
        // The script and the answers are not the editor's to read or write.
        command.stdin(Stdio::null()).stdout(io::stderr());
    }
    if !command.status()?.success() {
        return Err(ServiceError::Refused(format!(
            "the editor, {editor}, did not end well; $EDITOR names it"
        ))
        .into());
    }
    let Ok(saved) = crate::commands::read_text(&path) else {
        let kept = folder.keep().join("record.mrk");
        return Err(ServiceError::Refused(format!(
            "the editor did not save UTF-8; what it saved is in {}",
            kept.display()
        ))
        .into());
    };
    Ok(saved)
}
