//! Resolves types, generic arguments and widths as they are written.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
    literal::Number,
};

use super::resolve_item;
use crate::{
    Access, Applied, Arg, Generic, GenericKind, Item, ItemKind, ItemRange, Symbol, Ty, Width,
    check::{context::Context, messages::types as messages, scope::Scope},
    conditions::Condition,
    lookup::Wanted,
    lookup_item,
    source_map::NodeInItem,
};

/// The value of a number token. One that is too large gives `i64::MAX`.
pub(in crate::check) fn small_number(token: &SyntaxToken) -> Option<i64> {
    // Nearly all are plain decimals, which need no big integer.
    if let Ok(number) = token.text().parse() {
        return Some(number);
    }
    let number = Number::parse(token.text())?;
    Some(i64::try_from(number.value).unwrap_or(i64::MAX))
}

/// The value of a sum such as `2 * n + m - 1`, which the parser leaves as a flat run of tokens.
/// `parameter` is called for every name, even after one has failed.
pub(crate) fn written_width(
    node: &ast::Width,
    mut parameter: impl FnMut(&SyntaxToken) -> Option<Width>,
) -> Option<Width> {
    let mut sum = Width::default();
    let mut has_error = false;
    let mut factor: i64 = 1;
    let mut tokens = ast::tokens(node.syntax()).peekable();
    while let Some(token) = tokens.next() {
        match token.kind() {
            SyntaxKind::Plus => factor = 1,
            SyntaxKind::Minus => factor = -1,
            SyntaxKind::Number
                if tokens.next_if(|next| next.kind() == SyntaxKind::Star).is_some() =>
            {
                factor = factor.saturating_mul(small_number(&token)?);
            }
            SyntaxKind::Number => match small_number(&token) {
                Some(number) => sum = sum.plus_multiple(factor, &number.into()),
                None => has_error = true,
            },
            _ => match parameter(&token) {
                Some(value) => sum = sum.plus_multiple(factor, &value),
                None => has_error = true,
            },
        }
    }
    if has_error { None } else { Some(sum) }
}

/// `Word[width]`, or the unknown type if no word may be that wide.
pub(in crate::check) fn word_type(cx: &mut Context<'_>, width: Width, range: ItemRange) -> Ty {
    if cx.require(range, Condition::WordWidth(width.clone())) {
        Ty::Word(width)
    } else {
        Ty::Unknown
    }
}

/// Gives an item its generic arguments, and checks that it works with them.
pub(in crate::check) fn apply(
    cx: &mut Context<'_>,
    item: Item,
    args: Vec<Arg>,
    range: ItemRange,
) -> Option<Applied> {
    let mut are_valid = true;
    for arg in &args {
        are_valid &= match arg {
            Arg::Type(ty) => !ty.is_unknown(),
            Arg::Nat(value) => cx.require(range, Condition::Natural(value.clone())),
        };
    }
    if !are_valid {
        return None;
    }
    let Some(applied) = Applied::new(item, args) else {
        cx.report(messages::too_many_parts(range));
        return None;
    };
    if !applied.args().is_empty() {
        cx.require(range, Condition::Uses(applied.clone()));
    }
    Some(applied)
}

pub(in crate::check) struct TypeResolver<'a, 'db> {
    cx: &'a mut Context<'db>,
    /// Only for a better message, when a signal's name stands where a constant must.
    scope: &'a Scope,
}

/// A name that means one of the item's own generic parameters.
struct GenericUse {
    position: usize,
    token: SyntaxToken,
}

impl<'a, 'db> TypeResolver<'a, 'db> {
    pub(in crate::check) fn new(cx: &'a mut Context<'db>, scope: &'a Scope) -> Self {
        TypeResolver { cx, scope }
    }

