//! Declarations as one line of code, for hover, completion and signature help.

use virdant_hir::{
    Arg, Field, File, Generic, GenericKind, Item, ItemKind, Semantics, Symbol, Ty, Variant,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode,
    ast::{self, AstNode},
};

use crate::text::collapse_spaces;

/// Writes names as `file` would: those of other packages are qualified.
#[derive(Clone, Copy)]
pub(crate) struct Printer<'db> {
    pub(crate) sema: Semantics<'db>,
    pub(crate) file: File,
}

impl Printer<'_> {
    pub(crate) fn ty(self, ty: &Ty) -> String {
        ty.display(self.sema.db, Some(self.file))
    }

    pub(crate) fn item_name(self, item: Item) -> String {
        item.display(self.sema.db, Some(self.file))
    }

    /// `name : Type`
    pub(crate) fn typed(self, name: &str, ty: &Ty) -> String {
        format!("{name} : {}", self.ty(ty))
    }

    /// Such as "1 bit" or "`n + 1` bits".
    pub(crate) fn width(self, ty: &Ty) -> Option<String> {
        let width = self.sema.width(self.file, ty)?;
        Some(match width.constant() {
            Some(1) => "1 bit".to_owned(),
            Some(bits) => format!("{bits} bits"),
            None => format!("`{width}` bits"),
        })
    }

    /// Each field as `name : Type`, with `args` in place of the parameters of its owner.
    pub(crate) fn fields(self, fields: &[Field], args: &[Arg]) -> Vec<String> {
        fields.iter().map(|field| self.typed(&field.name, &field.ty.substitute(args))).collect()
    }

    /// `Name`, or `Name(a : T, ...)`.
    pub(crate) fn variant(self, variant: &Variant, args: &[Arg]) -> String {
        if variant.fields.is_empty() {
            return variant.name.to_string();
        }
        format!("{}({})", variant.name, self.fields(&variant.fields, args).join(", "))
    }

    /// Such as `ext mod Ram`, `struct type Pair[T : Type]` or `fn f(a : Bit) -> Bit`.
    pub(crate) fn header(self, item: Item) -> String {
        let sema = self.sema;
        let info = item.info(sema.db);
        let mut header = String::new();
        if let Some(node) = sema.item_syntax(item) {
            header += &leading_keywords(node.syntax());
        }
        header += &self.item_name(item);
        if info.kind == ItemKind::Function {
            let parameters = self.fields(sema.fields(item), &[]).join(", ");
            header += &format!("({parameters}) -> {}", self.ty(sema.result_type(item)));
        }
        if info.kind == ItemKind::Module
            && let Some(platform) = sema.platform_of(item)
        {
            header += &format!(" for {}", self.item_name(platform));
        }
        if !info.generics.is_empty() {
            let generics: Vec<String> = info.generics.iter().map(generic).collect();
            header += &format!("[{}]", generics.join(", "));
        }
        header
    }

    /// A signal, instance, socket, channel or field of `owner`, with the keywords and clauses of
    /// its declaration. `ty` is its type under the arguments in force.
    pub(crate) fn member(self, owner: Item, name: &str, ty: &Ty) -> String {
        use SyntaxKind::*;
        let Some(node) = self.sema.declaration(&Symbol::Member(owner, name.into())) else {
            return self.typed(name, ty);
        };
        let mut line = leading_keywords(&node) + name;
        match node.kind() {
            Instance | SocketDecl => line += " of ",
            Memory => line += &format!("[{}] : ", child_text(&node, Literal).unwrap_or_default()),
            _ => line += " : ",
        }
        // A type with an error is more use as the user wrote it than as `?`.
        let written = if ty.is_unknown() { child_text(&node, Type) } else { None };
        line += &written.unwrap_or_else(|| self.ty(ty));
        for kind in [OnClause, AsyncClause, DependsClause, DefaultClause] {
            if let Some(clause) = child_text(&node, kind) {
                line += &format!(" {clause}");
            }
        }
        line
    }
}

/// `T : Type` or `n : Nat`
pub(crate) fn generic(generic: &Generic) -> String {
    let kind = match generic.kind {
        GenericKind::Type => "Type",
        GenericKind::Nat => "Nat",
        GenericKind::Unknown => "?",
    };
    format!("{} : {kind}", generic.name)
}

/// The words before a declaration's name, each with a space after it.
fn leading_keywords(node: &SyntaxNode) -> String {
    ast::tokens(node)
        .take_while(|token| token.kind().is_keyword())
        .map(|token| format!("{token} "))
        .collect()
}

/// The text of the first child of this kind, without comments or line breaks.
fn child_text(node: &SyntaxNode, kind: SyntaxKind) -> Option<String> {
    let child = node.children().find(|child| child.kind() == kind)?;
    let mut text = String::new();
    for token in child.descendants_with_tokens().filter_map(|element| element.into_token()) {
        if !token.kind().is_comment() {
            text += token.text();
        }
    }
    Some(collapse_spaces(&text))
}
