//! An editor, for tests: it drives the real server over stdio. Files go by their names in the [`Folder`].
//!
//! ```ignore
//! let mut client = Client::start("mod Top {\n    wire $0w : Bit\n}\n");
//! let hover = client.at("textDocument/hover", json!({}));
//! ```

use std::{
    collections::BTreeMap,
    io::{BufReader, Write},
    process::{Child, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use serde_json::{Value, json};
use virdant_ls::framing;

use crate::folder::{Folder, split_fixture};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// What most editors can do. Positions are in UTF-16, and diagnostics are pushed.
pub(crate) fn usual_capabilities() -> Value {
    json!({
        "textDocument": {
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "completion": { "completionItem": { "snippetSupport": true, "documentationFormat": ["markdown"] } },
            "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix", "refactor"] } } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        },
        "workspace": { "workspaceEdit": { "documentChanges": true, "resourceOperations": ["create", "rename"] } },
    })
}

pub(crate) struct Client {
    pub(crate) process: Child,
    pub(crate) folder: Folder,
    /// The server's.
    pub(crate) capabilities: Value,
    /// The answer to `workspace/configuration`.
    pub(crate) settings: Value,
    /// Every request and notification that the server has sent.
    pub(crate) received: Vec<Value>,
    /// The fixture's `$0`s: a file and a position.
    markers: Vec<(String, Value)>,
    buffers: BTreeMap<String, (i64, String)>,
    inbox: Receiver<Value>,
    last_id: i64,
}

impl Client {
    /// Writes the fixture (see [`split_fixture`]), starts a server there, and opens the file that has a `$0`.
    pub(crate) fn start(fixture: &str) -> Client {
        Client::start_with(fixture, json!({}))
    }

    /// `more` is merged into the parameters of `initialize`, as in `{"capabilities": {"experimental": ...}}`.
    pub(crate) fn start_with(fixture: &str, more: Value) -> Client {
        let mut client = Client::start_in(Folder::new(fixture), more);
        for (name, marked) in
            split_fixture(fixture).into_iter().filter(|(_, text)| text.contains("$0"))
        {
            let before = |(at, _): (usize, &str)| marked[..at].replace("$0", "");
            client.markers.extend(
                marked.match_indices("$0").map(before).map(|text| (name.clone(), end_of(&text))),
            );
            client.open(&name);
        }
        client
    }

