//! The names of packages, items and generic parameters.

use rustc_hash::FxHashSet;
use virdant_hir::{
    File, GenericKind, Item, ItemKind, Symbol, Ty, find_item, find_package, imports, items,
    signature,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode,
    ast::{self, AstNode},
    is_name,
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, Rank},
    place::Wanted,
};
use crate::hover::Printer;

impl Completer<'_> {
    pub(super) fn imports(&mut self) {
        let (db, file) = (self.db, self.draft.file);
        let current = &file.text(db)[self.draft.word];
        let end = if self.is_2024() && self.ends_line() { ";" } else { "" };
        let mut packages = self.packages();
        packages.retain(|&package| !self.is_imported(package) || package.name(db) == current);
        for package in packages {
            let offer = Offer::new(&**package.name(db), CompletionKind::Package, Rank::Usual);
            self.offers.push(offer.of(Symbol::Package(package)).then(end));
        }
    }

    /// The other packages that the file could import.
    fn packages(&self) -> Vec<File> {
        let (db, file) = (self.db, self.draft.file);
        let all = file.folder(db).packages(db).values().chain(&db.library().importable).copied();
        let can_name = |package: &File| {
            let name = package.name(db);
            *package != file
                && is_name(name, self.draft.edition)
                && find_package(db, file, name) == Some(*package)
        };
        all.filter(can_name).collect()
    }

    fn is_imported(&self, package: File) -> bool {
        package == self.draft.file
            || imports(self.db, self.draft.file).contains(package.name(self.db))
    }

    pub(super) fn item_names(&mut self, name: &ast::ItemRef, wanted: Wanted) {
        let Some(qualifier) = name.package() else {
            if wanted == Wanted::Type {
                self.generics(GenericKind::Type, Rank::Expected);
            }
            return self.reachable_items(wanted, None);
        };
        if qualifier == self.draft.token {
            self.packages().into_iter().for_each(|package| self.package(package, ""));
        } else if let Some(package) = find_package(self.db, self.draft.file, qualifier.text()) {
            self.items_of(package, "", wanted, None);
        }
    }

    /// The items that a bare name finds, those of imported packages with their qualifier, and the packages.
    pub(super) fn reachable_items(&mut self, wanted: Wanted, expected: Option<&Ty>) {
        let (db, file) = (self.db, self.draft.file);
        let shadowed =
            self.rules.builtins_last.iter().filter(|name| find_item(db, file, name).is_none());
        for name in self.rules.builtins_first.iter().chain(shadowed) {
            let builtin = find_item(db, db.library().builtin, name)
                .filter(|item| accepts(wanted, item.kind(db)));
            builtin.into_iter().for_each(|item| {
                self.item(
                    item,
                    "",
                    if wanted == Wanted::Type { Rank::Likely } else { Rank::Usual },
                    None,
                )
            });
        }
        self.items_of(file, "", wanted, expected);
        for package in self.packages() {
            // The items of other packages are known only by parsing them all.
            if self.is_imported(package) || db.library().contains(package) {
                let count = self.offers.len();
                self.items_of(package, &format!("{}::", package.name(db)), wanted, expected);
                if self.offers.len() > count || self.is_imported(package) {
                    self.package(package, "::");
                }
            } else if wanted != Wanted::Kind(ItemKind::Function) {
                self.package(package, "::");
            }
        }
    }

    fn package(&mut self, package: File, suffix: &str) {
        let import = Some(package).filter(|&package| !self.is_imported(package));
        let rank = if import.is_some() { Rank::Remote } else { Rank::Keyword };
        let offer =
            Offer::new(&**package.name(self.db), CompletionKind::Package, rank).then(suffix);
        // Its doc comment would take a parse, and there may be thousands.
        self.offers.push(if import.is_some() {
            Offer { import, ..offer }
        } else {
            offer.of(Symbol::Package(package))
        });
    }

    fn items_of(&mut self, package: File, qualifier: &str, wanted: Wanted, expected: Option<&Ty>) {
        let (db, all) = (self.db, items(self.db, package));
        let is_own = package == self.draft.file;
        let has_private = !is_own && all.iter().any(|item| item.info(db).is_pub);
        let mut seen: FxHashSet<&str> =
            self.rules.builtins_first.iter().copied().filter(|_| is_own).collect();
        for &item in all {
            let info = item.info(db);
            let is_visible =
                !info.name.is_empty() && (!has_private || info.is_pub || info.is_export);
            // No item can hold or call itself.
            if seen.insert(&info.name)
                && is_visible
                && accepts(wanted, info.kind)
                && Some(item) != self.draft.item()
            {
                let rank = match qualifier {
                    _ if expected.is_some_and(|ty| signature(db, item).result == *ty) => {
                        Rank::Likely
                    }
                    "" if info.kind != ItemKind::Function => Rank::Likely,
                    _ if self.is_imported(package) => Rank::Usual,
                    _ => Rank::Remote,
                };
                self.item(
                    item,
                    qualifier,
                    rank,
                    Some(package).filter(|&package| !self.is_imported(package)),
                );
            }
        }
    }

    fn item(&mut self, item: Item, qualifier: &str, rank: Rank, import: Option<File>) {
        let info = item.info(self.db);
        let kind = match info.kind {
            ItemKind::Module | ItemKind::Platform => CompletionKind::Module,
            ItemKind::Struct => CompletionKind::Struct,
            ItemKind::Union | ItemKind::Enum => CompletionKind::Enum,
            ItemKind::BuiltinType => CompletionKind::Type,
            ItemKind::Socket => CompletionKind::Socket,
            ItemKind::Function => CompletionKind::Function,
        };
        let name = format!("{qualifier}{}", info.name);
        let bare = || Offer { import, ..Offer::new(&name, kind, rank).of(Symbol::Item(item)) };
        self.offers.push(if info.kind == ItemKind::Function {
            let signature = signature(self.db, item);
            self.called(
                bare().typed(signature.result.clone()),
                signature.fields.iter().map(|field| &*field.name),
            )
        } else if info.generics.is_empty() || self.line_after.starts_with('[') {
            bare()
        } else {
            bare().with_arguments(["[", "]"], info.generics.iter().map(|generic| &*generic.name))
        });
        if info.kind == ItemKind::Module {
            self.offers.extend(self.with_drivers(bare(), item));
        }
    }

    pub(super) fn generics(&mut self, kind: GenericKind, rank: Rank) {
        let Some(item) = self.draft.item() else { return };
        let generics = &item.info(self.db).generics;
        for (generic, detail) in generics.iter().zip(Printer::generics(generics)) {
            if generic.kind == kind && !generic.name.is_empty() {
                self.offers
                    .push(Offer::new(&*generic.name, CompletionKind::Generic, rank).detail(detail));
            }
        }
    }

    pub(super) fn type_argument(&mut self, name: &ast::ItemRef, list: &SyntaxNode) {
        let kind = || {
            let owner = ast::Type::cast(list.parent()?)?.item_ref()?.name()?;
            let Symbol::Item(item) = self.draft.occurrence(&owner)?.symbol else { return None };
            let before = ast::tokens(list)
                .take_while(|token| token.text_range().end() <= name.range().start());
            let position = before.filter(|token| token.kind() == SyntaxKind::Comma).count();
            Some(item.info(self.db).generics.get(position)?.kind)
        };
        let kind = kind();
        if kind != Some(GenericKind::Type) {
            self.generics(GenericKind::Nat, Rank::Expected);
        }
        if kind != Some(GenericKind::Nat) {
            self.item_names(name, Wanted::Type);
        }
    }

    pub(super) fn width(&mut self, may_be_dynamic: bool) {
        self.generics(GenericKind::Nat, Rank::Expected);
        if may_be_dynamic && !self.is_2024() {
            self.keyword("dyn", "");
        }
    }
}

fn accepts(wanted: Wanted, kind: ItemKind) -> bool {
    wanted == Wanted::Kind(kind) || (wanted == Wanted::Type && kind.is_type())
}
