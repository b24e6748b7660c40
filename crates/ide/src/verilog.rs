//! Editor features that look into hand-written Verilog.

pub(crate) mod completion;
pub(crate) mod hover;
pub mod import;
pub mod navigation;

use virdant_hir::{
    Component, ComponentKind, Db, Item, Name, Occurrence, Parameter, ParameterValue, Symbol,
    TextRange, body,
};

use crate::Position;

/// An `ext mod`, as it is declared or as one instance has it.
#[derive(Clone, Copy)]
struct Use<'db> {
    module: Item,
    /// The instance's own parameters.
    own: &'db [Parameter],
}

impl<'db> Use<'db> {
    fn of_item(db: &dyn Db, module: Item) -> Option<Self> {
        module.info(db).is_ext.then_some(Use { module, own: &[] })
    }

    fn of_instance(db: &dyn Db, component: &'db Component) -> Option<Self> {
        let ComponentKind::Instance { module: Some(module), parameters } = &component.kind else {
            return None;
        };
        Some(Use { own: parameters, ..Use::of_item(db, module.item)? })
    }

    /// What the name of an `ext mod`, or of an instance of one, stands for.
    fn named(db: &'db dyn Db, position: Position, found: &Occurrence) -> Option<Self> {
        match &found.symbol {
            Symbol::Item(module) => declaration_at(db, position)
                .filter(|here| here.module == *module)
                .or_else(|| Use::of_item(db, *module)),
            Symbol::Member(owner, name) => Use::of_instance(
                db,
                body(db, *owner).components.iter().find(|component| component.name == *name)?,
            ),
            _ => None,
        }
    }

    fn values(self, db: &dyn Db) -> Vec<(Name, ParameterValue)> {
        body(db, self.module).parameter_values(self.own)
    }
}

/// The instance, or else the `ext mod`, whose declaration the cursor is in.
fn declaration_at(db: &dyn Db, position: Position) -> Option<Use<'_>> {
    let (item, offset) = position.in_item(db)?;
    let around = body(db, item)
        .components
        .iter()
        .find(|component| component.range.contains_inclusive(offset));
    let whole = || Use::of_item(db, item).filter(|_| item.own_range(db).contains_inclusive(offset));
    around.and_then(|component| Use::of_instance(db, component)).or_else(whole)
}

/// The `@parameter` whose name the cursor is in: the range of that name, the name, and what it is set for.
fn parameter_at(db: &dyn Db, position: Position) -> Option<(TextRange, &Name, Use<'_>)> {
    let (item, offset) = position.in_item(db)?;
    let body = body(db, item);
    let declared = Use::of_item(db, item).map(|owner| (&body.parameters[..], owner));
    let instances = body
        .components
        .iter()
        .filter_map(|it| Use::of_instance(db, it))
        .map(|owner| (owner.own, owner));
    declared.into_iter().chain(instances).find_map(|(parameters, owner)| {
        let parameter = parameters.iter().find(|parameter| parameter.range.contains(offset))?;
        Some((item.locate(db, parameter.range).range, &parameter.name, owner))
    })
}
