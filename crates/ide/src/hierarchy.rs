//! Which modules instantiate which. Nothing here expands more than one level of the tree.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{
    Applied, Component, ComponentKind, Db, File, Item, ItemKind, Location, Name, Symbol, body,
    items, references,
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

pub fn modules(db: &dyn Db, file: File) -> impl Iterator<Item = Item> {
    items(db, file)
        .iter()
        .copied()
        .filter(move |item| item.kind(db) == ItemKind::Module && !item.name(db).is_empty())
}

/// The module or the instance's module that is named at `position`, or else the module around it.
pub fn module_at(db: &dyn Db, position: Position) -> Option<Item> {
    let named = position.occurrence(db).and_then(|found| match found.symbol {
        Symbol::Item(item) => Some(item),
        _ => Some(found.ty.applied()?.item),
    });
    let around = position
        .in_item(db)
        .map(|(item, _)| item)
        .filter(|item| item.range(db).end() >= position.offset);
    named
        .into_iter()
        .chain(around)
        .find(|item| item.kind(db) == ItemKind::Module && !item.name(db).is_empty())
}

fn declared(db: &dyn Db, module: Item) -> impl Iterator<Item = (&Component, Option<&Applied>)> {
    body(db, module).components.iter().filter_map(|component| match &component.kind {
        ComponentKind::Instance { module, .. } if !component.name.is_empty() => {
            Some((component, module.as_ref()))
        }
        _ => None,
    })
}

pub fn instances_in(db: &dyn Db, parent: Item) -> impl Iterator<Item = Instance> {
    declared(db, parent).filter_map(move |(component, module)| {
        let location = parent.locate(db, component.name_range);
        Some(Instance { parent, name: component.name.clone(), location, module: module?.item })
    })
}

/// The instances of each module that `home` declares. `workspace` is called only for a library package.
pub fn instances_of(
    db: &dyn Db,
    home: File,
    workspace: impl FnOnce() -> Vec<File>,
) -> FxHashMap<Item, Vec<Instance>> {
    let is_wanted = |module: &Item| module.file(db) == home;
    let files = scope(db, home, workspace).into_iter().filter(|&file| may_use(db, file, home));
    let parents = files
        .flat_map(|file| modules(db, file))
        .filter(|&parent| references(db, parent).iter().any(is_wanted));
    let mut found: FxHashMap<Item, Vec<Instance>> = FxHashMap::default();
    for instance in
        parents.flat_map(|parent| instances_in(db, parent)).filter(|found| is_wanted(&found.module))
    {
        found.entry(instance.module).or_default().push(instance);
    }
    found
}

/// The modules of `files` that no other instantiates.
pub fn roots(db: &dyn Db, files: &[File]) -> Vec<Node> {
    let all = || files.iter().flat_map(|&file| modules(db, file));
    let below = |parent: Item| {
        references(db, parent).iter().copied().filter(move |module| *module != parent)
    };
    let used: FxHashSet<Item> = all().flat_map(below).collect();
    let root = |module: Item| Node {
        name: module.name(db).clone(),
        location: module.name_location(db),
        module: Some(Applied::plain(module)),
        has_children: declared(db, module).next().is_some(),
    };
    all().filter(|module| !used.contains(module)).map(root).collect()
}

/// The instances in the module that the names in `path` lead to from `top`. `None` if they lead to none.
pub fn children(db: &dyn Db, top: Item, path: &[String]) -> Option<Vec<Node>> {
    let (mut parent, mut above) = (Applied::plain(top), FxHashSet::from_iter([top]));
    for name in path {
        let (_, module) =
            declared(db, parent.item).find(|(component, _)| component.name == name)?;
        parent = module?.substitute(parent.args())?;
        above.insert(parent.item);
    }
    // A module that holds itself is a leaf there, so that expanding everything ends.
    let opens = |module: &Applied| {
        !above.contains(&module.item) && declared(db, module.item).next().is_some()
    };
    let node = |(component, module): (&Component, Option<&Applied>)| Node {
        name: component.name.clone(),
        location: parent.item.locate(db, component.name_range),
        module: module.and_then(|module| module.substitute(parent.args())),
        has_children: module.is_some_and(opens),
    };
    Some(declared(db, parent.item).map(node).collect())
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::Fixture;

    fn check_tree(text: &str, expected: Expect) {
        fn show(db: &dyn Db, top: Item, path: &[String], node: &Node) -> String {
            let module = node.module.as_ref().map(|module| module.display(db, None));
            let line = format!(
                "{}{} of {}\n",
                "  ".repeat(path.len()),
                node.name,
                module.as_deref().unwrap_or("?")
            );
            let below =
                if node.has_children { children(db, top, path).unwrap() } else { Vec::new() };
            below.iter().fold(line, |all, child| {
                all + &show(db, top, &[path, &[child.name.to_string()]].concat(), child)
            })
        }
        let Fixture { db, files, .. } = Fixture::new(text);
        let tree = |root: &Node| show(&db, root.module.as_ref().unwrap().item, &[], root);
        expected.assert_eq(&roots(&db, &files).iter().map(tree).collect::<String>());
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