    pub(crate) fn start_in(folder: Folder, more: Value) -> Client {
        let mut client = Client::spawn(folder);
        let mut params = json!({ "rootUri": client.uri(""), "capabilities": usual_capabilities() });
        merge(&mut params, more);
        client.capabilities = client.request("initialize", params)["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    /// A server that is not yet initialized.
    pub(crate) fn spawn(folder: Folder) -> Client {
        let mut process = folder
            .command(&["--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdout, (sender, inbox)) =
            (BufReader::new(process.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || {
            while let Some(message) = framing::read_message(&mut stdout) {
                let _ = sender.send(message.expect("stdout holds only protocol"));
            }
        });
        let (capabilities, settings, received, markers, buffers) = Default::default();
        Client {
            process,
            folder,
            capabilities,
            settings,
            received,
            markers,
            buffers,
            inbox,
            last_id: 0,
        }
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        self.folder.uri(name)
    }

    /// `{"textDocument": {"uri": ...}}`, with `more` merged in.
    pub(crate) fn document(&self, name: &str, more: Value) -> Value {
        let mut params = json!({ "textDocument": { "uri": self.uri(name) } });
        merge(&mut params, more);
        params
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.process.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        framing::write_message(self.process.stdin.as_mut().unwrap(), &message).unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Sends a request without waiting, and returns its id.
    pub(crate) fn begin(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    /// The result, or else the error object.
    pub(crate) fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.begin(method, params);
        let mut reply =
            self.wait_for(|message| message["id"] == id && message.get("method").is_none());
        reply.get("error").cloned().map_or(Ok(reply["result"].take()), Err)
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    /// Asks about the first `$0`. The parameters have its `position`, and the `range` up to the last `$0`.
    pub(crate) fn try_at(&mut self, method: &str, more: Value) -> Result<Value, Value> {
        let ((name, start), (_, end)) =
            (self.markers.first().expect("a `$0`"), self.markers.last().unwrap());
        let mut params = self
            .document(name, json!({ "position": start, "range": { "start": start, "end": end } }));
        merge(&mut params, more);
        self.try_request(method, params)
    }

    pub(crate) fn at(&mut self, method: &str, more: Value) -> Value {
        self.try_at(method, more).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    /// Handles the server's messages until one is `wanted`.
    pub(crate) fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.inbox.recv_timeout(PATIENCE).unwrap_or_else(|error| {
                panic!(
                    "{error}; the last messages: {:#?}",
                    self.received.iter().rev().take(3).collect::<Vec<_>>()
                )
            });
            if let Some(method) = message.get("method") {
                if let Some(id) = message.get("id") {
                    let result = match method.as_str() {
                        Some("workspace/configuration") => json!([self.settings]),
                        Some("window/showDocument") => json!({ "success": true }),
                        _ => Value::Null,
                    };
                    self.send(json!({ "id": id, "result": result }));
                }
                self.received.push(message.clone());
            }
            if wanted(&message) {
                return message;
            }
        }
    }

    /// Takes the parameters of the server's first `method`, past or future, that was not taken before.
    pub(crate) fn expect(&mut self, method: &str) -> Value {
        loop {
            match self.received.iter().position(|message| message["method"] == method) {
                Some(at) => return self.received.remove(at)["params"].take(),
                None => drop(self.wait_for(|_| true)),
            }
        }
    }

    /// The buffer's text, or else the file's.
    pub(crate) fn text(&self, name: &str) -> String {
        self.buffers.get(name).map_or_else(|| self.folder.read(name), |(_, text)| text.clone())
    }

    pub(crate) fn open(&mut self, name: &str) {
        self.open_with(name, &self.folder.read(name));
    }

    pub(crate) fn open_with(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.to_owned(), (1, text.to_owned()));
        let item =
            json!({ "uri": self.uri(name), "languageId": "virdant", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(crate) fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", self.document(name, json!({})));
    }

    /// Replaces the buffer's whole text.
    pub(crate) fn change(&mut self, name: &str, text: &str) {
        self.send_change(name, text.to_owned(), json!([{ "text": text }]));
    }

    /// Replaces the first `old` in the buffer, as an incremental change.
    pub(crate) fn replace(&mut self, name: &str, old: &str, new: &str) {
        let text = self.text(name);
        let at = text.find(old).unwrap_or_else(|| panic!("{name} has no `{old}`"));
        let range = json!({ "start": end_of(&text[..at]), "end": end_of(&text[..at + old.len()]) });
        self.send_change(
            name,
            text.replacen(old, new, 1),
            json!([{ "range": range, "text": new }]),
        );
    }

    fn send_change(&mut self, name: &str, text: String, changes: Value) {
        let version = self.buffers[name].0 + 1;
        self.buffers.insert(name.to_owned(), (version, text));
        let more = json!({ "textDocument": { "version": version }, "contentChanges": changes });
        self.notify("textDocument/didChange", self.document(name, more));
    }

    /// Applies a `WorkspaceEdit` to the buffers, opening them as needed.
    pub(crate) fn apply(&mut self, edit: &Value) {
        let changes = edit["changes"]
            .as_object()
            .into_iter()
            .flatten()
            .map(|(uri, edits)| (uri.as_str(), edits));
        let versioned = edit["documentChanges"].as_array().into_iter().flatten();
        let versioned = versioned
            .map(|change| (change["textDocument"]["uri"].as_str().unwrap(), &change["edits"]));
        for (uri, edits) in changes.chain(versioned) {
            let name = self.folder.name(uri);
            if !self.buffers.contains_key(&name) {
                self.open(&name);
            }
            self.change(&name, &apply_edits(&self.text(&name), edits));
        }
    }

    /// The last diagnostics that were pushed for a file.
    pub(crate) fn published(&self, name: &str) -> Option<&Value> {
        let (uri, mut all) = (self.uri(name), self.received.iter().rev());
        let last = all.find(|sent| {
            sent["method"] == "textDocument/publishDiagnostics" && sent["params"]["uri"] == uri
        });
        last.map(|message| &message["params"])
    }

    /// Waits for the diagnostics of an open file's latest version.
    pub(crate) fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        loop {
            match self.published(name).filter(|params| params["version"] == self.buffers[name].0) {
                Some(params) => return params["diagnostics"].as_array().unwrap().clone(),
                None => drop(self.wait_for(|_| true)),
            }
        }
    }

    /// Waits until a file, open or not, has been sent diagnostics with just these codes.
    pub(crate) fn wait_for_codes(&mut self, name: &str, wanted: &[&str]) {
        while self
            .published(name)
            .is_none_or(|params| codes(params["diagnostics"].as_array().unwrap()) != wanted)
        {
            self.wait_for(|_| true);
        }
    }

    /// A `Location` as "top.vir:3:5 text", counted from 1.
    pub(crate) fn describe(&self, location: &Value) -> String {
        let (name, range) =
            (self.folder.name(location["uri"].as_str().unwrap()), &location["range"]);
        let text = self.text(&name);
        let [line, column] =
            ["line", "character"].map(|key| range["start"][key].as_u64().unwrap() + 1);
        format!("{name}:{line}:{column} {}", &text[span(&text, range)])
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

pub(crate) fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

/// The position just after `text`.
pub(crate) fn end_of(text: &str) -> Value {
    let last_line = text.rsplit('\n').next().unwrap();
    json!({ "line": text.matches('\n').count(), "character": last_line.encode_utf16().count() })
}

/// The bytes of `text` that a `Range` covers.
pub(crate) fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let [line, character] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let units: Vec<u16> = text[start..].encode_utf16().take(character).collect();
        start + String::from_utf16(&units).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}

/// `text` after a list of `TextEdit`s.
pub(crate) fn apply_edits(text: &str, edits: &Value) -> String {
    let edit =
        |edit: &Value| (span(text, &edit["range"]), edit["newText"].as_str().unwrap().to_owned());
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().map(edit).collect();
    edits.sort_by_key(|(span, _)| (span.start, span.end));
    assert!(
        edits.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start),
        "edits overlap: {edits:?}"
    );
    let mut text = text.to_owned();
    edits.into_iter().rev().for_each(|(span, new)| text.replace_range(span, &new));
    text
}

fn merge(base: &mut Value, more: Value) {
    match (base, more) {
        (Value::Object(base), Value::Object(more)) => {
            more.into_iter()
                .for_each(|(key, value)| merge(base.entry(key).or_insert(Value::Null), value));
        }
        (base, more) => *base = more,
    }
}
