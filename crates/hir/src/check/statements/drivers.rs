//! Drivers, such as `a := b` and `r <= b`, and `initial` values.

use virdant_syntax::{
    SyntaxKind, SyntaxToken,
    ast::{self, AstNode},
};

use super::{StatementChecker, Surroundings};
use crate::{
    Access, Drive, DriveOrigin, DriveSymbol, ExprId, ExprKind, Initial, SignalId, SignalKind,
    StatementKind, Ty,
    check::{
        messages::statements::{self as messages, Constant},
        resolve::Place,
    },
    source_map::{NodeInItem, TokenInItem},
};

/// What stands before a driver's symbol: `path`, or `path[index]` for a word of a memory.
struct WrittenTarget {
    path: ast::Path,
    index: Option<ast::Index>,
}

impl WrittenTarget {
    fn of(driver: &ast::Driver) -> Option<WrittenTarget> {
        match driver.target()? {
            ast::Expr::Path(path) => Some(WrittenTarget { path, index: None }),
            ast::Expr::Index(index) => match index.base()? {
                ast::Expr::Path(path) => Some(WrittenTarget { path, index: Some(index) }),
                _ => None,
            },
            _ => None,
        }
    }
}

fn symbol_of(token: &SyntaxToken) -> DriveSymbol {
    match token.kind() {
        SyntaxKind::LtEq => DriveSymbol::Clocked,
        SyntaxKind::HashEq => DriveSymbol::Strong,
        SyntaxKind::HashMinus => DriveSymbol::Weak,
        _ => DriveSymbol::Continuous,
    }
}

