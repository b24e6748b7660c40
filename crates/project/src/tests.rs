//! The crate's interface, as another crate uses it. The tests of `virdant-ls` cover the details,
//! through its commands.

use std::{fs, io, path::Path};

use tempfile::TempDir;

use crate::{BufferKind, Plan, Target, ValidDesign, Workspace, disk};

const TOP: &str = "export mod Top {\n    outgoing y : Bit\n    y := true\n}\n";
const BROKEN: &str = "mod Broken {\n    outgoing y : Bit\n    y := nothing\n}\n";

/// A project whose `src/` has these `(file name, text)`.
fn project(sources: &[(&str, &str)]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    fs::write(root.path().join("Virdant.toml"), "").unwrap();
    fs::create_dir(root.path().join("src")).unwrap();
    for (name, text) in sources {
        fs::write(root.path().join("src").join(name), text).unwrap();
    }
    root
}

fn file_names(folder: &Path) -> Vec<String> {
    let entries = disk::entries(folder);
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn plan(root: &Path) -> Plan {
    let target = Target::load(Some(root)).unwrap();
    let top = target.top_module(None).unwrap();
    let design = ValidDesign::check(target.sources(), target.design_around(top)).unwrap();
    Plan::new(vec![design.emit().unwrap()], None).unwrap()
}

#[test]
fn a_path_becomes_verilog_on_disk() {
    let root = project(&[("top.vir", TOP)]);
    plan(root.path()).write(&mut io::sink()).unwrap();
    assert_eq!(file_names(&root.path().join("build")), ["builtin.sv", "top.sv"]);
}

#[test]
fn a_design_with_an_error_in_any_file_is_not_valid() {
    let root = project(&[("top.vir", TOP), ("broken.vir", BROKEN)]);
    let target = Target::load(Some(root.path())).unwrap();
    let top = target.top_module(None).unwrap();
    let Err(errors) = ValidDesign::check(target.sources(), target.design_around(top)) else {
        panic!("the design passed the check");
    };
    let summary = errors.summary(target.db(), top.file(target.db()));
    assert_eq!(summary, "broken.vir:3:10: there is no signal `nothing`");
}

#[test]
fn a_staged_plan_that_is_dropped_changes_nothing() {
    let root = project(&[("top.vir", TOP)]);
    let build = root.path().join("build");
    plan(root.path()).write(&mut io::sink()).unwrap();
    let old_text = fs::read(build.join("top.sv")).unwrap();

    fs::write(root.path().join("src/top.vir"), TOP.replace("true", "false")).unwrap();
    let new_plan = plan(root.path());
    let staged = new_plan.stage().unwrap();
    assert_eq!(file_names(&build).len(), 3, "the new `top.sv` waits in a temporary file");
    drop(staged);

    assert_eq!(file_names(&build), ["builtin.sv", "top.sv"]);
    assert_eq!(fs::read(build.join("top.sv")).unwrap(), old_text);
}

#[test]
fn a_copy_of_a_folder_keeps_its_texts_through_later_edits() {
    let root = project(&[("lib.vir", "mod Lib {}\n")]);
    let mut workspace = Workspace::default();
    let path = root.path().join("src/top.vir");
    let file = workspace.open(&path, BufferKind::Package, TOP);
    let copy = workspace.sources().copy_folder_of(file);
    workspace.edit(&path, BROKEN);
    assert!(ValidDesign::around(workspace.sources(), file).is_err());

    let (sources, copied_file) = copy.load();
    assert_eq!(copied_file.text(sources.db()), TOP);
    let design = ValidDesign::around(&sources, copied_file).unwrap();
    assert_eq!(design.design().files.len(), 2);
}

#[test]
fn a_copy_of_a_folder_keeps_the_verilog_that_is_not_saved() {
    let root = project(&[("top.vir", "ext export mod part {\n    incoming a : Bit\n}\n")]);
    let verilog = root.path().join("ext/part.v");
    let mut workspace = Workspace::default();
    let file = workspace.load_file(&root.path().join("src/top.vir")).unwrap();
    workspace.open_foreign(&verilog, "module part(input [3:0] a);\nendmodule\n");
    let copy = workspace.sources().copy_folder_of(file);
    workspace.close(&verilog);
    assert_eq!(workspace.sources().diagnostics(file), []);

    let (sources, copied_file) = copy.load();
    assert_eq!(sources.diagnostics(copied_file)[0].code.name(), "ext-mismatch");
}

#[cfg(unix)]
#[test]
fn a_folder_has_one_lock_and_no_lock_file() {
    use crate::FolderLock;

    let root = tempfile::tempdir().unwrap();
    let build = root.path().join("build");
    let lock = FolderLock::try_acquire(&build).unwrap();
    assert!(lock.is_some());
    assert!(FolderLock::try_acquire(&build).unwrap().is_none());
    assert!(file_names(&build).is_empty());
    drop(lock);
    assert!(FolderLock::try_acquire(&build).unwrap().is_some());
}

#[test]
fn a_file_that_changed_since_it_was_read_is_not_rewritten() {
    let root = project(&[("top.vir", "newer")]);
    let path = root.path().join("src/top.vir");
    let error = crate::rewrite(&path, b"older", b"formatted").unwrap_err();
    assert_eq!(error.to_string(), "another program has changed it meanwhile");
    assert_eq!(fs::read(path).unwrap(), b"newer");
}

#[cfg(unix)]
#[test]
fn a_commit_that_fails_says_how_far_it_got() {
    for (blocked, has_written, ending) in [
        ("builtin.sv", false, "builtin.sv: is a directory"),
        ("top.sv", true, "top.sv: is a directory; only 1 of 2 changed files got the new Verilog"),
    ] {
        let root = project(&[("top.vir", TOP)]);
        let staged = plan(root.path()).stage().unwrap();
        fs::create_dir(root.path().join("build").join(blocked)).unwrap();
        let error = staged.commit(|backup| panic!("{backup}")).unwrap_err();
        assert_eq!(error.has_written(), has_written);
        assert!(error.to_string().ends_with(ending), "{error}");
    }
}
