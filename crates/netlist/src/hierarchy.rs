//! Which modules a module instantiates, for callers that do not need its whole netlist.

use virdant_hir::{
    Applied, Db,
    queries::{ComponentKind, body},
};

/// The module of each instance in `module`, with `module`'s arguments put for its parameters.
///
/// Unlike [`crate::elaborate`], this takes a module with errors too. An instance whose module is
/// not known is left out.
pub fn submodules(db: &dyn Db, module: &Applied) -> Vec<Applied> {
    let mut submodules = Vec::new();
    // The hardware of an `ext` module is described elsewhere, whatever its body holds.
    if module.item.info(db).is_ext {
        return submodules;
    }
    for component in body(db, module.item).components.values() {
        if let ComponentKind::Instance { module: Some(written), .. } = &component.kind
            && let Some(submodule) = written.substitute(module.args())
        {
            submodules.push(submodule);
        }
    }
    submodules
}
