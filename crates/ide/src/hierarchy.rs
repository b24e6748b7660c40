//! Which modules instantiate which.
//!
//! The whole tree of instances can be exponentially large, so nothing here expands more than one
//! level of it.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    Applied, Db, File, Item, ItemKind, Location, Name, Semantics, Symbol,
    semantics::{Component, ComponentKind},
};

use crate::{
    Position,
    references::{may_use, scope},
};

/// One `mod name of Module`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub parent: Item,
    pub name: Name,
    /// Of the name.
    pub location: Location,
    pub module: Item,
}

/// A place in the expanded tree.
pub struct Node {
    pub name: Name,
    pub location: Location,
    /// With the arguments that it has here. `None` if it does not resolve.
    pub module: Option<Applied>,
    pub has_children: bool,
}

/// The file's modules that have a name.
pub fn modules(db: &dyn Db, file: File) -> impl Iterator<Item = Item> {
    let items = Semantics::new(db).items(file).iter().copied();
    items.filter(move |&item| is_named_module(db, item))
}

fn is_named_module(db: &dyn Db, item: Item) -> bool {
    item.kind(db) == ItemKind::Module && !item.name(db).is_empty()
}

/// The module or the instance's module that is named at `position`, or else the module around it.
pub fn module_at(db: &dyn Db, position: Position) -> Option<Item> {
    let sema = Semantics::new(db);
    if let Some(occurrence) = position.occurrence(sema) {
        let named = match occurrence.symbol {
            Symbol::Item(item) => Some(*item),
            _ => occurrence.ty.applied().map(|applied| applied.item),
        };
        if named.is_some_and(|item| is_named_module(db, item)) {
            return named;
        }
    }
    let around = sema.item_at(position.file, position.offset)?;
    if position.offset <= around.range(db).end() && is_named_module(db, around) {
        return Some(around);
    }
    None
}

/// The instances that have a name, whether or not their module resolves.
fn declared_instances(db: &dyn Db, module: Item) -> impl Iterator<Item = Component<'_>> {
    let components = Semantics::new(db).checked(module).components();
    components.filter(|it| it.kind() == ComponentKind::Instance && !it.name().is_empty())
}

fn has_instances(db: &dyn Db, module: Item) -> bool {
    declared_instances(db, module).next().is_some()
}

/// The instances in `parent` whose module resolves.
pub fn instances_in(db: &dyn Db, parent: Item) -> impl Iterator<Item = Instance> {
    let file = parent.file(db);
    declared_instances(db, parent).filter_map(move |instance| {
        Some(Instance {
            parent,
            name: instance.name().clone(),
            location: Location { file, range: instance.name_range() },
            module: instance.definition()?.item,
        })
    })
}

/// The instances of each module that `home` declares. `workspace` lists every file, and is called
/// only for a package of the library.
pub fn instances_of(
    db: &dyn Db,
    home: File,
    workspace: impl FnOnce() -> Vec<File>,
) -> FxHashMap<Item, Vec<Instance>> {
    let sema = Semantics::new(db);
    let mut by_module: FxHashMap<Item, Vec<Instance>> = FxHashMap::default();
    for file in scope(sema, home, workspace) {
        if !may_use(sema, file, home) {
            continue;
        }
        for parent in modules(db, file) {
            // This question is much cheaper than checking the parent.
            if !sema.instantiated_modules(parent).iter().any(|module| module.file(db) == home) {
                continue;
            }
            for instance in instances_in(db, parent) {
                if instance.module.file(db) == home {
                    by_module.entry(instance.module).or_default().push(instance);
                }
            }
        }
    }
    by_module
}

/// The modules of `files` that no other instantiates.
pub fn roots(db: &dyn Db, files: &[File]) -> Vec<Node> {
    let sema = Semantics::new(db);
    let all: Vec<Item> = files.iter().flat_map(|&file| modules(db, file)).collect();
    let mut instantiated: FxHashSet<Item> = FxHashSet::default();
    for &parent in &all {
        let children = sema.instantiated_modules(parent).iter();
        instantiated.extend(children.filter(|&&child| child != parent));
    }
    let mut roots = Vec::new();
    for module in all.into_iter().filter(|module| !instantiated.contains(module)) {
        roots.push(Node {
            name: module.name(db).clone(),
            location: module.name_location(db),
            module: Some(Applied::plain(module)),
            has_children: has_instances(db, module),
        });
    }
    roots
}

