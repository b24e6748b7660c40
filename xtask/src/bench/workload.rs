//! Generates the designs that are measured.
//!
//! Most are trees. Each file has an enum, some small modules called cells, and a module that chains
//! those cells and the modules of two more files. So the files form a binary tree of instances
//! below `top`. The enum and the cell come from the templates in `designs/`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::Result;
use clap::ValueEnum;
use tempfile::TempDir;

const CELLS_PER_FILE: usize = 4;
/// About as many as fill 10,000 lines.
const CELLS_IN_LONG_FILE: usize = 270;
/// Every module has these ports, so that any of them can be chained.
const PORTS: [&str; 4] = [
    "incoming clock : Clock",
    "incoming flush : Bit",
    "incoming data : Word[32]",
    "outgoing result : Word[32]",
];
const VIRDANT_MANIFEST: &str = r#"[project]
name = "workload"
"#;
const VERYL_MANIFEST: &str = r#"[project]
name = "workload"
version = "0.1.0"

[build]
exclude_std = true
sources = ["src"]
target = { type = "directory", path = "build" }
"#;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Edition {
    #[value(name = "2024")]
    E2024,
    #[value(name = "2026")]
    E2026,
}

impl Edition {
    pub(super) fn year(self) -> u32 {
        match self {
            Self::E2024 => 2024,
            Self::E2026 => 2026,
        }
    }

    /// A statement, with what ends it in this edition and a line break.
    fn statement(self, text: &str) -> String {
        match self {
            Self::E2024 => format!("{text};\n"),
            Self::E2026 => format!("{text}\n"),
        }
    }

    /// A module with the usual ports. An empty statement stands for an empty line.
    fn module(self, name: &str, statements: &[String]) -> String {
        let mut text = format!("\nmod {name} {{\n");
        for statement in PORTS.into_iter().chain(statements.iter().map(String::as_str)) {
            if statement.is_empty() {
                text += "\n";
            } else {
                text += "    ";
                text += &self.statement(statement);
            }
        }
        text + "}\n"
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    Virdant(Edition),
    Veryl,
}

impl Language {
    /// The name that LSP knows the language by.
    pub(super) fn id(self) -> &'static str {
        match self {
            Self::Virdant(_) => "virdant",
            Self::Veryl => "veryl",
        }
    }

    /// Text that every design has, with `$0` before a literal. A letter typed there turns the
    /// literal into an unknown name.
    pub(super) fn marked_literal(self) -> &'static str {
        match self {
            Self::Virdant(Edition::E2024) => "eq($0200)",
            Self::Virdant(Edition::E2026) | Self::Veryl => "== $0200 ",
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Virdant(_) => "vir",
            Self::Veryl => "veryl",
        }
    }

    /// The text of an enum, then `%CELL%`, then the text of a cell.
    fn template(self) -> &'static str {
        match self {
            Self::Virdant(Edition::E2024) => include_str!("designs/2024.txt"),
            Self::Virdant(Edition::E2026) => include_str!("designs/2026.txt"),
            Self::Veryl => include_str!("designs/veryl.txt"),
        }
    }
}

/// A project in a temporary folder. It has at least one file.
pub(super) struct Design {
    folder: TempDir,
    language: Language,
    files: Vec<PathBuf>,
    lines: usize,
}

impl Design {
    /// A tree, whose first file is its root and whose last file is a leaf.
    pub(super) fn tree(language: Language, files: usize) -> Result<Self> {
        Self::of_tree(&Tree { language, files, cells: CELLS_PER_FILE, common: None })
    }

    /// A tree, and after it the common file, whose module every other file instantiates.
    pub(super) fn tree_with_common_file(common: &CommonFile, importers: usize) -> Result<Self> {
        let module = ModulePath { package: "common".to_owned(), name: "Relay".to_owned() };
        let mut design = Self::of_tree(&Tree {
            language: Language::Virdant(common.edition),
            files: importers,
            cells: CELLS_PER_FILE,
            common: Some(module),
        })?;
        design.add_file("common", &common.text())?;
        Ok(design)
    }

    /// One file of many cells.
    pub(super) fn long_file(language: Language) -> Result<Self> {
        Self::of_tree(&Tree { language, files: 1, cells: CELLS_IN_LONG_FILE, common: None })
    }

