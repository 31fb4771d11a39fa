//! The system's clipboard, for text. egui's own glue would bring image decoders with it.

/// Where the system has none, text can still be copied and pasted within the window.
#[derive(Default)]
pub struct Clipboard {
    /// Opened at the first use, and then kept: on X11 and Wayland, copied text lasts only as long as its owner.
    system: Option<arboard::Clipboard>,
    own: String,
}

impl Clipboard {
    fn system(&mut self) -> Option<&mut arboard::Clipboard> {
        self.system = self.system.take().or_else(|| arboard::Clipboard::new().ok());
        self.system.as_mut()
    }

    /// Empty if the clipboard holds no text.
    pub fn text(&mut self) -> String {
        match self.system() {
            Some(system) => system.get_text().unwrap_or_default().replace("\r\n", "\n"),
            None => self.own.clone(),
        }
    }

    pub fn set_text(&mut self, text: String) -> Result<(), arboard::Error> {
        match self.system() {
            Some(system) => system.set_text(text)?,
            None => self.own = text,
        }
        Ok(())
    }
}
