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

/// A `.v` or `.sv` file. There is only one for each path, so they need never be freed.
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
    let mut overrides = Vec::new();
    for (name, value) in parameters {
        if let Ok(value) = Value::parse(&value.verilog()) {
            overrides.push((name.to_string(), value));
        }
    }
    header.evaluate(&overrides)
}

/// The modules of a file. Reruns when the file changes.
#[salsa::tracked(returns(deref))]
fn headers(db: &dyn Db, file: VerilogFile) -> Vec<Module> {
    let _span = tracing::debug_span!("read Verilog").entered();
    verilog_header::parse(file.text(db))
}

/// The hand-written Verilog that goes with a folder, sorted by path.
#[salsa::tracked(returns(deref))]
pub fn verilog_files(db: &dyn Db, folder: Folder) -> Vec<VerilogFile> {
    let Some(root) = folder.config(db).root.clone() else { return Vec::new() };
    let Content::Paths(paths) = db.load(Request::VerilogFiles(root)) else { return Vec::new() };
    paths.iter().map(|path| VerilogFile::new(db, path.clone())).collect()
}

/// The file that has the module of this name, and the module's position in it.
#[salsa::tracked(returns(copy))]
fn search(db: &dyn Db, folder: Folder, name: Name) -> Option<(VerilogFile, usize)> {
    // The output of edition 2024 includes `ext/NAME.v`, so that file wins over any other.
    let included = folder.config(db).root.as_ref()?.join("ext").join(format!("{name}.v"));
    let mut files = verilog_files(db, folder).to_vec();
    files.sort_by_key(|file| file.path(db) != included);
    for file in files {
        // A search of the text saves parsing most files.
        if file.text(db).contains(name.as_str())
            && let Some(position) = headers(db, file).iter().position(|module| module.name == name)
        {
            return Some((file, position));
        }
    }
    None
}

/// The module of this name in the hand-written Verilog that goes with a folder.
pub fn find_verilog<'db>(
    db: &'db dyn Db,
    folder: Folder,
    name: &str,
) -> Option<VerilogModule<'db>> {
    if name.is_empty() {
        return None;
    }
    let (file, position) = search(db, folder, name.into())?;
    Some(VerilogModule { file, header: &headers(db, file)[position] })
}

impl Item {
    /// The Verilog module that an `ext mod` stands for.
    pub fn binding(self, db: &dyn Db) -> Option<VerilogModule<'_>> {
        if !self.info(db).is_ext {
            return None;
        }
        find_verilog(db, self.file(db).folder(db), &verilog_name(db, &Applied::plain(self)))
    }

    /// In edition 2026, `ext mod M` in the package `p` stands for the Verilog module `p::M`. If there
    /// is none, but there is a plain `M`, this says how to bind to that.
    pub fn binding_advice(self, db: &dyn Db) -> Option<String> {
        if !self.info(db).is_ext || self.binding(db).is_some() {
            return None;
        }
        let name = self.name(db);
        let is_qualified = verilog_name(db, &Applied::plain(self)).ends_with(&format!("::{name}"));
        if !is_qualified || find_verilog(db, self.file(db).folder(db), name).is_none() {
            return None;
        }
        Some(format!(
            "To bind `{name}` to the Verilog module of that name, \
             declare it as `ext export mod {name}`."
        ))
    }
}
