//! Hand-written Verilog, and the module in it that an `ext mod` stands for.

pub mod import;
mod mismatch;
mod names;

use std::{ops::Range, path::PathBuf};

pub(crate) use mismatch::foreign_problems;
pub use mismatch::{PortFault, port_faults};
pub use names::{
    VerilogPort, is_annotation_name, verilog_name, verilog_port_name, verilog_ports, verilog_string,
};
use verilog_header::{Evaluation, Module, Value};
use virdant_syntax::TextRange;

use crate::{Applied, Content, Db, Folder, Item, Name, ParameterValue, Request};

/// A `.v` or `.sv` file. There is one for each path that was ever listed, so they need never be reclaimed.
#[salsa::interned(debug, unsafe(no_lifetime), revisions = usize::MAX)]
pub struct VerilogFile {
    #[returns(deref)]
    pub path: PathBuf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VerilogLocation {
    pub file: VerilogFile,
    pub range: TextRange,
}

/// A module in hand-written Verilog.
#[derive(Clone, Copy)]
pub struct VerilogModule<'db> {
    pub file: VerilogFile,
    pub header: &'db Module,
}

impl VerilogFile {
    /// Empty if it cannot be read.
    pub fn text(self, db: &dyn Db) -> &str {
        match db.load(Request::Text(self.path(db).to_owned())) {
            Content::Text(text) => text,
            _ => "",
        }
    }
}

impl VerilogModule<'_> {
    pub fn locate(self, range: &Range<u32>) -> VerilogLocation {
        VerilogLocation {
            file: self.file,
            range: TextRange::new(range.start.into(), range.end.into()),
        }
    }

    pub fn name_location(self) -> VerilogLocation {
        self.locate(&self.header.name_range)
    }
}

/// The values and widths of a module under the parameters that an instance passes.
pub fn evaluate(header: &Module, parameters: &[(Name, ParameterValue)]) -> Evaluation {
    let read = |(name, value): &(Name, ParameterValue)| {
        Some((name.to_string(), Value::parse(&value.verilog()).ok()?))
    };
    header.evaluate(&parameters.iter().filter_map(read).collect::<Vec<_>>())
}

/// Reruns when the file changes.
#[salsa::tracked(returns(deref))]
fn headers(db: &dyn Db, file: VerilogFile) -> Vec<Module> {
    verilog_header::parse(file.text(db))
}

#[salsa::tracked(returns(deref))]
pub fn verilog_files(db: &dyn Db, folder: Folder) -> Vec<VerilogFile> {
    match folder.config(db).root.clone().map(|root| db.load(Request::VerilogFiles(root))) {
        Some(Content::Paths(paths)) => {
            paths.iter().map(|path| VerilogFile::new(db, path.clone())).collect()
        }
        _ => Vec::new(),
    }
}

/// Where a module is, by its position in its file. Only files whose text holds the name are parsed.
#[salsa::tracked(returns(copy))]
fn search(db: &dyn Db, folder: Folder, name: Name) -> Option<(VerilogFile, usize)> {
    // Edition 2024 includes this file, so it wins over others that have the module.
    let included = folder.config(db).root.as_ref()?.join("ext").join(format!("{name}.v"));
    let files = || verilog_files(db, folder).iter().copied();
    let candidates = files().filter(|file| file.path(db) == included).chain(files());
    candidates.filter(|file| file.text(db).contains(name.as_str())).find_map(|file| {
        Some((file, headers(db, file).iter().position(|module| module.name == name)?))
    })
}

/// The module of this name in the hand-written Verilog that goes with a folder.
pub fn find_verilog<'db>(
    db: &'db dyn Db,
    folder: Folder,
    name: &str,
) -> Option<VerilogModule<'db>> {
    let (file, position) = if name.is_empty() { None } else { search(db, folder, name.into()) }?;
    Some(VerilogModule { file, header: &headers(db, file)[position] })
}

impl Item {
    /// The Verilog of an `ext mod`.
    pub fn binding(self, db: &dyn Db) -> Option<VerilogModule<'_>> {
        let folder = self.info(db).is_ext.then(|| self.file(db).folder(db))?;
        find_verilog(db, folder, &verilog_name(db, &Applied::plain(self)))
    }

    /// Advice for an `ext mod` that misses a Verilog module of its own name, because its Verilog name is `p::M`.
    pub fn binding_advice(self, db: &dyn Db) -> Option<String> {
        let name = self.name(db);
        let is_qualified =
            || verilog_name(db, &Applied::plain(self)).ends_with(&format!("::{name}"));
        let is_missed = self.info(db).is_ext && is_qualified() && self.binding(db).is_none();
        is_missed.then(|| find_verilog(db, self.file(db).folder(db), name))??;
        Some(format!(
            "To bind `{name}` to the Verilog module of that name, declare it as `ext export mod {name}`."
        ))
    }
}
