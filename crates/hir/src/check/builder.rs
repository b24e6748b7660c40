//! Builds a body and its source map together, so that the two cannot get out of step.

use std::ops::Index;

use la_arena::{Arena, Idx, IdxRange};

use crate::{
    ArenaId, Body, ComponentId, Domain, Expr, ExprId, ExprKind, ItemRange, Name, Signal, SignalId,
    SignalKind, SignalRange, SourceId, SourceMap, Ty,
};

#[derive(Default)]
pub(super) struct BodyBuilder {
    pub(super) body: Body,
    source_map: SourceMap,
}

impl<T> Index<Idx<T>> for BodyBuilder
where
    Body: Index<Idx<T>, Output = T>,
{
    type Output = T;

    fn index(&self, id: Idx<T>) -> &T {
        &self.body[id]
    }
}

impl BodyBuilder {
    /// Makes room for a module with this many declarations, since growing means copying. The
    /// factors are guesses at a driver for each declaration, with a small expression.
    pub(super) fn for_declarations(count: usize) -> BodyBuilder {
        let body = Body {
            components: Arena::with_capacity(count),
            signals: Arena::with_capacity(count),
            exprs: Arena::with_capacity(4 * count),
            ..Body::default()
        };
        let source_map = SourceMap {
            ranges: Arena::with_capacity(4 * count),
            exprs: Vec::with_capacity(4 * count),
        };
        BodyBuilder { body, source_map }
    }

    /// Gives a range the id under which the body refers to it.
    pub(super) fn source(&mut self, range: ItemRange) -> SourceId {
        self.source_map.ranges.alloc(range)
    }

    pub(super) fn range(&self, source: SourceId) -> ItemRange {
        self.source_map[source]
    }

    pub(super) fn add_expr(&mut self, kind: ExprKind, ty: Ty, range: ItemRange) -> ExprId {
        self.source_map.exprs.push(range);
        self.body.exprs.alloc(Expr { ty, kind })
    }

    /// Adds an expression that reads a signal.
    pub(super) fn read(&mut self, signal: SignalId, range: ItemRange) -> ExprId {
        self.mark_read(signal);
        self.add_expr(ExprKind::Signal(signal), self[signal].ty.clone(), range)
    }

    /// Adds a signal to the component that will be added next.
    pub(super) fn add_signal(&mut self, path: Name, ty: Ty, kind: SignalKind) -> SignalId {
        self.body.signals.alloc(Signal {
            path,
            ty,
            kind,
            component: self.next_component(),
            clock: None,
            domain: Domain::Unstated,
            initial: None,
            is_read: false,
            has_error: false,
        })
    }

    pub(super) fn next_component(&self) -> ComponentId {
        ComponentId::from_index(self.body.components.len())
    }

    pub(super) fn next_signal(&self) -> SignalId {
        SignalId::from_index(self.body.signals.len())
    }

    pub(super) fn next_expr(&self) -> ExprId {
        ExprId::from_index(self.body.exprs.len())
    }

    /// The signals from `first` to the newest.
    pub(super) fn signals_since(&self, first: SignalId) -> SignalRange {
        SignalRange::new(first..self.next_signal())
    }

    /// The expressions from `first` to the newest.
    pub(super) fn exprs_since(&self, first: ExprId) -> &[Expr] {
        &self.body.exprs[IdxRange::new(first..self.next_expr())]
    }

    pub(super) fn signal_mut(&mut self, signal: SignalId) -> &mut Signal {
        &mut self.body.signals[signal]
    }

    pub(super) fn mark_read(&mut self, signal: SignalId) {
        self.signal_mut(signal).is_read = true;
    }

    /// Notes that a reported error involves these signals. They then get no more diagnostics for
    /// lack of a driver or a reader, so that one mistake gives one error.
    pub(super) fn mark_error(&mut self, signals: impl IntoIterator<Item = SignalId>) {
        for signal in signals {
            self.signal_mut(signal).has_error = true;
        }
    }

    /// The results are kept for every item of a workspace, so spare capacity is given back.
    pub(super) fn finish(self) -> (Body, SourceMap) {
        let BodyBuilder { mut body, mut source_map } = self;
        body.exprs.shrink_to_fit();
        body.signals.shrink_to_fit();
        body.components.shrink_to_fit();
        body.statements.shrink_to_fit();
        body.choices.shrink_to_fit();
        body.locals.shrink_to_fit();
        source_map.ranges.shrink_to_fit();
        source_map.exprs.shrink_to_fit();
        (body, source_map)
    }
}
