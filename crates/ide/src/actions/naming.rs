//! How a file can name a type, an item or a signal, and the imports that this takes.

use rustc_hash::FxHashSet;
use virdant_hir::{
    Arg, Item, Ty,
    semantics::{CheckedItem, Signal},
};
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::AstNode,
    edit::{Editor, all_tokens},
    is_name, make,
};

use super::Source;

pub(super) fn add_import(source: &Source<'_>, package: &str, editor: &mut Editor) -> Option<()> {
    editor.insert_import(&source.root, source.make.import(package))
}

/// How to write `ty` at `site`, the range of the file where the text will stand. `None` if it
/// cannot be written there. Adds the imports that this takes to `editor`.
pub(super) fn type_name(
    source: &Source<'_>,
    ty: &Ty,
    site: TextRange,
    editor: &mut Editor,
) -> Option<String> {
    let sema = source.sema;
    let (item, args) = match ty {
        Ty::Unknown => return None,
        Ty::Parameter(parameter) => return Some(parameter.name.to_string()),
        Ty::Bit => (sema.builtin("Bit")?, Vec::new()),
        Ty::Clock => (sema.builtin("Clock")?, Vec::new()),
        Ty::Reset => (sema.builtin("Reset")?, Vec::new()),
        Ty::Word(width) => (sema.builtin("Word")?, vec![Arg::Nat(width.clone())]),
        Ty::Named(applied) => (applied.item, applied.args().to_vec()),
    };
    let name = item_name(source, item, editor)?;
    let generics = &source.item_around(site)?.item().info(sema.db).generics;
    if generics.iter().any(|generic| generic.name == name) {
        // The parameter hides the item.
        return None;
    }
    let mut arg_names = Vec::new();
    for arg in &args {
        arg_names.push(match arg {
            Arg::Type(ty) => type_name(source, ty, site, editor)?,
            Arg::Nat(width) => width.to_string(),
        });
    }
    Some(make::ty(&name, &arg_names))
}

/// How the file can name `item`, if it can. Adds the import that this takes.
pub(super) fn item_name(source: &Source<'_>, item: Item, editor: &mut Editor) -> Option<String> {
    let Source { sema, file, edition, .. } = *source;
    let name = item.name(sema.db);
    if !is_name(name, edition) {
        return None;
    }
    if sema.lookup_item(file, None, name) == Some(item) {
        return Some(name.to_string());
    }
    let home = item.file(sema.db);
    let package = home.name(sema.db);
    let can_name_package =
        is_name(package, edition) && sema.find_package(file, package) == Some(home);
    let is_visible = home == file || item.is_public(sema.db);
    if !can_name_package || !is_visible {
        return None;
    }
    if !sema.is_imported(file, home) {
        add_import(source, package, editor)?;
    }
    Some(format!("{package}::{name}"))
}

/// Whether the file can write the signal's path. A port that is declared in the other edition may
/// have a name that is a keyword in this one.
pub(super) fn can_name(source: &Source<'_>, signal: Signal<'_>) -> bool {
    signal.path().split('.').all(|name| is_name(name, source.edition))
}

/// The path of `signal`, for new text.
///
/// Another fix may rename or remove the signal, and would miss this new use of it. So this marks
/// the declared name as kept in `editor`, which makes the two fixes conflict.
pub(super) fn signal_path<'db>(signal: Signal<'db>, editor: &mut Editor) -> &'db str {
    editor.keep(signal.component().name_range());
    signal.path()
}

/// `wanted`, with a number after it if `item` already has that word.
pub(super) fn fresh_name(
    source: &Source<'_>,
    item: CheckedItem<'_>,
    wanted: &str,
) -> Option<String> {
    let mut taken = FxHashSet::default();
    for token in all_tokens(source.sema.item_syntax(item.item())?.syntax()) {
        // The field names of a struct literal are in no scope.
        if token.text().starts_with(wanted)
            && token.parent().is_some_and(|node| node.kind() != SyntaxKind::FieldInit)
        {
            taken.insert(token.text().to_owned());
        }
    }
    let numbered = (2..).map(|number| format!("{wanted}_{number}"));
    let mut candidates = std::iter::once(wanted.to_owned()).chain(numbered);
    candidates.find(|name| !taken.contains(name) && is_name(name, source.edition))
}
