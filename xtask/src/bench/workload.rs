//! Generates the designs that are measured.
//!
//! Each file has an enum, some cells, and a module that chains those cells and the modules of two more files. So the
//! files form a binary tree of instances below `top`.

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
const PORTS: [&str; 4] = [
    "incoming clock : Clock",
    "incoming flush : Bit",
    "incoming data : Word[32]",
    "outgoing result : Word[32]",
];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Edition {
    #[value(name = "2024")]
    E2024,
    #[value(name = "2026")]
    E2026,
}

impl Edition {
    pub(super) fn year(self) -> u32 {
        if self == Self::E2024 { 2024 } else { 2026 }
    }

    fn statement(self, text: &str) -> String {
        format!("{text}{}\n", if self == Self::E2024 { ";" } else { "" })
    }

    /// A module with the usual ports. An empty statement is an empty line.
    fn module(self, name: &str, statements: &[String]) -> String {
        let line = |text: &str| {
            if text.is_empty() { "\n".to_owned() } else { format!("    {}", self.statement(text)) }
        };
        let body: String =
            PORTS.into_iter().chain(statements.iter().map(String::as_str)).map(line).collect();
        format!("\nmod {name} {{\n{body}}}\n")
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    Virdant(Edition),
    Veryl,
}

impl Language {
    /// Text that every design has, with `$0` before a literal that can be turned into an unknown name.
    pub(super) fn marked_literal(self) -> &'static str {
        if self == Self::Virdant(Edition::E2024) { "eq($0200)" } else { "== $0200 " }
    }
}

/// A project in a temporary folder.
pub(super) struct Design {
    folder: TempDir,
    language: Language,
    pub(super) files: Vec<PathBuf>,
    pub(super) lines: usize,
}

impl Design {
    pub(super) fn tree(language: Language, files: usize) -> Result<Self> {
        Self::of_cells(language, files, CELLS_PER_FILE, None)
    }

    pub(super) fn long_file(language: Language) -> Result<Self> {
        Self::of_cells(language, 1, CELLS_IN_LONG_FILE, None)
    }

    /// The tree, and a last file with a module that every other file instantiates.
    pub(super) fn tree_with_common_module(edition: Edition, files: usize) -> Result<Self> {
        let mut design = Self::of_cells(
            Language::Virdant(edition),
            files,
            CELLS_PER_FILE,
            Some(("common", "Relay")),
        )?;
        let latch = match edition {
            Edition::E2024 => "held <= if flush { 0 } else { data }",
            Edition::E2026 => "held <= mux(flush, 0, data)",
        };
        let body = ["reg held : Word[32] on clock", latch, "result := held"];
        design.add("common", &edition.module("Relay", &body.map(str::to_owned)))?;
        Ok(design)
    }

    /// One module: a pipeline whose every step is a wire and a register.
    pub(super) fn long_module(edition: Edition, lines: usize) -> Result<Self> {
        let mut body = Vec::new();
        let mut source = "data".to_owned();
        for step in 0..(lines - PORTS.len()) / 4 - 1 {
            let (sum, next) = match edition {
                Edition::E2024 => (
                    format!("{source}->add({step})"),
                    format!("if data->eq(200)->or(flush) {{ 0 }} else {{ w{step} }}"),
                ),
                Edition::E2026 => {
                    (format!("{source} + {step}"), format!("mux(data == 200 || flush, 0, w{step})"))
                }
            };
            body.extend([
                format!("wire w{step} : Word[32]"),
                format!("reg r{step} : Word[32] on clock"),
            ]);
            body.extend([format!("w{step} := {sum}"), format!("r{step} <= {next}")]);
            source = format!("r{step}");
        }
        body.push(format!("result := {source}"));
        let mut design = Self::empty(Language::Virdant(edition))?;
        design.add("top", &edition.module("Top", &body))?;
        Ok(design)
    }

    pub(super) fn root(&self) -> &Path {
        self.folder.path()
    }

