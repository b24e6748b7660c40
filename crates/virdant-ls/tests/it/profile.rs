//! Profiles of slow work, on stderr. A threshold of 0 makes all work slow, and an hour makes none.

use std::{
    io::{BufRead, BufReader},
    process::Stdio,
    sync::mpsc::{self, Receiver},
    thread,
    time::Duration,
};

use serde_json::{Value, json};

use crate::{
    client::Client,
    folder::{CommandOutput, Folder},
};

const VARIABLE: &str = "VIRDANT_PROFILE_MS";
const AN_HOUR: u32 = 3_600_000;
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

const TWO_FOLDERS: &str = "
//- top.vir
mod Top {}
//- more/lib.vir
mod Lib {}
";

/// A line of a profile without its time: the span's name, indented by its depth.
fn without_time(line: &str) -> &str {
    line.split_once(" ms  ").map_or(line, |(_, span)| span)
}

fn build(threshold: &str) -> CommandOutput {
    let folder = Folder::new(TWO_FOLDERS);
    CommandOutput::of(folder.command(&["build"]).env(VARIABLE, threshold))
}

#[test]
fn a_command_shows_its_steps_with_repeated_ones_summed() {
    let output = build("0");
    assert_eq!((output.status, output.stdout.as_str()), (0, ""));
    let lines: Vec<&str> = output.stderr.lines().map(without_time).collect();
    for step in ["command", "  load", "    load folder (2 times)", "  emit (2 times)"] {
        assert!(lines.contains(&step), "no `{step}` in\n{}", output.stderr);
    }
    assert_eq!(output.stderr.matches("profile:").count(), 1, "{}", output.stderr);
}

#[test]
fn a_command_that_is_fast_enough_shows_no_profile() {
    let plain = Folder::new(TWO_FOLDERS).run(&["build"]).stderr;
    assert_eq!(build(&AN_HOUR.to_string()).stderr, plain);
    assert_eq!(build("").stderr, plain);
}

#[test]
fn a_threshold_that_is_no_number_gets_a_warning() {
    let output = build("slow");
    assert_eq!(output.status, 0);
    assert!(output.stderr.starts_with("warning: VIRDANT_PROFILE_MS is not a number"), "{output:?}");
}

/// A server, and the lines of its stderr.
fn start(initial_options: Value) -> (Client, Receiver<String>) {
    let folder = Folder::new(TWO_FOLDERS);
    let mut command = folder.command(&["--stdio"]);
    command.env_remove(VARIABLE).stderr(Stdio::piped());
    let mut client = Client::spawn_command(folder, command);
    let stderr = BufReader::new(client.process.stderr.take().unwrap());
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        for line in stderr.lines() {
            let _ = sender.send(line.unwrap());
        }
    });
    client.initialize(json!({ "initializationOptions": initial_options }));
    client.open("top.vir");
    (client, lines)
}

/// Reads the log until each of `spans` has been seen, and gives all that it read.
fn wait_for_spans(log: &Receiver<String>, spans: &[&str]) -> Vec<String> {
    let mut seen: Vec<String> = Vec::new();
    while !spans.iter().all(|span| seen.iter().any(|line| line.starts_with(span))) {
        match log.recv_timeout(PATIENCE) {
            Ok(line) => seen.push(without_time(&line).to_owned()),
            Err(error) => panic!("{error} while waiting for {spans:?}, after {seen:#?}"),
        }
    }
    seen
}

fn threshold(milliseconds: Value) -> Value {
    json!({ "profile": { "thresholdMs": milliseconds } })
}

/// Returns once the setting is in force.
fn set_threshold(client: &mut Client, milliseconds: Value) {
    let settings = json!({ "settings": { "virdant": threshold(milliseconds) } });
    client.notify("workspace/didChangeConfiguration", settings);
    ask(client, "textDocument/documentSymbol");
}

fn ask(client: &mut Client, method: &str) {
    client.request(method, client.document("top.vir", json!({})));
}

#[test]
fn the_server_shows_loading_diagnostics_requests_and_exports() {
    let (mut client, log) = start(threshold(json!(0)));
    wait_for_spans(&log, &["load workspace", "diagnostics pass", "  check file"]);

    ask(&mut client, "textDocument/foldingRange");
    wait_for_spans(&log, &["request method=textDocument/foldingRange", "  answer"]);

    let source = client.uri("top.vir");
    let export = json!({ "command": "virdant.exportVerilog", "arguments": [source] });
    client.request("workspace/executeCommand", export);
    let steps = ["request method=workspace/executeCommand", "  export", "    emit", "    write"];
    wait_for_spans(&log, &steps);
}

#[test]
fn the_setting_turns_profiles_on_and_off_while_the_server_runs() {
    let (mut client, log) = start(Value::Null);
    ask(&mut client, "textDocument/foldingRange");

    set_threshold(&mut client, json!(0));
    ask(&mut client, "textDocument/codeLens");
    let mut seen = wait_for_spans(&log, &["request method=textDocument/codeLens"]);

    set_threshold(&mut client, Value::Null);
    ask(&mut client, "textDocument/foldingRange");

    // The log ends with the process.
    drop(client);
    seen.extend(log);
    assert!(!seen.iter().any(|line| line.contains("foldingRange")), "{seen:#?}");
}