    /// A type that is missing or has an error is unknown.
    pub(in crate::check) fn ty(&mut self, node: Option<ast::Type>) -> Ty {
        let Some(node) = node else { return Ty::Unknown };
        // The editor needs every name in every type recorded.
        if self.cx.recorder.is_on() {
            return self.resolve(&node);
        }
        // A module writes the same few types again and again, and resolving them was a fifth of
        // the work. A type that gave nothing to report will give nothing the next time either.
        let written = node.syntax().green().into_owned();
        if let Some(known) = self.cx.known_types.get(&written) {
            return known.clone();
        }
        let problems_before = self.cx.reporter.count();
        let obligations_before = self.cx.obligations.len();
        let ty = self.resolve(&node);
        let gave_nothing = self.cx.reporter.count() == problems_before
            && self.cx.obligations.len() == obligations_before;
        if gave_nothing && !ty.is_unknown() {
            self.cx.known_types.insert(written, ty.clone());
        }
        ty
    }

    fn resolve(&mut self, node: &ast::Type) -> Ty {
        let Some(name) = node.item_ref() else { return Ty::Unknown };
        if let Some(generic) = self.as_generic(&name) {
            return self.type_parameter(node, &generic);
        }
        let Some(item) = resolve_item(self.cx, &name, Wanted::Type) else { return Ty::Unknown };
        let ty = match self.arguments(item, node) {
            Some(args) => self.type_of_item(item, args, node.item_range()),
            None => Ty::Unknown,
        };
        self.cx.recorder.item(&name, item, &ty);
        ty
    }

    /// The module or socket definition after `of`.
    pub(in crate::check) fn definition(
        &mut self,
        node: Option<ast::Type>,
        kind: ItemKind,
    ) -> Option<Applied> {
        let node = node?;
        let name = node.item_ref()?;
        if let Some(generic) = self.as_generic(&name) {
            self.wrong_generic(&generic, kind.described());
            return None;
        }
        let item = resolve_item(self.cx, &name, Wanted::Kind(kind))?;
        let applied = match self.arguments(item, &node) {
            Some(args) => apply(self.cx, item, args, node.item_range()),
            None => None,
        };
        self.cx.recorder.item(&name, item, &Ty::named_or_unknown(applied.clone()));
        applied
    }

    fn type_of_item(&mut self, item: Item, args: Vec<Arg>, range: ItemRange) -> Ty {
        let db = self.cx.db;
        let info = item.info(db);
        if info.kind == ItemKind::BuiltinType {
            if item.file(db) == db.library().builtin {
                return match (info.name.as_str(), args.into_iter().next()) {
                    (_, Some(Arg::Nat(width))) => word_type(self.cx, width, range),
                    ("Clock", _) => Ty::Clock,
                    ("Reset", _) => Ty::Reset,
                    _ => Ty::Bit,
                };
            }
            if !self.cx.rules.has_opaque_types {
                self.cx.report(messages::undefined_builtin_type(range, &info.name));
                return Ty::Unknown;
            }
        }
        Ty::named_or_unknown(apply(self.cx, item, args, range))
    }

    /// The arguments in the brackets after an item's name.
    fn arguments(&mut self, item: Item, node: &ast::Type) -> Option<Vec<Arg>> {
        let info = item.info(self.cx.db);
        let list = node.type_args();
        let written: Vec<ast::TypeArg> = list.iter().flat_map(|list| list.args()).collect();
        let has_empty_brackets = written.is_empty() && list.is_some();
        if written.len() != info.generics.len() || has_empty_brackets {
            let problem = messages::wrong_argument_count(node.item_range(), info);
            self.cx.report_missing_from(item, problem);
            return None;
        }
        // After a bad argument the others are still resolved, for their own problems and names.
        let mut args = Vec::with_capacity(written.len());
        for (arg, generic) in written.iter().zip(&info.generics) {
            args.extend(self.argument(arg, generic, &info.name));
        }
        if args.len() == written.len() { Some(args) } else { None }
    }

