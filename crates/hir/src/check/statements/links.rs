//! `a :=: b`, which stands for one driver for each channel, and `a #=# b`, which joins two lines.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxKind,
    ast::{self, AstNode},
};

use super::{StatementChecker, Surroundings};
use crate::{
    Access, Detail, Drive, DriveOrigin, DriveSymbol, ItemRange, SignalId, SignalKind, Statement,
    StatementKind,
    check::{
        messages::links as messages,
        resolve::{Bundle, BundleKind, Place},
    },
    diagnostic::Problem,
    source_map::NodeInItem,
};

/// One side of a link.
struct End {
    path: ast::Path,
    place: Place,
}

/// One of the drivers that a link stands for.
struct Connection {
    sink: SignalId,
    source: SignalId,
}

impl StatementChecker<'_, '_, '_> {
    pub(super) fn link(&mut self, node: &ast::Link, around: Surroundings) {
        let mut ends = Vec::new();
        for path in node.ends() {
            self.prefer_it(&path);
            ends.push(End { place: self.exprs.place(&path, Access::Write), path });
        }
        if self.try_link(node, &ends, around) {
            return;
        }
        for end in ends {
            match end.place {
                Place::Bundle(bundle) => self.exprs.builder.mark_error(bundle.signals),
                Place::Signal(signal) => self.exprs.builder.mark_error([signal]),
                _ => {}
            }
        }
    }

    /// Adds the link's statements, or else returns `false`.
    fn try_link(&mut self, node: &ast::Link, ends: &[End], around: Surroundings) -> bool {
        let range = node.item_range();
        if around.is_in_arm {
            self.report(messages::in_an_arm(range));
            return false;
        }
        // An end that is missing or names nothing is reported already.
        let [left, right] = ends else { return false };
        if matches!(left.place, Place::Error) || matches!(right.place, Place::Error) {
            return false;
        }
        let result = if node.has(SyntaxKind::HashEqHash) {
            self.join_lines(left, right, range)
        } else {
            self.link_sockets(left, right, range)
        };
        match result {
            Ok(()) => true,
            Err(problem) => {
                self.report(*problem);
                false
            }
        }
    }

    fn join_lines(
        &mut self,
        left: &End,
        right: &End,
        range: ItemRange,
    ) -> Result<(), Box<Problem>> {
        let left = self.line(left)?;
        let right = self.line(right)?;
        let body = self.body();
        if !body[left].ty.fits(&body[right].ty) {
            return Err(
                messages::lines_differ(self.exprs.cx, range, &body[left], &body[right]).into()
            );
        }
        self.push(range, StatementKind::Join(left, right));
        Ok(())
    }

    fn line(&self, end: &End) -> Result<SignalId, Box<Problem>> {
        match end.place {
            Place::Signal(signal) if self.body()[signal].kind == SignalKind::Line => Ok(signal),
            _ => Err(messages::not_a_line(&end.path).into()),
        }
    }

    fn link_sockets(
        &mut self,
        left: &End,
        right: &End,
        range: ItemRange,
    ) -> Result<(), Box<Problem>> {
        let left = self.bundle(left)?;
        let right = self.bundle(right)?;
        let connections = self.connections(left, right, range).map_err(|problem| {
            let is_swapped = left.definition == right.definition
                && left.kind == BundleKind::RightEnd
                && right.kind == BundleKind::LeftEnd;
            if is_swapped { Box::new(problem.detail(Detail::SwappedLink)) } else { problem }
        })?;

        let source = self.exprs.builder.source(range);
        for connection in connections {
            let drive = Drive {
                target: connection.sink,
                target_source: source,
                address: None,
                symbol: DriveSymbol::Continuous,
                value: self.exprs.builder.read(connection.source, range),
                origin: DriveOrigin::Link,
            };
            self.statements.push(Statement { source, kind: StatementKind::Drive(drive) });
        }
        Ok(())
    }

    /// Where channels are paired by name, a whole instance can be an end too.
    fn bundle<'e>(&self, end: &'e End) -> Result<&'e Bundle, Box<Problem>> {
        let cx = &*self.exprs.cx;
        match &end.place {
            Place::Bundle(bundle) if cx.rules.links_by_name || !bundle.is_instance() => Ok(bundle),
            _ => Err(messages::not_a_socket(cx, &end.path).into()),
        }
    }

    /// Edition 2024 needs a left end and then a right end, both of one definition.
    fn check_sides(
        &self,
        left: &Bundle,
        right: &Bundle,
        range: ItemRange,
    ) -> Result<(), Box<Problem>> {
        if left.definition != right.definition {
            return Err(messages::definitions_differ(self.exprs.cx, range, left, right).into());
        }
        match (left.kind, right.kind) {
            (BundleKind::LeftEnd, BundleKind::RightEnd) => Ok(()),
            (BundleKind::RightEnd, BundleKind::LeftEnd) => Err(messages::swapped(range).into()),
            _ => Err(messages::same_side(range).into()),
        }
    }

    /// Pairs the signals that have the same name in both ends.
    fn connections(
        &self,
        left: &Bundle,
        right: &Bundle,
        range: ItemRange,
    ) -> Result<Vec<Connection>, Box<Problem>> {
        let cx = &*self.exprs.cx;
        if !cx.rules.links_by_name {
            self.check_sides(left, right, range)?;
        }
        let body = self.body();
        let on_the_right: FxHashMap<&str, SignalId> =
            right.signals.clone().map(|signal| (right.inner_path(body, signal), signal)).collect();

        let mut connections = Vec::new();
        for one in left.signals.clone() {
            let Some(&other) = on_the_right.get(left.inner_path(body, one)) else { continue };
            connections.push(match (body[one].kind, body[other].kind) {
                (SignalKind::Sink, SignalKind::Source) => Connection { sink: one, source: other },
                (SignalKind::Source, SignalKind::Sink) => Connection { sink: other, source: one },
                // Two instances may well both have an input `clock`, which is not linked.
                _ if left.is_instance() || right.is_instance() => continue,
                _ => return Err(messages::same_direction(range, body, one, other).into()),
            });
            if body[one].ty.differs_from(&body[other].ty) {
                return Err(messages::channels_differ(cx, range, &body[one], &body[other]).into());
            }
        }
        let are_empty_sockets =
            [left, right].iter().all(|end| !end.is_instance() && end.signals.is_empty());
        if connections.is_empty() && cx.rules.links_by_name && !are_empty_sockets {
            return Err(messages::nothing_to_link(range).into());
        }
        Ok(connections)
    }
}
