//! The scenarios. Each checks the server's answer, so that a wrong one cannot pass as a fast one.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use url::Url;

use super::{
    GOAL_FILES,
    client::{Client, uri},
    figures::{Metric, Samples, Subject, median},
    workload::{Design, Edition, Language},
};
use crate::shell::Run;

/// Even, so that a file which is broken and mended in turn ends as it began.
const REPEATS: usize = 10;
const PORT_EDITS: usize = 4;
const SESSION_FILES: usize = 50;
const IDLE_PERIOD: Duration = Duration::from_secs(5);

pub(super) struct Bench {
    pub(super) program: PathBuf,
    pub(super) language: Language,
}

/// A file whose errors are turned on and off.
struct Document {
    uri: Url,
    sound: String,
    /// Where a letter makes a mistake.
    weak_spot: usize,
    is_broken: bool,
    edits: usize,
}

impl Document {
    fn new(path: &Path, marked: &str) -> Result<Self> {
        let sound = fs::read_to_string(path)?;
        Ok(Self {
            uri: uri(path)?,
            weak_spot: offset(&sound, marked)?,
            sound,
            is_broken: false,
            edits: 0,
        })
    }

    /// Each mistake and each text is new, so that no cache has seen it.
    fn toggle(&mut self) -> String {
        self.is_broken = !self.is_broken;
        self.edits += 1;
        let (before, after) = self.sound.split_at(self.weak_spot);
        let mistake = if self.is_broken { format!("typo{}_", self.edits) } else { String::new() };
        format!("{before}{mistake}{after}// {}\n", self.edits)
    }

    /// Sends the whole text, since the peer takes nothing else.
    fn edit(&mut self, client: &mut Client) {
        let text = self.toggle();
        client.change(&self.uri, json!({ "text": text }));
    }

    /// Types or deletes one letter.
    fn keystroke(&mut self, client: &mut Client) {
        let (deleted, typed) = if self.is_broken { (1, "") } else { (0, "x") };
        let [start, end] = [0, deleted].map(|ahead| position(&self.sound, self.weak_spot + ahead));
        self.is_broken = !self.is_broken;
        client.change(&self.uri, json!({ "range": { "start": start, "end": end }, "text": typed }));
    }

    fn diagnostics(&self, client: &mut Client) -> Result<Duration> {
        client.wait_for_errors(|broken| broken.contains_key(&self.uri) == self.is_broken)
    }

    fn params(&self, marked: &str) -> Result<Value> {
        let position = position(&self.sound, offset(&self.sound, marked)?);
        Ok(json!({ "textDocument": { "uri": self.uri.as_str() }, "position": position }))
    }

    /// The median time of a request that follows an edit at once, and whose answer must mention `expected`.
    fn ask_after_edits(
        &mut self,
        client: &mut Client,
        method: &str,
        marked: &str,
        expected: &str,
    ) -> Result<f64> {
        repeat(REPEATS, || {
            self.edit(client);
            let (answer, time) = client.request(method, self.params(marked)?)?;
            ensure!(
                answer.to_string().contains(expected),
                "{method} should mention `{expected}`, but gave {answer}"
            );
            self.diagnostics(client).map(|_| time)
        })
    }
}

impl Bench {
    pub(super) fn measure(&self, subject: Subject) -> Result<Samples> {
        let Language::Virdant(edition) = self.language else {
            return self.editing(&Design::tree(self.language, GOAL_FILES)?);
        };
        match subject {
            Subject::Files(files) => {
                let design = Design::tree(self.language, files)?;
                Ok([
                    self.command_line(&design)?,
                    self.editing(&design)?,
                    self.common_port(edition, files)?,
                ]
                .concat())
            }
            Subject::Module(lines) => self.single_file(&Design::long_module(edition, lines)?),
            Subject::LongFile => self.single_file(&Design::long_file(self.language)?),
            Subject::Session(edits) => self.long_session(edits),
            Subject::Peer => unreachable!("the peer does not speak Virdant"),
        }
    }

    fn serve(&self, design: &Design, document: &Document, text: &str) -> Result<Client> {
        let (arguments, language) = match self.language {
            Language::Virdant(_) => (&["--stdio"][..], "virdant"),
            Language::Veryl => (&[][..], "veryl"),
        };
        let mut client = Client::start(Command::new(&self.program).args(arguments), design.root())?;
        client.open(&document.uri, language, text);
        Ok(client)
    }

    fn last_file(&self, design: &Design) -> Result<Document> {
        Document::new(&design.files[design.files.len() - 1], self.language.marked_literal())
    }

    fn command_line(&self, design: &Design) -> Result<Samples> {
        let time = |arguments: &[&str]| {
            let start = Instant::now();
            let output =
                Command::new(&self.program).args(arguments).current_dir(design.root()).output()?;
            let elapsed = milliseconds(start.elapsed());
            let report =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            ensure!(output.status.success(), "`{}` failed:\n{report}", arguments.join(" "));
            Ok(elapsed)
        };
        // Leaves the binary in the page cache.
        Command::new(&self.program).arg("--version").read()?;
        let samples = vec![
            (Metric::Check, time(&["check", "--deny-warnings"])?),
            (Metric::Build, time(&["build"])?),
        ];
        let output = design.root().join("build");
        ensure!(
            fs::read_dir(&output)?.count() >= design.files.len(),
            "`build` left out some files"
        );
        fs::remove_dir_all(output)?;
        Ok(samples)
    }

