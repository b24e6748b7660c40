//! What there is to know about something that can be named: where it is declared, and how.

use virdant_syntax::{
    SyntaxNode, SyntaxToken,
    ast::{self, Declared},
};

use super::Semantics;
use crate::{File, Item, ItemKind, Location, Member, Name, Symbol, Ty, package_docs, signature};

impl Symbol {
    /// The item that is or declares the symbol.
    pub fn owner(&self) -> Option<Item> {
        match *self {
            Symbol::Item(item)
            | Symbol::Member(item, _)
            | Symbol::Generic(item, _)
            | Symbol::Payload(item, ..)
            | Symbol::Local(item, _) => Some(item),
            Symbol::Package(_) | Symbol::Function(_) | Symbol::Method(_) => None,
        }
    }

    /// The one item that can name the symbol, if no other can.
    pub fn confined_to(&self) -> Option<Item> {
        match *self {
            Symbol::Generic(item, _) | Symbol::Payload(item, ..) | Symbol::Local(item, _) => {
                Some(item)
            }
            _ => None,
        }
    }
}

impl Semantics<'_> {
    /// The name in the symbol's declaration. Builtin functions and methods are nowhere.
    pub fn location(self, symbol: &Symbol) -> Option<Location> {
        symbol.location(self.db)
    }

    /// The node that declares the symbol, in the tree of its file.
    pub fn declaration(self, symbol: &Symbol) -> Option<SyntaxNode> {
        let Location { file, range } = self.location(symbol)?;
        if range.is_empty() {
            return None;
        }
        self.root(file).covering_element(range).into_token()?.parent()
    }

    /// The file that is or declares the symbol.
    pub fn symbol_home(self, symbol: &Symbol) -> File {
        if let Symbol::Package(file) = symbol {
            return *file;
        }
        match symbol.owner() {
            Some(item) => item.file(self.db),
            None => self.db.library().builtin,
        }
    }

    pub fn symbol_name(self, symbol: &Symbol) -> Name {
        match symbol {
            Symbol::Package(file) => file.name(self.db).clone(),
            Symbol::Member(_, name) => name.clone(),
            Symbol::Function(function) => function.name.into(),
            Symbol::Method(method) => method.name.into(),
            _ => match self.location(symbol) {
                Some(Location { file, range }) => file.text(self.db)[range].into(),
                None => Name::default(),
            },
        }
    }

    /// The doc comment on the symbol's declaration, without its markers.
    pub fn doc_comment(self, symbol: &Symbol) -> Option<String> {
        fn docs_of<N: Declared>(node: &SyntaxNode) -> Option<String> {
            N::cast(node.clone())?.docs()
        }
        if let Symbol::Package(file) = symbol {
            return package_docs(self.db, *file);
        }
        let node = self.declaration(symbol)?;
        docs_of::<ast::Component>(&node)
            .or_else(|| docs_of::<ast::Item>(&node))
            .or_else(|| docs_of::<ast::Field>(&node))
            .or_else(|| docs_of::<ast::Variant>(&node))
            .or_else(|| docs_of::<ast::Channel>(&node))
    }

    /// What declares the outermost part of a type: `Valid` for `Valid[Bit]`. A type parameter
    /// belongs to `context`, the item in which the type is used.
    pub fn symbol_of_type(self, context: Item, ty: &Ty) -> Option<Symbol> {
        let builtin = match ty {
            Ty::Unknown => return None,
            Ty::Named(applied) => return Some(Symbol::Item(applied.item)),
            Ty::Parameter(parameter) => {
                return Some(Symbol::Generic(context, parameter.position));
            }
            Ty::Bit => "Bit",
            Ty::Clock => "Clock",
            Ty::Reset => "Reset",
            Ty::Word(_) => "Word",
        };
        self.builtin(builtin).map(Symbol::Item)
    }

    /// The platform that has this port, or whose port this port of a module stands for.
    pub fn platform_of_port(self, symbol: &Symbol) -> Option<Item> {
        let Symbol::Member(item, name) = symbol else { return None };
        let platform = match item.kind(self.db) {
            ItemKind::Platform => *item,
            _ => self.platform_of(*item)?,
        };
        if self.declares_port_named(*item, name) && self.declares_port_named(platform, name) {
            return Some(platform);
        }
        None
    }

    fn declares_port_named(self, item: Item, name: &str) -> bool {
        let signature = signature(self.db, item);
        match signature.member(name) {
            Some(Member::Port(position)) => !signature.ports[position].is_added,
            _ => false,
        }
    }

    /// The declaration beside `symbol` that it would clash with if it were called `name`, such as
    /// another field of its struct or another item of its package.
    pub fn rival_named(self, symbol: &Symbol, name: &str) -> Option<Location> {
        let db = self.db;
        let file = self.symbol_home(symbol);
        let range = match *symbol {
            Symbol::Item(_) => return Some(self.find_item(file, name)?.name_location(db)),
            Symbol::Member(item, _) => return item.member_location(db, name),
            Symbol::Generic(item, _) => {
                first_named(self.item_syntax(item)?.generics(), name)?.text_range()
            }
            Symbol::Payload(item, variant, _) => {
                let variant = self.item_syntax(item)?.variants().nth(variant)?;
                first_named(variant.params(), name)?.text_range()
            }
            Symbol::Local(..) => self.local(symbol)?.rival_named(name)?.range(),
            Symbol::Package(_) | Symbol::Function(_) | Symbol::Method(_) => return None,
        };
        Some(Location { file, range })
    }
}

fn first_named(
    declarations: impl Iterator<Item = impl Declared>,
    name: &str,
) -> Option<SyntaxToken> {
    declarations.filter_map(|declaration| declaration.name()).find(|token| token.text() == name)
}
