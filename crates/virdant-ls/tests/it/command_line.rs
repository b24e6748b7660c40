//! `check` and `fmt`, and what all commands share.

use std::{fs, io::Write, process::Stdio};

use expect_test::{Expect, expect};

use crate::{
    folder::{Folder, Ran},
    sync::{BROKEN, LIB, two_files},
};

pub(crate) fn check(folder: &Folder, arguments: &str, expected: Expect) {
    let Ran { status, stdout, stderr } = folder.run(&arguments.split(' ').collect::<Vec<_>>());
    let all =
        format!("{stdout}{stderr}exit {status}\n").replace(folder.root.to_str().unwrap(), "ROOT");
    expected.assert_eq(&if cfg!(windows) { all.replace('\\', "/") } else { all });
}

fn run_with_input(folder: &Folder, arguments: &[&str], input: &[u8]) -> Ran {
    let mut command = folder.command(arguments);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn help_and_version() {
    let folder = Folder::new("");
    assert_eq!(
        folder.run(&["--version"]).stdout,
        format!("virdant-ls {}\n", env!("CARGO_PKG_VERSION"))
    );
    let help = folder.run(&["--help"]);
    assert!(
        help.status == 0
            && ["check", "fmt", "--stdio"].iter().all(|word| help.stdout.contains(word)),
        "{help:?}"
    );
    assert_eq!(folder.run(&["chekc"]).status, 2);
}

#[test]
fn check_shows_snippets_or_json() {
    let folder = Folder::new(&LIB.replace("y := a", "y := a\n    // é\n\ty := !a"));
    check(
        &folder,
        "check",
        expect![[r#"
        error[multiple-drivers]: `y` already has a driver
         --> top.vir:6:2
          |
        4 |     y := a
          |     - first driven here
        5 |     // é
        6 |     y := !a
          |     ^
          |
          = help: a later driver does not override an earlier one: join them in one choice

        Checked 1 file: 1 error
        exit 1
    "#]],
    );
    check(
        &folder,
        "check top.vir --format json",
        expect![[r#"
        {"file":"top.vir","line":6,"column":2,"end_line":6,"end_column":3,"severity":"error","code":"multiple-drivers","message":"`y` already has a driver"}
        exit 1
    "#]],
    );
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::new("mod Top {\n    wire w : Bit\n    w := true\n}\n");
    assert_eq!(
        [&["check"][..], &["check", "--deny-warnings"]]
            .map(|arguments| folder.run(arguments).status),
        [0, 1]
    );
}

#[test]
fn a_path_is_a_file_a_project_or_a_folder() {
    let project = two_files().replace("//- ", "//- project/src/");
    let folder = Folder::new(&format!(
        "{project}//- project/Virdant.toml\n//- project/src/other.vir\n{LIB}//- project/src/old/x.vir\n{BROKEN}//- loose.vir\n{LIB}"
    ));
    check(
        &folder,
        "check project/src/top.vir",
        expect![[r#"
        Checked 2 files: no problems
        exit 0
    "#]],
    );
    check(
        &folder,
        "check project",
        expect![[r#"
        Checked 3 files: no problems
        exit 0
    "#]],
    );
    assert_eq!(folder.run(&["check"]).stderr, "Checked 5 files: 1 error\n");
    let inside: Ran = folder
        .command(&["check"])
        .current_dir(folder.path("project/src/old"))
        .output()
        .unwrap()
        .into();
    assert_eq!(inside.stderr, "Checked 3 files: no problems\n");
}

#[test]
fn a_path_without_sources_is_a_wrong_call() {
    let folder = Folder::new("//- notes.txt\n");
    check(
        &folder,
        "check",
        expect![[r#"
        error: there is no .vir file in .
        exit 2
    "#]],
    );
    check(
        &folder,
        "check notes.txt",
        expect![[r#"
        error: notes.txt is not a .vir file
        exit 2
    "#]],
    );
    assert_eq!(folder.run(&["check", "gone.vir"]).status, 2);
}

#[test]
fn the_manifest_sets_the_edition_or_is_refused() {
    let folder = Folder::new("//- src/top.vir\nmod Top {\n    incoming _a : Bit;\n}\n");
    let status = |manifest: &str| {
        folder.write("Virdant.toml", manifest);
        folder.run(&["check"]).status
    };
    assert_eq!(
        ["", "[project]\nedition = 2024", "[project]\nedition = \"2026\""].map(status),
        [0, 0, 1]
    );
    assert_eq!(
        ["project = 1", "[project]\nedition = []", "[project]\nname = é"].map(status),
        [1, 1, 1]
    );
    check(
        &folder,
        "check",
        expect![[r#"
        error[bad-manifest]: the manifest is not valid: string values must be quoted, expected literal string
         --> Virdant.toml:2:8
          |
        2 | name = é
          |        ^

        Checked 1 file: 1 error
        exit 1
    "#]],
    );
    folder.write("Virdant.toml", "[project]\nedition = \"2025\"\n");
    check(
        &folder,
        "check",
        expect![[r#"
        error[bad-manifest]: there is no edition `2025`; the editions are 2024 and 2026
         --> Virdant.toml:2:11
          |
        2 | edition = "2025"
          |           ^^^^^^

        Checked 1 file: 1 error
        exit 1
    "#]],
    );
    check(
        &folder,
        "fmt",
        expect![[r#"
        error: cannot format src/top.vir: ROOT/Virdant.toml:2:11: there is no edition `2025`; the editions are 2024 and 2026
        exit 1
    "#]],
    );
}

#[test]
fn a_file_past_the_limit_troubles_only_its_designs() {
    let folder = Folder::new(&two_files());
    fs::File::create(folder.path("huge.vir")).unwrap().set_len((16 << 20) + 1).unwrap();
    assert_eq!(folder.run(&["check", "top.vir"]).status, 0);
    check(
        &folder,
        "check huge.vir",
        expect![[r#"
        error[limit-exceeded]: cannot read this file: it is larger than the limit of 16 MiB
         --> huge.vir:1:1
          |
        1 |
          | ^

        Checked 1 file: 1 error
        exit 1
    "#]],
    );
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let folder = Folder::new(BROKEN);
    for (arguments, status) in
        [(&["check"][..], 1), (&["check", "--format", "json"], 1), (&["--help"], 0)]
    {
        let (_, writer) = std::io::pipe().unwrap();
        let ended = folder
            .command(arguments)
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status()
            .unwrap();
        assert_eq!(ended.code(), Some(status), "{arguments:?}");
    }
}

pub(crate) fn untidy(text: &str) -> String {
    text.replace("    ", "  ")
}

#[test]
fn fmt_rewrites_what_it_can() {
    let folder =
        Folder::new(&format!("//- a.vir\n{}//- b.vir\nmod  {{\n//- c.vir\n{LIB}", untidy(LIB)));
    check(
        &folder,
        "fmt --check a.vir c.vir",
        expect![[r#"
        a.vir is not formatted
        exit 1
    "#]],
    );
    assert_eq!(folder.read("a.vir"), untidy(LIB));
    check(
        &folder,
        "fmt",
        expect![[r#"
        error: b.vir:1:6: cannot format a file with a syntax error: expected a name, found `{`
        exit 1
    "#]],
    );
    assert_eq!([folder.read("a.vir"), folder.read("b.vir")], [LIB, "mod  {\n"]);
    assert_eq!(folder.run(&["fmt", "--check", "a.vir", "c.vir"]).status, 0);
    assert_eq!(folder.list(""), ["a.vir", "b.vir", "c.vir"]);
}

#[test]
fn fmt_filters_stdin() {
    let folder = Folder::new("");
    let run = |arguments: &[&str], input: &str| {
        let ran = run_with_input(&folder, arguments, input.as_bytes());
        (ran.status, ran.stdout)
    };
    assert_eq!(run(&["fmt", "-"], &untidy(LIB)), (0, LIB.to_owned()));
    assert_eq!(run(&["fmt", "-"], LIB), (0, LIB.to_owned()));
    assert_eq!(run(&["fmt", "-"], "mod {"), (1, String::new()));
    assert_eq!(run(&["fmt", "--check", "-"], &untidy(LIB)).0, 1);
}

#[cfg(unix)]
#[test]
fn fmt_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new(&format!("//- real/a.vir\n{0}//- locked.vir\n{0}", untidy(LIB)));
    symlink("real/a.vir", folder.path("link.vir")).unwrap();
    for (name, mode) in [("real/a.vir", 0o640), ("locked.vir", 0o444)] {
        fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    check(
        &folder,
        "fmt link.vir locked.vir",
        expect![[r#"
        error: cannot write locked.vir: it is read-only
        exit 2
    "#]],
    );
    assert!(folder.path("link.vir").is_symlink());
    assert_eq!(
        [folder.read("real/a.vir"), folder.read("locked.vir")],
        [LIB.to_owned(), untidy(LIB)]
    );
    assert_eq!(folder.path("real/a.vir").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