    fn empty(language: Language) -> Result<Self> {
        const PROJECT: &str = "[project]\nname = \"workload\"\n";
        const VERYL: &str = "version = \"0.1.0\"\n\n[build]\nexclude_std = true\nsources = [\"src\"]\n\
            target = { type = \"directory\", path = \"build\" }\n";
        // Servers skip hidden folders, and the default name starts with a dot.
        let folder =
            TempDir::with_prefix_in("virdant-bench-", std::env::temp_dir().canonicalize()?)?;
        fs::create_dir(folder.path().join("src"))?;
        match language {
            Language::Virdant(_) => fs::write(folder.path().join("Virdant.toml"), PROJECT)?,
            Language::Veryl => {
                fs::write(folder.path().join("Veryl.toml"), [PROJECT, VERYL].concat())?
            }
        }
        Ok(Self { folder, language, files: Vec::new(), lines: 0 })
    }

    fn add(&mut self, package: &str, text: &str) -> Result<()> {
        let extension = if self.language == Language::Veryl { "veryl" } else { "vir" };
        let path = self.root().join(format!("src/{package}.{extension}"));
        fs::write(&path, text)?;
        self.files.push(path);
        self.lines += text.lines().count();
        Ok(())
    }

    fn of_cells(
        language: Language,
        files: usize,
        cells: usize,
        common: Option<(&str, &str)>,
    ) -> Result<Self> {
        let template = match language {
            Language::Virdant(Edition::E2024) => include_str!("designs/2024.txt"),
            Language::Virdant(Edition::E2026) => include_str!("designs/2026.txt"),
            Language::Veryl => include_str!("designs/veryl.txt"),
        };
        let mut design = Self::empty(language)?;
        for file in 0..files {
            let template = template.replace("%FILE%", &file.to_string());
            let (types, cell) = template.split_once("%CELL%").unwrap_or_default();
            let salt = |index: usize| (1000 + file * cells + index).to_string();
            let cell = |index: usize| {
                cell.replace("%INDEX%", &index.to_string()).replace("%SALT%", &salt(index))
            };
            let items = types.to_owned() + &(0..cells).map(cell).collect::<String>();

            let children = (2 * file + 1..files).take(2).map(names);
            let imported: Vec<_> = children
                .chain(common.map(|(p, module)| (p.to_owned(), module.to_owned())))
                .collect();
            let own = (0..cells).map(|index| format!("Cell{file}x{index}"));
            let (package, module) = names(file);
            let text = match language {
                Language::Veryl => {
                    items
                        + &veryl_chain(&module, own.chain(imported.into_iter().map(|item| item.1)))
                }
                Language::Virdant(edition) => {
                    let imports = imported
                        .iter()
                        .map(|(package, _)| edition.statement(&format!("import {package}")));
                    let parts = own.chain(
                        imported.iter().map(|(package, module)| format!("{package}::{module}")),
                    );
                    imports.collect::<String>()
                        + "\n"
                        + &items
                        + &edition.module(&module, &virdant_chain(parts))
                }
            };
            design.add(&package, &text)?;
        }
        Ok(design)
    }
}

/// A file's package, and the module at its top.
fn names(file: usize) -> (String, String) {
    if file == 0 {
        ("top".into(), "Top".into())
    } else {
        (format!("node{file}"), format!("Node{file}"))
    }
}

fn virdant_chain(parts: impl Iterator<Item = String>) -> Vec<String> {
    let mut body = Vec::new();
    let mut source = "data".to_owned();
    for (index, part) in parts.enumerate() {
        body.extend([String::new(), format!("mod u{index} of {part}")]);
        let inputs = [("clock", "clock"), ("flush", "flush"), ("data", &source)];
        body.extend(inputs.map(|(port, value)| format!("u{index}.{port} := {value}")));
        source = format!("u{index}.result");
    }
    body.extend([String::new(), format!("result := {source}")]);
    body
}

fn veryl_chain(name: &str, parts: impl Iterator<Item = String>) -> String {
    let ports = [
        "clk: input clock",
        "flush: input logic",
        "data: input logic<32>",
        "result: output logic<32>",
    ];
    let mut text =
        format!("\nmodule {name} (\n{}) {{\n", ports.map(|port| format!("    {port},\n")).concat());
    let mut source = "data".to_owned();
    for (index, part) in parts.enumerate() {
        let joined = ["clk", "flush", &format!("data: {source}"), &format!("result: w{index}")]
            .join(",\n        ");
        text += &format!(
            "    var w{index}: logic<32>;\n    inst u{index}: {part} (\n        {joined},\n    );\n"
        );
        source = format!("w{index}");
    }
    text + &format!("    assign result = {source};\n}}\n")
}