    fn argument(&mut self, arg: &ast::TypeArg, generic: &Generic, owner: &str) -> Option<Arg> {
        match (generic.kind, arg) {
            (GenericKind::Unknown, _) => None,
            (GenericKind::Type, ast::TypeArg::Type(ty)) => {
                Some(Arg::Type(self.ty(Some(ty.clone()))))
            }
            (GenericKind::Type, ast::TypeArg::Width(_)) => {
                self.cx.report(messages::number_for_a_type(arg.item_range(), owner));
                None
            }
            (GenericKind::Nat, ast::TypeArg::Width(width)) => self.width(width).map(Arg::Nat),
            (GenericKind::Nat, ast::TypeArg::Type(ty)) => {
                self.name_as_width(ty, owner).map(Arg::Nat)
            }
        }
    }

    /// The parser cannot tell whether the `n` of `Word[n]` is a type or a number, and says type.
    fn name_as_width(&mut self, ty: &ast::Type, owner: &str) -> Option<Width> {
        let name = ty.item_ref()?;
        let token = name.name()?;
        let is_bare_name = name.package().is_none() && ty.type_args().is_none();
        if is_bare_name {
            let is_generic = self.cx.info.generic_named(token.text()).is_some();
            if is_generic || lookup_item(self.cx.db, self.cx.file, None, token.text()).is_none() {
                return self.nat_parameter(&token);
            }
        }
        self.cx.report(messages::type_for_a_number(ty.item_range(), owner));
        None
    }

    pub(in crate::check) fn width(&mut self, node: &ast::Width) -> Option<Width> {
        written_width(node, |name| self.nat_parameter(name))
    }

    /// The `Nat` parameter that a name must be.
    pub(in crate::check) fn nat_parameter(&mut self, token: &SyntaxToken) -> Option<Width> {
        let Some(position) = self.cx.info.generic_named(token.text()) else {
            if self.scope.contains(token.text()) {
                self.cx.report(messages::signal_for_a_constant(token));
            } else {
                self.cx.report(messages::unknown_nat_parameter(self.cx, token));
            }
            return None;
        };
        let generic = GenericUse { position, token: token.clone() };
        if self.cx.info.generics[position].kind != GenericKind::Nat {
            self.wrong_generic(&generic, "a number");
            return None;
        }
        self.record_generic(&generic);
        Some(Width::parameter(position, token.text().into()))
    }

    fn type_parameter(&mut self, node: &ast::Type, generic: &GenericUse) -> Ty {
        if self.cx.info.generics[generic.position].kind != GenericKind::Type {
            self.wrong_generic(generic, "a type");
            return Ty::Unknown;
        }
        self.record_generic(generic);
        let name = generic.token.text();
        if node.type_args().is_some() {
            self.cx.report(messages::parameter_with_arguments(node.item_range(), name));
            return Ty::Unknown;
        }
        Ty::parameter(generic.position, name.into())
    }

    /// A generic parameter hides an item of the same name.
    fn as_generic(&self, name: &ast::ItemRef) -> Option<GenericUse> {
        if self.cx.info.generics.is_empty() || name.package().is_some() {
            return None;
        }
        let token = name.name()?;
        Some(GenericUse { position: self.cx.info.generic_named(token.text())?, token })
    }

    fn record_generic(&mut self, generic: &GenericUse) {
        let symbol = Symbol::Generic(self.cx.item, generic.position);
        self.cx.recorder.name(&generic.token, symbol, Access::Read, &Ty::Unknown);
    }

    fn wrong_generic(&mut self, generic: &GenericUse, wanted: &str) {
        self.record_generic(generic);
        let kind = match self.cx.info.generics[generic.position].kind {
            GenericKind::Type => "Type",
            GenericKind::Nat => "Nat",
            // This is reported where the parameter is declared.
            GenericKind::Unknown => return,
        };
        self.cx.report(messages::wrong_kind_of_parameter(&generic.token, kind, wanted));
    }
}
