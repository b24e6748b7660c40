//! A small LSP client that times a server from outside.
//!
//! The figures must leave out the client's own work. So messages are encoded into an outbox before
//! the clock starts, and the time of an answer is noted before it is decoded.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Child, ChildStdin, ChildStdout, Command, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::{Value, json};
use url::Url;

use super::process::Usage;

const PATIENCE: Duration = Duration::from_secs(300);
/// A server that uses no CPU time for this long counts as idle.
const QUIET_PERIOD: Duration = Duration::from_millis(300);
/// LSP's number for the severity of an error.
const ERROR_SEVERITY: u64 = 1;

pub(super) struct Client {
    server: Child,
    input: ChildStdin,
    inbox: Receiver<Frame>,
    /// Encoded messages, which go out with the next request or wait.
    outbox: Vec<u8>,
    last_id: u64,
    last_version: u64,
    files_with_errors: FilesWithErrors,
}

/// The files whose last diagnostics held an error, and when each got its first.
pub(super) type FilesWithErrors = HashMap<Url, Instant>;

pub(super) struct Answer {
    pub(super) result: Value,
    /// From sending the outbox until the answer arrived.
    pub(super) time: Duration,
}

/// A message from the server, not yet decoded.
struct Frame {
    arrival: Instant,
    body: Vec<u8>,
}

impl Client {
    /// Starts and initialises a server, with `root` as its workspace.
    pub(super) fn start(command: &mut Command, root: &Path) -> Result<Self> {
        command.current_dir(root);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn().context("cannot start the server")?;
        let input = server.stdin.take().context("the server has no input")?;
        let output = server.stdout.take().context("the server has no output")?;
        let mut client = Self {
            server,
            input,
            inbox: read_in_background(output),
            outbox: Vec::new(),
            last_id: 0,
            last_version: 0,
            files_with_errors: HashMap::new(),
        };
        client.request("initialize", initialize_params(&uri(root)?))?;
        client.notify("initialized", json!({}));
        Ok(client)
    }

    pub(super) fn usage(&self) -> Usage {
        Usage::of(&self.server)
    }

    pub(super) fn files_with_errors(&self) -> &FilesWithErrors {
        &self.files_with_errors
    }

