//! Gathering a file's diagnostics from the parser and from each item's queries.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxError, SyntaxErrorKind, SyntaxKind, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode, Declared},
    is_name,
};

use super::{Code, Detail, Diagnostic, Location, Problem, Site};
use crate::{
    ComponentKind, Db, Edition, File, Item, ItemKind, body, coverage,
    design::{earlier_export, modules_without_initials},
    dialect,
    drivers::driver_problems,
    find_item, find_package,
    foreign::foreign_problems,
    instantiation::instantiation_problems,
    items,
    loops::loop_problems,
    parse,
    recursion::recursion_problems,
};

/// The most diagnostics shown for one file. One more then says how many are left out.
pub const MAX_DIAGNOSTICS: usize = 1_000;

/// Everything that is wrong in a file, in source order.
#[salsa::tracked(returns(deref))]
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let mut found: Vec<Diagnostic> = parse(db, file).errors.iter().map(from_syntax).collect();
    package_name(db, file, &mut found);
    import_diagnostics(db, file, &mut found);
    for &item in items(db, file) {
        item_name(db, item, &mut found);
        let broken = broken_statements(db, item);
        let sound =
            |problem: &&Problem| broken.as_ref().is_none_or(|broken| survives(problem, broken));
        found.extend(
            item_problems(db, item).iter().filter(sound).map(|problem| place(db, item, problem)),
        );
    }
    if found.len() > MAX_DIAGNOSTICS {
        found.sort_by_key(|diagnostic| (!diagnostic.blocks_build(), diagnostic.range.start()));
        let (first, count) = (&found[MAX_DIAGNOSTICS], found.len() - MAX_DIAGNOSTICS);
        let message = format!(
            "only {MAX_DIAGNOSTICS} diagnostics are shown for a file, and this one has {count} more"
        );
        let note = Diagnostic::new(Code::LimitExceeded, first.range, message)
            .with_severity(first.severity);
        found.splice(MAX_DIAGNOSTICS.., [note]);
    }
    found.sort_by_key(|diagnostic| diagnostic.range.start());
    found
}

#[salsa::tracked]
fn item_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    let mut problems = body(db, item).problems.clone();
    problems.extend_from_slice(recursion_problems(db, item));
    problems.extend_from_slice(instantiation_problems(db, item));
    problems.extend_from_slice(&coverage(db, item).problems);
    if item.kind(db) == ItemKind::Module {
        problems.extend_from_slice(driver_problems(db, item));
        problems.extend_from_slice(loop_problems(db, item));
        problems.extend_from_slice(foreign_problems(db, item));
        forbidden_initials(db, item, &mut problems);
    }
    problems
}

fn from_syntax(error: &SyntaxError) -> Diagnostic {
    let code = match error.kind() {
        SyntaxErrorKind::Syntax => Code::SyntaxError,
        SyntaxErrorKind::WrongEdition => Code::WrongEdition,
        SyntaxErrorKind::Unsupported => Code::Unsupported,
        SyntaxErrorKind::Limit => Code::LimitExceeded,
        SyntaxErrorKind::CrampedDoc => Code::DocCommentFormat,
    };
    let diagnostic = Diagnostic::new(code, error.range, error.message());
    Diagnostic { help: error.help(), ..diagnostic.detail(Detail::Syntax(error.reason.clone())) }
}

fn place(db: &dyn Db, item: Item, problem: &Problem) -> Diagnostic {
    let locate = |site: &Site| match site {
        Site::Here(range) => item.locate(db, *range),
        Site::In(other, range) => other.locate(db, *range),
        Site::Item(other) => other.name_location(db),
        Site::Member(other, name) => {
            other.member_location(db, name).unwrap_or_else(|| other.name_location(db))
        }
    };
    let Problem { code, severity, range, message, help, related, in_verilog, detail } =
        problem.clone();
    let related = related.into_iter().map(|(site, message)| (locate(&site), message)).collect();
    Diagnostic {
        code,
        severity,
        range: item.locate(db, range).range,
        message,
        help,
        related,
        in_verilog,
        detail,
    }
}

/// For each item with a syntax error, the offsets in it of those errors.
#[salsa::tracked]
fn broken_items(db: &dyn Db, file: File) -> FxHashMap<Item, Vec<TextSize>> {
    let parse = parse(db, file);
    let mut broken: FxHashMap<Item, Vec<TextSize>> = FxHashMap::default();
    for error in &parse.errors {
        let breaks = match error.kind() {
            SyntaxErrorKind::Syntax | SyntaxErrorKind::Limit => true,
            // Words such as `it` and `mux` are plain names in 2024, so a 2026 construct there cannot be read as meant.
            SyntaxErrorKind::WrongEdition => parse.edition == Edition::E2024,
            SyntaxErrorKind::Unsupported | SyntaxErrorKind::CrampedDoc => false,
        };
        let Some(item) = Item::at(db, file, error.anchor).filter(|_| breaks) else { continue };
        let range = item.range(db);
        if range.contains(error.anchor) || closes_an_item(&parse.root(), error.anchor) {
            broken.entry(item).or_default().push(error.anchor - range.start());
        }
    }
    broken
}

/// Whether the stray text at `offset` closes more braces than it opens. It is then the rest of the item before it,
/// which a `}` too many has cut short.
fn closes_an_item(root: &SyntaxNode, offset: TextSize) -> bool {
    let stray = root
        .text_range()
        .contains(offset)
        .then(|| root.child_or_token_at_range(TextRange::at(offset, 1.into())));
    let Some(stray) = stray.flatten().and_then(|found| found.into_node()) else { return false };
    let count = |kind| ast::tokens(&stray).filter(|token| token.kind() == kind).count();
    stray.text_range().start() == offset && count(SyntaxKind::RBrace) > count(SyntaxKind::LBrace)
}

