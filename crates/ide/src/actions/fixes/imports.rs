//! Reaching an item of another package: importing it, qualifying its name, or making it public.

use virdant_hir::{Detail, Diagnostic, ItemKind, semantics::Wanted};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode,
    ast::{self, AstNode},
    edit::Editor,
};

use crate::actions::{Action, Source, naming};

const MAX_PACKAGES_OFFERED: usize = 5;

pub(super) fn add(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let Detail::Import(package) = diagnostic.detail.as_deref()? else { return None };
    let mut editor = Editor::new();
    naming::add_import(source, package, &mut editor)?;
    Some(Action::fix(source, format!("Import `{package}`"), editor).preferred())
}

/// For a bare name, offers the items of that name in packages that are not imported yet.
pub(super) fn qualify(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let sema = source.sema;
    let name = &source.text[diagnostic.range];
    let reference: ast::ItemRef = source.node_around(diagnostic.range)?;
    if reference.package().is_some() {
        return None;
    }
    let wanted = wanted_in(&reference.syntax().parent()?);
    let mut actions = Vec::new();
    for package in sema.importable_packages(source.file) {
        if actions.len() == MAX_PACKAGES_OFFERED {
            break;
        }
        // The text is searched first, so that most packages need not be parsed.
        if sema.is_imported(source.file, package) || !package.text(sema.db).contains(name) {
            continue;
        }
        let mut editor = Editor::new();
        if let Some(item) = sema.find_item(package, name)
            && wanted.accepts(item.kind(sema.db))
            && let Some(qualified) = naming::item_name(source, item, &mut editor)
        {
            let title = format!("Import `{}` and write `{qualified}`", package.name(sema.db));
            editor.replace(diagnostic.range, qualified);
            actions.push(Action::fix(source, title, editor));
        }
    }
    // A diagnostic with a detail has a suggestion of its own, which may be the better one.
    if let [only] = &mut actions[..] {
        only.is_preferred = diagnostic.detail.is_none();
    }
    Some(actions)
}

/// The sort of item that a name directly in `node` must be.
fn wanted_in(node: &SyntaxNode) -> Wanted {
    let parent = node.parent().map(|parent| parent.kind());
    match (node.kind(), parent) {
        (Type, Some(Instance)) => Wanted::Kind(ItemKind::Module),
        (Type, Some(SocketDecl)) => Wanted::Kind(ItemKind::Socket),
        (Type, _) => Wanted::Type,
        (Module, _) => Wanted::Kind(ItemKind::Platform),
        (Call, _) => Wanted::Kind(ItemKind::Function),
        _ => Wanted::Kind(ItemKind::Struct),
    }
}

/// Puts `pub` before the declaration of a private item, in that item's own file.
pub(super) fn make_public(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    source.node_around::<ast::ItemRef>(diagnostic.range)?;
    let declared = diagnostic.related.first()?.place;
    if source.sema.is_library(declared.file) {
        return None;
    }
    let home = Source::new(source.sema, declared.file);
    let keyword = home.node_around::<ast::Item>(declared.range)?.first_token()?;
    let mut editor = Editor::new();
    editor.attach_before(&keyword, "pub ");
    Some(Action::fix(&home, format!("Make `{}` public", &source.text[diagnostic.range]), editor))
}