/// The instances in the module that the instance names in `path` lead to from `top`. `None` if
/// they lead to none.
pub fn children(db: &dyn Db, top: Item, path: &[String]) -> Option<Vec<Node>> {
    let mut parent = Applied::plain(top);
    let mut ancestors = FxHashSet::from_iter([top]);
    for name in path {
        let instance = declared_instances(db, parent.item).find(|it| it.name() == name)?;
        parent = instance.definition()?.substitute(parent.args())?;
        ancestors.insert(parent.item);
    }
    let mut nodes = Vec::new();
    for instance in declared_instances(db, parent.item) {
        let module = instance.definition();
        // A module that holds itself is a leaf there, so that expanding everything ends.
        let has_children = module.is_some_and(|module| {
            !ancestors.contains(&module.item) && has_instances(db, module.item)
        });
        nodes.push(Node {
            name: instance.name().clone(),
            location: Location { file: parent.item.file(db), range: instance.name_range() },
            module: module.and_then(|module| module.substitute(parent.args())),
            has_children,
        });
    }
    Some(nodes)
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::Fixture;

    /// Shows the tree below each root, fully expanded.
    fn check_tree(text: &str, expected: Expect) {
        let Fixture { db, files, .. } = Fixture::new(text);
        let mut shown = String::new();
        for root in roots(&db, &files) {
            let top = root.module.as_ref().unwrap().item;
            shown += &show_subtree(&db, top, &[], &root);
        }
        expected.assert_eq(&shown);
    }

    fn show_subtree(db: &dyn Db, top: Item, path: &[String], node: &Node) -> String {
        let module = node.module.as_ref().map_or("?".to_owned(), |it| it.display(db, None));
        let mut shown = format!("{}{} of {module}\n", "  ".repeat(path.len()), node.name);
        if node.has_children {
            for child in children(db, top, path).unwrap() {
                let mut child_path = path.to_vec();
                child_path.push(child.name.to_string());
                shown += &show_subtree(db, top, &child_path, &child);
            }
        }
        shown
    }

    #[test]
    fn the_tree_carries_arguments_down() {
        check_tree(
            "
import parts
mod Top {
    mod narrow of parts::Pair[4]
    mod wide of parts::Pair[16]
    mod lost of Missing
}
//- parts.vir
mod Pair[n : Nat] { mod cell of Cell[Word[n + 1]] }
mod Cell[T : Type] { mod sync of Sync }
ext mod Spare {}
",
            expect![[r#"
                Top of top::Top
                  narrow of parts::Pair[4]
                    cell of parts::Cell[Word[5]]
                      sync of Sync
                  wide of parts::Pair[16]
                    cell of parts::Cell[Word[17]]
                      sync of Sync
                  lost of ?
                Spare of parts::Spare
            "#]],
        );
    }

    #[test]
    fn the_tree_of_a_module_that_holds_itself_ends() {
        check_tree(
            "mod Loop { mod again of Loop; }",
            expect![[r#"
            Loop of top::Loop
              again of top::Loop
        "#]],
        );
    }

    #[test]
    fn the_cursor_picks_a_module() {
        let text =
            "mod Leaf {}\nmod Top {\n    wire w : Bit\n    mod leaf of Leaf\n}\nstruct type S {}\n";
        let picked = |before: &str| {
            let fixture = Fixture::new(&text.replace(before, &format!("$0{before}")));
            module_at(&fixture.db, fixture.position())
                .map(|module| module.name(&fixture.db).to_string())
        };
        let names = ["Leaf\n", "leaf", "Bit", "wire", "S {"]
            .map(|before| picked(before).unwrap_or_default());
        assert_eq!(names, ["Leaf", "Leaf", "Top", "Top", ""]);
    }
}
