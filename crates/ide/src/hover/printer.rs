//! Declarations as one line of code, for hover, completion and signature help.

use virdant_hir::{
    Arg, Db, Field, File, Generic, GenericKind, Item, ItemKind, Layouts, Symbol, Ty, Variant,
    signature,
};
use virdant_syntax::{SyntaxKind, SyntaxNode, ast};

use crate::definition::declaration;

/// Writes names as the file `viewer` would.
#[derive(Clone, Copy)]
pub(crate) struct Printer<'db> {
    pub(crate) db: &'db dyn Db,
    pub(crate) viewer: File,
}

impl Printer<'_> {
    pub(crate) fn ty(self, ty: &Ty) -> String {
        ty.display(self.db, Some(self.viewer))
    }

    /// `name : Type`
    pub(crate) fn typed(self, name: &str, ty: &Ty) -> String {
        format!("{name} : {}", self.ty(ty))
    }

    /// Such as "1 bit" or "`n + 1` bits".
    pub(super) fn width(self, ty: &Ty) -> Option<String> {
        let width = Layouts::new(self.db, self.viewer).width(ty)?;
        Some(match width.constant() {
            Some(1) => "1 bit".to_owned(),
            Some(bits) => format!("{bits} bits"),
            None => format!("`{width}` bits"),
        })
    }

    pub(crate) fn fields(self, fields: &[Field], args: &[Arg]) -> Vec<String> {
        fields.iter().map(|field| self.typed(&field.name, &field.ty.substitute(args))).collect()
    }

    /// `Name`, or `Name(a : T, ...)`.
    pub(crate) fn variant(self, variant: &Variant, args: &[Arg]) -> String {
        match variant.fields.is_empty() {
            true => variant.name.to_string(),
            false => format!("{}({})", variant.name, self.fields(&variant.fields, args).join(", ")),
        }
    }

    /// Such as `ext mod Ram`, `struct type Pair[T : Type]` or `fn f(a : Bit) -> Bit`.
    pub(crate) fn header(self, item: Item) -> String {
        let (db, info) = (self.db, item.info(self.db));
        let keywords =
            item.node(db).map(|node| keywords(ast::AstNode::syntax(&node))).unwrap_or_default();
        let mut header = format!("{keywords}{}", item.display(db, Some(self.viewer)));
        if info.kind == ItemKind::Function {
            let signature = signature(db, item);
            header += &format!(
                "({}) -> {}",
                self.fields(&signature.fields, &[]).join(", "),
                self.ty(&signature.result)
            );
        }
        if let Some(platform) =
            (info.kind == ItemKind::Module).then(|| signature(db, item).platform).flatten()
        {
            header += &format!(" for {}", platform.display(db, Some(self.viewer)));
        }
        if !info.generics.is_empty() {
            header += &format!("[{}]", Self::generics(&info.generics).join(", "));
        }
        header
    }

    pub(crate) fn generics(generics: &[Generic]) -> Vec<String> {
        generics.iter().map(generic).collect()
    }

    /// A signal, instance, socket, channel or field of `owner`, with the keywords of its declaration. `ty` is its
    /// type under the arguments in force.
    pub(crate) fn member(self, owner: Item, name: &str, ty: &Ty) -> String {
        use SyntaxKind::*;
        let Some(node) = declaration(self.db, &Symbol::Member(owner, name.into())) else {
            return self.typed(name, ty);
        };
        let child =
            |kind| node.children().find(|child| child.kind() == kind).map(|child| one_line(&child));
        let ty = child(Type).filter(|_| ty.is_unknown()).unwrap_or_else(|| self.ty(ty));
        let joint = match node.kind() {
            Instance | SocketDecl => " of".to_owned(),
            Memory => format!("[{}] :", child(Literal).unwrap_or_default()),
            _ => " :".to_owned(),
        };
        let clauses =
            [OnClause, AsyncClause, DependsClause, DefaultClause].into_iter().filter_map(child);
        clauses.fold(format!("{}{name}{joint} {ty}", keywords(&node)), |line, clause| {
            format!("{line} {clause}")
        })
    }
}

pub(super) fn generic(generic: &Generic) -> String {
    let kind = match generic.kind {
        GenericKind::Type => "Type",
        GenericKind::Nat => "Nat",
        GenericKind::Unknown => "?",
    };
    format!("{} : {kind}", generic.name)
}

/// The words before a declaration's name, each with a space after it.
fn keywords(node: &SyntaxNode) -> String {
    ast::tokens(node)
        .take_while(|token| token.kind().is_keyword())
        .map(|token| format!("{token} "))
        .collect()
}

/// A node's text, without comments or line breaks.
fn one_line(node: &SyntaxNode) -> String {
    let tokens = node.descendants_with_tokens().filter_map(|element| element.into_token());
    let text: String =
        tokens.filter(|token| !token.kind().is_comment()).map(|token| token.to_string()).collect();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}
