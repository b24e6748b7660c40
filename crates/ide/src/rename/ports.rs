//! Ports and channels that are matched by name without being named: by `:=:`, and in Verilog.
//!
//! A search for references does not find these uses, so a rename that would break one is refused.

use rustc_hash::FxHashSet;
use virdant_hir::{
    Item, ItemKind, Location, Semantics, Symbol,
    foreign::VerilogFile,
    semantics::{ComponentKind, LinkedPair},
};

use super::{Result, file_and_line, trial::Trial};
use crate::{references::items_mentioning, text::mentions};

impl Trial<'_> {
    pub(super) fn check_ports(&self) -> Result<()> {
        let sema = self.before();
        // The modules, platforms and socket definitions that have a port renamed.
        let mut owners = FxHashSet::default();
        for symbol in &self.renaming.symbols {
            match *symbol {
                // Without a `@cell`, an `ext mod` finds its Verilog by its own name.
                Symbol::Item(module)
                    if module.info(sema.db).is_ext && sema.cell_name(module).is_none() =>
                {
                    self.check_verilog(module, &self.renaming.old, self.renaming.new)?;
                }
                Symbol::Member(owner, ref name)
                    if !owner.kind(sema.db).is_type() && sema.member(owner, name).is_some() =>
                {
                    for module in self.modules_with_ports_of(owner) {
                        self.check_verilog_port_names(module)?;
                    }
                    owners.insert(owner);
                }
                _ => {}
            }
        }
        if owners.is_empty() {
            return Ok(());
        }
        self.check_links(&owners)
    }

    /// A module itself, or the modules that have a socket of a definition.
    fn modules_with_ports_of(&self, owner: Item) -> Vec<Item> {
        let sema = self.before();
        if owner.kind(sema.db) != ItemKind::Socket {
            return vec![owner];
        }
        let mut modules = Vec::new();
        for &file in &self.renaming.files {
            for module in items_mentioning(sema, file, owner.name(sema.db)) {
                if socket_definitions(sema, module).any(|definition| definition == owner) {
                    modules.push(module);
                }
            }
        }
        modules
    }

    fn check_verilog_port_names(&self, module: Item) -> Result<()> {
        let sema = self.before();
        let Some(counterpart) = self.counterpart(module) else { return Ok(()) };
        let old_names = sema.verilog_port_names(module);
        let new_names = self.after().verilog_port_names(counterpart);
        // With plain Verilog names, the channel `s.c` is written `s__c`, and so can clash with a
        // port of that name. An escaped name keeps its dot, and cannot.
        let may_clash = sema.has_plain_verilog_names(module.file(sema.db));
        for (old, new) in old_names.iter().zip(&new_names).filter(|(old, new)| old != new) {
            if may_clash && old_names.contains(new) {
                let module = module.name(sema.db);
                return Err(format!("`{module}` would have two Verilog ports `{new}`"));
            }
            if module.info(sema.db).is_ext {
                self.check_verilog(module, old, new)?;
            }
        }
        Ok(())
    }

    /// An `ext mod` follows its Verilog, so a name may change only once it has changed there.
    fn check_verilog(&self, module: Item, old: &str, new: &str) -> Result<()> {
        let sema = self.before();
        let Some(verilog) = verilog_with_old_name(sema, module, old, new) else { return Ok(()) };
        let path = sema.path_from_root(module.file(sema.db), verilog.path(sema.db));
        Err(format!("`{old}` must match the Verilog in {}: rename it there first", path.display()))
    }

    /// Each link must join the same signals as before.
    fn check_links(&self, owners: &FxHashSet<Item>) -> Result<()> {
        let sema = self.before();
        for &file in &self.renaming.files {
            if !file.text(sema.db).contains(":=:") {
                continue;
            }
            for &module in sema.items(file) {
                if sema.item_text(module).contains(":=:")
                    && linkable_items(sema, module).iter().any(|item| owners.contains(item))
                {
                    self.check_links_in(module)?;
                }
            }
        }
        Ok(())
    }

    fn check_links_in(&self, module: Item) -> Result<()> {
        let Some(counterpart) = self.counterpart(module) else { return Ok(()) };
        let before = self.before().checked(module).linked_pairs();
        let after = self.after().checked(counterpart).linked_pairs();
        if let Some(lost) = first_missing(&before, &after) {
            return Err(link_refusal(self.before(), module, lost, "no longer"));
        }
        if let Some(gained) = first_missing(&after, &before) {
            return Err(link_refusal(self.after(), counterpart, gained, "also"));
        }
        Ok(())
    }
}

/// The Verilog file that defines an `ext mod`, if it has the old name and not yet the new one.
///
/// This searches the text, so a word in a comment counts too: `// takes one operand` lets a port be
/// renamed to `operand`. It should go by the parsed ports of the module's binding instead.
fn verilog_with_old_name(
    sema: Semantics<'_>,
    module: Item,
    old: &str,
    new: &str,
) -> Option<VerilogFile> {
    let name = sema.cell_name(module).unwrap_or(module.name(sema.db));
    sema.verilog_files(module.file(sema.db)).iter().copied().find(|file| {
        let text = file.text(sema.db);
        // The word after `module` may be the plain name, or a qualified one such as `\p::M`.
        let mut word_pairs = text.split_whitespace().zip(text.split_whitespace().skip(1));
        let defines_module =
            word_pairs.any(|(word, next)| word == "module" && mentions(next, name));
        defines_module && mentions(text, old) && !mentions(text, new)
    })
}

fn socket_definitions(sema: Semantics<'_>, module: Item) -> impl Iterator<Item = Item> {
    sema.sockets(module).iter().filter_map(|socket| Some(socket.definition.as_ref()?.item))
}

/// The items that give names to the signals that a module can link.
fn linkable_items(sema: Semantics<'_>, module: Item) -> Vec<Item> {
    let mut items: Vec<Item> = socket_definitions(sema, module).collect();
    for component in sema.checked(module).components() {
        if component.kind() == ComponentKind::Instance
            && let Some(inner) = component.definition()
        {
            items.push(inner.item);
            items.extend(sema.platform_of(inner.item));
            items.extend(socket_definitions(sema, inner.item));
        }
    }
    items
}

/// The first of `pairs` that `others` lacks. The two lists are from different databases, where the
/// paths may differ too, so signals are compared by position.
fn first_missing<'a>(
    pairs: &[LinkedPair<'a>],
    others: &[LinkedPair<'_>],
) -> Option<LinkedPair<'a>> {
    fn positions(pair: &LinkedPair<'_>) -> [usize; 2] {
        [pair.target.position(), pair.source.position()]
    }
    let others: FxHashSet<[usize; 2]> = others.iter().map(positions).collect();
    pairs.iter().copied().find(|pair| !others.contains(&positions(pair)))
}

/// `adverb` is "no longer" or "also".
fn link_refusal(sema: Semantics<'_>, module: Item, pair: LinkedPair<'_>, adverb: &str) -> String {
    let place = file_and_line(sema, Location { file: module.file(sema.db), range: pair.range });
    format!(
        "the `:=:` at {place} pairs signals by name, and would {adverb} drive `{}` from `{}`",
        pair.target.path(),
        pair.source.path()
    )
}
