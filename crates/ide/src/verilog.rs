//! Editor features that look into the hand-written Verilog behind an `ext mod`.

pub(crate) mod completion;
pub(crate) mod hover;
pub mod navigation;

use virdant_hir::{
    Semantics, Symbol,
    semantics::{ExtUse, Occurrence},
};

use crate::Position;

/// What the name at `position` stands for, if it is that of an `ext mod` or of an instance of one.
fn ext_use_named<'db>(
    sema: Semantics<'db>,
    position: Position,
    name: Occurrence<'db>,
) -> Option<ExtUse<'db>> {
    match name.symbol {
        Symbol::Item(module) => {
            let declared = sema.ext_module(*module)?;
            // After the `of` of an instance, the module has that instance's parameters.
            match sema.ext_use_at(position.file, position.offset) {
                Some(here) if here.module == *module => Some(here),
                _ => Some(declared),
            }
        }
        Symbol::Member(owner, member) => sema.checked(*owner).component_named(member)?.ext_use(),
        _ => None,
    }
}
