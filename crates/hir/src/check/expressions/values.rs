//! A path as a value: a signal, a binding, a `Nat` parameter, or a tristate line after `tap`.

use virdant_syntax::{
    SyntaxToken,
    ast::{self, AstNode},
};

use super::ExprChecker;
use crate::{
    Access, Detail, ExprId, ExprKind, SignalId, SignalKind, Ty,
    check::{
        messages::{expressions::Untyped, paths as messages},
        resolve::{Bundle, PathError, PathResolver, Place},
    },
    conditions::Condition,
    diagnostic::Problem,
    source_map::{NodeInItem, TokenInItem},
};

impl ExprChecker<'_, '_> {
    /// Resolves a path, and reports it if it names nothing.
    pub(in crate::check) fn place(&mut self, path: &ast::Path, access: Access) -> Place {
        self.try_place(path, access).unwrap_or_else(|problem| {
            self.cx.report(*problem);
            Place::Error
        })
    }

    pub(in crate::check) fn try_place(
        &mut self,
        path: &ast::Path,
        access: Access,
    ) -> Result<Place, Box<Problem>> {
        let mut resolver =
            PathResolver { cx: self.cx, scope: &self.scope, body: &self.builder.body };
        match resolver.resolve(path, access) {
            Ok(place) => Ok(place),
            Err(PathError::Unresolved(problem)) => Err(problem),
            Err(PathError::DotAfterValue { value, value_name, member }) => {
                // The value counts as read, so that it is not reported as unused too.
                let value = match *value {
                    Place::Signal(signal) => self.builder.read(signal, value_name.item_range()),
                    Place::Local(local, name) => self.use_local(local, &name, Some(&Ty::Unknown)),
                    _ => self.unknown(),
                };
                let ty = &self.builder[value].ty;
                Err(Box::new(messages::dot_after_value(self.cx, &value_name, ty, &member, access)))
            }
        }
    }

    pub(super) fn path(&mut self, path: &ast::Path, expected: Option<&Ty>) -> ExprId {
        let place = self.place(path, Access::Read);
        self.value_of(place, path, expected)
    }

    /// The value of a path that the caller has resolved already, to see what it names.
    pub(in crate::check) fn resolved_path(
        &mut self,
        place: Place,
        path: &ast::Path,
        expected: Option<&Ty>,
    ) -> ExprId {
        let value = self.value_of(place, path, expected);
        self.cx.recorder.typed(path.item_range(), &self.builder[value].ty, expected);
        value
    }

    fn value_of(&mut self, place: Place, path: &ast::Path, expected: Option<&Ty>) -> ExprId {
        match place {
            Place::Signal(signal) => self.signal_value(signal, path),
            Place::Local(local, token) => self.use_local(local, &token, expected),
            Place::Generic(token) => self.nat_value(&token, expected),
            Place::Bundle(bundle) => {
                let mut problem = messages::bundle_as_a_value(path, &bundle);
                if let Some(arrows) = self.arrows_that_should_be_dots(&bundle, path) {
                    problem = problem.detail(Detail::PortAfterArrow { arrows });
                }
                self.cx.report(problem);
                self.unknown()
            }
            Place::Error => self.unknown(),
        }
    }

    fn signal_value(&mut self, signal: SignalId, path: &ast::Path) -> ExprId {
        let value = self.builder.read(signal, path.item_range());
        let kind = self.builder[signal].kind;
        match kind {
            SignalKind::Memory => self.cx.report(messages::memory_as_a_value(path)),
            SignalKind::Line => self.cx.report(messages::line_as_a_value(path)),
            _ if self.check_readable(signal, path) => return value,
            _ => {}
        }
        self.unknown()
    }

    /// Reports a read of a signal that is meant only to be driven. Returns `false` if that is an
    /// error in this edition.
    pub(in crate::check) fn check_readable(&mut self, signal: SignalId, path: &ast::Path) -> bool {
        let signal = &self.builder[signal];
        if !signal.kind.is_sink() {
            return true;
        }
        let problem = messages::not_readable(self.cx, path.item_range(), signal);
        let is_only_a_warning = !problem.blocks_build();
        self.cx.report(problem);
        is_only_a_warning
    }

    /// Recognises `sub->port` for `sub.port`, and `sub->socket->channel` for `sub.socket.channel`.
    /// Returns how many arrows it takes to reach a signal.
    fn arrows_that_should_be_dots(&self, bundle: &Bundle, path: &ast::Path) -> Option<usize> {
        const MAX_ARROWS: usize = 2;
        let body = &self.builder.body;
        let mut names = Vec::new();
        for ancestor in path.syntax().ancestors().skip(1).take(MAX_ARROWS) {
            let member = ast::Member::cast(ancestor)?;
            if member.arg_list().is_some() {
                return None;
            }
            names.push(member.name()?.text().to_owned());
            let wanted = names.join(".");
            if bundle.signals.clone().any(|signal| bundle.inner_path(body, signal) == wanted) {
                return Some(names.len());
            }
        }
        None
    }

    fn nat_value(&mut self, token: &SyntaxToken, expected: Option<&Ty>) -> ExprId {
        let range = token.item_range();
        let Some(value) = self.types().nat_parameter(token) else { return self.unknown() };
        let Some(width) = self.expected_width(expected, range, Untyped::Number) else {
            return self.unknown();
        };
        self.cx.require(range, Condition::NatFits { value: value.clone(), width: width.clone() });
        self.add(ExprKind::Nat(value), Ty::Word(width))
    }

    pub(super) fn tap(&mut self, node: &ast::Tap) -> ExprId {
        let Some(path) = node.path() else { return self.unknown() };
        match self.place(&path, Access::Read) {
            Place::Error => return self.unknown(),
            Place::Signal(signal) => {
                let value = self.builder.read(signal, self.range);
                if self.builder[signal].kind == SignalKind::Line {
                    return value;
                }
            }
            _ => {}
        }
        self.cx.report(messages::tap_of_no_line(&path));
        self.unknown()
    }
}
