//! Follows values through wires, bindings and guards, back to where they come from.

use rustc_hash::FxHashSet;
use virdant_hir::{
    Body, ExprId, ExprKind, LocalKind, SignalId, Statement, StatementKind, Test, TextRange, Ty,
};

pub(super) struct Connection {
    pub(super) source: SignalId,
    pub(super) target: SignalId,
    /// The last wire on the way.
    pub(super) wire: Option<SignalId>,
    pub(super) is_clock: bool,
    /// The driver, or for a register's clock its declaration.
    pub(super) range: TextRange,
}

/// The body's signals come first, then its locals, then one vertex for each guard and driver.
type Vertex = usize;

/// A source, and the last wire on the way from it.
type Origin = (SignalId, Option<SignalId>);

struct Driver {
    vertex: Vertex,
    target: SignalId,
    is_clock: bool,
    range: TextRange,
}

struct Flow<'a, F> {
    body: &'a Body,
    is_drawn: F,
    inputs: Vec<Vec<Vertex>>,
    /// Those of signals that are drawn.
    drivers: Vec<Driver>,
}

/// What reaches each driver of a signal that `is_drawn`.
pub(super) fn connections(body: &Body, is_drawn: impl Fn(SignalId) -> bool) -> Vec<Connection> {
    let mut flow =
        Flow { body, is_drawn, inputs: vec![Vec::new(); body.signals.len()], drivers: Vec::new() };
    for local in &body.locals {
        let value = if let LocalKind::Pattern(value) | LocalKind::Let(value) = local.kind {
            Some(value)
        } else {
            None
        };
        flow.add(value, None);
    }
    for (at, signal) in body.signals.iter().enumerate().filter(|(_, signal)| signal.clock.is_some())
    {
        let vertex = flow.add(signal.clock, None);
        let range = body[signal.component].range;
        flow.drivers.push(Driver { vertex, target: SignalId::new(at), is_clock: true, range });
    }
    flow.statements(&body.statements, None);
    let shared = flow.shared_origins();
    let mut all = Vec::new();
    for &Driver { vertex, target, is_clock, range } in &flow.drivers {
        let origins = flow.origins(vertex, &shared).into_iter();
        all.extend(origins.map(|(source, wire)| Connection {
            source,
            target,
            wire,
            is_clock,
            range,
        }));
    }
    all
}

impl<F: Fn(SignalId) -> bool> Flow<'_, F> {
    /// A new vertex that depends on `other`, and on all that `values` read.
    fn add(&mut self, values: impl IntoIterator<Item = ExprId>, other: Option<Vertex>) -> Vertex {
        let (mut inputs, mut pending) = (Vec::new(), Vec::from_iter(values));
        while let Some(value) = pending.pop() {
            match self.body[value].kind {
                ExprKind::Signal(signal) | ExprKind::Read(signal, _) => inputs.push(signal.index()),
                ExprKind::Local(local) => inputs.push(self.body.signals.len() + local.index()),
                _ => {}
            }
            self.body.each_operand(value, |operand| pending.push(operand));
        }
        self.inputs.push(other.into_iter().chain(inputs).collect());
        self.inputs.len() - 1
    }

    fn statements(&mut self, statements: &[Statement], guard: Option<Vertex>) {
        for Statement { kind, range } in statements {
            match kind {
                StatementKind::Drive(drive) => {
                    let vertex = self.add(drive.address.into_iter().chain([drive.value]), guard);
                    self.drive(drive.target, vertex, *range);
                }
                StatementKind::Join(one, other) => {
                    for (source, target) in [(one, other), (other, one)] {
                        let vertex = self.add(None, Some(source.index()));
                        self.drive(*target, vertex, *range);
                    }
                }
                StatementKind::Choice(choice) => {
                    let choice = &self.body[*choice];
                    let mut guard = self.add(choice.subject, guard);
                    for arm in &choice.arms {
                        if let Test::Guard(condition) = arm.test {
                            guard = self.add([condition], Some(guard));
                        }
                        self.statements(arm.body.statements(), Some(guard));
                    }
                }
                StatementKind::Let(_) | StatementKind::Depend(..) => {}
            }
        }
    }

    fn drive(&mut self, target: SignalId, vertex: Vertex, range: TextRange) {
        if !self.is_source(target) {
            self.inputs[target.index()].push(vertex);
        }
        if (self.is_drawn)(target) {
            let signal = &self.body[target];
            let is_clock = signal.ty == Ty::Clock && !signal.kind.is_clocked();
            self.drivers.push(Driver { vertex, target, is_clock, range });
        }
    }

    /// An output that is read is drawn, but what reads it gets the value as through a wire.
    fn is_source(&self, signal: SignalId) -> bool {
        (self.is_drawn)(signal) && !self.body[signal].kind.is_combinational()
    }

    /// The origins of each vertex that several others read, found inputs first, so that no logic is walked twice.
    fn shared_origins(&self) -> Vec<Option<Vec<Origin>>> {
        let count = self.inputs.len();
        let mut readers = vec![0usize; count];
        self.inputs.iter().flatten().for_each(|&input| readers[input] += 1);
        let (mut shared, mut seen) = (vec![None; count], vec![false; count]);
        let mut pending: Vec<(Vertex, bool)> =
            self.drivers.iter().map(|driver| (driver.vertex, false)).collect();
        while let Some((vertex, has_inputs_done)) = pending.pop() {
            if has_inputs_done {
                shared[vertex] = (readers[vertex] > 1).then(|| self.origins(vertex, &shared));
            } else if !std::mem::replace(&mut seen[vertex], true) {
                pending.push((vertex, true));
                pending.extend(self.inputs[vertex].iter().map(|&input| (input, false)));
            }
        }
        shared
    }

    fn origins(&self, start: Vertex, shared: &[Option<Vec<Origin>>]) -> Vec<Origin> {
        let (mut found, mut seen, mut pending) =
            (Vec::new(), FxHashSet::default(), vec![(start, None)]);
        while let Some((vertex, wire)) = pending.pop() {
            let signal = (vertex < self.body.signals.len()).then(|| SignalId::new(vertex));
            match (signal, &shared[vertex]) {
                _ if !seen.insert(vertex) => {}
                (Some(signal), _) if self.is_source(signal) => found.push((signal, wire)),
                (_, Some(origins)) => {
                    found.extend(origins.iter().map(|&(source, last)| (source, wire.or(last))))
                }
                _ => pending
                    .extend(self.inputs[vertex].iter().map(|&input| (input, wire.or(signal)))),
            }
        }
        found.sort_by_key(|(source, _)| *source);
        found.dedup_by_key(|(source, _)| *source);
        found
    }
}
