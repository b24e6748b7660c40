//! Connects the pin of a library cell, such as the `PACKAGE_PIN` of `ice40::SbIo`, to a line.
//!
//! `a #=# b` is usually a `tran` gate. But Yosys cannot synthesise one, and an I/O cell must sit
//! right on the top module's port. So for `io.PACKAGE_PIN #=# pin` we write `.PACKAGE_PIN(pin)`.

use virdant_netlist::{Join, NetId, NetKind};

use super::Lowerer;

/// A join that needs no gate.
pub(super) struct DirectJoin {
    /// The net for the cell's port. The cell is not connected to it. It is only assigned from
    /// `line`, so that `tap io.PACKAGE_PIN` can still read it.
    pub(super) pin: NetId,
    /// What the cell's port is connected to.
    pub(super) line: NetId,
}

impl Lowerer<'_> {
    /// `None` if the join needs a `tran` gate.
    pub(super) fn as_direct_join(&self, join: &Join) -> Option<DirectJoin> {
        let [one, other] = join.lines;
        if self.is_cell_pin_with_one_join(one) {
            Some(DirectJoin { pin: one, line: other })
        } else if self.is_cell_pin_with_one_join(other) {
            Some(DirectJoin { pin: other, line: one })
        } else {
            None
        }
    }

    /// The net to connect to an instance's port, whose own net is `port`.
    pub(super) fn net_to_connect(&self, port: NetId) -> NetId {
        if !matches!(self.module.nets[port].kind, NetKind::Line(_)) {
            return port;
        }
        for join in self.module.joins.iter().filter(|join| join.lines.contains(&port)) {
            if let Some(direct) = self.as_direct_join(join)
                && direct.pin == port
            {
                return direct.line;
            }
        }
        port
    }

    /// Whether the net is the port of a library cell, and nothing acts on it but a single join.
    fn is_cell_pin_with_one_join(&self, net: NetId) -> bool {
        let mut cells = self
            .module
            .instances
            .values()
            .filter(|instance| self.db.library().contains(instance.module.item.file(self.db)));
        if !cells.any(|cell| cell.ports.iter().any(|port| port.net == net)) {
            return false;
        }
        let NetKind::Line(drivers) = &self.module.nets[net].kind else { return false };
        let joined_ends = self.module.joins.iter().flat_map(|join| join.lines);
        drivers.is_empty() && joined_ends.filter(|&end| end == net).count() == 1
    }
}