    /// Opens a leaf of the tree that has a mistake, and edits it at once, while the rest may still be loading.
    fn editing(&self, design: &Design) -> Result<Samples> {
        let mut leaf = self.last_file(design)?;
        let text = leaf.toggle();
        fs::write(&design.files[design.files.len() - 1], &text)?;
        // A mistake in a file that is never opened shows that the server checks those too.
        let mut closed = Document::new(&design.files[0], self.language.marked_literal())?;
        fs::write(&design.files[0], closed.toggle())?;

        let start = Instant::now();
        let client = &mut self.serve(design, &leaf, &text)?;
        leaf.diagnostics(client)?;
        let first_diagnostic = milliseconds(client.broken_since(&leaf.uri)? - start);
        let edit = repeat(REPEATS, || {
            leaf.edit(client);
            leaf.diagnostics(client)
        })?;
        let is_ours = self.language != Language::Veryl;
        let its_type = if is_ours { "Word[8]" } else { "logic<8>" };
        let hover = leaf.ask_after_edits(client, "textDocument/hover", "ti$0cks[0]", its_type)?;
        if is_ours {
            closed.diagnostics(client)?;
        }
        client.settle()?;
        let mut samples = vec![
            (Metric::Lines, design.lines as f64),
            (Metric::Start, first_diagnostic),
            (Metric::Edit, edit),
            (Metric::Hover, hover),
            (Metric::PeakMemory, client.memory("VmHWM")?),
        ];
        if is_ours {
            let completion =
                leaf.ask_after_edits(client, "textDocument/completion", "u0.$0clock", "flush")?;
            samples.push((Metric::Completion, completion));
        }
        Ok(samples)
    }

    fn common_port(&self, edition: Edition, files: usize) -> Result<Samples> {
        const PORT: &str = "incoming $0data";
        let design = Design::tree_with_common_module(edition, files)?;
        let mut common = Document::new(&design.files[files], PORT)?;
        let client = &mut self.serve(&design, &common, &common.sound)?;
        client.settle()?;
        let mut params = common.params(PORT)?;
        params["context"] = json!({ "includeDeclaration": false });
        let references = repeat(REPEATS, || {
            let (answer, time) = client.request("textDocument/references", params.clone())?;
            let found = answer.as_array().map_or(0, Vec::len);
            ensure!(
                found == files + 1,
                "the port has {} references, but the server found {found}",
                files + 1
            );
            Ok(time)
        })?;
        let port_edit = repeat(PORT_EDITS, || {
            common.keystroke(client);
            client.wait_for_errors(|broken| {
                broken.len() == if common.is_broken { files + 1 } else { 0 }
            })
        })?;
        Ok(vec![(Metric::References, references), (Metric::PortEdit, port_edit)])
    }

    fn single_file(&self, design: &Design) -> Result<Samples> {
        let mut samples = self.command_line(design)?;
        let mut document = self.last_file(design)?;
        let client = &mut self.serve(design, &document, &document.sound)?;
        client.settle()?;
        let typing = repeat(REPEATS, || {
            document.keystroke(client);
            document.diagnostics(client)
        })?;
        samples.extend([(Metric::Lines, design.lines as f64), (Metric::Typing, typing)]);
        samples.push((Metric::PeakMemory, client.memory("VmHWM")?));
        Ok(samples)
    }

    fn long_session(&self, edits: usize) -> Result<Samples> {
        let design = Design::tree(self.language, SESSION_FILES)?;
        let mut leaf = self.last_file(&design)?;
        let client = &mut self.serve(&design, &leaf, &leaf.sound)?;
        let mut memory_after = |count: usize| {
            for _ in 0..count {
                leaf.edit(client);
                leaf.diagnostics(client)?;
            }
            client.settle()?;
            client.memory("VmRSS")
        };
        let (early, late) = (memory_after(edits / 10)?, memory_after(edits - edits / 10)?);
        let idle = client.cpu_milliseconds_in(IDLE_PERIOD)?;
        Ok(vec![(Metric::EarlyMemory, early), (Metric::LateMemory, late), (Metric::IdleCpu, idle)])
    }
}

/// The median of `count` times, in milliseconds.
fn repeat(count: usize, mut time: impl FnMut() -> Result<Duration>) -> Result<f64> {
    (0..count).map(|_| time().map(milliseconds)).collect::<Result<_>>().map(median)
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// Where the `$0` of `marked` first lies in `text`.
fn offset(text: &str, marked: &str) -> Result<usize> {
    let (before, after) = marked.split_once("$0").context("no `$0` marks the place")?;
    Ok(text
        .find(&[before, after].concat())
        .with_context(|| format!("the design has no `{marked}`"))?
        + before.len())
}

/// The designs are ASCII, so a byte is a column.
fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    json!({ "line": before.matches('\n').count(), "character": before.rsplit('\n').next().map_or(0, str::len) })
}