/// Whether parts of an item may be missing from its tree. Ask only about to report something that this could explain,
/// so that a typo in one item reruns nothing in another.
#[salsa::tracked(returns(copy))]
pub fn has_syntax_errors(db: &dyn Db, item: Item) -> bool {
    broken_items(db, item.file(db)).contains_key(&item)
}

/// The parts of an item whose problems could stem from its syntax errors. `None` if it has none. Edition 2024 ends
/// each statement with `;`, so there one broken statement says nothing about the next.
fn broken_statements(db: &dyn Db, item: Item) -> Option<Vec<TextRange>> {
    let anchors = broken_items(db, item.file(db)).get(&item)?;
    let node = item.node(db)?;
    let block = node.block().filter(|_| dialect(db, item.file(db)).edition == Edition::E2024);
    let statement = |&anchor: &TextSize| {
        let block = block.as_ref().filter(|block| block.range().contains(anchor))?;
        Some(block.syntax().child_or_token_at_range(TextRange::at(anchor, 1.into()))?.text_range())
    };
    let mut ranges = anchors
        .iter()
        .map(statement)
        .collect::<Option<Vec<_>>>()
        .unwrap_or_else(|| vec![node.range()]);
    ranges.sort_by_key(|range| range.start());
    Some(ranges)
}

fn survives(problem: &Problem, broken: &[TextRange]) -> bool {
    let start = problem.range.start();
    let before = &broken[..broken.partition_point(|range| range.start() <= start)];
    // A broken statement may be the missing driver, reader or declaration.
    !matches!(problem.code, Code::NoDriver | Code::UnusedSignal | Code::UnresolvedName)
        && before.last().is_none_or(|range| !range.contains_inclusive(start))
}

fn package_name(db: &dyn Db, file: File, found: &mut Vec<Diagnostic>) {
    let (name, dialect) = (file.name(db), dialect(db, file));
    let is_keyword = !is_name(name, dialect.edition)
        && is_name(&format!("{name}_"), dialect.edition)
        && !name.is_empty();
    if is_keyword && dialect.rules().rejects_keyword_packages && !db.library().contains(file) {
        let message = format!("`{name}` is a keyword, so it cannot be the name of a package");
        found.push(
            Diagnostic::new(Code::BadPackageName, TextRange::default(), message)
                .help("rename the file"),
        );
    }
}

fn import_diagnostics(db: &dyn Db, file: File, found: &mut Vec<Diagnostic>) {
    let parse = parse(db, file);
    let mut seen = FxHashMap::default();
    for token in
        parse.root().children().filter_map(ast::Import::cast).filter_map(|import| import.name())
    {
        let (name, range) = (token.text(), token.text_range());
        if !is_name(name, parse.edition) {
            continue;
        }
        let first = *seen.entry(name.to_owned()).or_insert(range);
        if first != range {
            let diagnostic = Diagnostic::new(
                Code::DuplicateImport,
                range,
                format!("`{name}` is imported twice"),
            );
            found.push(diagnostic.related(Location { file, range: first }, "first imported here"));
        } else if find_package(db, file, name).is_none() {
            let message = format!("there is no package `{name}`: this folder has no `{name}.vir`");
            let others = file.folder(db).packages(db).keys().map(|other| other.as_str());
            let others = others.filter(|other| other != file.name(db)).take(if found.len() < 100 {
                usize::MAX
            } else {
                0
            });
            found.push(
                Diagnostic::new(Code::UnresolvedImport, range, message).suggest(name, others),
            );
        }
    }
}

fn item_name(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    let (file, info) = (item.file(db), item.info(db));
    let name = &info.name;
    let report =
        |code, message: String| Diagnostic::new(code, item.name_location(db).range, message);
    if let Some(first) = find_item(db, file, name).filter(|first| *first != item) {
        let diagnostic =
            report(Code::DuplicateName, format!("this package already has an item `{name}`"));
        found.push(diagnostic.related(first.name_location(db), "first declared here"));
    } else if let Some(first) = info.is_export.then(|| earlier_export(db, item)).flatten() {
        let message = format!(
            "`{}` exports a module `{name}` too, so both would have one Verilog name",
            first.file(db).name(db)
        );
        found.push(
            report(Code::DuplicateName, message)
                .related(first.name_location(db), "also exported here"),
        );
    } else if dialect(db, file).rules().builtins_first.contains(&name.as_str())
        && !db.library().contains(file)
    {
        let diagnostic = report(
            Code::ShadowedBuiltin,
            format!("the bare name `{name}` means the builtin, not this item"),
        );
        found.push(
            diagnostic.help(format!("rename it, or refer to it as `{}::{name}`", file.name(db))),
        );
    }
}

fn forbidden_initials(db: &dyn Db, item: Item, problems: &mut Vec<Problem>) {
    let body = body(db, item);
    let images = body.components.iter().filter_map(|component| match &component.kind {
        ComponentKind::Memory(memory) => memory.image.as_ref().map(|(range, _)| *range),
        _ => None,
    });
    for range in body.signals.iter().filter_map(|signal| Some(signal.initial?.1)).chain(images) {
        let Some(&top) = modules_without_initials(db, item.file(db).folder(db)).get(&item) else {
            return;
        };
        let message = format!("`{}` is for a platform that has no power-up values", top.name(db));
        let problem =
            Problem::new(Code::PlatformMismatch, range, message).help("set the value with a reset");
        problems.push(problem.related(Site::Item(top), "its platform has `@noinitial`"));
    }
}
