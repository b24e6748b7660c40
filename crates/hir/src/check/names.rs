//! Resolving the names of items.

use virdant_syntax::{
    SyntaxToken,
    ast::{self, AstNode},
};

use super::Checker;
use crate::{
    Access, Code, Db, Detail, File, Item, ItemKind, Symbol, Ty,
    design::share_a_design,
    diagnostic::{Problem, Site},
    dialect, find_item, find_package, imports, items, parse,
};

/// The item that `package::name`, or a bare `name`, means in `file`.
pub fn lookup_item(db: &dyn Db, file: File, package: Option<&str>, name: &str) -> Option<Item> {
    if let Some(package) = package {
        return find_item(db, visible_package(db, file, package)?, name);
    }
    let rules = dialect(db, file).rules();
    let builtin = |names: &[&str]| {
        names.contains(&name).then(|| find_item(db, db.library().builtin, name)).flatten()
    };
    builtin(rules.builtins_first)
        .or_else(|| find_item(db, file, name))
        .or_else(|| builtin(rules.builtins_last))
}

fn visible_package(db: &dyn Db, file: File, name: &str) -> Option<File> {
    find_package(db, file, name).filter(|&found| {
        found == file
            || imports(db, file).contains(name)
            || dialect(db, file).rules().finds_unimported
            || share_a_design(db, file, found)
    })
}

/// The words in text that fits no item, such as a module whose `mod` is misspelt.
#[salsa::tracked]
fn stray_words(db: &dyn Db, file: File) -> rustc_hash::FxHashSet<crate::Name> {
    let strays = parse(db, file)
        .root()
        .children()
        .filter(|node| node.kind() == virdant_syntax::SyntaxKind::Error);
    let header = |stray| {
        ast::tokens(&stray)
            .take_while(|token| token.kind() != virdant_syntax::SyntaxKind::LBrace)
            .take(32)
    };
    strays.flat_map(header).map(|token| token.text().into()).collect()
}

/// The sort of item that a place needs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Type,
    Kind(ItemKind),
}

impl Wanted {
    fn accepts(self, kind: ItemKind) -> bool {
        self == Wanted::Kind(kind) || (self == Wanted::Type && kind.is_type())
    }

    fn described(self) -> &'static str {
        match self {
            Wanted::Type => "a type",
            Wanted::Kind(kind) => kind.described(),
        }
    }

    fn noun(self) -> &'static str {
        self.described().split_once(' ').map_or("item", |(_, noun)| noun)
    }
}

