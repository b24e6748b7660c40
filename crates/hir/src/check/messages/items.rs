//! Problems with the names of items and packages.

use virdant_syntax::SyntaxToken;

use crate::{
    Code, Detail, File, Item, ItemRange,
    check::context::Context,
    diagnostic::{Problem, Site},
    imports,
    lookup::Wanted,
    source_map::TokenInItem,
};

pub(in crate::check) fn wrong_kind(
    cx: &Context<'_>,
    range: ItemRange,
    item: Item,
    wanted: Wanted,
) -> Problem {
    let info = item.info(cx.db);
    let message =
        format!("`{}` is {}, not {}", info.name, info.kind.described(), wanted.described());
    Problem::new(Code::WrongKind, range, message).related(Site::Item(item), "declared here")
}

pub(in crate::check) fn private(cx: &Context<'_>, range: ItemRange, item: Item) -> Problem {
    let package = item.file(cx.db).name(cx.db);
    let message = format!("`{}` is private to the package `{package}`", item.name(cx.db));
    Problem::new(Code::PrivateAccess, range, message)
        .help("declare it `pub`")
        .related(Site::Item(item), "declared here")
}

/// The package can be used without its import.
pub(in crate::check) fn missing_import(package: &SyntaxToken) -> Problem {
    not_imported(Code::MissingImport, package)
}

/// The package exists, but cannot be used without its import.
pub(in crate::check) fn invisible_package(package: &SyntaxToken) -> Problem {
    not_imported(Code::UnresolvedName, package)
}

fn not_imported(code: Code, package: &SyntaxToken) -> Problem {
    let name = package.text();
    Problem::new(code, package.item_range(), format!("the package `{name}` is not imported"))
        .help(format!("add `import {name}`"))
        .detail(Detail::Import(name.into()))
}

pub(in crate::check) fn unknown_package(cx: &Context<'_>, package: &SyntaxToken) -> Problem {
    let name = package.text();
    let imported = imports(cx.db, cx.file).iter().map(|import| import.as_str());
    Problem::new(
        Code::UnresolvedName,
        package.item_range(),
        format!("there is no package `{name}`"),
    )
    .suggest(name, imported)
}

pub(in crate::check) fn not_in_library(
    cx: &Context<'_>,
    name: &SyntaxToken,
    package: File,
) -> Problem {
    let message =
        format!("the library package `{}` has no `{}` here", package.name(cx.db), name.text());
    let known = crate::items(cx.db, package).iter().map(|item| item.name(cx.db).as_str());
    Problem::new(Code::Unsupported, name.item_range(), message)
        .help("declare the cell as an `ext mod` with `@cell`")
        .suggest(name.text(), known)
}

/// `package` is `None` for a bare name.
pub(in crate::check) fn unknown_item(
    cx: &Context<'_>,
    name: &SyntaxToken,
    package: Option<File>,
    wanted: Wanted,
) -> Problem {
    let noun = wanted.described().split_once(' ').map_or("item", |(_article, noun)| noun);
    let mut message = format!("there is no {noun} `{}`", name.text());
    if let Some(package) = package {
        message += &format!(" in the package `{}`", package.name(cx.db));
    }
    Problem::new(Code::UnresolvedName, name.item_range(), message)
}

/// Adds the advice for a bare name that an imported package has.
pub(in crate::check) fn needs_qualifier(cx: &Context<'_>, problem: Problem, item: Item) -> Problem {
    problem
        .help(format!("an import adds no bare names: write `{}`", item.display(cx.db, None)))
        .detail(Detail::ImportedItem(item))
}
