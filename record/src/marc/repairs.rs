//! What had to be mended in a record as it was read or built.

#[derive(Default)]
pub(crate) struct Repairs {
    pub messages: Vec<String>,
    pub(crate) lost_bytes: bool,
}

impl Repairs {
    const MAX_MESSAGES: usize = 20;

    pub(crate) fn add(&mut self, message: impl Into<String>) {
        let message = message.into();
        if self.messages.len() < Self::MAX_MESSAGES && !self.messages.contains(&message) {
            self.messages.push(message);
        }
    }

    /// Adds a repair that could not keep every byte.
    pub(crate) fn add_loss(&mut self, message: impl Into<String>) {
        self.add(message);
        self.lost_bytes = true;
    }
}

/// The start of a text, to quote in a message.
pub(crate) fn excerpt(text: &[u8]) -> String {
    format!("{:?}", String::from_utf8_lossy(&text[..text.len().min(40)]))
}
