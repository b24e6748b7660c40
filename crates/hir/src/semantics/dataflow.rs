//! What flows between the signals of a module.

use virdant_syntax::TextRange;

use super::{CheckedItem, Signal};
use crate::dataflow::Dataflow;

/// The value of one signal reaches another, through any number of wires, bindings and guards.
pub struct Flow<'db> {
    pub source: Signal<'db>,
    pub target: Signal<'db>,
    /// The last wire on the way.
    pub wire: Option<Signal<'db>>,
    /// The target is a clock, or is a register or memory that takes the source as its clock.
    pub is_clock: bool,
    /// The target's driver. For a register's clock, the register's declaration.
    pub range: TextRange,
}

impl<'db> CheckedItem<'db> {
    /// The flows between the signals for which `is_endpoint` holds. Values are followed
    /// through all others. The clocks come first, and the rest are in the order of their drivers.
    pub fn flows(self, is_endpoint: impl Fn(Signal<'db>) -> bool) -> Vec<Flow<'db>> {
        let endpoints: Vec<bool> = self.signals().map(is_endpoint).collect();
        let mut flows = Vec::new();
        for flow in Dataflow::new(self.db, self.body()).flows(&endpoints) {
            flows.push(Flow {
                source: self.signal(flow.source),
                target: self.signal(flow.target),
                wire: flow.wire.map(|wire| self.signal(wire)),
                is_clock: flow.is_clock,
                range: self.range_of(flow.statement),
            });
        }
        flows
    }

    /// The signals that are ports of the module, with the channels of its sockets.
    pub fn port_signals(self) -> impl Iterator<Item = Signal<'db>> {
        self.body().ports.iter().map(move |&port| self.signal(port))
    }
}
