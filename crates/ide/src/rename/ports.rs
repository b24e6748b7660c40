//! Ports and channels that are matched by name without being named: by `:=:`, and in Verilog.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use virdant_hir::{
    Body, ComponentKind, Content, Db, ExprKind, Item, ItemKind, Request, SignalId, StatementKind,
    Symbol, TextRange, body, dialect, items, signature,
};

use super::{Result, place, trial::Trial};
use crate::references::{items_mentioning, mentions, text_of};

impl Trial<'_> {
    pub(super) fn check_ports(&self) -> Result<()> {
        let db = self.renaming.db;
        let mut owners = FxHashSet::default();
        for symbol in &self.renaming.symbols {
            match *symbol {
                Symbol::Item(module)
                    if module.info(db).is_ext && body(db, module).cell.is_none() =>
                {
                    self.check_verilog(module, &self.renaming.old, self.renaming.new)?;
                }
                Symbol::Member(owner, ref name)
                    if !owner.kind(db).is_type() && signature(db, owner).member(name).is_some() =>
                {
                    self.modules_with_ports_of(owner)
                        .into_iter()
                        .try_for_each(|module| self.check_port_names(module))?;
                    owners.insert(owner);
                }
                _ => {}
            }
        }
        if owners.is_empty() { Ok(()) } else { self.check_links(&owners) }
    }

    /// A module itself, or the modules that have a socket of a definition.
    fn modules_with_ports_of(&self, owner: Item) -> Vec<Item> {
        let db = self.renaming.db;
        if owner.kind(db) != ItemKind::Socket {
            return vec![owner];
        }
        let users =
            self.renaming.files.iter().flat_map(|&file| items_mentioning(db, file, owner.name(db)));
        users
            .filter(|&module| socket_definitions(db, module).any(|definition| definition == owner))
            .collect()
    }

    fn check_port_names(&self, module: Item) -> Result<()> {
        let db = self.renaming.db;
        let joint = if dialect(db, module.file(db)).rules().has_plain_names { "__" } else { "." };
        let names = |db: &dyn Db, module| -> Vec<String> {
            signature(db, module).ports.iter().map(|port| port.name.replace('.', joint)).collect()
        };
        let (before, after) = (names(db, module), names(&self.scratch, self.twin(module)));
        let taken: FxHashSet<&String> = before.iter().collect();
        for (old, new) in before.iter().zip(&after).filter(|(old, new)| old != new) {
            if joint == "__" && taken.contains(new) {
                return Err(format!("`{}` would have two Verilog ports `{new}`", module.name(db)));
            }
            if module.info(db).is_ext {
                self.check_verilog(module, old, new)?;
            }
        }
        Ok(())
    }

    /// An `ext` module follows its Verilog, so a name may change once it has changed there.
    fn check_verilog(&self, module: Item, old: &str, new: &str) -> Result<()> {
        let db = self.renaming.db;
        let Some(root) = &module.file(db).folder(db).config(db).root else { return Ok(()) };
        let Content::Paths(paths) = db.load(Request::VerilogFiles(root.clone())) else {
            return Ok(());
        };
        let name = body(db, module).cell.as_ref().unwrap_or(module.name(db));
        let is_tied = |path: &&PathBuf| match db.load(Request::Text(path.to_path_buf())) {
            Content::Text(text) => {
                defines(text, name) && mentions(text, old) && !mentions(text, new)
            }
            _ => false,
        };
        paths.iter().find(is_tied).map_or(Ok(()), |path| {
            let path: &Path = path.strip_prefix(root).unwrap_or(path);
            Err(format!(
                "`{old}` must match the Verilog in {}: rename it there first",
                path.display()
            ))
        })
    }

    /// Each link must join the same signals as before.
    fn check_links(&self, owners: &FxHashSet<Item>) -> Result<()> {
        let db = self.renaming.db;
        let files = self.renaming.files.iter().filter(|file| file.text(db).contains(":=:"));
        for &item in files
            .flat_map(|&file| items(db, file))
            .filter(|&&item| text_of(db, item).contains(":=:"))
        {
            if !bundles(db, item).any(|bundle| owners.contains(&bundle)) {
                continue;
            }
            let twin = self.twin(item);
            let (before, after) = (linked(body(db, item)), linked(body(&self.scratch, twin)));
            let reason = |place: String, verb: &str| {
                format!("the `:=:` at {place} pairs signals by name, and would {verb}")
            };
            if let Some(lost) = first_missing(&before, &after) {
                let [target, source] = lost.signals.map(|signal| &body(db, item)[signal].path);
                let place = place(db, item.locate(db, lost.range));
                return Err(reason(place, &format!("no longer drive `{target}` from `{source}`")));
            }
            if let Some(gained) = first_missing(&after, &before) {
                let [target, source] =
                    gained.signals.map(|signal| &body(&self.scratch, twin)[signal].path);
                let place = place(&self.scratch, twin.locate(&self.scratch, gained.range));
                return Err(reason(place, &format!("also drive `{target}` from `{source}`")));
            }
        }
        Ok(())
    }
}

/// Whether a line of Verilog opens the module `name`, in its plain or its qualified spelling.
fn defines(verilog: &str, name: &str) -> bool {
    let mut words = verilog.split_whitespace().peekable();
    std::iter::from_fn(|| Some((words.next()?, *words.peek()?)))
        .any(|(keyword, next)| keyword == "module" && mentions(next, name))
}

fn socket_definitions(db: &dyn Db, module: Item) -> impl Iterator<Item = Item> {
    signature(db, module).sockets.iter().filter_map(|socket| Some(socket.definition.as_ref()?.item))
}

/// The items that give names to the signals that a module can link.
fn bundles(db: &dyn Db, module: Item) -> impl Iterator<Item = Item> {
    let instances =
        body(db, module).components.iter().filter_map(|component| match &component.kind {
            ComponentKind::Instance { module, .. } => Some(module.as_ref()?.item),
            _ => None,
        });
    let inner = move |inner: Item| {
        socket_definitions(db, inner).chain(signature(db, inner).platform).chain([inner])
    };
    socket_definitions(db, module).chain(instances.flat_map(inner))
}

struct Pair {
    /// The target, then the source.
    signals: [SignalId; 2],
    range: TextRange,
}

/// The drivers that links stand for. Only these have no target of their own in the text.
fn linked(body: &Body) -> Vec<Pair> {
    let pair = |statement: &virdant_hir::Statement| {
        let StatementKind::Drive(drive) = &statement.kind else { return None };
        let ExprKind::Signal(source) = body[drive.value].kind else { return None };
        (drive.target_range == statement.range)
            .then_some(Pair { signals: [drive.target, source], range: statement.range })
    };
    body.statements.iter().filter_map(pair).collect()
}

fn first_missing<'a>(pairs: &'a [Pair], others: &[Pair]) -> Option<&'a Pair> {
    let others: FxHashSet<_> = others.iter().map(|pair| pair.signals).collect();
    pairs.iter().find(|pair| !others.contains(&pair.signals))
}