impl Checker<'_> {
    /// Resolves an item's name, and records its package. The caller records the name, with the type that it makes.
    pub(super) fn item_named(&mut self, name: &ast::ItemRef, wanted: Wanted) -> Option<Item> {
        let qualifier = name.package();
        let home = match &qualifier {
            Some(qualifier) => self.package_named(qualifier)?,
            None => self.file,
        };
        let token = name.name()?;
        let Some(item) = lookup_item(
            self.db,
            self.file,
            qualifier.as_ref().map(SyntaxToken::text),
            token.text(),
        ) else {
            self.no_such_item(&token, home, qualifier.is_some(), wanted);
            return None;
        };
        let info = item.info(self.db);
        if info.is_unsupported {
            self.record(&token, Access::Read, &Ty::Unknown, || Symbol::Item(item));
            return None;
        }
        let problem = if !wanted.accepts(info.kind) {
            let message =
                format!("`{}` is {}, not {}", info.name, info.kind.described(), wanted.described());
            Problem::new(Code::WrongKind, name.range(), message)
        } else if home != self.file && !item.is_public(self.db) {
            let message =
                format!("`{}` is private to the package `{}`", info.name, home.name(self.db));
            let problem =
                Problem::new(Code::PrivateAccess, name.range(), message).help("declare it `pub`");
            self.report(problem.related(Site::Item(item), "declared here"));
            return Some(item);
        } else {
            return Some(item);
        };
        self.record(&token, Access::Read, &Ty::Unknown, || Symbol::Item(item));
        self.report(problem.related(Site::Item(item), "declared here"));
        None
    }

    fn package_named(&mut self, token: &SyntaxToken) -> Option<File> {
        let (name, range) = (token.text(), token.text_range());
        let is_imported =
            name == self.file.name(self.db) || imports(self.db, self.file).contains(name);
        let found = visible_package(self.db, self.file, name);
        let offer_import = |problem: Problem| {
            problem.help(format!("add `import {name}`")).detail(Detail::Import(name.into()))
        };
        if let Some(file) = found {
            self.record(token, Access::Read, &Ty::Unknown, || Symbol::Package(file));
        }
        let unimported = || format!("the package `{name}` is not imported");
        match found {
            // A failed import is reported where it stands.
            _ if is_imported => {}
            Some(_) => {
                self.report(offer_import(Problem::new(Code::MissingImport, range, unimported())))
            }
            None if find_package(self.db, self.file, name).is_some() => {
                self.report(offer_import(Problem::new(Code::UnresolvedName, range, unimported())));
            }
            None => {
                let problem = Problem::new(
                    Code::UnresolvedName,
                    range,
                    format!("there is no package `{name}`"),
                );
                self.report(
                    problem.suggest(
                        name,
                        imports(self.db, self.file).iter().map(|name| name.as_str()),
                    ),
                );
            }
        }
        found
    }

    fn no_such_item(
        &mut self,
        token: &SyntaxToken,
        home: File,
        is_qualified: bool,
        wanted: Wanted,
    ) {
        let (db, name, range) = (self.db, token.text(), token.text_range());
        if self.goal != super::Goal::Body || stray_words(db, home).contains(name) {
            return;
        }
        if home != self.file && db.library().contains(home) {
            let message = format!("the library package `{}` has no `{name}` here", home.name(db));
            return self.report(
                Problem::new(Code::Unsupported, range, message)
                    .help("declare the cell as an `ext mod` with `@cell`"),
            );
        }
        let place = if is_qualified {
            format!(" in the package `{}`", home.name(db))
        } else {
            String::new()
        };
        let problem = Problem::new(
            Code::UnresolvedName,
            range,
            format!("there is no {} `{name}`{place}", wanted.noun()),
        );
        let problem = if self.suggests() {
            self.suggest_item(problem, name, home, is_qualified, wanted)
        } else {
            problem
        };
        self.report(problem);
    }

    fn suggest_item(
        &self,
        problem: Problem,
        name: &str,
        home: File,
        is_qualified: bool,
        wanted: Wanted,
    ) -> Problem {
        let db = self.db;
        let fits = |item: &Item| wanted.accepts(item.kind(db));
        let imported = imports(db, self.file)
            .iter()
            .filter_map(|package| find_package(db, self.file, package));
        let elsewhere = imported
            .filter_map(|file| find_item(db, file, name))
            .filter(fits)
            .min_by_key(|item| item.display(db, None));
        if let Some(item) = elsewhere.filter(|_| !is_qualified) {
            let qualified = item.display(db, None);
            return problem
                .help(format!("an import adds no bare names: write `{qualified}`"))
                .detail(Detail::ImportedItem(item));
        }
        let builtins = self
            .rules
            .builtins_first
            .iter()
            .chain(self.rules.builtins_last)
            .filter(|_| !is_qualified);
        let builtins = builtins.filter_map(|name| find_item(db, db.library().builtin, name));
        let mut names: Vec<&str> = items(db, home)
            .iter()
            .copied()
            .chain(builtins)
            .filter(fits)
            .map(|item| item.name(db).as_str())
            .collect();
        match wanted {
            Wanted::Kind(ItemKind::Function) => names.extend(
                crate::builtins::Function::of(self.dialect.edition).map(|function| function.name),
            ),
            Wanted::Type => {
                names.extend(self.info.generics.iter().map(|generic| generic.name.as_str()))
            }
            Wanted::Kind(_) => {}
        }
        problem.suggest(name, names)
    }
}
