//! Types, generic arguments and widths, as they are written.

use std::sync::Arc;

use virdant_syntax::{
    SyntaxKind, SyntaxToken, TextRange,
    ast::{self, AstNode},
    literal::Number,
};

use super::{Checker, names::Wanted};
use crate::{
    Access, Applied, Arg, Code, Generic, GenericKind, Item, ItemKind, Symbol, Ty, Width,
    conditions::Condition,
    diagnostic::{Problem, counted},
};

/// A number's value, saturating.
pub(super) fn small_number(token: &SyntaxToken) -> Option<i64> {
    token
        .text()
        .parse()
        .ok()
        .or_else(|| Some(i64::try_from(Number::parse(token.text())?.value).unwrap_or(i64::MAX)))
}

impl Checker<'_> {
    pub(super) fn resolve_type(&mut self, node: Option<ast::Type>) -> Ty {
        let Some((node, name)) = node.and_then(|node| Some((node.clone(), node.item_ref()?)))
        else {
            return Ty::Unknown;
        };
        if let Some((position, token)) = self.generic_in(&name) {
            return self.type_parameter(&node, position, &token);
        }
        let Some(item) = self.item_named(&name, Wanted::Type) else { return Ty::Unknown };
        let ty = self
            .arguments(item, &node)
            .map_or(Ty::Unknown, |args| self.make_type(item, args, node.range()));
        self.record_item(&name, item, &ty);
        ty
    }

    /// The module or socket definition after `of`.
    pub(super) fn resolve_definition(
        &mut self,
        node: Option<ast::Type>,
        kind: ItemKind,
    ) -> Option<Applied> {
        let node = node?;
        let name = node.item_ref()?;
        if let Some((position, token)) = self.generic_in(&name) {
            self.wrong_generic(position, &token, kind.described());
            return None;
        }
        let item = self.item_named(&name, Wanted::Kind(kind))?;
        let applied =
            self.arguments(item, &node).and_then(|args| self.apply(item, args, node.range()));
        self.record_item(&name, item, &applied.clone().map_or(Ty::Unknown, Ty::Named));
        applied
    }

    pub(super) fn record_item(&mut self, name: &ast::ItemRef, item: Item, ty: &Ty) {
        if let Some(token) = (self.goal == super::Goal::Index).then(|| name.name()).flatten() {
            self.record(&token, Access::Read, ty, || Symbol::Item(item));
        }
    }

    fn make_type(&mut self, item: Item, args: Vec<Arg>, range: TextRange) -> Ty {
        let info = item.info(self.db);
        if info.kind == ItemKind::BuiltinType && item.file(self.db) == self.db.library().builtin {
            return match (info.name.as_str(), args.into_iter().next()) {
                (_, Some(Arg::Nat(width))) => self.word_type(width, range),
                ("Clock", _) => Ty::Clock,
                ("Reset", _) => Ty::Reset,
                _ => Ty::Bit,
            };
        }
        if info.kind == ItemKind::BuiltinType && !self.rules.has_opaque_types {
            self.error(
                Code::WrongKind,
                range,
                format!("`{}` is a `builtin type` that the language does not define", info.name),
            );
            return Ty::Unknown;
        }
        self.apply(item, args, range).map_or(Ty::Unknown, Ty::Named)
    }

    pub(super) fn word_type(&mut self, width: Width, range: TextRange) -> Ty {
        if self.require(range, Condition::WordWidth(width.clone())) {
            Ty::Word(width)
        } else {
            Ty::Unknown
        }
    }

    pub(super) fn apply(
        &mut self,
        item: Item,
        args: Vec<Arg>,
        range: TextRange,
    ) -> Option<Applied> {
        let mut is_sound = !args.contains(&Arg::Type(Ty::Unknown));
        for arg in &args {
            if let Arg::Nat(value) = arg {
                is_sound &= self.require(range, Condition::Natural(value.clone()));
            }
        }
        if !is_sound {
            return None;
        }
        let Some(applied) = Applied::new(item, args) else {
            self.error(
                Code::LimitExceeded,
                range,
                format!("this type has more than {} parts", Applied::MAX_SIZE),
            );
            return None;
        };
        if !applied.args().is_empty() {
            self.require(range, Condition::Uses(applied.clone()));
        }
        Some(applied)
    }

    fn arguments(&mut self, item: Item, node: &ast::Type) -> Option<Vec<Arg>> {
        let info = item.info(self.db);
        let list = node.type_args();
        let written: Vec<ast::TypeArg> = list.iter().flat_map(|list| list.args()).collect();
        if written.len() != info.generics.len() || (written.is_empty() && list.is_some()) {
            let message = match info.generics.len() {
                0 => format!("`{}` takes no arguments", info.name),
                count => {
                    let kind = |generic: &Generic| {
                        if generic.kind == GenericKind::Nat { "8" } else { "Bit" }
                    };
                    let example: Vec<_> = info.generics.iter().take(8).map(kind).collect();
                    format!(
                        "`{0}` takes {1}, as in `{0}[{2}]`",
                        info.name,
                        counted(count, "argument"),
                        example.join(", ")
                    )
                }
            };
            self.report_lack(item, Problem::new(Code::WrongKind, node.range(), message));
            return None;
        }
        let args: Vec<Option<Arg>> = written
            .into_iter()
            .zip(&info.generics)
            .map(|(arg, generic)| self.argument(arg, generic, &info.name))
            .collect();
        args.into_iter().collect()
    }

    fn argument(&mut self, arg: ast::TypeArg, generic: &Generic, owner: &str) -> Option<Arg> {
        let problem = |what: &str| {
            Problem::new(Code::WrongKind, arg.range(), format!("`{owner}` takes {what} here"))
        };
        let problem = match (generic.kind, &arg) {
            (GenericKind::Unknown, _) => return None,
            (GenericKind::Type, ast::TypeArg::Type(ty)) => {
                return Some(Arg::Type(self.resolve_type(Some(ty.clone()))));
            }
            (GenericKind::Nat, ast::TypeArg::Width(width)) => {
                return self.resolve_width(width).map(Arg::Nat);
            }
            (GenericKind::Type, ast::TypeArg::Width(_)) => problem("a type, not a number,"),
            (GenericKind::Nat, ast::TypeArg::Type(ty)) => {
                let name = ty.item_ref()?;
                let token = name.name()?;
                let is_bare = name.package().is_none() && ty.type_args().is_none();
                let is_item =
                    || super::lookup_item(self.db, self.file, None, token.text()).is_some();
                if is_bare && (self.generic_named(token.text()).is_some() || !is_item()) {
                    return self.nat_parameter(&token).map(Arg::Nat);
                }
                problem("a number, not a type,")
            }
        };
        self.report(problem);
        None
    }

    pub(super) fn resolve_width(&mut self, node: &ast::Width) -> Option<Width> {
        let (mut sum, mut factor) = (Some(Width::default()), 1i64);
        let mut tokens = ast::tokens(node.syntax()).peekable();
        while let Some(token) = tokens.next() {
            let term = match token.kind() {
                SyntaxKind::Plus | SyntaxKind::Minus => {
                    factor = if token.kind() == SyntaxKind::Plus { 1 } else { -1 };
                    continue;
                }
                SyntaxKind::Number
                    if tokens.next_if(|next| next.kind() == SyntaxKind::Star).is_some() =>
                {
                    factor = factor.saturating_mul(small_number(&token)?);
                    continue;
                }
                SyntaxKind::Number => small_number(&token).map(Width::from),
                _ => self.nat_parameter(&token),
            };
            sum = sum.zip(term).map(|(sum, term)| sum.plus_multiple(factor, &term));
        }
        sum
    }

    pub(super) fn generic_named(&self, name: &str) -> Option<usize> {
        self.info.generics.iter().position(|generic| generic.name == name)
    }

    fn generic_in(&self, name: &ast::ItemRef) -> Option<(usize, SyntaxToken)> {
        if self.info.generics.is_empty() || name.package().is_some() {
            return None;
        }
        let token = name.name()?;
        Some((self.generic_named(token.text())?, token))
    }

    fn record_generic(&mut self, position: usize, token: &SyntaxToken) {
        let item = self.item;
        self.record(token, Access::Read, &Ty::Unknown, || Symbol::Generic(item, position));
    }

    fn wrong_generic(&mut self, position: usize, token: &SyntaxToken, wanted: &str) {
        self.record_generic(position, token);
        let kind = match self.info.generics[position].kind {
            GenericKind::Type => "Type",
            GenericKind::Nat => "Nat",
            GenericKind::Unknown => return,
        };
        self.error(
            Code::WrongKind,
            token.text_range(),
            format!("`{}` is a `{kind}` parameter, not {wanted}", token.text()),
        );
    }

    fn type_parameter(&mut self, node: &ast::Type, position: usize, token: &SyntaxToken) -> Ty {
        if self.info.generics[position].kind != GenericKind::Type {
            self.wrong_generic(position, token, "a type");
            return Ty::Unknown;
        }
        self.record_generic(position, token);
        if node.type_args().is_some() {
            self.error(
                Code::WrongKind,
                node.range(),
                format!("the parameter `{}` takes no arguments", token.text()),
            );
            return Ty::Unknown;
        }
        Ty::Parameter(Arc::new((position as u32, token.text().into())))
    }

    pub(super) fn nat_parameter(&mut self, token: &SyntaxToken) -> Option<Width> {
        let (name, range) = (token.text(), token.text_range());
        match self.generic_named(name) {
            Some(position) if self.info.generics[position].kind == GenericKind::Nat => {
                self.record_generic(position, token);
                return Some(Width::parameter(position as u32, name.into()));
            }
            Some(position) => self.wrong_generic(position, token, "a number"),
            None if self.components.contains_key(name) || self.local_named(name).is_some() => {
                let problem = Problem::new(
                    Code::WrongKind,
                    range,
                    format!("`{name}` is a signal, but a constant must stand here"),
                );
                self.report(problem.help("to index by a signal, write `[dyn i]`"));
            }
            None => {
                let problem = Problem::new(
                    Code::UnresolvedName,
                    range,
                    format!("there is no `Nat` parameter `{name}`"),
                );
                self.report(
                    problem.suggest(
                        name,
                        self.info.generics.iter().map(|generic| generic.name.as_str()),
                    ),
                );
            }
        }
        None
    }
}
