//! The client's open files: editing them, and waiting for their diagnostics.

use serde_json::{Value, json};
use tower_lsp::lsp_types::FileChangeType;

use super::{Client, apply_edits, codes, elements, number, position_after, string, text_in};

pub(super) struct Buffer {
    version: i64,
    text: String,
}

impl Client {
    /// The buffer's text, or the file's if it is not open.
    pub(crate) fn text(&self, name: &str) -> String {
        match self.buffers.get(name) {
            Some(buffer) => buffer.text.clone(),
            None => self.folder.read(name),
        }
    }

    pub(crate) fn open(&mut self, name: &str) {
        self.open_with(name, &self.folder.read(name));
    }

    /// Opens a buffer with a text of its own. The file need not exist.
    pub(crate) fn open_with(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.to_owned(), Buffer { version: 1, text: text.to_owned() });
        let item = json!({ "languageId": "virdant", "version": 1, "text": text });
        self.notify("textDocument/didOpen", self.document(name, json!({ "textDocument": item })));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", self.document(name, json!({})));
    }

    /// Replaces the buffer's whole text.
    pub(crate) fn change(&mut self, name: &str, text: &str) {
        self.send_change(name, text.to_owned(), json!({ "text": text }));
    }

    /// Replaces the first `old` in the buffer, as an incremental change.
    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let mut text = self.text(name);
        let Some(start) = text.find(old) else { panic!("{name} has no `{old}`") };
        let end = start + old.len();
        let range = json!({
            "start": position_after(&text[..start]),
            "end": position_after(&text[..end]),
        });
        text.replace_range(start..end, new);
        self.send_change(name, text, json!({ "range": range, "text": new }));
    }

    fn send_change(&mut self, name: &str, new_text: String, change: Value) {
        let version = self.buffers[name].version + 1;
        self.buffers.insert(name.to_owned(), Buffer { version, text: new_text });
        let params = json!({ "textDocument": { "version": version }, "contentChanges": [change] });
        self.notify("textDocument/didChange", self.document(name, params));
    }

    /// Applies a `WorkspaceEdit`, in either of its forms, to the buffers. Opens them as needed.
    pub(crate) fn apply(&mut self, workspace_edit: &Value) {
        if let Some(changes) = workspace_edit["changes"].as_object() {
            for (uri, edits) in changes {
                self.apply_to_buffer(uri, edits);
            }
        }
        if let Some(changes) = workspace_edit["documentChanges"].as_array() {
            for change in changes {
                self.apply_to_buffer(string(&change["textDocument"]["uri"]), &change["edits"]);
            }
        }
    }

    fn apply_to_buffer(&mut self, uri: &str, edits: &Value) {
        let name = self.folder.name(uri);
        if !self.buffers.contains_key(&name) {
            self.open(&name);
        }
        self.change(&name, &apply_edits(&self.text(&name), edits));
    }

    /// The parameters of the last `publishDiagnostics` for a file so far.
    pub(crate) fn published(&self, name: &str) -> Option<&Value> {
        let uri = self.uri(name);
        for message in self.received.iter().rev() {
            let params = &message["params"];
            if message["method"] == "textDocument/publishDiagnostics" && params["uri"] == uri {
                return Some(params);
            }
        }
        None
    }

    /// Waits for the diagnostics of an open file's latest version.
    pub(crate) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        loop {
            if let Some(params) = self.published(name)
                && params["version"] == self.buffers[name].version
            {
                return elements(&params["diagnostics"]).to_vec();
            }
            self.next_message();
        }
    }

    /// Waits for the diagnostics of an open file's latest version, of which there must be none.
    #[track_caller]
    pub(crate) fn assert_no_diagnostics(&mut self, name: &str) {
        let diagnostics = self.diagnostics(name);
        assert!(diagnostics.is_empty(), "{name} has {diagnostics:#?}");
    }

    /// Tells the server that a file or folder has changed on disk, as a client's watcher would.
    pub(crate) fn report_on_disk(&mut self, name: &str, event: FileChangeType) {
        let change = json!({ "uri": self.uri(name), "type": event });
        self.notify("workspace/didChangeWatchedFiles", json!({ "changes": [change] }));
    }

    /// Waits until the last diagnostics of a file, open or not, have just these codes.
    pub(crate) fn wait_for_codes(&mut self, name: &str, wanted: &[&str]) {
        self.wait_until_codes(name, |codes| codes == wanted);
    }

    /// Waits until the codes of a file's last diagnostics meet a condition.
    pub(crate) fn wait_until_codes(&mut self, name: &str, condition: impl Fn(&[&str]) -> bool) {
        loop {
            if let Some(params) = self.published(name)
                && condition(&codes(elements(&params["diagnostics"])))
            {
                return;
            }
            self.next_message();
        }
    }

    /// Returns once the server has published all that follows from the messages and events that it
    /// has had. The client must have the capability `workDoneProgress`.
    ///
    /// A new workspace folder starts a progress bar, which ends only when all searches are done and
    /// all files are checked. So this adds an empty one.
    pub(crate) fn wait_until_idle(&mut self) {
        if !self.has_loaded {
            self.wait_for_end_of_progress();
            self.has_loaded = true;
        }
        std::fs::create_dir_all(self.folder.path(".idle")).unwrap();
        let added = [json!({ "name": "idle", "uri": self.uri(".idle") })];
        let event = json!({ "added": added, "removed": [] });
        self.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        self.wait_for_end_of_progress();
    }

    fn wait_for_end_of_progress(&mut self) {
        while self.expect("$/progress")["value"]["kind"] != "end" {}
    }

    /// Shows a `Location` as "top.vir:3:5 count": where it starts, counted from 1, and its text.
    pub(crate) fn describe(&self, location: &Value) -> String {
        let name = self.folder.name(string(&location["uri"]));
        let range = &location["range"];
        let line = number(&range["start"]["line"]) + 1;
        let column = number(&range["start"]["character"]) + 1;
        format!("{name}:{line}:{column} {}", text_in(&self.text(&name), range))
    }
}
