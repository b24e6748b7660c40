//! Compares generated Verilog with the files in `test-data/snapshots`.
//!
//! A simulation cannot tell whether the Verilog is still easy to read, but a diff of these files
//! can. `UPDATE_EXPECT=1 cargo test -p virdant-verilog` rewrites them.

use std::{
    collections::BTreeSet,
    env,
    fmt::Write,
    fs,
    path::{Path, PathBuf},
};

use expect_test::expect_file;
use virdant_hir::{Config, Content, Database, File, Location, Request, queries::diagnostics};

use crate::{Design, Output, emit};

#[test]
fn examples() {
    let sources = test_support::test_data().join("examples");
    check_folder(&sources, "examples", Detail::Text);
}

#[test]
fn conformance_cases() {
    let sources = test_support::test_data().join("conformance");
    check_folder(&sources, "conformance", Detail::Text);
}

/// These designs reach the corners of lowering that no conformance case does.
#[test]
fn lowering_and_source_maps() {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tests/designs");
    check_folder(&sources, "lowering", Detail::TextAndSourceMap);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Text,
    /// Each line is shown with the places in the source whose Verilog starts there.
    TextAndSourceMap,
}

/// Requires one snapshot for each design in `sources` that has no errors, and no other snapshot.
fn check_folder(sources: &Path, name: &str, detail: Detail) {
    let snapshots = test_support::test_data().join("snapshots").join(name);
    let mut stale = files_below(&snapshots);
    for design in test_support::designs_in(sources) {
        let Some(text) = render(&design, detail) else { continue };
        let name = root_of(&design).strip_prefix(sources).unwrap();
        let path = snapshots.join(name).with_extension("snap");
        if is_updating() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
        }
        expect_file![&path].assert_eq(&text);
        stale.remove(&path);
    }
    if is_updating() {
        for path in stale {
            fs::remove_file(path).unwrap();
        }
    } else {
        assert!(stale.is_empty(), "no design without errors has these snapshots: {stale:#?}");
    }
}

fn is_updating() -> bool {
    env::var_os("UPDATE_EXPECT").is_some()
}

fn files_below(folder: &Path) -> BTreeSet<PathBuf> {
    let mut files = BTreeSet::new();
    if !folder.exists() {
        return files;
    }
    for path in test_support::entries(folder) {
        if path.is_dir() {
            files.extend(files_below(&path));
        } else {
            files.insert(path);
        }
    }
    files
}

/// The path that names a design: a project's own folder, and not its `src`.
fn root_of(design: &test_support::Design) -> &Path {
    if design.path.ends_with("src") { design.path.parent().unwrap() } else { &design.path }
}

/// All the output files of a design, or `None` if it has errors.
fn render(design: &test_support::Design, detail: Detail) -> Option<String> {
    let mut db = Database::new(read_from_disk);
    let files = add_files(&mut db, design);
    for &file in &files {
        if diagnostics(&db, file).iter().any(|diagnostic| diagnostic.blocks_build()) {
            return None;
        }
    }
    let entry = files.iter().copied().find(|file| file.name(&db) == design.entry().package());

    let mut text = String::new();
    for output in emit(&db, &Design { files, entry, top: None }) {
        // It is the same for every design, so only the designs with source maps show it.
        if output.source.is_none() && detail == Detail::Text {
            continue;
        }
        writeln!(text, "//- {}", output.name).unwrap();
        match detail {
            Detail::Text => text.push_str(&output.text),
            Detail::TextAndSourceMap => text.push_str(&with_source_map(&db, &output)),
        }
    }
    Some(text)
}

fn add_files(db: &mut Database, design: &test_support::Design) -> Vec<File> {
    let named = root_of(design);
    let root = if named.is_dir() { named } else { named.parent().unwrap() };
    // The entries are listed, since some file systems ignore case.
    let lower_case = test_support::entries(root).iter().any(|path| path.ends_with("virdant.toml"));
    let config = Config {
        root: Some(root.to_owned()),
        is_project: design.path.ends_with("src"),
        lower_case,
        ..Config::default()
    };
    let sources: Vec<(&str, &str)> =
        design.files.iter().map(|file| (file.package(), file.text.as_str())).collect();
    db.add_sources(config, &sources)
}

/// Memory images are read. Hand-written Verilog is not, since it changes no output.
fn read_from_disk(request: &Request) -> Content {
    let content = match request {
        Request::Bytes(path) => fs::read(path).map(Content::Bytes),
        Request::Text(path) => fs::read_to_string(path).map(Content::Text),
        Request::VerilogFiles(_) => Ok(Content::Paths(Vec::new())),
    };
    content.unwrap_or_else(|error| Content::Unreadable(error.to_string()))
}

/// Adds `<- 3:5-4:9 (+2)` to a line if it and the 2 lines after it come from that source range.
fn with_source_map(db: &Database, output: &Output) -> String {
    let mut lines: Vec<String> = output.text.lines().map(str::to_owned).collect();
    for mapping in &output.mappings {
        let line = &mut lines[*mapping.lines.start() as usize];
        *line = format!("{line:60} <- {}", describe(db, mapping.source));
        let more_lines = mapping.lines.end() - mapping.lines.start();
        if more_lines > 0 {
            write!(line, " (+{more_lines})").unwrap();
        }
    }
    lines.join("\n") + "\n"
}

fn describe(db: &Database, location: Location) -> String {
    let text = location.file.text(db);
    let start = line_and_column(&text[..location.range.start().into()]);
    let end = line_and_column(&text[..location.range.end().into()]);
    format!("{start}-{end}")
}

/// The position just after `text`, counted from 1.
fn line_and_column(text: &str) -> String {
    let line = text.matches('\n').count() + 1;
    let line_start = text.rfind('\n').map_or(0, |newline| newline + 1);
    format!("{line}:{}", text.len() - line_start + 1)
}
