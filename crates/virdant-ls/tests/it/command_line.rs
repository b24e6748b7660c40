//! `check` and `fmt`, and what all commands share.

use std::{
    fs,
    io::{self, Write},
    process::Stdio,
};

use expect_test::expect;

use crate::{
    folder::{CommandOutput, Folder},
    samples::{BROKEN, LIB, TOP, misindented, two_files},
};

fn run_with_stdin(arguments: &[&str], input: &str) -> CommandOutput {
    let folder = Folder::empty();
    let mut command = folder.command(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap().into()
}

#[test]
fn help_and_version() {
    let folder = Folder::empty();
    let version = folder.run_ok(&["--version"]).stdout;
    assert_eq!(version, format!("virdant-ls {}\n", env!("CARGO_PKG_VERSION")));
    let help = folder.run_ok(&["--help"]).stdout;
    for word in ["check", "fmt", "--stdio"] {
        assert!(help.contains(word), "{help}");
    }
    assert_eq!(folder.run(&["chekc"]).status, 2);
}

#[test]
fn check_shows_snippets_or_json() {
    let folder = Folder::new(&LIB.replace("y := a", "y := a\n    // é\n\ty := !a"));
    folder.assert_prints(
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
    folder.assert_prints("check top.vir --format json",
        expect![[r#"
            {"file":"top.vir","line":6,"column":2,"end_line":6,"end_column":3,"severity":"error","code":"multiple-drivers","message":"`y` already has a driver"}
            exit 1
        "#]],
    );
}

#[test]
fn warnings_fail_only_when_denied() {
    let folder = Folder::new("mod Top {\n    wire w : Bit\n    w := true\n}\n");
    assert_eq!(folder.run(&["check"]).status, 0);
    assert_eq!(folder.run(&["check", "--deny-warnings"]).status, 1);
}

#[test]
fn a_path_is_a_file_a_project_or_a_folder() {
    let folder = Folder::empty();
    folder.write("project/Virdant.toml", "");
    folder.write("project/src/top.vir", TOP);
    folder.write("project/src/lib.vir", LIB);
    folder.write("project/src/other.vir", LIB);
    folder.write("project/src/old/x.vir", BROKEN);
    folder.write("loose.vir", LIB);
    folder.assert_prints(
        "check project/src/top.vir",
        expect![[r#"
            Checked 2 files: no problems
            exit 0
        "#]],
    );
    folder.assert_prints(
        "check project",
        expect![[r#"
            Checked 3 files: no problems
            exit 0
        "#]],
    );
    // Without a path it is the current folder, unless that lies in a project.
    assert_eq!(folder.run(&["check"]).stderr, "Checked 5 files: 1 error\n");
    let inside_project = folder.run_in("project/src/old", &["check"]);
    assert_eq!(inside_project.stderr, "Checked 3 files: no problems\n");
}

#[test]
fn a_path_without_sources_is_a_wrong_call() {
    let folder = Folder::new("//- notes.txt\n");
    folder.assert_prints(
        "check",
        expect![[r#"
            error: there is no .vir file in .
            exit 2
        "#]],
    );
    folder.assert_prints(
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
    let statuses = [
        ("", 0),
        ("[project]\nedition = 2024", 0),
        // The source has a semicolon, which this edition does not allow.
        ("[project]\nedition = \"2026\"", 1),
        ("project = 1", 1),
        ("[project]\nedition = []", 1),
    ];
    for (manifest, status) in statuses {
        folder.write("Virdant.toml", manifest);
        assert_eq!(folder.run(&["check"]).status, status, "{manifest}");
    }
    folder.write("Virdant.toml", "[project]\nname = é");
    folder.assert_prints("check", expect![[r#"
        error[bad-manifest]: the manifest is not valid: string values must be quoted, expected literal string
         --> Virdant.toml:2:8
          |
        2 | name = é
          |        ^

        Checked 1 file: 1 error
        exit 1
    "#]]);
    folder.write("Virdant.toml", "[project]\nedition = \"2025\"\n");
    folder.assert_prints(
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
    folder.assert_prints("fmt", expect![[r#"
        error: cannot format src/top.vir: ROOT/Virdant.toml:2:11: there is no edition `2025`; the editions are 2024 and 2026
        exit 1
    "#]]);
}

#[test]
fn a_file_past_the_limit_troubles_only_its_designs() {
    let folder = Folder::new(&two_files());
    let huge = fs::File::create(folder.path("huge.vir")).unwrap();
    huge.set_len(16 * 1024 * 1024 + 1).unwrap();
    folder.run_ok(&["check", "top.vir"]);
    folder.assert_prints(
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
    fn status_without_reader(arguments: &[&str]) -> Option<i32> {
        let folder = Folder::new(BROKEN);
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(arguments);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        command.status().unwrap().code()
    }
    assert_eq!(status_without_reader(&["check"]), Some(1));
    assert_eq!(status_without_reader(&["check", "--format", "json"]), Some(1));
    assert_eq!(status_without_reader(&["--help"]), Some(0));
}

#[test]
fn fmt_rewrites_what_it_can() {
    let folder = Folder::empty();
    folder.write("a.vir", misindented(LIB));
    folder.write("b.vir", "mod  {\n");
    folder.write("c.vir", LIB);
    folder.assert_prints(
        "fmt --check a.vir c.vir",
        expect![[r#"
            a.vir is not formatted
            exit 1
        "#]],
    );
    assert_eq!(folder.read("a.vir"), misindented(LIB));
    folder.assert_prints(
        "fmt",
        expect![[r#"
            error: b.vir:1:6: cannot format a file with a syntax error: expected a name, found `{`
            exit 1
        "#]],
    );
    assert_eq!(folder.read("a.vir"), LIB);
    assert_eq!(folder.read("b.vir"), "mod  {\n");
    folder.run_ok(&["fmt", "--check", "a.vir", "c.vir"]);
    assert_eq!(folder.list(""), ["a.vir", "b.vir", "c.vir"], "no temporary file is left");
}

#[test]
fn fmt_filters_stdin() {
    for input in [&misindented(LIB), LIB] {
        let output = run_with_stdin(&["fmt", "-"], input);
        assert_eq!(output.status, 0);
        assert_eq!(output.stdout, LIB);
    }
    let refused = run_with_stdin(&["fmt", "-"], "mod {");
    assert_eq!(refused.status, 1);
    assert_eq!(refused.stdout, "");
    assert_eq!(run_with_stdin(&["fmt", "--check", "-"], &misindented(LIB)).status, 1);
}

#[cfg(unix)]
#[test]
fn fmt_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::empty();
    for (name, mode) in [("real/a.vir", 0o640), ("locked.vir", 0o444)] {
        folder.write(name, misindented(LIB));
        fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    symlink("real/a.vir", folder.path("link.vir")).unwrap();
    folder.assert_prints(
        "fmt link.vir locked.vir",
        expect![[r#"
            error: cannot write locked.vir: it is read-only
            exit 2
        "#]],
    );
    assert!(folder.path("link.vir").is_symlink());
    assert_eq!(folder.read("real/a.vir"), LIB);
    assert_eq!(folder.read("locked.vir"), misindented(LIB));
    let permissions = folder.path("real/a.vir").metadata().unwrap().permissions();
    assert_eq!(permissions.mode() & 0o777, 0o640);
}
