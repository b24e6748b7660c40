//! Diagnostics as the terminal shows them: for people, as JSON, as a count, and as an exit status.

use std::{env, io::IsTerminal};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use indexmap::IndexMap;
use serde::Serialize;
use virdant_hir::{Code, Diagnostic, File, Related, Severity, counted};
use virdant_project::{
    FileDiagnostic, Target,
    lines::{ColumnUnit, Lines},
};
use virdant_syntax::TextRange;

use super::Status;

pub(super) fn is_error(diagnostic: &Diagnostic) -> bool {
    diagnostic.severity == Severity::Error
}

/// The exit status for these diagnostics. `is_failure` says which of them make the command fail:
/// errors, and with `--deny-warnings` warnings too.
pub(super) fn status(
    diagnostics: &[FileDiagnostic],
    is_failure: impl Fn(&Diagnostic) -> bool,
) -> Status {
    let mut status = Status::Success;
    for FileDiagnostic { diagnostic, .. } in diagnostics {
        if !is_failure(diagnostic) {
            continue;
        }
        if diagnostic.code == Code::UnreadableFile {
            return Status::CannotRun;
        }
        status = Status::DesignErrors;
    }
    status
}

/// "1 error, 2 warnings".
pub(super) fn tally(diagnostics: &[FileDiagnostic]) -> String {
    let errors = diagnostics.iter().filter(|entry| is_error(&entry.diagnostic)).count();
    let warnings = diagnostics.len() - errors;
    match (errors, warnings) {
        (0, 0) => "no problems".to_owned(),
        (_, 0) => counted(errors, "error"),
        (0, _) => counted(warnings, "warning"),
        _ => format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")),
    }
}

/// A line of `--format json`. Lines and columns count from 1.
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

pub(super) fn json(target: &Target, diagnostics: &[FileDiagnostic]) -> String {
    let db = target.db();
    let mut text = String::new();
    for FileDiagnostic { file, diagnostic } in diagnostics {
        let lines = Lines::of(db, *file);
        let start = lines.line_column(diagnostic.range.start(), ColumnUnit::Characters);
        let end = lines.line_column(diagnostic.range.end(), ColumnUnit::Characters);
        let record = Record {
            file: target.path_style().display(file.path(db)),
            line: start.line + 1,
            column: start.column + 1,
            end_line: end.line + 1,
            end_column: end.column + 1,
            severity: diagnostic.severity.name(),
            code: diagnostic.code.name(),
            message: &diagnostic.message,
        };
        text += &serde_json::to_string(&record).expect("a record holds only strings and numbers");
        text.push('\n');
    }
    text
}

/// Returns the diagnostics as text with source snippets. It is in colour if `stream`, where it will
/// be printed, is a terminal, unless `NO_COLOR` is set.
pub(super) fn human(
    target: &Target,
    diagnostics: &[FileDiagnostic],
    stream: &impl IsTerminal,
) -> String {
    let _span = tracing::debug_span!("render diagnostics").entered();
    let refuses_colour = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let renderer = if stream.is_terminal() && !refuses_colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let mut text = String::new();
    for diagnostic in diagnostics {
        text += &renderer.render(&[group(target, diagnostic)]);
        text += "\n\n";
    }
    text
}

/// An underlined range.
struct Mark<'a> {
    range: TextRange,
    /// A related place has a label. The diagnostic's own range has none.
    label: Option<&'a str>,
}

/// One diagnostic: its title, a snippet for each file that it points into, and its help.
fn group<'a>(target: &'a Target, entry: &'a FileDiagnostic) -> Group<'a> {
    let db = target.db();
    let diagnostic = &entry.diagnostic;

    let mut marks_by_file: IndexMap<File, Vec<Mark>> = IndexMap::new();
    marks_by_file.insert(entry.file, vec![Mark { range: diagnostic.range, label: None }]);
    for Related { place, message } in &diagnostic.related {
        let mark = Mark { range: place.range, label: Some(message) };
        marks_by_file.entry(place.file).or_default().push(mark);
    }

    let level = if is_error(diagnostic) { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
    let mut group = Group::with_title(title);
    for (file, marks) in marks_by_file {
        let path = target.path_style().display(file.path(db));
        group = group.element(snippet(path, Lines::of(db, file), &marks));
    }
    // An `ext mod` that disagrees with its hand-written Verilog also shows the line there.
    if let Some(Related { place, message }) = diagnostic.in_verilog.as_deref() {
        let path = target.path_style().display(place.file.path(db));
        let mark = Mark { range: place.range, label: Some(message) };
        group = group.element(snippet(path, Lines::of_verilog(db, place.file), &[mark]));
    }
    if let Some(help) = &diagnostic.help {
        group = group.element(Level::HELP.message(help));
    }
    group
}

/// The renderer reads all the text that it is given, which is slow for a long file with many
/// diagnostics. So the snippet holds only the lines from the first mark to the last.
fn snippet<'a>(path: String, lines: Lines<'a>, marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let marked = marks.iter().map(|mark| mark.range).reduce(TextRange::cover).unwrap_or_default();
    let first_line = lines.line_column(marked.start(), ColumnUnit::Bytes).line;
    let last_line = lines.line_column(marked.end(), ColumnUnit::Bytes).line;
    let mut shown = marked;
    for line in [first_line, last_line] {
        if let Some(whole_line) = lines.line_range(line) {
            shown = shown.cover(whole_line);
        }
    }

    let mut snippet =
        Snippet::source(&lines.text()[shown]).path(path).line_start(first_line as usize + 1);
    for mark in marks {
        let kind = match mark.label {
            Some(_) => AnnotationKind::Context,
            None => AnnotationKind::Primary,
        };
        let in_snippet = mark.range - shown.start();
        snippet = snippet.annotation(kind.span(in_snippet.into()).label(mark.label));
    }
    snippet
}