impl StatementChecker<'_, '_, '_> {
    pub(super) fn driver(&mut self, node: &ast::Driver, around: Surroundings) {
        let Some(WrittenTarget { path, index }) = WrittenTarget::of(node) else { return };
        self.prefer_it(&path);
        let (Some(target), Some(token)) = (self.drivable_signal(&path), node.first_token()) else {
            self.exprs.recover(index.and_then(|index| index.dynamic()));
            self.recover_driven_value(node.value());
            return;
        };
        let symbol = symbol_of(&token);
        let address = index.map(|index| self.exprs.address(target, &index));

        let is_memory = self.body()[target].kind == SignalKind::Memory;
        if is_memory {
            self.exprs.module.written_memories.insert(target);
        }
        let is_valid = is_memory == address.is_some();
        if is_valid {
            self.check_symbol(target, symbol, &token);
        } else {
            self.report(messages::wrong_indexing(path.item_range(), &self.body()[target]));
            self.exprs.builder.mark_error([target]);
        }
        if around.on_block.is_some_and(|memory| memory != target) {
            self.report(messages::not_a_write(node.item_range()));
        }

        let ty = if is_valid { self.body()[target].ty.clone() } else { Ty::Unknown };
        let value = self.driven_value(node.value(), target, &ty);
        let drives_itself = symbol == DriveSymbol::Clocked
            && self.body()[target].kind.is_register()
            && self.body()[value].kind == ExprKind::Signal(target);
        if drives_itself && self.exprs.cx.rules.warns_of_self_driver {
            self.report(messages::redundant_driver(node.item_range(), &self.body()[target]));
        }
        if is_valid {
            let target_source = self.exprs.builder.source(path.item_range());
            let origin = DriveOrigin::Driver;
            let drive = Drive { target, target_source, address, symbol, value, origin };
            self.push(node.item_range(), StatementKind::Drive(drive));
        }
    }

    /// The signal that a driver's target names, if this module may drive it.
    fn drivable_signal(&mut self, path: &ast::Path) -> Option<SignalId> {
        let problem = match self.exprs.place(path, Access::Write) {
            Place::Error => return None,
            Place::Signal(signal) if self.body()[signal].kind.is_source() => {
                messages::drives_a_source(path, self.body(), signal)
            }
            Place::Signal(signal) => return Some(signal),
            Place::Bundle(bundle) => {
                self.exprs.builder.mark_error(bundle.signals.clone());
                messages::drives_a_bundle(path, &bundle)
            }
            Place::Local(local, token) => {
                self.exprs.use_local(local, &token, Some(&Ty::Unknown));
                messages::drives_a_binding(path)
            }
            Place::Generic(_) => messages::drives_a_parameter(path),
        };
        self.report(problem);
        None
    }

    /// Goes through the value of a driver whose target has an error.
    fn recover_driven_value(&mut self, value: Option<ast::Expr>) {
        let Some(ast::Expr::Path(path)) = value else {
            self.exprs.recover(value);
            return;
        };
        match self.exprs.place(&path, Access::Read) {
            // With sockets on both sides, `:=:` was meant. That is one mistake, and not two.
            Place::Bundle(bundle) => self.exprs.builder.mark_error(bundle.signals),
            place => _ = self.exprs.resolved_path(place, &path, Some(&Ty::Unknown)),
        }
    }

    /// Checks a driver's value. If its type is wrong, the message names the target.
    fn driven_value(&mut self, node: Option<ast::Expr>, target: SignalId, ty: &Ty) -> ExprId {
        let Some(node) = node else { return self.exprs.unknown() };
        let value = self.exprs.unchecked(&node, Some(ty));
        let actual = &self.body()[value].ty;
        if actual.fits(ty) {
            return value;
        }
        let range = node.item_range();
        self.report(messages::driver_mismatch(self.exprs.cx, range, self.body(), target, actual));
        self.exprs.with_unknown_type(value)
    }

    fn check_symbol(&mut self, target: SignalId, symbol: DriveSymbol, token: &SyntaxToken) {
        let signal = &self.body()[target];
        let right_symbol = match signal.kind {
            SignalKind::Line if symbol == DriveSymbol::Weak => DriveSymbol::Weak,
            SignalKind::Line => DriveSymbol::Strong,
            kind if kind.is_clocked() => DriveSymbol::Clocked,
            _ => DriveSymbol::Continuous,
        };
        if symbol != right_symbol {
            self.report(messages::wrong_symbol(token.item_range(), signal, symbol, right_symbol));
        }
    }

    pub(super) fn initial(&mut self, node: &ast::Initial, around: Surroundings) {
        let Some(path) = node.target() else { return };
        let Some(register) = self.register_of_initial(node, &path, around) else {
            self.exprs.recover(node.value());
            return;
        };
        let ty = self.body()[register].ty.clone();
        let value = self.constant(node.value(), &ty, Constant::Initial);
        if self.body()[register].initial.is_some() {
            self.report(messages::second_initial(path.item_range(), &self.body()[register]));
        }
        let source = self.exprs.builder.source(node.item_range());
        self.exprs.builder.signal_mut(register).initial = Some(Initial { value, source });
    }

    fn register_of_initial(
        &mut self,
        node: &ast::Initial,
        path: &ast::Path,
        around: Surroundings,
    ) -> Option<SignalId> {
        let register = match self.exprs.place(path, Access::Write) {
            Place::Signal(signal) if self.body()[signal].kind.is_register() => signal,
            Place::Error => return None,
            _ => {
                self.report(messages::initial_of_no_register(path));
                return None;
            }
        };
        if around.is_in_arm {
            self.report(messages::initial_in_an_arm(node.item_range()));
            return None;
        }
        Some(register)
    }

    /// Checks a value that may read no signal.
    pub(super) fn constant(&mut self, node: Option<ast::Expr>, ty: &Ty, role: Constant) -> ExprId {
        let Some(node) = node else { return self.exprs.unknown() };
        let range = node.item_range();
        let first_expr = self.exprs.builder.next_expr();
        let value = self.exprs.check(Some(node), ty);
        if self.exprs.reads_a_signal_since(first_expr) {
            self.report(messages::not_constant(range, role));
        }
        value
    }
}
