//! Resolves `X` and `p::X` to an item.

use rustc_hash::FxHashSet;
use virdant_syntax::{SyntaxKind, SyntaxToken, ast};

use crate::{
    Access, Db, File, Item, ItemKind, Name, Symbol, Ty,
    builtins::Function,
    check::{context::Context, messages::items as messages},
    diagnostic::Problem,
    find_item, find_package, imports, items,
    lookup::{Wanted, visible_package},
    lookup_item, parse,
    source_map::NodeInItem,
};

/// Resolves an item's name. If that succeeds, the caller records the name, since only the caller
/// knows what type the item makes there.
pub(in crate::check) fn resolve_item(
    cx: &mut Context<'_>,
    name: &ast::ItemRef,
    wanted: Wanted,
) -> Option<Item> {
    let qualifier = name.package();
    let package = match &qualifier {
        Some(qualifier) => Some(resolve_package(cx, qualifier)?),
        None => None,
    };
    let token = name.name()?;
    let qualifier = qualifier.as_ref().map(SyntaxToken::text);
    let Some(item) = lookup_item(cx.db, cx.file, qualifier, token.text()) else {
        report_unknown_item(cx, &token, package, wanted);
        return None;
    };

    let info = item.info(cx.db);
    // An unsupported item is reported where it is declared.
    if info.is_unsupported || !wanted.accepts(info.kind) {
        cx.recorder.item(name, item, &Ty::Unknown);
        if !info.is_unsupported {
            cx.report(messages::wrong_kind(cx, name.item_range(), item, wanted));
        }
        return None;
    }
    if package.is_some_and(|package| package != cx.file) && !item.is_public(cx.db) {
        cx.report(messages::private(cx, name.item_range(), item));
    }
    Some(item)
}

/// Resolves the `p` of `p::X`.
fn resolve_package(cx: &mut Context<'_>, token: &SyntaxToken) -> Option<File> {
    let name = token.text();
    let package = visible_package(cx.db, cx.file, name);
    if let Some(package) = package {
        cx.recorder.name(token, Symbol::Package(package), Access::Read, &Ty::Unknown);
    }
    // An import that finds no package is reported where it stands.
    if name == cx.file.name(cx.db) || imports(cx.db, cx.file).contains(name) {
        return package;
    }
    if package.is_some() {
        cx.report(messages::missing_import(token));
    } else if find_package(cx.db, cx.file, name).is_some() {
        cx.report(messages::invisible_package(token));
    } else {
        cx.report(messages::unknown_package(cx, token));
    }
    package
}

/// `package` is `None` for a bare name.
fn report_unknown_item(
    cx: &mut Context<'_>,
    token: &SyntaxToken,
    package: Option<File>,
    wanted: Wanted,
) {
    let home = package.unwrap_or(cx.file);
    if !cx.reporter.is_on() || unparsed_names(cx.db, home).contains(token.text()) {
        return;
    }
    if home != cx.file && cx.db.library().contains(home) {
        cx.report(messages::not_in_library(cx, token, home));
        return;
    }
    let mut problem = messages::unknown_item(cx, token, package, wanted);
    if cx.reporter.wants_suggestions() {
        problem = suggest_item(cx, problem, token.text(), package, wanted);
    }
    cx.report(problem);
}

/// The words at the start of each piece of text that could not be parsed as an item. With the typo
/// `mdo Counter {`, the uses of `Counter` should not be errors too.
#[salsa::tracked]
fn unparsed_names(db: &dyn Db, file: File) -> FxHashSet<Name> {
    const MAX_HEADER_TOKENS: usize = 32;
    let mut names = FxHashSet::default();
    for node in parse(db, file).root().children() {
        if node.kind() != SyntaxKind::Error {
            continue;
        }
        let header = ast::tokens(&node).take_while(|token| token.kind() != SyntaxKind::LBrace);
        names.extend(header.take(MAX_HEADER_TOKENS).map(|token| Name::new(token.text())));
    }
    names
}

fn suggest_item(
    cx: &Context<'_>,
    problem: Problem,
    name: &str,
    package: Option<File>,
    wanted: Wanted,
) -> Problem {
    let db = cx.db;
    let mut candidates = items(db, package.unwrap_or(cx.file)).to_vec();
    if package.is_none() {
        if let Some(item) = imported_item_named(cx, name, wanted) {
            return messages::needs_qualifier(cx, problem, item);
        }
        for builtin in cx.rules.builtins_first.iter().chain(cx.rules.builtins_last) {
            candidates.extend(find_item(db, db.library().builtin, builtin));
        }
    }
    candidates.retain(|item| wanted.accepts(item.kind(db)));

    let mut names: Vec<&str> = candidates.iter().map(|item| item.name(db).as_str()).collect();
    match wanted {
        Wanted::Type => names.extend(cx.info.generics.iter().map(|generic| generic.name.as_str())),
        Wanted::Kind(ItemKind::Function) => {
            names.extend(Function::of(cx.edition).map(|function| function.name));
        }
        Wanted::Kind(_) => {}
    }
    problem.suggest(name, names)
}

/// An item of this name in an imported package. Of several, the first in alphabetical order.
fn imported_item_named(cx: &Context<'_>, name: &str, wanted: Wanted) -> Option<Item> {
    let db = cx.db;
    let mut candidates = Vec::new();
    for import in imports(db, cx.file) {
        if let Some(package) = find_package(db, cx.file, import)
            && let Some(item) = find_item(db, package, name)
            && wanted.accepts(item.kind(db))
        {
            candidates.push(item);
        }
    }
    candidates.into_iter().min_by_key(|item| item.display(db, None))
}
