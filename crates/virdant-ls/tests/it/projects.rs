//! Which files make up a project: several paths, extensions in capitals, a second manifest, and
//! files that are no text.

use std::fs;

use expect_test::expect;
use serde_json::json;
use tower_lsp::lsp_types::FileChangeType;

use crate::{
    client::Client,
    folder::Folder,
    samples::{BROKEN, LIB, TOP, misindented},
};

/// The file of each diagnostic that `check` reports for `paths`.
fn files_with_diagnostics(folder: &Folder, paths: &[&str]) -> Vec<String> {
    let output = folder.run(&[&["check", "--format", "json"], paths].concat());
    assert_ne!(output.status, 2, "{output:?}");
    output.diagnostics().iter().map(|diagnostic| diagnostic.file.replace('\\', "/")).collect()
}

#[test]
fn check_takes_several_paths_and_reports_each_diagnostic_once() {
    let folder = Folder::empty();
    folder.write("p/Virdant.toml", "project = 1");
    folder.write("p/src/top.vir", TOP);
    folder.write("p/src/lib.vir", LIB.replace(":= a", ":= a && b"));
    folder.write("p/examples/fine.vir", LIB);
    folder.write("draft.vir", BROKEN);
    folder.write("unnamed.vir", BROKEN);
    let paths = ["p/src/top.vir", "draft.vir", "p", "./p/src/lib.vir", "p/examples"];
    let expected = ["p/Virdant.toml", "draft.vir", "p/src/lib.vir"];
    assert_eq!(files_with_diagnostics(&folder, &paths), expected);
    assert_eq!(folder.run(&["check", "p", "draft.vir", "p"]).stderr, "Checked 3 files: 3 errors\n");
    assert_eq!(folder.run(&["check", "draft.vir", "gone.vir"]).status, 2);
}

#[cfg(unix)]
#[test]
fn a_source_in_two_projects_has_its_errors_reported_once() {
    let folder = Folder::empty();
    folder.write("common/lib.vir", BROKEN);
    for root in ["a", "b"] {
        folder.write(&format!("{root}/Virdant.toml"), "");
        std::os::unix::fs::symlink("../common", folder.path(&format!("{root}/src"))).unwrap();
    }
    assert_eq!(files_with_diagnostics(&folder, &["a", "b"]), ["a/src/lib.vir"]);
    // The linked `src` keeps its name, and with it its manifest.
    assert_eq!(files_with_diagnostics(&folder, &["b/src/lib.vir"]), ["b/src/lib.vir"]);
    assert_eq!(files_with_diagnostics(&folder, &["b/src"]), ["b/src/lib.vir"]);
}

#[test]
fn an_empty_manifest_in_src_is_ignored() {
    // The source is valid only in the edition that the outer manifest does not choose.
    let mut client = Client::start(
        "//- Virdant.toml
project.edition = 2026
//- src/Virdant.toml
# nothing
//- src/top.vir
mod Top { incoming _a : Bit; }
",
    );
    client.open("src/top.vir");
    client.wait_until_codes("src/top.vir", |codes| codes.contains(&"wrong-edition"));
    assert_eq!(client.folder.run_in("src", &["check"]).status, 1);

    client.folder.write("src/Virdant.toml", "project.name = \"inner\"");
    client.report_on_disk("src/Virdant.toml", FileChangeType::CHANGED);
    client.wait_for_codes("src/top.vir", &[]);
    assert_eq!(client.folder.run_in("src", &["check"]).status, 0);
}

#[test]
fn an_extension_may_have_capitals() {
    let folder = Folder::empty();
    folder.write("Virdant.toml", "");
    folder.write("src/lib.Vir", misindented(LIB));
    folder.write("src/top.VIR", TOP);
    assert_eq!(folder.run_ok(&["check", "src/top.VIR"]).stderr, "Checked 2 files: no problems\n");
    folder.run_ok(&["fmt"]);
    assert_eq!(folder.read("src/lib.Vir"), LIB);
    folder.run_ok(&["build"]);
    folder.run_ok(&["build", "src/lib.Vir"]);
    assert_eq!(folder.list("build"), ["builtin.sv", "lib.sv", "top.sv"]);
}

