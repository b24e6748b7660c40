//! A source file in which a mistake is made and removed again, in turn.
//!
//! Places are given as marked text: in `"incoming $0data"`, `$0` marks the place before `data`,
//! where `incoming data` first occurs in the file.

use std::{
    fs,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result};
use serde_json::{Value, json};
use url::Url;

use super::client::{Client, uri};

pub(super) struct Document {
    pub(super) uri: Url,
    /// The text as it was generated, with no mistake.
    pub(super) valid_text: String,
    pub(super) has_mistake: bool,
    path: PathBuf,
    /// Where an added letter causes an error.
    mistake_offset: usize,
    /// How many whole texts have been made, which keeps each one different.
    revision: usize,
}

impl Document {
    /// Reads a file. Its mistakes will be made at the place that `marked` marks.
    pub(super) fn read(path: &Path, marked: &str) -> Result<Self> {
        let valid_text = fs::read_to_string(path)?;
        Ok(Self {
            uri: uri(path)?,
            mistake_offset: marked_offset(&valid_text, marked)?,
            valid_text,
            has_mistake: false,
            path: path.to_owned(),
            revision: 0,
        })
    }

    /// Makes or removes the mistake on disk, and returns the new text.
    pub(super) fn toggle_on_disk(&mut self) -> Result<String> {
        let text = self.toggled_text();
        fs::write(&self.path, &text)?;
        Ok(text)
    }

    /// Makes or removes the mistake by sending the whole text, since the peer takes nothing else.
    pub(super) fn toggle_by_new_text(&mut self, client: &mut Client) {
        let text = self.toggled_text();
        client.change(&self.uri, json!({ "text": text }));
    }

    /// Makes the mistake by typing one letter, or removes it by deleting that letter.
    pub(super) fn toggle_by_keystroke(&mut self, client: &mut Client) {
        let start = position(&self.valid_text, self.mistake_offset);
        let change = if self.has_mistake {
            let end = position(&self.valid_text, self.mistake_offset + 1);
            json!({ "range": { "start": start, "end": end }, "text": "" })
        } else {
            json!({ "range": { "start": start, "end": start }, "text": "x" })
        };
        self.has_mistake = !self.has_mistake;
        client.change(&self.uri, change);
    }

    /// Returns the time until the server's diagnostics agree with the text.
    pub(super) fn wait_for_diagnostics(&self, client: &mut Client) -> Result<Duration> {
        client.wait_for_errors(|files| files.contains_key(&self.uri) == self.has_mistake)
    }

    /// The parameters of a request about the place that `marked` marks.
    pub(super) fn params_at(&self, marked: &str) -> Result<Value> {
        let position = position(&self.valid_text, marked_offset(&self.valid_text, marked)?);
        Ok(json!({ "textDocument": { "uri": self.uri.as_str() }, "position": position }))
    }

    /// Each mistake and each text is new, so that no cache has seen it.
    fn toggled_text(&mut self) -> String {
        self.has_mistake = !self.has_mistake;
        self.revision += 1;
        let mut text = self.valid_text.clone();
        if self.has_mistake {
            text.insert_str(self.mistake_offset, &format!("typo{}_", self.revision));
        }
        text + &format!("// {}\n", self.revision)
    }
}

fn marked_offset(text: &str, marked: &str) -> Result<usize> {
    let (before, after) = marked.split_once("$0").context("no `$0` marks the place")?;
    let start = text.find(&format!("{before}{after}"));
    let start = start.with_context(|| format!("the design has no `{marked}`"))?;
    Ok(start + before.len())
}

/// An offset as an LSP position. The designs are ASCII, so a byte is a column.
fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    json!({ "line": before.matches('\n').count(), "character": offset - line_start })
}
