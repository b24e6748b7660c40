//! Checks the names at the top of a file: the package's own, its imports, and its items.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    TextRange,
    ast::{self, AstNode, Declared},
    is_keyword, is_name,
};

use super::{Code, Diagnostic, Location};
use crate::{
    Db, File, Item, design::earlier_export, edition, find_package, item::first_item_named, parse,
    rules,
};

/// A search for a similar name looks at every package, so only this many diagnostics get one.
const MAX_DIAGNOSTICS_WITH_SUGGESTIONS: usize = 100;

pub(super) fn check_package_name(db: &dyn Db, file: File) -> Option<Diagnostic> {
    let name = file.name(db);
    let is_rejected =
        is_keyword(name, edition(db, file)) && rules(db, file).rejects_keyword_packages;
    if !is_rejected || db.library().contains(file) {
        return None;
    }
    let message = format!("`{name}` is a keyword, so it cannot be the name of a package");
    Some(
        Diagnostic::new(Code::BadPackageName, TextRange::default(), message)
            .help("rename the file"),
    )
}

pub(super) fn check_imports(db: &dyn Db, file: File, diagnostics: &mut Vec<Diagnostic>) {
    let parse = parse(db, file);
    let mut first_imports = FxHashMap::default();
    for import in parse.root().children().filter_map(ast::Import::cast) {
        let Some(token) = import.name() else { continue };
        let name = token.text();
        let range = token.text_range();
        if !is_name(name, parse.edition) {
            continue;
        }
        let first = *first_imports.entry(name.to_owned()).or_insert(range);
        if first != range {
            let message = format!("`{name}` is imported twice");
            let diagnostic = Diagnostic::new(Code::DuplicateImport, range, message);
            diagnostics
                .push(diagnostic.related(Location { file, range: first }, "first imported here"));
        } else if find_package(db, file, name).is_none() {
            let message = format!("there is no package `{name}`: this folder has no `{name}.vir`");
            let mut diagnostic = Diagnostic::new(Code::UnresolvedImport, range, message);
            if diagnostics.len() < MAX_DIAGNOSTICS_WITH_SUGGESTIONS {
                let packages = file.folder(db).packages(db).keys();
                let others = packages.filter(|&package| package != file.name(db));
                diagnostic = diagnostic.suggest(name, others.map(|package| package.as_str()));
            }
            diagnostics.push(diagnostic);
        }
    }
}

pub(super) fn check_item_name(db: &dyn Db, item: Item) -> Option<Diagnostic> {
    let file = item.file(db);
    let info = item.info(db);
    let name = &info.name;
    let at_name = |code, message| Diagnostic::new(code, item.name_location(db).range, message);

    if let Some(first) = first_item_named(db, file, name)
        && first != item
    {
        let message = format!("this package already has an item `{name}`");
        let diagnostic = at_name(Code::DuplicateName, message);
        return Some(diagnostic.related(first.name_location(db), "first declared here"));
    }
    if info.is_export
        && let Some(first) = earlier_export(db, item)
    {
        let package = first.file(db).name(db);
        let message = format!(
            "`{package}` exports a module `{name}` too, so both would have one Verilog name"
        );
        let diagnostic = at_name(Code::DuplicateName, message);
        return Some(diagnostic.related(first.name_location(db), "also exported here"));
    }
    let is_hidden = rules(db, file).builtins_first.contains(&name.as_str());
    if is_hidden && !db.library().contains(file) {
        let message = format!("the bare name `{name}` means the builtin, not this item");
        let help = format!("rename it, or refer to it as `{}::{name}`", file.name(db));
        return Some(at_name(Code::ShadowedBuiltin, message).help(help));
    }
    None
}
