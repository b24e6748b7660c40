//! An editor, for tests. It drives the real server over stdio.
//!
//! Files go by their names in the [`Folder`], and `$0` in a fixture is the cursor:
//!
//! ```ignore
//! let mut client = Client::start("mod Top {\n    wire $0w : Bit\n}\n");
//! let hover = client.at("textDocument/hover", json!({}));
//! ```
//!
//! This file starts the server and exchanges messages. `buffers` opens and edits files.

mod buffers;
mod json;
mod text;

use std::{
    collections::BTreeMap,
    io::{BufReader, Write},
    process::{Child, ChildStdin, ChildStdout, Command, Stdio},
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use serde_json::{Value, json};
use virdant_ls::framing;

use self::{buffers::Buffer, json::merge};
pub(crate) use self::{
    json::{codes, elements, is_reply, number, path_of, string},
    text::{apply_edits, position_after, text_in},
};
use crate::folder::{Folder, fixture_files};

/// Only a failing test waits this long for a message.
const TIMEOUT: Duration = Duration::from_secs(60);

/// The error codes of JSON-RPC and LSP.
pub(crate) mod error_code {
    pub(crate) const PARSE_ERROR: i64 = -32700;
    pub(crate) const INVALID_REQUEST: i64 = -32600;
    pub(crate) const METHOD_NOT_FOUND: i64 = -32601;
    pub(crate) const INVALID_PARAMS: i64 = -32602;
    pub(crate) const SERVER_NOT_INITIALIZED: i64 = -32002;
    pub(crate) const REQUEST_CANCELLED: i64 = -32800;
    pub(crate) const CONTENT_MODIFIED: i64 = -32801;
    pub(crate) const REQUEST_FAILED: i64 = -32803;
}

/// What most editors can do. Positions are in UTF-16, and diagnostics are pushed.
fn usual_capabilities() -> Value {
    let all_kinds = json!({ "valueSet": Vec::from_iter(1..=25) });
    json!({
        "textDocument": {
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
            "rename": { "prepareSupport": true },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "completion": {
                "completionItem": { "snippetSupport": true, "documentationFormat": ["markdown"] },
                "completionItemKind": all_kinds,
            },
            "codeAction": {
                "isPreferredSupport": true,
                "codeActionLiteralSupport": {
                    "codeActionKind": { "valueSet": ["quickfix", "refactor"] },
                },
            },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": all_kinds },
        },
        "workspace": {
            "symbol": { "symbolKind": all_kinds },
            "workspaceEdit": {
                "documentChanges": true,
                "resourceOperations": ["create", "rename"],
            },
        },
    })
}

pub(crate) struct Client {
    pub(crate) process: Child,
    pub(crate) folder: Folder,
    /// What the server answered to `initialize`.
    pub(crate) server_capabilities: Value,
    /// The answer to give to `workspace/configuration`.
    pub(crate) settings: Value,
    /// The answer to give to `workspace/applyEdit`. The test itself applies the edit.
    pub(crate) applies_edits: bool,
    /// Every request and notification that the server has sent.
    pub(crate) received: Vec<Value>,
    /// The `$0`s of the fixture, in order.
    markers: Vec<Marker>,
    /// The open files, by name.
    buffers: BTreeMap<String, Buffer>,
    /// Whether the end of the first progress bar has been waited for.
    has_loaded: bool,
    inbox: Receiver<Value>,
    last_id: i64,
}

struct Marker {
    file: String,
    position: Value,
}

impl Client {
    /// Writes the fixture to a folder, starts a server there, and opens each file that has a `$0`.
    pub(crate) fn start(fixture: &str) -> Client {
        Client::start_with(fixture, json!({}))
    }

    /// Like [`Client::start`], with `capabilities` merged into the usual ones.
    ///
    /// A capability that is given as `null` is turned off.
    pub(crate) fn start_with_capabilities(fixture: &str, capabilities: Value) -> Client {
        Client::start_with(fixture, json!({ "capabilities": capabilities }))
    }

    /// Like [`Client::start`], with these capabilities and none of the usual ones.
    pub(crate) fn start_with_only(fixture: &str, capabilities: Value) -> Client {
        let mut client = Client::spawn(Folder::new(fixture));
        client.shake_hands(json!({ "rootUri": client.uri(""), "capabilities": capabilities }));
        client.open_marked_files(fixture);
        client
    }

    /// Like [`Client::start`], with `extra_params` merged into the parameters of `initialize`.
    pub(crate) fn start_with(fixture: &str, extra_params: Value) -> Client {
        let mut client = Client::start_in(Folder::new(fixture), extra_params);
        client.open_marked_files(fixture);
        client
    }

    fn open_marked_files(&mut self, fixture: &str) {
        for file in fixture_files(fixture) {
            for &offset in &file.markers {
                let position = position_after(&file.text[..offset]);
                self.markers.push(Marker { file: file.path.clone(), position });
            }
            if !file.markers.is_empty() {
                self.open(&file.path);
            }
        }
    }

    /// Starts a server in a folder that is written already, and opens nothing.
    pub(crate) fn start_in(folder: Folder, extra_params: Value) -> Client {
        let mut client = Client::spawn(folder);
        client.initialize(extra_params);
        client
    }

    /// A server that is not yet initialized.
    pub(crate) fn spawn(folder: Folder) -> Client {
        let command = folder.command(&["--stdio"]);
        Client::spawn_command(folder, command)
    }

    /// Like [`Client::spawn`], for a test that sets the server's environment or its stderr.
    pub(crate) fn spawn_command(folder: Folder, mut command: Command) -> Client {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let inbox = read_in_background(process.stdout.take().unwrap());
        Client {
            process,
            folder,
            server_capabilities: Value::Null,
            settings: Value::Null,
            applies_edits: true,
            received: Vec::new(),
            markers: Vec::new(),
            buffers: BTreeMap::new(),
            has_loaded: false,
            inbox,
            last_id: 0,
        }
    }

    /// Sends `initialize`, with `extra_params` merged in, and then `initialized`.
    pub(crate) fn initialize(&mut self, extra_params: Value) {
        let mut params = json!({ "rootUri": self.uri(""), "capabilities": usual_capabilities() });
        merge(&mut params, extra_params);
        self.shake_hands(params);
    }

    fn shake_hands(&mut self, params: Value) {
        self.server_capabilities = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        self.folder.uri(name)
    }

    /// The parameters `{"textDocument": {"uri": ...}}`, with `extra_params` merged in.
    pub(crate) fn document(&self, name: &str, extra_params: Value) -> Value {
        let mut params = json!({ "textDocument": { "uri": self.uri(name) } });
        merge(&mut params, extra_params);
        params
    }

    fn stdin(&mut self) -> &mut ChildStdin {
        self.process.stdin.as_mut().unwrap()
    }

    /// Writes to the server without any framing.
    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        self.stdin().write_all(bytes).unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        framing::write_message(self.stdin(), &message).unwrap();
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Sends a request without waiting for the reply, and returns its id.
    pub(crate) fn begin(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    /// Returns the result, or else the error object.
    pub(crate) fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.begin(method, params);
        let mut reply = self.wait_for(|message| is_reply(message) && message["id"] == id);
        match reply.get("error") {
            Some(error) => Err(error.clone()),
            None => Ok(reply["result"].take()),
        }
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    /// Sends a request about the cursor.
    ///
    /// Its `position` is the first `$0`, and its `range` goes from there to the last `$0`.
    pub(crate) fn try_at(&mut self, method: &str, extra_params: Value) -> Result<Value, Value> {
        let first = self.markers.first().expect("the fixture has a `$0`");
        let last = self.markers.last().unwrap();
        let place = json!({
            "position": first.position,
            "range": { "start": first.position, "end": last.position },
        });
        let mut params = self.document(&first.file, place);
        merge(&mut params, extra_params);
        self.try_request(method, params)
    }

    /// Like [`Client::try_at`], for a request that must succeed.
    pub(crate) fn at(&mut self, method: &str, extra_params: Value) -> Value {
        self.try_at(method, extra_params).unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    /// The code actions of one kind at the cursor.
    pub(crate) fn actions_of_kind(&mut self, kind: &str) -> Vec<Value> {
        let context = json!({ "diagnostics": [], "only": [kind] });
        let actions = self.at("textDocument/codeAction", json!({ "context": context }));
        elements(&actions).to_vec()
    }

    /// Waits for the server's next message. Answers it if it is a request.
    pub(crate) fn next_message(&mut self) -> Value {
        let message = match self.inbox.recv_timeout(TIMEOUT) {
            Ok(message) => message,
            Err(error) => {
                let latest = &self.received[self.received.len().saturating_sub(3)..];
                panic!("{error}; the last messages: {latest:#?}");
            }
        };
        if is_reply(&message) {
            return message;
        }
        if let Some(id) = message.get("id") {
            let result = match message["method"].as_str() {
                Some("workspace/configuration") => json!([self.settings]),
                Some("window/showDocument") => json!({ "success": true }),
                Some("workspace/applyEdit") => json!({ "applied": self.applies_edits }),
                _ => Value::Null,
            };
            self.send(json!({ "id": id, "result": result }));
        }
        self.received.push(message.clone());
        message
    }

    /// Handles the server's messages until one is `wanted`, and returns that one.
    pub(crate) fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.next_message();
            if wanted(&message) {
                return message;
            }
        }
    }

    /// Takes the server's first message with this method out of `received`, waiting if there is
    /// none yet. Returns its parameters.
    pub(crate) fn expect(&mut self, method: &str) -> Value {
        loop {
            let index = self.received.iter().position(|message| message["method"] == method);
            if let Some(index) = index {
                return self.received.remove(index)["params"].take();
            }
            self.next_message();
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // The server may have ended already.
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// A blocking read has no time limit, so a thread reads, and the test waits on a channel.
fn read_in_background(stdout: ChildStdout) -> Receiver<Value> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut stdout = BufReader::new(stdout);
        while let Some(message) = framing::read_message(&mut stdout) {
            let _ = sender.send(message.expect("stdout holds only protocol"));
        }
    });
    receiver
}
