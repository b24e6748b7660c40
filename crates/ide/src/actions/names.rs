//! Names that do not resolve, imports, and how a file can name a type.

use virdant_hir::{
    Arg, Code, Detail, Diagnostic, Item, ItemKind, Ty, builtins::Method, find_item, find_package,
    imports, lookup_item,
};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode,
    ast::{self, AstNode},
    is_name,
};

use super::{Action, source::Source};
use crate::Edit;

const MAX_PACKAGES_OFFERED: usize = 5;

/// Puts in the text that the diagnostic itself suggests.
pub(super) fn respell(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let Detail::Replacement(text) = found.detail.as_deref()? else { return None };
    let fits = match found.code {
        Code::UnresolvedImport => {
            is_name(text, source.edition)
                && !imports(source.db, source.file).contains(text.as_str())
        }
        _ if matches!(text.as_str(), "true" | "false") => is_lone_value(source, found),
        _ => text
            .strip_suffix("()")
            .is_none_or(|method| takes_no_argument(source, found, method) == Some(true)),
    };
    let title = format!("Change `{}` to `{text}`", &source.text[found.range]);
    fits.then(|| Action::fix(title, [source.replace(found.range, text)]).preferred())
}

fn is_lone_value(source: &Source<'_>, found: &Diagnostic) -> bool {
    source
        .around::<ast::Path>(found.range)
        .is_some_and(|path| !path.has(Dot) && source.typed(&path).is_some())
}

fn takes_no_argument(source: &Source<'_>, found: &Diagnostic, name: &str) -> Option<bool> {
    let receiver = source.type_of(&source.around::<ast::Member>(found.range)?.receiver()?)?;
    let (_, signature) = Method::of(source.db, receiver).find(|(method, _)| method.name == name)?;
    Some(signature.parameter.is_none())
}

pub(super) fn import(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let Detail::Import(package) = found.detail.as_deref()? else { return None };
    Some(Action::fix(format!("Import `{package}`"), [source.import(package)?]).preferred())
}

/// For a bare name, the items of that name in packages that are not imported yet.
pub(super) fn qualify(source: &Source<'_>, found: &Diagnostic) -> Option<Vec<Action>> {
    let (db, name) = (source.db, &source.text[found.range]);
    let reference = source
        .around::<ast::ItemRef>(found.range)
        .filter(|reference| reference.package().is_none())?;
    let place = reference.syntax().parent()?;
    let fits = |kind: ItemKind| match (place.kind(), place.parent().map(|holder| holder.kind())) {
        (Type, Some(Instance)) => kind == ItemKind::Module,
        (Type, Some(SocketDecl)) => kind == ItemKind::Socket,
        (Type, _) => kind.is_type(),
        (Module, _) => kind == ItemKind::Platform,
        (Call, _) => kind == ItemKind::Function,
        _ => kind == ItemKind::Struct,
    };
    let packages =
        source.file.folder(db).packages(db).values().chain(&db.library().importable).copied();
    let unimported = packages
        .filter(|file| *file != source.file && !imports(db, source.file).contains(file.name(db)));
    let items = unimported
        .filter(|file| file.text(db).contains(name))
        .filter_map(|file| find_item(db, file, name));
    let offer = |item: Item| {
        let mut edits = Vec::new();
        let qualified = source.item_name(item, &mut edits)?;
        edits.push(source.replace(found.range, &qualified));
        Some(Action::fix(
            format!("Import `{}` and write `{qualified}`", item.file(db).name(db)),
            edits,
        ))
    };
    let actions: Vec<Action> = items
        .filter(|item| fits(item.kind(db)))
        .filter_map(offer)
        .take(MAX_PACKAGES_OFFERED)
        .collect();
    let is_sure = actions.len() == 1 && found.detail.is_none();
    Some(actions.into_iter().map(|action| action.preferred_if(is_sure)).collect())
}

pub(super) fn publish(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    source.around::<ast::ItemRef>(found.range)?;
    let (declared, _) =
        found.related.first().filter(|(place, _)| !source.db.library().contains(place.file))?;
    let home = Source::new(source.db, declared.file);
    let keyword = home.around::<ast::Item>(declared.range)?.first_token()?;
    let title = format!("Make `{}` public", &source.text[found.range]);
    Some(Action::fix(title, [home.insert(keyword.text_range().start(), "pub ")]))
}

impl Source<'_> {
    /// Adds an import after the imports that open the file, or else above the first item and its comment.
    pub(crate) fn import(&self, package: &str) -> Option<Edit> {
        let line = format!("import {package}{}", self.spelling().terminator);
        if let Some(last) = self.root.children().take_while(|node| node.kind() == Import).last() {
            return Some(self.put_after(last.text_range(), &[line]));
        }
        let first = self.root.first_child()?;
        let above = std::iter::successors(first.prev_sibling_or_token(), |element| {
            element.prev_sibling_or_token()
        });
        let attached = above.take_while(|element| match element.kind() {
            Whitespace => self.text[element.text_range()].matches('\n').count() < 2,
            kind => kind != PackageDoc,
        });
        let comment = attached.filter(|element| element.kind() != Whitespace).last();
        let start = comment.map_or(first.text_range(), |comment| comment.text_range()).start();
        Some(self.insert(start, self.fit(start, &(line + "\n\n"))))
    }

    /// How to write `ty` at `site`, if it can be. The imports that this takes are added to `edits`.
    pub(super) fn type_name(
        &self,
        ty: &Ty,
        site: &SyntaxNode,
        edits: &mut Vec<Edit>,
    ) -> Option<String> {
        let db = self.db;
        let builtin = |name| find_item(db, db.library().builtin, name);
        let (item, args) = match ty {
            Ty::Unknown => return None,
            Ty::Parameter(parameter) => return Some(parameter.1.to_string()),
            Ty::Bit => (builtin("Bit")?, vec![]),
            Ty::Clock => (builtin("Clock")?, vec![]),
            Ty::Reset => (builtin("Reset")?, vec![]),
            Ty::Word(width) => (builtin("Word")?, vec![Arg::Nat(width.clone())]),
            Ty::Named(applied) => (applied.item, applied.args().to_vec()),
        };
        let name = self.item_name(item, edits)?;
        if self
            .item(site.text_range())?
            .info(db)
            .generics
            .iter()
            .any(|generic| generic.name == name)
        {
            return None;
        }
        let args = args.iter().map(|arg| match arg {
            Arg::Type(ty) => self.type_name(ty, site, edits),
            Arg::Nat(width) => Some(width.to_string()),
        });
        let args: Vec<String> = args.collect::<Option<_>>()?;
        Some(if args.is_empty() { name } else { format!("{name}[{}]", args.join(", ")) })
    }

    /// How this file can name `item`, if it can. The import that this takes is added to `edits`.
    pub(super) fn item_name(&self, item: Item, edits: &mut Vec<Edit>) -> Option<String> {
        let (db, name, home) = (self.db, item.name(self.db), item.file(self.db));
        let package = home.name(db);
        if lookup_item(db, self.file, None, name) == Some(item) {
            return is_name(name, self.edition).then(|| name.to_string());
        }
        let is_reachable = find_package(db, self.file, package) == Some(home)
            && (home == self.file || item.is_public(db))
            && [package, name].iter().all(|word| is_name(word, self.edition));
        if is_reachable && home != self.file && !imports(db, self.file).contains(package) {
            let import = self.import(package)?;
            edits.extend((!edits.contains(&import)).then_some(import));
        }
        is_reachable.then(|| format!("{package}::{name}"))
    }
}
