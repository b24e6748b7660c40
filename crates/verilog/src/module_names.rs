//! What Verilog calls the modules of a design.
//!
//! Verilog has one namespace for all modules. A 2026 name carries its package's, as in `\p::M `,
//! but a 2024 name does not. So where two 2024 packages use one name, all but one become `p__M`.

use rustc_hash::{FxHashMap, FxHashSet};
use virdant_hir::{Applied, Db, Item, ItemKind, foreign::verilog_name, queries::items};

use crate::{Design, style::Style};

#[derive(Default)]
pub(crate) struct ModuleNames {
    /// The 2024 modules that cannot keep their names.
    renamed: FxHashMap<Item, String>,
}

impl ModuleNames {
    pub(crate) fn new(db: &dyn Db, design: &Design) -> ModuleNames {
        if design.files.iter().all(|&file| Style::of(db, file) == Style::Escaped) {
            return ModuleNames::default();
        }
        let unqualified = items_with_unqualified_names(db, design);
        let mut use_counts: FxHashMap<&str, usize> = FxHashMap::default();
        let mut fixed_names = FxHashSet::default();
        for &item in &unqualified {
            *use_counts.entry(item.name(db)).or_default() += 1;
            if has_fixed_name(db, item) {
                fixed_names.insert(item.name(db));
            }
        }

        let entry = design.entry.or(design.top.map(|top| top.file(db)));
        let mut new_names = FxHashSet::default();
        let mut renamed = FxHashMap::default();
        for &item in &unqualified {
            let name = item.name(db);
            let is_contested = use_counts[name.as_str()] > 1;
            let has_priority = Some(item.file(db)) == entry && !fixed_names.contains(name);
            if has_fixed_name(db, item) || !is_contested || has_priority {
                continue;
            }
            let mut new_name = format!("{}__{name}", item.file(db).name(db));
            while use_counts.contains_key(new_name.as_str()) || new_names.contains(&new_name) {
                new_name.push('_');
            }
            new_names.insert(new_name.clone());
            renamed.insert(item, new_name);
        }
        ModuleNames { renamed }
    }

    /// The name of `module`, not yet escaped.
    pub(crate) fn of(&self, db: &dyn Db, module: &Applied) -> String {
        match self.renamed.get(&module.item) {
            Some(name) => name.clone(),
            None => verilog_name(db, module),
        }
    }
}

/// Functions count too, because the original compiler writes each of them as a module.
fn items_with_unqualified_names(db: &dyn Db, design: &Design) -> Vec<Item> {
    let mut unqualified = Vec::new();
    for &file in &design.files {
        let is_plain = Style::of(db, file) == Style::Plain;
        for &item in items(db, file) {
            let info = item.info(db);
            let is_logic = matches!(info.kind, ItemKind::Module | ItemKind::Function);
            if is_logic && (is_plain || info.is_export) {
                unqualified.push(item);
            }
        }
    }
    unqualified
}

/// Hand-written Verilog refers to these modules by name, or defines them.
fn has_fixed_name(db: &dyn Db, item: Item) -> bool {
    let info = item.info(db);
    info.is_ext || info.is_export
}
