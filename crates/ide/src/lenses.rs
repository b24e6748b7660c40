//! The commands that are offered on a module: in lenses above it, and in the menu of actions.

use virdant_hir::{Db, File, ItemKind, Location, Name, TextRange, counted, semantics::Semantics};

use crate::hierarchy;

pub struct Lens {
    /// The module's name.
    pub range: TextRange,
    pub kind: LensKind,
}

pub enum LensKind {
    /// Lists the module's instances, which are at these places.
    Instances(Vec<Location>),
    Export,
    Simulate {
        module: Name,
    },
}

impl LensKind {
    pub fn title(&self) -> String {
        match self {
            LensKind::Instances(places) => counted(places.len(), "instance"),
            LensKind::Export => "Export to Verilog".to_owned(),
            LensKind::Simulate { .. } => "Simulate".to_owned(),
        }
    }
}

/// The lenses whose commands the editor must run itself, and so may not have.
#[derive(Clone, Copy)]
pub struct WantedLenses {
    pub instances: bool,
    pub simulate: bool,
}

/// `workspace` gives all files. It is called only for a built-in package, which any file may use.
pub fn lenses(
    db: &dyn Db,
    file: File,
    wanted: WantedLenses,
    workspace: impl FnOnce() -> Vec<File>,
) -> Vec<Lens> {
    let sema = Semantics::new(db);
    // Finding the instances reads other files, so it is done only if they are wanted.
    let mut instances_by_module =
        if wanted.instances { Some(hierarchy::instances_of(db, file, workspace)) } else { None };

    let mut lenses = Vec::new();
    for module in hierarchy::modules(db, file) {
        let range = module.name_location(db).range;
        if let Some(instances_by_module) = &mut instances_by_module {
            let instances = instances_by_module.remove(&module).unwrap_or_default();
            let places = instances.iter().map(|instance| instance.location).collect();
            lenses.push(Lens { range, kind: LensKind::Instances(places) });
        }

        // An `ext` module's Verilog is written by hand, and a built-in module is exported only with
        // a design that uses it.
        let info = module.info(db);
        if info.is_ext || sema.is_library(file) {
            continue;
        }
        lenses.push(Lens { range, kind: LensKind::Export });
        // A generic module is no hardware until it is given its arguments.
        if wanted.simulate && info.generics.is_empty() {
            lenses.push(Lens { range, kind: LensKind::Simulate { module: info.name.clone() } });
        }
    }
    lenses
}

/// Whether the menu of actions at `selection` offers the export. It does wherever a module is.
pub fn offers_export(db: &dyn Db, selection: Location) -> bool {
    let sema = Semantics::new(db);
    if sema.is_library(selection.file) {
        return false;
    }
    let mut items = sema.items_touching(selection.file, selection.range);
    items.any(|item| item.kind(db) == ItemKind::Module)
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::fixture::Fixture;

    const MODULES: &str = "
ext mod Cell {}
mod Generic[n : Nat] { mod cell of Cell }
mod Top {}
struct type Pair {}
";

    fn check(wanted: WantedLenses, expected: Expect) {
        let Fixture { db, files, .. } = Fixture::new(MODULES);
        let mut lines = String::new();
        for lens in lenses(&db, files[0], wanted, Vec::new) {
            lines += &format!("{}: {}\n", &files[0].text(&db)[lens.range], lens.kind.title());
        }
        expected.assert_eq(&lines);
    }

    #[test]
    fn a_module_gets_the_lenses_that_work_on_it() {
        check(
            WantedLenses { instances: true, simulate: true },
            expect![[r#"
                Cell: 1 instance
                Generic: 0 instances
                Generic: Export to Verilog
                Top: 0 instances
                Top: Export to Verilog
                Top: Simulate
            "#]],
        );
    }

    #[test]
    fn an_editor_with_no_commands_of_its_own_gets_only_the_export() {
        check(
            WantedLenses { instances: false, simulate: false },
            expect![[r#"
                Generic: Export to Verilog
                Top: Export to Verilog
            "#]],
        );
    }

    #[test]
    fn the_export_is_offered_only_in_a_module() {
        let is_offered_in = |name: &str| {
            let fixture = Fixture::new(&MODULES.replace(name, &format!("$0{name}")));
            let cursor = fixture.position();
            let range = TextRange::empty(cursor.offset);
            offers_export(&fixture.db, Location { file: cursor.file, range })
        };
        assert!(is_offered_in("Top"));
        assert!(!is_offered_in("Pair"));
    }
}
