//! Gathers a file's diagnostics from the parser and from each item's queries.

use virdant_syntax::{SyntaxError, SyntaxErrorKind};

use super::{
    Code, Detail, Diagnostic, Location, Problem, Related, Site, Span, names,
    suppression::BrokenParts,
};
use crate::{
    Db, File, Item, ItemKind, ItemRange, check::checked, coverage, design::initial_problems,
    drivers::driver_problems, foreign::foreign_problems, instantiation::instantiation_problems,
    items, loops::loop_problems, parse, recursion::recursion_problems, source_map,
};

/// The most diagnostics shown for one file. One more then says how many are left out.
pub const MAX_DIAGNOSTICS: usize = 1_000;

/// Everything that is wrong in a file, in source order.
#[salsa::tracked(returns(deref))]
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut diagnostics: Vec<Diagnostic> = parse(db, file).errors.iter().map(from_syntax).collect();
    diagnostics.extend(names::check_package_name(db, file));
    names::check_imports(db, file, &mut diagnostics);
    for &item in items(db, file) {
        diagnostics.extend(names::check_item_name(db, item));
        let broken = BrokenParts::of(db, item);
        for problem in item_problems(db, item) {
            let start = range_of(db, item, problem.range).start();
            if !broken.as_ref().is_some_and(|broken| broken.may_cause(problem.code, start)) {
                diagnostics.push(locate(db, item, problem.clone()));
            }
        }
    }
    if diagnostics.len() > MAX_DIAGNOSTICS {
        keep_the_most_important(&mut diagnostics);
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
    diagnostics
}

#[salsa::tracked(returns(deref))]
fn item_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    let mut problems = checked(db, item).problems.clone();
    problems.extend_from_slice(recursion_problems(db, item));
    problems.extend_from_slice(instantiation_problems(db, item));
    problems.extend_from_slice(&coverage(db, item).problems);
    if item.kind(db) == ItemKind::Module {
        problems.extend_from_slice(driver_problems(db, item));
        problems.extend_from_slice(loop_problems(db, item));
        problems.extend_from_slice(foreign_problems(db, item));
        problems.extend(initial_problems(db, item));
    }
    problems
}

/// Errors come before warnings, so that a file with an error never looks as if it had none.
fn keep_the_most_important(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.sort_by_key(|diagnostic| (!diagnostic.blocks_build(), diagnostic.range.start()));
    let left_out = diagnostics.split_off(MAX_DIAGNOSTICS);
    let message = format!(
        "only {MAX_DIAGNOSTICS} diagnostics are shown for a file, and this one has {} more",
        left_out.len()
    );
    let first = &left_out[0];
    diagnostics.push(
        Diagnostic::new(Code::LimitExceeded, first.range, message).with_severity(first.severity),
    );
}

fn from_syntax(error: &SyntaxError) -> Diagnostic {
    let code = match error.kind() {
        SyntaxErrorKind::Syntax => Code::SyntaxError,
        SyntaxErrorKind::WrongEdition => Code::WrongEdition,
        SyntaxErrorKind::Unsupported => Code::Unsupported,
        SyntaxErrorKind::Limit => Code::LimitExceeded,
        SyntaxErrorKind::CrampedDoc => Code::DocCommentFormat,
        SyntaxErrorKind::OldSyntax => Code::OldSyntax,
    };
    let diagnostic = Diagnostic::new(code, error.range, error.message());
    Diagnostic { help: error.help(), ..diagnostic.detail(Detail::Syntax(error.reason.clone())) }
}

/// Gives a problem of `item` its places in the files.
fn locate(db: &dyn Db, item: Item, problem: Problem) -> Diagnostic {
    let mut related = Vec::new();
    for Related { place, message } in problem.related {
        related.push(Related { place: locate_site(db, item, &place), message });
    }
    Diagnostic {
        code: problem.code,
        severity: problem.severity,
        range: locate_span(db, item, problem.range).range,
        message: problem.message,
        help: problem.help,
        related,
        in_verilog: problem.in_verilog,
        detail: problem.detail,
    }
}

fn locate_site(db: &dyn Db, item: Item, site: &Site) -> Location {
    match site {
        Site::Here(span) => locate_span(db, item, *span),
        Site::In(other, span) => locate_span(db, *other, *span),
        Site::Item(other) => other.name_location(db),
        Site::Member(other, name) => {
            other.member_location(db, name).unwrap_or_else(|| other.name_location(db))
        }
    }
}

fn locate_span(db: &dyn Db, item: Item, span: Span) -> Location {
    item.locate(db, range_of(db, item, span))
}

fn range_of(db: &dyn Db, item: Item, span: Span) -> ItemRange {
    match span {
        Span::Range(range) => range,
        Span::Source(source) => source_map(db, item)[source],
    }
}