#[test]
fn a_draft_in_capitals_does_not_stop_a_build() {
    let exported = format!("export {LIB}");
    for draft in [BROKEN, &exported] {
        let folder = Folder::empty();
        folder.write("Virdant.toml", "");
        folder.write("src/lib.vir", &exported);
        folder.write("src/DRAFT.VIR", draft);
        assert_eq!(folder.run(&["check"]).status, 1);
        folder.assert_prints(
            "build",
            expect![[r#"
                warning: src/DRAFT.VIR is left out, since the design has errors with it; `check` shows them
                Wrote 2 files to build
                exit 0
            "#]],
        );
        folder.write("src/lib.vir", format!("import DRAFT\n{exported}"));
        assert_eq!(folder.run(&["build"]).status, 1);
    }
}

/// Other systems usually ignore case, and cannot hold both files.
#[cfg(target_os = "linux")]
#[test]
fn of_two_spellings_the_one_in_lower_case_is_the_package() {
    let folder = Folder::new(&format!("//- top.vir\n{TOP}//- lib.vir\n{LIB}"));
    folder.write("lib.VIR", LIB.replace("Pass", "Other"));
    folder.assert_prints(
        "check",
        expect![[r#"
            warning: lib.VIR is not read, since the package `lib` is lib.vir; rename one of them
            Checked 2 files: no problems
            exit 0
        "#]],
    );
    assert_eq!(folder.run(&["check", "lib.VIR"]).status, 2);

    let mut client = Client::start_in(folder, json!({}));
    client.open("top.vir");
    client.assert_no_diagnostics("top.vir");
    client.open("lib.VIR");
    client.assert_no_diagnostics("top.vir");
    client.close("lib.VIR");

    fs::remove_file(client.folder.path("lib.vir")).unwrap();
    client.report_on_disk("lib.vir", FileChangeType::DELETED);
    client.wait_for_codes("top.vir", &["unresolved-name"]);
    client.folder.write("lib.vir", LIB);
    client.report_on_disk("lib.vir", FileChangeType::CREATED);
    client.wait_for_codes("top.vir", &[]);
}

#[test]
fn a_binary_file_gets_one_short_error() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise = Vec::from_iter((0..20_000).map(|_| random.u8(..)));
    let start_of_an_image = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01".to_vec();
    let utf32 = Vec::from_iter(LIB.chars().flat_map(|letter| u32::from(letter).to_le_bytes()));
    for bytes in [noise, start_of_an_image, utf32, vec![0; 999], vec![0xff; 999]] {
        let folder = Folder::empty();
        folder.write("top.vir", &bytes);
        folder.assert_prints(
            "check",
            expect![[r#"
                error[syntax-error]: cannot read this file: it is binary, and not text in UTF-8 or UTF-16
                 --> top.vir:1:1
                  |
                1 |
                  | ^

                Checked 1 file: 1 error
                exit 1
            "#]],
        );
        folder.assert_prints(
            "fmt",
            expect![[r#"
                error: cannot format top.vir: it is binary, and not text in UTF-8 or UTF-16
                exit 1
            "#]],
        );
        assert_eq!(fs::read(folder.path("top.vir")).unwrap(), bytes);

        let mut client = Client::start_in(folder, json!({}));
        client.wait_for_codes("top.vir", &["syntax-error"]);
        client.open_with("top.vir", &String::from_utf8_lossy(&bytes));
        assert_eq!(client.diagnostics("top.vir").len(), 1);
        client.change("top.vir", LIB);
        client.assert_no_diagnostics("top.vir");
    }
}

#[test]
fn a_source_with_control_characters_is_not_binary() {
    Folder::new(&format!("// {}\n{LIB}", "\0".repeat(50))).run_ok(&["check"]);
    let folder = Folder::new(&LIB.replace("y := a", "y := \0a"));
    assert_eq!(folder.run(&["check", "--format", "json"]).diagnostics()[0].line, 4);
}

#[test]
fn a_later_form_in_one_file_makes_the_whole_project_later() {
    let mut client = Client::start(
        "
//- Virdant.toml
//- src/timer.vir
mod Timer {
    incoming clock : Clock
    incoming done : Bit
    outgoing reg count : Word[2] on clock
    outgoing reg rang : Bit on clock
    when {
        case done { rang <= true }
        else { count <= count + 1 }
    }
}
//- src/other.vir
$0mod Other {}
",
    );
    client.wait_for_codes("src/timer.vir", &["implicit-hold"]);
    client.change("src/other.vir", "pub mod Other {}\n");
    client.wait_for_codes("src/timer.vir", &[]);
    client.change("src/other.vir", "mod Other {}\n");
    client.wait_for_codes("src/timer.vir", &["implicit-hold"]);
}