    /// One module of about this many lines: a pipeline whose every step is a wire and a register.
    pub(super) fn long_module(edition: Edition, lines: usize) -> Result<Self> {
        const LINES_PER_STEP: usize = 4;
        // One step's worth of lines is left for the module's head and end.
        let steps = (lines - PORTS.len()) / LINES_PER_STEP - 1;
        let mut body = Vec::new();
        let mut previous = "data".to_owned();
        for step in 0..steps {
            body.push(format!("wire w{step} : Word[32]"));
            body.push(format!("reg r{step} : Word[32] on clock"));
            body.extend(match edition {
                Edition::E2024 => [
                    format!("w{step} := {previous}->add({step})"),
                    format!("r{step} <= if data->eq(200)->or(flush) {{ 0 }} else {{ w{step} }}"),
                ],
                Edition::E2026 => [
                    format!("w{step} := {previous} + {step}"),
                    format!("r{step} <= mux(data == 200 || flush, 0, w{step})"),
                ],
            });
            previous = format!("r{step}");
        }
        body.push(format!("result := {previous}"));

        let mut design = Self::without_files(Language::Virdant(edition))?;
        design.add_file("top", &edition.module("Top", &body))?;
        Ok(design)
    }

    pub(super) fn root(&self) -> &Path {
        self.folder.path()
    }

    pub(super) fn first_file(&self) -> &Path {
        &self.files[0]
    }

    pub(super) fn last_file(&self) -> &Path {
        &self.files[self.files.len() - 1]
    }

    pub(super) fn file_count(&self) -> usize {
        self.files.len()
    }

    pub(super) fn lines(&self) -> usize {
        self.lines
    }

    fn of_tree(tree: &Tree) -> Result<Self> {
        let mut design = Self::without_files(tree.language)?;
        for file in 0..tree.files {
            design.add_file(&ModulePath::top_of(file).package, &tree.text_of(file))?;
        }
        Ok(design)
    }

    fn without_files(language: Language) -> Result<Self> {
        // Servers skip hidden folders, and the default name starts with a dot.
        let parent = std::env::temp_dir().canonicalize()?;
        let folder = TempDir::with_prefix_in("virdant-bench-", parent)?;
        let root = folder.path();
        fs::create_dir(root.join("src"))?;
        match language {
            Language::Virdant(_) => fs::write(root.join("Virdant.toml"), VIRDANT_MANIFEST)?,
            Language::Veryl => fs::write(root.join("Veryl.toml"), VERYL_MANIFEST)?,
        }
        Ok(Self { folder, language, files: Vec::new(), lines: 0 })
    }

    fn add_file(&mut self, package: &str, text: &str) -> Result<()> {
        let path = self.root().join(format!("src/{package}.{}", self.language.extension()));
        fs::write(&path, text)?;
        self.files.push(path);
        self.lines += text.lines().count();
        Ok(())
    }
}

/// The file that all others import, and the edits to it that leave those others valid.
pub(super) struct CommonFile {
    edition: Edition,
    /// A literal in the body of `Relay`, the module that the others instantiate.
    flushed_value: usize,
    /// How many empty modules stand before `Relay`.
    added_modules: usize,
    /// The name of an empty module after `Relay`.
    pub(super) unused_module: Option<String>,
}

impl CommonFile {
    pub(super) fn new(edition: Edition) -> Self {
        Self { edition, flushed_value: 0, added_modules: 0, unused_module: None }
    }

    pub(super) fn edit_body(&mut self) {
        self.flushed_value += 1;
    }

    pub(super) fn lengthen_unused_name(&mut self) {
        if let Some(name) = &mut self.unused_module {
            name.push('x');
        }
    }

    pub(super) fn add_module_at_top(&mut self) {
        self.added_modules += 1;
    }

    /// The names of all modules but `Relay`.
    pub(super) fn empty_modules(&self) -> impl Iterator<Item = String> {
        self.added_names().chain(self.unused_module.clone())
    }

    /// The newest comes first.
    fn added_names(&self) -> impl Iterator<Item = String> {
        (0..self.added_modules).rev().map(|number| format!("Added{number}"))
    }

