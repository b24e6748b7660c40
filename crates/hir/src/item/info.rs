//! What an item's header says.

use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::name_of;
use crate::Name;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ItemInfo {
    /// Empty while it is not typed yet.
    pub name: Name,
    pub kind: ItemKind,
    pub is_pub: bool,
    pub is_export: bool,
    pub is_ext: bool,
    /// It has `builtin` before it, which has no established meaning except for a type.
    pub(crate) is_unsupported: bool,
    pub generics: Vec<Generic>,
}

impl ItemInfo {
    pub(super) fn of(node: &ast::Item) -> ItemInfo {
        let kind = ItemKind::of(node);
        ItemInfo {
            name: name_of(node),
            kind,
            is_pub: node.has(SyntaxKind::PubKw),
            is_export: node.has(SyntaxKind::ExportKw),
            is_ext: node.has(SyntaxKind::ExtKw),
            is_unsupported: node.has(SyntaxKind::BuiltinKw) && kind != ItemKind::BuiltinType,
            generics: node.generics().map(|parameter| Generic::of(&parameter)).collect(),
        }
    }

    /// The position of the `Type` or `Nat` parameter of this name.
    pub(crate) fn generic_named(&self, name: &str) -> Option<usize> {
        self.generics.iter().position(|generic| generic.name == name)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ItemKind {
    Module,
    Platform,
    Struct,
    Union,
    Enum,
    #[default]
    BuiltinType,
    Socket,
    Function,
}

impl ItemKind {
    pub(super) fn of(node: &ast::Item) -> ItemKind {
        match node.syntax().kind() {
            SyntaxKind::Module => ItemKind::Module,
            SyntaxKind::Platform => ItemKind::Platform,
            SyntaxKind::Struct => ItemKind::Struct,
            SyntaxKind::Union => ItemKind::Union,
            SyntaxKind::Enum => ItemKind::Enum,
            SyntaxKind::Socket => ItemKind::Socket,
            SyntaxKind::Function => ItemKind::Function,
            _ => ItemKind::BuiltinType,
        }
    }

    pub fn is_type(self) -> bool {
        matches!(self, ItemKind::Struct | ItemKind::Union | ItemKind::Enum | ItemKind::BuiltinType)
    }

    pub fn has_variants(self) -> bool {
        matches!(self, ItemKind::Union | ItemKind::Enum)
    }

    /// The kind in words, with its article: "a module", "an enum".
    pub fn described(self) -> &'static str {
        match self {
            ItemKind::Module => "a module",
            ItemKind::Platform => "a platform",
            ItemKind::Struct => "a struct",
            ItemKind::Union => "a union",
            ItemKind::Enum => "an enum",
            ItemKind::BuiltinType => "a builtin type",
            ItemKind::Socket => "a socket definition",
            ItemKind::Function => "a function",
        }
    }
}

/// A parameter of a generic item, such as the `n : Nat` of `mod Fifo[n : Nat]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generic {
    pub name: Name,
    pub kind: GenericKind,
}

impl Generic {
    fn of(parameter: &ast::GenericParam) -> Generic {
        let kind = match parameter.kind() {
            Some(token) if token.text() == "Type" => GenericKind::Type,
            Some(token) if token.text() == "Nat" => GenericKind::Nat,
            _ => GenericKind::Unknown,
        };
        Generic { name: name_of(parameter), kind }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenericKind {
    Type,
    Nat,
    Unknown,
}
