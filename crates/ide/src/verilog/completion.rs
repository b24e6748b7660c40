//! The names of a Verilog module's parameters, after `@parameter("`.

use virdant_hir::{
    Db, Edition, File, TextRange,
    foreign::{VerilogModule, find_verilog, is_annotation_name},
    lookup_item,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, TextSize,
    ast::{self, AstNode, Declared},
};

use super::hover::{declaration, in_brief};
use crate::{
    Markup, Position,
    completion::{Completion, CompletionKind, Completions},
};

pub(crate) fn parameters(db: &dyn Db, Position { file, offset }: Position) -> Option<Completions> {
    let text = file.text(db);
    let in_name = |c: char| c.is_ascii() && is_annotation_name(&[c as u8]);
    let (before, after) = text.split_at_checked(offset.into())?;
    let (before, after) = (before.trim_end_matches(in_name), after.trim_start_matches(in_name));
    let start = before
        .strip_suffix('"')?
        .trim_end()
        .strip_suffix('(')?
        .trim_end()
        .strip_suffix("@parameter")?;

    // A string that is still open swallows the declaration below, so the file is read with this annotation whole.
    let line = after.split(['\n', '\r']).next().unwrap_or_default();
    let rest = &after[line.find(')').map_or(line.len(), |at| at + 1)..];
    let root = virdant_syntax::parse(&format!("{start}@parameter{rest}"), Edition::E2026).root();
    let at = root.covering_element(TextRange::at(TextSize::of(start), 1.into()));
    let owner = ast::Annotation::cast(at.parent()?)?.syntax().parent()?;
    let verilog = module_of(db, file, &root, &owner)?;

    let taken: Vec<String> = strings_of(&owner, "parameter").collect();
    let free =
        verilog.header.parameters.iter().filter(|it| !it.is_local && !taken.contains(&it.name));
    let offer = |parameter: &verilog_header::Parameter| Completion {
        label: parameter.name.clone(),
        filter: parameter.name.clone(),
        kind: CompletionKind::Generic,
        detail: Some(declaration(parameter, parameter.default.as_deref().map(in_brief))),
        ty: None,
        docs: Markup::default(),
        text: parameter.name.clone() + if after.starts_with('"') { "" } else { "\"" },
        snippet: None,
        import: None,
    };
    let items = free.filter(|it| is_annotation_name(it.name.as_bytes())).map(offer).collect();
    let range = TextRange::new(TextSize::of(before), TextSize::of(text) - TextSize::of(after));
    Some(Completions { range, items, is_partial: false })
}

/// The first argument of each annotation of this name on a declaration.
fn strings_of(owner: &SyntaxNode, name: &'static str) -> impl Iterator<Item = String> + use<> {
    let annotations = owner.children().filter_map(ast::Annotation::cast);
    let named = annotations
        .filter(move |annotation| annotation.name().is_some_and(|token| token.text() == name));
    named.filter_map(|it| {
        Some(it.args().first()?.syntax().text().to_string().trim_matches('"').to_owned())
    })
}

/// The Verilog of the `ext mod` that `owner` is or instantiates. `root` is the mended file, which holds `owner`.
fn module_of<'db>(
    db: &'db dyn Db,
    file: File,
    root: &SyntaxNode,
    owner: &SyntaxNode,
) -> Option<VerilogModule<'db>> {
    let declared = |item: ast::Item| {
        let name = item.name().filter(|_| item.has(SyntaxKind::ExtKw))?;
        let cell = strings_of(item.syntax(), "cell").next();
        let found = find_verilog(db, file.folder(db), cell.as_deref().unwrap_or(name.text()));
        found.or_else(|| lookup_item(db, file, None, name.text())?.binding(db))
    };
    let Some(instance) = ast::Component::cast(owner.clone()) else {
        return declared(ast::Item::cast(owner.clone())?);
    };
    let reference = instance.ty()?.item_ref()?;
    let (package, name) = (reference.package(), reference.name()?);
    let is_named = |item: &ast::Item| {
        package.is_none() && item.name().is_some_and(|own| own.text() == name.text())
    };
    match root.children().filter_map(ast::Item::cast).find(is_named) {
        Some(item) => declared(item),
        None => lookup_item(db, file, package.as_ref().map(|token| token.text()), name.text())?
            .binding(db),
    }
}
