//! A small LSP client that times a server from outside.
//!
//! Messages are encoded before the clock starts and stamped before they are decoded, so the figures leave out the
//! client's own work.

use std::{
    collections::HashMap,
    fs,
    io::{BufRead, BufReader, Write},
    path::Path,
    process::{Child, ChildStdin, Command, Stdio},
    sync::mpsc::{self, Receiver, RecvTimeoutError},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::{Value, json};
use url::Url;

const PATIENCE: Duration = Duration::from_secs(300);
const QUIET_PERIOD: Duration = Duration::from_millis(300);
/// Linux reports CPU time in hundredths of a second, whatever the kernel's own tick.
const MILLISECONDS_PER_TICK: f64 = 10.0;

pub(super) struct Client {
    server: Child,
    input: ChildStdin,
    inbox: Receiver<(Instant, Vec<u8>)>,
    outbox: Vec<u8>,
    last_id: u64,
    version: u64,
    /// The files whose last diagnostics held an error, and since when.
    broken: HashMap<Url, Instant>,
}

impl Client {
    pub(super) fn start(command: &mut Command, root: &Path) -> Result<Self> {
        command
            .current_dir(root)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = command.spawn().context("cannot start the server")?;
        let (input, output) =
            server.stdin.take().zip(server.stdout.take()).context("the server has no pipes")?;
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || {
            let mut output = BufReader::new(output);
            while read_frame(&mut output)
                .is_some_and(|body| sender.send((Instant::now(), body)).is_ok())
            {}
        });
        let (outbox, broken) = (Vec::new(), HashMap::new());
        let mut client = Self { server, input, inbox, outbox, last_id: 0, version: 0, broken };
        let root = uri(root)?;
        let capabilities = json!({ "textDocument": {
            "publishDiagnostics": { "relatedInformation": true, "versionSupport": true },
            "hover": { "contentFormat": ["markdown"] },
            "completion": { "completionItem": { "snippetSupport": true } },
        } });
        let folders = json!([{ "uri": root.as_str(), "name": "workload" }]);
        let params = json!({ "rootUri": root.as_str(), "workspaceFolders": folders, "capabilities": capabilities });
        client.request("initialize", params)?;
        client.notify("initialized", json!({}));
        Ok(client)
    }

    /// Queues a notification, which goes out with the next request or wait.
    fn notify(&mut self, method: &str, params: Value) {
        self.queue(json!({ "method": method, "params": params }));
    }

    pub(super) fn open(&mut self, file: &Url, language: &str, text: &str) {
        let document = json!({ "uri": file.as_str(), "languageId": language, "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub(super) fn change(&mut self, file: &Url, change: Value) {
        self.version += 1;
        let document = json!({ "uri": file.as_str(), "version": self.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// Returns the result, and the time from sending all that is queued.
    pub(super) fn request(&mut self, method: &str, params: Value) -> Result<(Value, Duration)> {
        self.last_id += 1;
        self.queue(json!({ "id": self.last_id, "method": method, "params": params }));
        let start = self.flush()?;
        loop {
            let (arrival, mut message) =
                self.receive().with_context(|| format!("no answer to {method}"))?;
            if message["id"] == self.last_id && message["method"].is_null() {
                ensure!(message["error"].is_null(), "{method} failed: {}", message["error"]);
                return Ok((message["result"].take(), arrival - start));
            }
        }
    }

    /// Sends what is queued, and returns the time until the set of files with errors is as `wanted`.
    pub(super) fn wait_for_errors(
        &mut self,
        wanted: impl Fn(&HashMap<Url, Instant>) -> bool,
    ) -> Result<Duration> {
        let start = self.flush()?;
        let mut end = start;
        while !wanted(&self.broken) {
            end = self.receive().context("the expected diagnostics did not come")?.0;
        }
        Ok(end - start)
    }

    pub(super) fn broken_since(&self, file: &Url) -> Result<Instant> {
        self.broken.get(file).copied().with_context(|| format!("{file} has no error"))
    }

    /// Waits until the server has finished its background work.
    pub(super) fn settle(&mut self) -> Result<()> {
        let start = self.flush()?;
        while self.cpu_milliseconds_in(QUIET_PERIOD)? > 0.0 {
            ensure!(start.elapsed() < PATIENCE, "the server never goes idle");
        }
        Ok(())
    }

    pub(super) fn cpu_milliseconds_in(&mut self, period: Duration) -> Result<f64> {
        let before = self.cpu_ticks()?;
        thread::sleep(period);
        while let Ok((arrival, body)) = self.inbox.try_recv() {
            self.handle(arrival, &body)?;
        }
        Ok((self.cpu_ticks()? - before) * MILLISECONDS_PER_TICK)
    }

    fn cpu_ticks(&self) -> Result<f64> {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.server.id()))?;
        let after_name = stat.rsplit(')').next().unwrap_or_default();
        let user_and_system = after_name.split_whitespace().skip(11).take(2);
        user_and_system.map(|ticks| Ok(ticks.parse::<f64>()?)).sum()
    }

    /// A figure of the kernel's, such as `VmHWM`, in MiB.
    pub(super) fn memory(&self, field: &str) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.server.id()))?;
        let kibibytes =
            status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1));
        Ok(kibibytes.context("the server has exited")?.parse::<f64>()? / 1024.0)
    }

    fn queue(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        self.outbox.extend(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    fn flush(&mut self) -> Result<Instant> {
        let start = Instant::now();
        self.input.write_all(&self.outbox).context("the server has exited")?;
        self.outbox.clear();
        Ok(start)
    }

    fn receive(&mut self) -> Result<(Instant, Value)> {
        match self.inbox.recv_timeout(PATIENCE) {
            Ok((arrival, body)) => Ok((arrival, self.handle(arrival, &body)?)),
            Err(RecvTimeoutError::Timeout) => {
                bail!("the server was silent for {} s", PATIENCE.as_secs())
            }
            Err(RecvTimeoutError::Disconnected) => bail!("the server has exited"),
        }
    }

    fn handle(&mut self, arrival: Instant, body: &[u8]) -> Result<Value> {
        let message: Value = serde_json::from_slice(body)?;
        let params = &message["params"];
        if message["method"] == "textDocument/publishDiagnostics" {
            let file = Url::parse(params["uri"].as_str().unwrap_or_default())?;
            let has_error = params["diagnostics"]
                .as_array()
                .into_iter()
                .flatten()
                .any(|found| found["severity"] == 1);
            if has_error {
                self.broken.entry(file).or_insert(arrival);
            } else {
                self.broken.remove(&file);
            }
        } else if message["method"].is_string() && !message["id"].is_null() {
            let settings = params["items"].as_array().map(|items| vec![Value::Null; items.len()]);
            self.queue(json!({ "id": message["id"], "result": settings }));
            self.flush()?;
        }
        Ok(message)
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

fn read_frame(stream: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    for line in stream.lines() {
        match line.ok()?.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = value.trim().parse().ok()
            }
            Some(_) => {}
            None => break,
        }
    }
    let mut body = vec![0; length?];
    stream.read_exact(&mut body).ok().map(|()| body)
}
