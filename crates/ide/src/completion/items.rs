//! The names of packages, items and generic parameters.

use virdant_hir::{File, GenericKind, Item, ItemKind, Symbol, Ty, semantics::Wanted};
use virdant_syntax::{
    Form, SyntaxNode,
    ast::{self, AstNode},
    make,
};

use super::{
    Completer, CompletionKind,
    offer::{Offer, Rank},
};
use crate::printer;

impl Completer<'_> {
    /// After `import`: the packages that the file does not import yet.
    pub(super) fn imports(&mut self) {
        let db = self.sema.db;
        let current = &self.draft.file.text(db)[self.draft.word];
        let terminator = if self.ends_line() { make::terminator(self.draft.edition) } else { "" };
        for package in self.sema.importable_packages(self.draft.file) {
            let name = package.name(db);
            // The import that is being edited does not count as one that the file has.
            if !self.is_imported(package) || name == current {
                let offer = Offer::new(name.as_str(), CompletionKind::Package, Rank::Usual);
                self.offers.push(offer.with_symbol(Symbol::Package(package)).append(terminator));
            }
        }
    }

    /// The cursor is on a bare name, or on either side of a `::`.
    pub(super) fn item_names(&mut self, name: &ast::ItemRef, wanted: Wanted) {
        let Some(qualifier) = name.package() else {
            if wanted == Wanted::Type {
                self.generics(GenericKind::Type, Rank::Expected);
            }
            self.reachable_items(wanted, None);
            return;
        };
        if qualifier == self.draft.stand_in {
            for package in self.sema.importable_packages(self.draft.file) {
                self.package(package, "");
            }
        } else if let Some(package) = self.sema.find_package(self.draft.file, qualifier.text()) {
            self.items_of(package, "", wanted, None);
        }
    }

    /// The items that a bare name finds, those of imported packages with their qualifier, and the
    /// packages. `expected` is the type that a function should give.
    pub(super) fn reachable_items(&mut self, wanted: Wanted, expected: Option<&Ty>) {
        let sema = self.sema;
        let file = self.draft.file;
        let builtin_rank = if wanted == Wanted::Type { Rank::Likely } else { Rank::Usual };
        for builtin in sema.builtins_in_scope(file) {
            if wanted.accepts(builtin.kind(sema.db)) {
                self.item(builtin, "", builtin_rank, None);
            }
        }
        self.items_of(file, "", wanted, expected);
        for package in sema.importable_packages(file) {
            let is_imported = self.is_imported(package);
            if is_imported || sema.is_library(package) {
                self.items_of(package, &format!("{}::", package.name(sema.db)), wanted, expected);
                let mut kinds = sema.items(package).iter().map(|item| item.kind(sema.db));
                if is_imported || kinds.any(|kind| wanted.accepts(kind)) {
                    self.package(package, "::");
                }
            } else if wanted != Wanted::Kind(ItemKind::Function) {
                // To list its items would take a parse, and there may be thousands of packages.
                self.package(package, "::");
            }
        }
    }

    /// The `Type` or the `Nat` parameters of the item around the cursor.
    pub(super) fn generics(&mut self, kind: GenericKind, rank: Rank) {
        let Some(item) = self.draft.item() else { return };
        for generic in &item.info(self.sema.db).generics {
            if generic.kind == kind && !generic.name.is_empty() {
                let offer = Offer::new(generic.name.as_str(), CompletionKind::Generic, rank);
                self.offers.push(offer.with_detail(printer::generic(generic)));
            }
        }
    }

    /// Types, numbers, or both if it is not known which the parameter takes.
    pub(super) fn type_argument(&mut self, name: &ast::ItemRef, list: &SyntaxNode) {
        let kind = self.parameter_kind(list);
        if kind != Some(GenericKind::Type) {
            self.generics(GenericKind::Nat, Rank::Expected);
        }
        if kind != Some(GenericKind::Nat) {
            self.item_names(name, Wanted::Type);
        }
    }

    pub(super) fn width(&mut self) {
        self.generics(GenericKind::Nat, Rank::Expected);
    }

    pub(super) fn index(&mut self) {
        self.width();
        if self.allows(Form::DynamicIndex) {
            self.keyword("dyn");
        }
    }

    /// The kind of the parameter whose argument in `list` is being typed.
    fn parameter_kind(&self, list: &SyntaxNode) -> Option<GenericKind> {
        let owner = ast::Type::cast(list.parent()?)?.item_ref()?.name()?;
        let Symbol::Item(item) = self.draft.occurrence_of(&owner)?.symbol else { return None };
        let generics = &item.info(self.sema.db).generics;
        Some(generics.get(self.draft.argument_position(list))?.kind)
    }

    fn is_imported(&self, package: File) -> bool {
        self.sema.is_imported(self.draft.file, package)
    }

    fn package(&mut self, package: File, suffix: &str) {
        let name = package.name(self.sema.db).as_str();
        let offer = if self.is_imported(package) {
            Offer::new(name, CompletionKind::Package, Rank::Keyword)
                .with_symbol(Symbol::Package(package))
        } else {
            // It gets no symbol, since finding its doc comment would take a parse.
            let offer = Offer::new(name, CompletionKind::Package, Rank::Remote);
            Offer { import: Some(package), ..offer }
        };
        self.offers.push(offer.append(suffix));
    }

    /// The wanted items of `package`, each written after `qualifier`.
    fn items_of(&mut self, package: File, qualifier: &str, wanted: Wanted, expected: Option<&Ty>) {
        let sema = self.sema;
        let import = if self.is_imported(package) { None } else { Some(package) };
        let current = self.draft.item();
        for item in sema.visible_items(self.draft.file, package) {
            // No item can hold or call itself.
            if !wanted.accepts(item.kind(sema.db)) || Some(item) == current {
                continue;
            }
            // The library's dozens of vendor cells would swamp the design's own modules. They are
            // listed once their package is imported, or is named as in `ice40::`.
            let is_vendor_cell = sema.is_library(package) && item.info(sema.db).is_ext;
            let package_is_typed = qualifier.is_empty();
            if is_vendor_cell && import.is_some() && !package_is_typed {
                continue;
            }
            let gives_expected = expected.is_some_and(|ty| sema.result_type(item) == ty);
            let is_function = wanted == Wanted::Kind(ItemKind::Function);
            let rank = if gives_expected || (qualifier.is_empty() && !is_function) {
                Rank::Likely
            } else if import.is_none() {
                Rank::Usual
            } else {
                Rank::Remote
            };
            self.item(item, qualifier, rank, import);
        }
    }

    fn item(&mut self, item: Item, qualifier: &str, rank: Rank, import: Option<File>) {
        let info = item.info(self.sema.db);
        let label = format!("{qualifier}{}", info.name);
        let bare_name = || Offer {
            import,
            ..Offer::new(&label, completion_kind(info.kind), rank).with_symbol(Symbol::Item(item))
        };
        let mut offer = bare_name();
        if info.kind == ItemKind::Function {
            let parameters = self.sema.fields(item).iter().map(|field| field.name.as_str());
            offer = self.as_call(offer.with_type(self.sema.result_type(item).clone()), parameters);
        } else if !info.generics.is_empty() && !self.line_after.starts_with('[') {
            let parameters = info.generics.iter().map(|generic| generic.name.as_str());
            offer = offer.append_arguments("[", parameters, "]");
        }
        self.offers.push(offer);
        if info.kind == ItemKind::Module {
            self.offers.extend(self.with_drivers(bare_name(), item));
        }
    }
}

fn completion_kind(kind: ItemKind) -> CompletionKind {
    match kind {
        ItemKind::Module | ItemKind::Platform => CompletionKind::Module,
        ItemKind::Struct => CompletionKind::Struct,
        ItemKind::Union | ItemKind::Enum => CompletionKind::Enum,
        ItemKind::BuiltinType => CompletionKind::Type,
        ItemKind::Socket => CompletionKind::Socket,
        ItemKind::Function => CompletionKind::Function,
    }
}
