//! What a bare name can mean at one place in an item: a binding or a component.

use la_arena::ArenaMap;
use rustc_hash::{FxHashMap, FxHashSet};
use virdant_syntax::MAX_DEPTH;

use crate::{ComponentId, Item, LocalId, Name};

#[derive(Default)]
pub(super) struct Scope {
    /// The first component of each name.
    components: FxHashMap<Name, ComponentId>,
    /// The components whose name is declared a second time, so that it may mean either.
    ambiguous: FxHashSet<ComponentId>,
    /// The component that `it` stands for.
    pub(super) it: Option<ComponentId>,
    /// The platform after the module's `for`.
    pub(super) platform: Option<Item>,
    bindings: ArenaMap<LocalId, Binding>,
    /// The newest binding that is in scope. Each binding links to the one before it, so this one
    /// id stands for all that are in scope. To leave a scope, set it back to its earlier value.
    pub(super) innermost: Option<LocalId>,
}

struct Binding {
    name: Name,
    outer: Option<LocalId>,
    /// How many bindings were in scope before this one.
    depth: usize,
}

impl Scope {
    pub(super) fn reserve_components(&mut self, count: usize) {
        self.components.reserve(count);
    }

    /// Declares a component's name. If the name is taken, returns the component that has it.
    pub(super) fn declare_component(
        &mut self,
        name: &Name,
        id: ComponentId,
    ) -> Option<ComponentId> {
        let first = *self.components.entry(name.clone()).or_insert(id);
        if first == id {
            return None;
        }
        self.ambiguous.insert(first);
        Some(first)
    }

    pub(super) fn component_named(&self, name: &str) -> Option<ComponentId> {
        self.components.get(name).copied()
    }

    pub(super) fn is_ambiguous(&self, component: ComponentId) -> bool {
        self.ambiguous.contains(&component)
    }

    pub(super) fn ambiguous_components(&self) -> impl Iterator<Item = ComponentId> {
        self.ambiguous.iter().copied()
    }

    /// Brings a binding into scope, and returns how many were in scope before it.
    pub(super) fn bind(&mut self, name: Name, local: LocalId) -> usize {
        let outer = self.innermost;
        let depth = outer.map_or(0, |outer| self.bindings[outer].depth + 1);
        self.bindings.insert(local, Binding { name, outer, depth });
        self.innermost = Some(local);
        depth
    }

    /// The binding that was innermost where `local` was bound.
    pub(super) fn outer(&self, local: LocalId) -> Option<LocalId> {
        self.bindings[local].outer
    }

    /// Innermost first. More than `MAX_DEPTH` at once are an error, and are not searched.
    fn locals(&self) -> impl Iterator<Item = LocalId> {
        std::iter::successors(self.innermost, |&local| self.outer(local)).take(MAX_DEPTH)
    }

    pub(super) fn local_named(&self, name: &str) -> Option<LocalId> {
        self.locals().find(|&local| self.bindings[local].name == name)
    }

    /// Whether the name means a component or a binding here.
    pub(super) fn contains(&self, name: &str) -> bool {
        self.component_named(name).is_some() || self.local_named(name).is_some()
    }

    /// Every name that has a meaning here, in no particular order.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        let locals = self.locals().map(|local| &self.bindings[local].name);
        self.components.keys().chain(locals).map(Name::as_str)
    }
}