    pub(super) fn text(&self) -> String {
        let flushed = self.flushed_value;
        let update = match self.edition {
            Edition::E2024 => format!("held <= if flush {{ {flushed} }} else {{ data }}"),
            Edition::E2026 => format!("held <= mux(flush, {flushed}, data)"),
        };
        let body = ["reg held : Word[32] on clock".to_owned(), update, "result := held".to_owned()];

        let mut text = String::new();
        for name in self.added_names() {
            text += &format!("mod {name} {{}}\n");
        }
        text += &self.edition.module("Relay", &body);
        if let Some(name) = &self.unused_module {
            text += &format!("mod {name} {{}}\n");
        }
        text
    }
}

/// A module, and the package that holds it.
#[derive(Clone)]
struct ModulePath {
    package: String,
    name: String,
}

impl ModulePath {
    /// The module that chains all the others of a file of the tree.
    fn top_of(file: usize) -> Self {
        match file {
            0 => Self { package: "top".to_owned(), name: "Top".to_owned() },
            _ => Self { package: format!("node{file}"), name: format!("Node{file}") },
        }
    }
}

/// The shape of a tree. Its files are numbered from 0, level by level.
struct Tree {
    language: Language,
    files: usize,
    /// How many cells each file has.
    cells: usize,
    /// One more module for every file to instantiate.
    common: Option<ModulePath>,
}

impl Tree {
    fn text_of(&self, file: usize) -> String {
        let name = ModulePath::top_of(file).name;
        let items = self.enum_and_cells(file);
        let imported = self.imported_by(file);
        let mut chained: Vec<_> =
            (0..self.cells).map(|cell| format!("Cell{file}x{cell}")).collect();

        let Language::Virdant(edition) = self.language else {
            chained.extend(imported.into_iter().map(|module| module.name));
            return items + &veryl_chain(&name, &chained);
        };
        let mut imports = String::new();
        for ModulePath { package, name } in &imported {
            imports += &edition.statement(&format!("import {package}"));
            chained.push(format!("{package}::{name}"));
        }
        format!("{imports}\n{items}{}", edition.module(&name, &virdant_chain(&chained)))
    }

    fn imported_by(&self, file: usize) -> Vec<ModulePath> {
        let mut imported = Vec::new();
        for child in [2 * file + 1, 2 * file + 2] {
            if child < self.files {
                imported.push(ModulePath::top_of(child));
            }
        }
        imported.extend(self.common.clone());
        imported
    }

    fn enum_and_cells(&self, file: usize) -> String {
        let template = self.language.template().replace("%FILE%", &file.to_string());
        let (enum_text, cell_text) = template.split_once("%CELL%").expect("a template has a cell");
        let mut text = enum_text.to_owned();
        for cell in 0..self.cells {
            // This constant makes each cell of the design differ from all others.
            let salt = 1000 + file * self.cells + cell;
            let numbered = cell_text.replace("%INDEX%", &cell.to_string());
            text += &numbered.replace("%SALT%", &salt.to_string());
        }
        text
    }
}

/// The statements that instantiate these modules, and feed each one's result to the next.
fn virdant_chain(modules: &[String]) -> Vec<String> {
    let mut body = Vec::new();
    let mut previous = "data".to_owned();
    for (index, module) in modules.iter().enumerate() {
        body.push(String::new());
        body.push(format!("mod u{index} of {module}"));
        body.push(format!("u{index}.clock := clock"));
        body.push(format!("u{index}.flush := flush"));
        body.push(format!("u{index}.data := {previous}"));
        previous = format!("u{index}.result");
    }
    body.push(String::new());
    body.push(format!("result := {previous}"));
    body
}

/// The same chain in Veryl, as a whole module.
fn veryl_chain(name: &str, modules: &[String]) -> String {
    let mut text = format!(
        "
module {name} (
    clk: input clock,
    flush: input logic,
    data: input logic<32>,
    result: output logic<32>,
) {{
"
    );
    let mut previous = "data".to_owned();
    for (index, module) in modules.iter().enumerate() {
        text += &format!(
            "    var w{index}: logic<32>;
    inst u{index}: {module} (
        clk,
        flush,
        data: {previous},
        result: w{index},
    );
"
        );
        previous = format!("w{index}");
    }
    text + &format!("    assign result = {previous};\n}}\n")
}