    pub(super) fn open(&mut self, file: &Url, language_id: &str, text: &str) {
        let document = json!({
            "uri": file.as_str(),
            "languageId": language_id,
            "version": self.last_version,
            "text": text,
        });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// `change` is one of LSP's `contentChanges`.
    pub(super) fn change(&mut self, file: &Url, change: Value) {
        self.last_version += 1;
        let document = json!({ "uri": file.as_str(), "version": self.last_version });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
    }

    pub(super) fn request(&mut self, method: &str, params: Value) -> Result<Answer> {
        self.last_id += 1;
        self.queue(json!({ "id": self.last_id, "method": method, "params": params }));
        let start = self.flush()?;
        loop {
            let frame = self.next_frame().with_context(|| format!("no answer to {method}"))?;
            let mut message = self.handle(&frame)?;
            if message["id"] == self.last_id && message["method"].is_null() {
                ensure!(message["error"].is_null(), "{method} failed: {}", message["error"]);
                let result = message["result"].take();
                return Ok(Answer { result, time: frame.arrival - start });
            }
        }
    }

    /// Sends the outbox, and returns the time until the files with errors are as wanted.
    pub(super) fn wait_for_errors(
        &mut self,
        is_wanted: impl Fn(&FilesWithErrors) -> bool,
    ) -> Result<Duration> {
        let start = self.flush()?;
        let mut end = start;
        while !is_wanted(&self.files_with_errors) {
            let frame = self.next_frame().context("the expected diagnostics did not come")?;
            self.handle(&frame)?;
            end = frame.arrival;
        }
        Ok(end - start)
    }

    /// Sends the outbox, and waits until the server has finished its background work.
    pub(super) fn wait_until_idle(&mut self) -> Result<()> {
        let start = self.flush()?;
        while self.cpu_ms_during(QUIET_PERIOD)? > 0.0 {
            ensure!(start.elapsed() < PATIENCE, "the server never goes idle");
        }
        Ok(())
    }

    /// Lets `period` pass, and returns the CPU time that the server used in it.
    pub(super) fn cpu_ms_during(&mut self, period: Duration) -> Result<f64> {
        let before = self.usage().coarse_cpu_ms()?;
        thread::sleep(period);
        while let Ok(frame) = self.inbox.try_recv() {
            self.handle(&frame)?;
        }
        Ok(self.usage().coarse_cpu_ms()? - before)
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.queue(json!({ "method": method, "params": params }));
    }

    fn queue(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        self.outbox.extend(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    /// Sends the outbox, and returns when the sending began.
    fn flush(&mut self) -> Result<Instant> {
        let start = Instant::now();
        self.input.write_all(&self.outbox).context("the server has exited")?;
        self.outbox.clear();
        Ok(start)
    }

    fn next_frame(&mut self) -> Result<Frame> {
        match self.inbox.recv_timeout(PATIENCE) {
            Ok(frame) => Ok(frame),
            Err(RecvTimeoutError::Timeout) => {
                bail!("the server was silent for {} s", PATIENCE.as_secs())
            }
            Err(RecvTimeoutError::Disconnected) => bail!("the server has exited"),
        }
    }

    /// Decodes a message, and does what any client must with it.
    fn handle(&mut self, frame: &Frame) -> Result<Value> {
        let message: Value = serde_json::from_slice(&frame.body)?;
        let is_request = message["method"].is_string() && !message["id"].is_null();
        if is_request {
            self.answer_with_nothing(&message)?;
        } else if message["method"] == "textDocument/publishDiagnostics" {
            self.note_diagnostics(&message["params"], frame.arrival)?;
        }
        Ok(message)
    }

    fn answer_with_nothing(&mut self, request: &Value) -> Result<()> {
        // A request for settings needs one answer for each item.
        let result = match request["params"]["items"].as_array() {
            Some(items) => Value::Array(vec![Value::Null; items.len()]),
            None => Value::Null,
        };
        self.queue(json!({ "id": request["id"], "result": result }));
        self.flush()?;
        Ok(())
    }

    fn note_diagnostics(&mut self, params: &Value, arrival: Instant) -> Result<()> {
        let file = Url::parse(params["uri"].as_str().context("diagnostics came for no file")?)?;
        let diagnostics = params["diagnostics"].as_array().context("diagnostics must be a list")?;
        if diagnostics.iter().any(|diagnostic| diagnostic["severity"] == ERROR_SEVERITY) {
            self.files_with_errors.entry(file).or_insert(arrival);
        } else {
            self.files_with_errors.remove(&file);
        }
        Ok(())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // Both fail only if the server is gone already.
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub(super) fn uri(path: &Path) -> Result<Url> {
    Url::from_file_path(path).map_err(|()| anyhow!("{} is not an absolute path", path.display()))
}

fn initialize_params(root: &Url) -> Value {
    json!({
        "rootUri": root.as_str(),
        "workspaceFolders": [{ "uri": root.as_str(), "name": "workload" }],
        "capabilities": {
            "textDocument": {
                "publishDiagnostics": { "relatedInformation": true, "versionSupport": true },
                "hover": { "contentFormat": ["markdown"] },
                "completion": { "completionItem": { "snippetSupport": true } },
            },
        },
    })
}

/// Reads on a thread of its own, so that each frame's time is noted as soon as it arrives.
fn read_in_background(output: ChildStdout) -> Receiver<Frame> {
    let (sender, inbox) = mpsc::channel();
    thread::spawn(move || {
        let mut output = BufReader::new(output);
        while let Some(body) = read_body(&mut output) {
            if sender.send(Frame { arrival: Instant::now(), body }).is_err() {
                break;
            }
        }
    });
    inbox
}

/// Reads one frame. The server's own reader is not used here: it also decodes the JSON, and this
/// program would have to compile the whole server to get it.
fn read_body(stream: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    for line in stream.lines() {
        let line = line.ok()?;
        // An empty line ends the headers.
        let Some((name, value)) = line.split_once(':') else { break };
        if name.eq_ignore_ascii_case("content-length") {
            length = value.trim().parse().ok();
        }
    }
    let mut body = vec![0; length?];
    stream.read_exact(&mut body).ok()?;
    Some(body)
}
