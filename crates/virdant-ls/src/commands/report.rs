//! Findings as the terminal shows them.

use std::{env, io::IsTerminal};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use serde::Serialize;
use virdant_hir::{Code, File, Severity, counted, foreign::VerilogLocation};
use virdant_syntax::TextRange;

use super::{Status, target::Target};
use crate::{
    findings::Finding,
    lines::{CHARACTERS, Lines},
};

pub(super) fn is_error(finding: &Finding) -> bool {
    finding.severity == Severity::Error
}

pub(super) fn status(found: &[Finding], fails: impl Fn(&Finding) -> bool) -> Status {
    let of = |finding: &Finding| {
        if finding.code == Code::UnreadableFile { Status::Trouble } else { Status::Errors }
    };
    found.iter().filter(|finding| fails(finding)).map(of).max().unwrap_or(Status::Fine)
}

/// "1 error, 2 warnings".
pub(super) fn tally(found: &[Finding]) -> String {
    let errors = found.iter().filter(|finding| is_error(finding)).count();
    match (errors, found.len() - errors) {
        (0, 0) => "no problems".to_owned(),
        (errors, 0) => counted(errors, "error"),
        (0, warnings) => counted(warnings, "warning"),
        (errors, warnings) => {
            format!("{}, {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    }
}

#[derive(Serialize)]
struct Record<'a> {
    file: String,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    severity: &'a str,
    code: &'a str,
    message: &'a str,
}

pub(super) fn json(target: &Target, found: &[Finding]) -> String {
    let db = &target.workspace.db;
    let line = |finding: &Finding| {
        let range = Lines::of(db, finding.file, CHARACTERS).range(finding.range);
        let record = Record {
            file: target.names.of(finding.file.path(db)),
            line: range.start.line + 1,
            column: range.start.character + 1,
            end_line: range.end.line + 1,
            end_column: range.end.character + 1,
            severity: finding.severity.name(),
            code: finding.code.name(),
            message: &finding.message,
        };
        serde_json::to_string(&record).expect("a record holds only strings and numbers") + "\n"
    };
    found.iter().map(line).collect()
}

/// With source snippets, and in colour if `stream` is a terminal.
pub(super) fn human(target: &Target, found: &[Finding], stream: &impl IsTerminal) -> String {
    let is_plain =
        !stream.is_terminal() || env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let renderer = if is_plain { Renderer::plain() } else { Renderer::styled() };
    found.iter().map(|finding| renderer.render(&[group(target, finding)]) + "\n\n").collect()
}

/// A range, and its label unless it is the finding's own.
type Mark<'a> = (TextRange, Option<&'a str>);

fn group<'a>(target: &'a Target, finding: &'a Finding) -> Group<'a> {
    let mut marks: Vec<(File, Vec<Mark>)> = vec![(finding.file, vec![(finding.range, None)])];
    for (place, label) in &finding.related {
        let mark = (place.range, Some(label.as_str()));
        match marks.iter_mut().find(|(file, _)| *file == place.file) {
            Some((_, same_file)) => same_file.push(mark),
            None => marks.push((place.file, vec![mark])),
        }
    }
    let (db, names) = (&target.workspace.db, &target.names);
    let own = marks
        .iter()
        .map(|(file, marks)| snippet(names.of(file.path(db)), Lines::of(db, *file, None), marks));
    let in_verilog = finding.in_verilog.iter().map(|(VerilogLocation { file, range }, label)| {
        snippet(
            names.of(file.path(db)),
            Lines::of_verilog(db, *file, None),
            &[(*range, Some(label))],
        )
    });
    let level = if is_error(finding) { Level::ERROR } else { Level::WARNING };
    Group::with_title(level.primary_title(&finding.message).id(finding.code.name()))
        .elements(own.chain(in_verilog))
        .elements(finding.help.iter().map(|help| Level::HELP.message(help)))
}

/// Holds only the lines from the first mark to the last, since the renderer reads all that it is given.
fn snippet<'a>(path: String, lines: Lines<'a>, marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let all = marks.iter().map(|(range, _)| *range).reduce(TextRange::cover).unwrap_or_default();
    let (first, last) = (lines.position(all.start()).line, lines.position(all.end()).line);
    let shown =
        [first, last].into_iter().filter_map(|line| lines.line(line)).fold(all, TextRange::cover);
    let annotation = |&(range, label): &Mark<'a>| {
        let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        kind.span((range - shown.start()).into()).label(label)
    };
    Snippet::source(&lines.text()[shown])
        .path(path)
        .line_start(first as usize + 1)
        .annotations(marks.iter().map(annotation))
}
