//! What had to be mended in a record as it was read or built.

#[derive(Default)]
pub(crate) struct Repairs {
    pub notes: Vec<String>,
    pub lost_bytes: bool,
}

impl Repairs {
    const MAX_NOTES: usize = 20;

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.notes.len() < Self::MAX_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Notes a repair that could not keep every byte.
    pub fn note_loss(&mut self, note: impl Into<String>) {
        self.note(note);
        self.lost_bytes = true;
    }
}

/// The start of a text, to quote in a message.
pub(crate) fn excerpt(text: &[u8]) -> String {
    format!("{:?}", String::from_utf8_lossy(&text[..text.len().min(40)]))
}
