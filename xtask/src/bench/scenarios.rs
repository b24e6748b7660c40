//! What is done to a server to get each figure.
//!
//! Each scenario checks the server's answers, so that a wrong one cannot pass as a fast one.

use std::{
    fs,
    path::PathBuf,
    process::Command,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::{
    GOAL_FILES,
    client::Client,
    document::Document,
    figures::{Metric, Samples, Subject, median},
    workload::{CommonFile, Design, Edition, Language},
};
use crate::shell::Run;

/// How many times a run repeats an edit or a request. It is even, so that a file whose mistake is
/// made and removed in turn ends as it began.
const REPEATS: usize = 10;
/// The same for an edit that makes the server check every file again.
const PORT_EDITS: usize = 4;
/// The same for an edit after which the benchmark must wait for the server to go idle.
const SHARED_FILE_EDITS: usize = 3;
const SESSION_FILES: usize = 50;
const IDLE_PERIOD: Duration = Duration::from_secs(5);
/// The port of the common module that every file drives.
const COMMON_PORT: &str = "incoming $0data";

/// A server to be measured.
pub(super) struct Bench {
    pub(super) program: PathBuf,
    pub(super) language: Language,
}

/// A request about a place in a document.
struct Question {
    method: &'static str,
    /// The text around the place, with `$0` at the place.
    marked: &'static str,
    /// What a right answer must mention.
    expected: &'static str,
}

impl Bench {
    pub(super) fn measure(&self, subject: Subject) -> Result<Samples> {
        let samples = match self.language {
            Language::Virdant(edition) => self.measure_virdant(edition, subject),
            Language::Veryl => self.editing(&Design::tree(Language::Veryl, GOAL_FILES)?),
        };
        samples.with_context(|| format!("cannot measure {} on {subject}", self.program.display()))
    }

    fn measure_virdant(&self, edition: Edition, subject: Subject) -> Result<Samples> {
        match subject {
            Subject::Files(files) => {
                let design = Design::tree(self.language, files)?;
                let mut samples = self.command_line(&design)?;
                samples.extend(self.editing(&design)?);
                samples.extend(self.common_port(edition, files)?);
                Ok(samples)
            }
            Subject::Module(lines) => self.single_file(&Design::long_module(edition, lines)?),
            Subject::LongFile => self.single_file(&Design::long_file(self.language)?),
            Subject::SharedFile(importers) => self.shared_file(edition, importers),
            Subject::Session(edits) => self.long_session(edits),
            Subject::Peer => unreachable!("the peer does not speak Virdant"),
        }
    }

    /// Starts the server, and opens a document with this text.
    fn serve(&self, design: &Design, document: &Document, text: &str) -> Result<Client> {
        let mut command = Command::new(&self.program);
        if self.language != Language::Veryl {
            command.arg("--stdio");
        }
        let mut client = Client::start(&mut command, design.root())?;
        client.open(&document.uri, self.language.id(), text);
        Ok(client)
    }

    fn command_line(&self, design: &Design) -> Result<Samples> {
        // This leaves the binary in the page cache.
        Command::new(&self.program).arg("--version").read()?;
        let check = self.time_command(design, &["check", "--deny-warnings"])?;
        let build = self.time_command(design, &["build"])?;

        let output = design.root().join("build");
        let written = fs::read_dir(&output)?.count();
        ensure!(written >= design.file_count(), "`build` left out some files");
        fs::remove_dir_all(output)?;
        Ok(vec![(Metric::Check, check), (Metric::Build, build)])
    }

    fn time_command(&self, design: &Design, arguments: &[&str]) -> Result<f64> {
        let mut command = Command::new(&self.program);
        command.args(arguments).current_dir(design.root());
        let start = Instant::now();
        let output = command.output()?;
        let elapsed = start.elapsed();
        ensure!(
            output.status.success(),
            "`{}` failed:\n{}{}",
            arguments.join(" "),
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(milliseconds(elapsed))
    }

    /// Opens a leaf of the tree that has a mistake, and edits it at once, while the rest may still
    /// be loading. This is the one scenario that the peer runs too.
    fn editing(&self, design: &Design) -> Result<Samples> {
        let is_ours = self.language != Language::Veryl;
        let mut leaf = Document::read(design.last_file(), self.language.marked_literal())?;
        let text = leaf.toggle_on_disk()?;
        // A mistake in a file that is never opened shows that the server checks those too.
        let mut closed = Document::read(design.first_file(), self.language.marked_literal())?;
        closed.toggle_on_disk()?;

        let start = Instant::now();
        let client = &mut self.serve(design, &leaf, &text)?;
        leaf.wait_for_diagnostics(client)?;
        let first_diagnostic = client.files_with_errors()[&leaf.uri] - start;

        let edit = median_ms(REPEATS, || {
            leaf.toggle_by_new_text(client);
            leaf.wait_for_diagnostics(client)
        })?;
        let hover = Question {
            method: "textDocument/hover",
            marked: "ti$0cks[0]",
            expected: if is_ours { "Word[8]" } else { "logic<8>" },
        };
        let hover = ask_after_edits(client, &mut leaf, &hover)?;

        if is_ours {
            closed.wait_for_diagnostics(client)?;
        }
        client.wait_until_idle()?;
        let mut samples = vec![
            (Metric::Lines, design.lines() as f64),
            (Metric::Start, milliseconds(first_diagnostic)),
            (Metric::Edit, edit),
            (Metric::Hover, hover),
            (Metric::PeakMemory, client.usage().peak_resident_mib()?),
        ];
        if is_ours {
            let completion = Question {
                method: "textDocument/completion",
                marked: "u0.$0clock",
                expected: "flush",
            };
            samples.push((Metric::Completion, ask_after_edits(client, &mut leaf, &completion)?));
        }
        Ok(samples)
    }

    /// Finds the references to a port that every file uses, and then renames it by typing.
    fn common_port(&self, edition: Edition, importers: usize) -> Result<Samples> {
        let design = Design::tree_with_common_file(&CommonFile::new(edition), importers)?;
        let mut common = Document::read(design.last_file(), COMMON_PORT)?;
        let client = &mut self.serve(&design, &common, &common.valid_text)?;
        client.wait_until_idle()?;
        // Each importer uses the port once, and so does the common file itself.
        let users = importers + 1;

        let mut params = common.params_at(COMMON_PORT)?;
        params["context"] = json!({ "includeDeclaration": false });
        let references = median_ms(REPEATS, || {
            let answer = client.request("textDocument/references", params.clone())?;
            let count = answer.result.as_array().map_or(0, Vec::len);
            ensure!(count == users, "the port has {users} references, but the server gave {count}");
            Ok(answer.time)
        })?;

        let port_edit = median_ms(PORT_EDITS, || {
            common.toggle_by_keystroke(client);
            let expected = if common.has_mistake { users } else { 0 };
            client.wait_for_errors(|files| files.len() == expected)
        })?;
        Ok(vec![(Metric::References, references), (Metric::PortEdit, port_edit)])
    }

    /// Makes edits that change nothing for the files that import the edited one.
    ///
    /// Each should cost about as much as an edit in a body. One that costs several times as much
    /// has made the server check the importers again.
    fn shared_file(&self, edition: Edition, importers: usize) -> Result<Samples> {
        let mut file = CommonFile::new(edition);
        file.unused_module = Some("Unused".to_owned());
        let design = Design::tree_with_common_file(&file, importers)?;
        let document = Document::read(design.last_file(), COMMON_PORT)?;
        let mut client = self.serve(&design, &document, &document.valid_text)?;
        // The answer comes once all files are known.
        client.request("workspace/symbol", json!({ "query": "Relay" }))?;
        client.wait_until_idle()?;

        let mut shared = SharedFile { client, document, file };
        let first_edit = shared.cpu_ms_of(CommonFile::edit_body)?;
        Ok(vec![
            (Metric::FirstEdit, first_edit),
            (Metric::BodyEdit, shared.median_cpu_ms_of(CommonFile::edit_body)?),
            (Metric::ItemNameEdit, shared.median_cpu_ms_of(CommonFile::lengthen_unused_name)?),
            (Metric::NewItem, shared.median_cpu_ms_of(CommonFile::add_module_at_top)?),
        ])
    }

    /// Types in a design that is one long file.
    fn single_file(&self, design: &Design) -> Result<Samples> {
        let mut samples = self.command_line(design)?;
        let mut document = Document::read(design.last_file(), self.language.marked_literal())?;
        let client = &mut self.serve(design, &document, &document.valid_text)?;
        client.wait_until_idle()?;
        let typing = median_ms(REPEATS, || {
            document.toggle_by_keystroke(client);
            document.wait_for_diagnostics(client)
        })?;
        samples.push((Metric::Lines, design.lines() as f64));
        samples.push((Metric::Typing, typing));
        samples.push((Metric::PeakMemory, client.usage().peak_resident_mib()?));
        Ok(samples)
    }

    /// Shows whether memory grows with the number of edits, and whether an idle server does work.
    fn long_session(&self, edits: usize) -> Result<Samples> {
        let design = Design::tree(self.language, SESSION_FILES)?;
        let mut leaf = Document::read(design.last_file(), self.language.marked_literal())?;
        let client = &mut self.serve(&design, &leaf, &leaf.valid_text)?;
        let early_edits = edits / 10;
        let early_memory = memory_after_edits(client, &mut leaf, early_edits)?;
        let late_memory = memory_after_edits(client, &mut leaf, edits - early_edits)?;
        Ok(vec![
            (Metric::EarlyMemory, early_memory),
            (Metric::LateMemory, late_memory),
            (Metric::IdleCpu, client.cpu_ms_during(IDLE_PERIOD)?),
        ])
    }
}

/// The common file, open in a server that is idle.
struct SharedFile {
    client: Client,
    document: Document,
    file: CommonFile,
}

impl SharedFile {
    fn median_cpu_ms_of(&mut self, edit: fn(&mut CommonFile)) -> Result<f64> {
        let mut costs = Vec::new();
        for _ in 0..SHARED_FILE_EDITS {
            costs.push(self.cpu_ms_of(edit)?);
        }
        Ok(median(costs))
    }

    /// The CPU time that the server uses from an edit until it is idle again. The time until the
    /// next diagnostics would miss the work in the other files, for which it sends nothing.
    fn cpu_ms_of(&mut self, edit: fn(&mut CommonFile)) -> Result<f64> {
        edit(&mut self.file);
        let before = self.client.usage().precise_cpu_ms()?;
        self.client.change(&self.document.uri, json!({ "text": self.file.text() }));
        self.client.wait_until_idle()?;
        let used = self.client.usage().precise_cpu_ms()? - before;
        self.check_server_is_up_to_date()?;
        Ok(used)
    }

    fn check_server_is_up_to_date(&mut self) -> Result<()> {
        let params = json!({ "textDocument": { "uri": self.document.uri.as_str() } });
        let outline = self.client.request("textDocument/documentSymbol", params)?.result;
        let outline = outline.to_string();
        for name in self.file.empty_modules() {
            ensure!(outline.contains(&name), "the outline lacks `{name}`: {outline}");
        }
        ensure!(self.client.files_with_errors().is_empty(), "a harmless edit caused errors");
        Ok(())
    }
}

/// The median time of a request that follows an edit at once.
fn ask_after_edits(
    client: &mut Client,
    document: &mut Document,
    question: &Question,
) -> Result<f64> {
    let Question { method, marked, expected } = question;
    median_ms(REPEATS, || {
        document.toggle_by_new_text(client);
        let answer = client.request(method, document.params_at(marked)?)?;
        let text = answer.result.to_string();
        ensure!(text.contains(expected), "{method} should mention `{expected}`, but gave {text}");
        document.wait_for_diagnostics(client)?;
        Ok(answer.time)
    })
}

fn memory_after_edits(client: &mut Client, document: &mut Document, edits: usize) -> Result<f64> {
    for _ in 0..edits {
        document.toggle_by_new_text(client);
        document.wait_for_diagnostics(client)?;
    }
    client.wait_until_idle()?;
    client.usage().resident_mib()
}

/// Runs `timed` several times, and returns the median of the times that it reports.
fn median_ms(count: usize, mut timed: impl FnMut() -> Result<Duration>) -> Result<f64> {
    let mut times = Vec::new();
    for _ in 0..count {
        times.push(milliseconds(timed()?));
    }
    Ok(median(times))
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}
