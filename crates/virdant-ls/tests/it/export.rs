//! Verilog from `build`, from the editor's export, and in its preview.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::{
    client::{Client, elements, number, string, text_in},
    folder::Folder,
    samples::{BROKEN, LIB, TOP},
};

/// A project in which `top` uses `lib`, and nothing uses `other`.
fn project() -> String {
    format!(
        "//- Virdant.toml\n//- src/lib.vir\n{LIB}//- src/top.vir\n{TOP}//- src/other.vir\n{LIB}"
    )
}

/// The files in an output folder, but for the one of the built-in package.
fn outputs(folder: &Folder, subfolder: &str) -> Vec<String> {
    let mut names = folder.list(subfolder);
    names.retain(|name| name != "builtin.sv");
    names
}

#[test]
fn build_writes_a_project_a_file_or_what_a_module_needs() {
    let folder = Folder::new(&project());
    folder.run_ok(&["build"]);
    assert_eq!(outputs(&folder, "build"), ["lib.sv", "other.sv", "top.sv"]);
    folder.run_ok(&["build", "src/top.vir", "-o", "a/b"]);
    assert_eq!(outputs(&folder, "a/b"), ["lib.sv", "top.sv"]);
    assert_eq!(folder.read("a/b/top.sv"), folder.read("build/top.sv"));
    folder.run_ok(&["build", "--top", "lib::Pass"]);
    assert_eq!(outputs(&folder, "build"), ["lib.sv"]);
    folder.assert_prints(
        "build --top Pass",
        expect![[r#"
            error: `Pass` could be any of these; add its package, or name its file:
              lib::Pass in src/lib.vir
              other::Pass in src/other.vir
            exit 2
        "#]],
    );
    folder.assert_prints(
        "build --top Nothing",
        expect![[r#"
            error: there is no module `Nothing`; these exist:
              lib::Pass in src/lib.vir
              other::Pass in src/other.vir
              top::Top in src/top.vir
            exit 2
        "#]],
    );
}

#[test]
fn loose_files_are_designs_of_their_own() {
    let source = "mod Top {\n    outgoing y : Bit;\n    y := true;\n}\n";
    let folder = Folder::empty();
    folder.write("a.vir", source);
    folder.write("b.vir", source);
    folder.write("sub/a.vir", source.replace("true", "false"));
    folder.run_ok(&["build"]);
    assert_eq!(outputs(&folder, "build"), ["a.v", "b.v"]);
    for name in ["build/a.v", "build/b.v", "sub/build/a.v"] {
        assert!(folder.read(name).contains("module Top"), "{name}");
    }
    folder.assert_prints(
        "build -o out",
        expect![[r#"
            error: two designs need different text in a.v; build each into a folder of its own
              from ROOT/a.vir
              from ROOT/sub/a.vir
            exit 2
        "#]],
    );
    assert!(!folder.path("out").exists());
}

#[test]
fn loose_designs_may_share_a_generic_module() {
    let folder = Folder::empty();
    folder.write("lib.vir", LIB.replace("Pass", "Pass[T : Type]").replace("Bit", "T"));
    for width in [4, 8] {
        let source = format!(
            "import lib
export mod Top {{
    incoming a : Word[{width}]
    outgoing y : Word[{width}]
    mod pass of lib::Pass[Word[{width}]]
    pass.a := a
    y := pass.y
}}
"
        );
        folder.write(&format!("top{width}.vir"), source);
    }
    folder.run_ok(&["build"]);
    assert_eq!(outputs(&folder, "build"), ["lib.sv", "top4.sv", "top8.sv"]);
    assert_eq!(folder.read("build/lib.sv").matches("endmodule").count(), 2);
}

#[test]
fn only_our_own_stale_files_are_removed() {
    let folder = Folder::new(&format!("{}//- build/by_hand.sv\nmodule m; endmodule\n", project()));
    folder.run_ok(&["build"]);
    folder.write("build/copy.txt", folder.read("build/top.sv"));
    folder.run_ok(&["build", "src/lib.vir"]);
    assert_eq!(
        outputs(&folder, "build"),
        ["by_hand.sv", "copy.txt", "lib.sv", "other.sv", "top.sv"]
    );
    fs::remove_file(folder.path("src/other.vir")).unwrap();
    folder.run_ok(&["build"]);
    assert_eq!(outputs(&folder, "build"), ["by_hand.sv", "copy.txt", "lib.sv", "top.sv"]);
}

#[test]
fn a_failed_build_leaves_the_old_files() {
    let folder = Folder::new(&project());
    folder.run_ok(&["build"]);
    let old_names = outputs(&folder, "build");
    let old_lib = folder.read("build/lib.sv");
    // From here on, a build that got through would change `lib.sv`.
    folder.write("src/lib.vir", LIB.replace(":= a", ":= !a"));

    folder.write("src/other.vir", BROKEN);
    folder.assert_prints(
        "build",
        expect![[r#"
            error[unresolved-name]: there is no signal `nothing`
             --> src/other.vir:3:10
              |
            3 |     y := nothing
              |          ^^^^^^^

            Wrote nothing: 1 error
            exit 1
        "#]],
    );

    folder.write("src/other.vir", LIB);
    fs::remove_file(folder.path("build/top.sv")).unwrap();
    fs::create_dir(folder.path("build/top.sv")).unwrap();
    folder.assert_prints(
        "build",
        expect![[r#"
            error: cannot write ROOT/build/top.sv: is a directory
            exit 2
        "#]],
    );

    assert_eq!(folder.read("build/lib.sv"), old_lib);
    assert_eq!(outputs(&folder, "build"), old_names);
}

#[cfg(unix)]
#[test]
fn a_write_that_is_killed_leaves_the_old_file() {
    use std::process::Command;

    use crate::folder::BINARY;

    /// It ends in an empty line, so `fmt` has something to change.
    fn long_source(module_prefix: &str) -> String {
        (0..100).map(|n| LIB.replace("Pass", &format!("{module_prefix}{n}")) + "\n").collect()
    }
    // The system kills a process that writes past its limit on a file's size.
    const WITH_SIZE_LIMIT: &str = r#"ulimit -c 0 && ulimit -f 1 && exec "$@""#;

    let folder = Folder::new(&long_source("Old"));
    folder.run_ok(&["build"]);
    folder.write("top.vir", long_source("New"));
    for (subcommand, written_file) in [("build", "build/top.sv"), ("fmt", "top.vir")] {
        let old_text = folder.read(written_file);
        let mut shell = Command::new("sh");
        shell.args(["-c", WITH_SIZE_LIMIT, "sh", BINARY, subcommand]).current_dir(&folder.root);
        let output = shell.output().unwrap();
        // If the signal is ignored, the write fails instead.
        assert!(matches!(output.status.code(), None | Some(2)), "{output:?}");
        assert_eq!(folder.read(written_file), old_text);
    }
}

#[cfg(unix)]
#[test]
fn build_does_not_write_through_a_link() {
    let folder = Folder::new(&format!("//- top.vir\n{LIB}//- precious\nkeep\n//- build/readme\n"));
    std::os::unix::fs::symlink("../precious", folder.path("build/top.sv")).unwrap();
    folder.run_ok(&["build"]);
    assert_eq!(folder.read("precious"), "keep\n");
    assert!(folder.read("build/top.sv").contains("Pass"));
}

fn export(client: &mut Client, name: &str) -> Result<Value, Value> {
    let command = json!({ "command": "virdant.exportVerilog", "arguments": [client.uri(name)] });
    client.try_request("workspace/executeCommand", command)
}

/// The export action at the cursor, if it is offered to a request for `only` these kinds.
fn export_action(client: &mut Client, only: Value) -> Option<Value> {
    let context = json!({ "diagnostics": [], "only": only });
    let actions = client.at("textDocument/codeAction", json!({ "context": context }));
    elements(&actions).iter().find(|action| action["title"] == "Export to Verilog").cloned()
}

fn preview(client: &mut Client, name: &str) -> Value {
    client.request("virdant/verilog", client.document(name, json!({})))
}

#[test]
fn the_action_exports_unsaved_text_and_shows_it() {
    let fixture = project().replace("y := pass", "y := $0pass");
    let capabilities = json!({ "window": { "showDocument": { "support": true } } });
    let mut client = Client::start_with_capabilities(&fixture, capabilities);
    assert!(export_action(&mut client, json!(["source"])).is_some());
    // A kind matches by whole words, so the start of `source` is not enough.
    assert!(export_action(&mut client, json!(["quickfix", "sour"])).is_none());
    let command = export_action(&mut client, Value::Null).unwrap()["command"].take();

    client.replace("src/top.vir", "mod Top", "mod Unsaved");
    let exported = client.request("workspace/executeCommand", command);
    assert_eq!(exported["file"], client.uri("build/top.sv"));
    assert_eq!(elements(&exported["files"]).len(), client.folder.list("build").len());
    assert_eq!(client.expect("window/showDocument")["uri"], exported["file"]);

    // The command line gives the same, once the text is saved.
    client.folder.write("src/top.vir", client.text("src/top.vir"));
    client.folder.run_ok(&["build", "-o", "saved"]);
    assert_eq!(client.folder.list("saved"), client.folder.list("build"));
    assert_eq!(client.folder.read("saved/top.sv"), client.folder.read("build/top.sv"));
}

#[test]
fn an_export_is_stopped_only_by_errors_that_the_source_reaches() {
    let mut client = Client::start(&project());
    client.open_with("src/lib.vir", &LIB.replace(":= a", ":= a && b"));
    let refusal = export(&mut client, "src/top.vir").unwrap_err();
    assert_eq!(refusal["message"], "Nothing was exported: lib.vir:4:15: there is no signal `b`");
    assert!(!client.folder.path("build").exists());

    let exported = export(&mut client, "src/other.vir").unwrap();
    assert_eq!(exported["file"], client.uri("build/other.sv"));
    assert!(!client.folder.path("build/top.sv").exists());
}

#[test]
fn an_untitled_buffer_is_not_exported() {
    let mut client = Client::start(&project());
    client.open_with("untitled:one", LIB);
    let refusal = export(&mut client, "untitled:one").unwrap_err();
    assert_eq!(
        refusal["message"],
        "Nothing was exported: \
         save this buffer as a .vir file first, so that its Verilog has a folder to go to"
    );
}

#[test]
fn the_preview_follows_the_buffer_and_writes_nothing() {
    let mut client = Client::start(&project());
    client.open_with("src/other.vir", BROKEN);
    client.open("src/lib.vir");
    client.replace("src/lib.vir", ":= a", ":= !a");

    let shown = preview(&mut client, "src/lib.vir");
    assert_eq!(shown["fileName"], "lib.sv");
    assert_eq!(shown["error"], Value::Null);
    let source = client.text("src/lib.vir");
    let is_of_driver = |mapping: &&Value| text_in(&source, &mapping["source"]) == "y := !a";
    let mapping = elements(&shown["mappings"]).iter().find(is_of_driver).unwrap();
    let mapped_line = string(&shown["text"]).lines().nth(number(&mapping["startLine"])).unwrap();
    assert_eq!(mapped_line.trim(), "assign y = !a;");

    let for_broken_file = json!({
        "fileName": "other.sv",
        "text": null,
        "error": "other.vir:3:10: there is no signal `nothing`",
        "mappings": [],
    });
    assert_eq!(preview(&mut client, "src/other.vir"), for_broken_file);

    client.open_with("untitled:one", LIB);
    assert!(preview(&mut client, "untitled:one")["text"].is_string());
    assert!(!client.folder.path("build").exists());
}

#[test]
fn an_export_of_part_of_a_project_keeps_the_projects_names() {
    let mut client = Client::start(
        "//- Virdant.toml
//- src/lib.vir
mod Buf { outgoing y : Bit; y := true; }
//- src/top.vir
import lib;
mod Buf { mod inner of lib::Buf; }
//- src/unfinished.vir
mod Unfinished { outgoing y : Bit; }
",
    );
    export(&mut client, "src/lib.vir").unwrap();
    assert_eq!(client.folder.list("build"), ["lib.v"]);
    assert!(client.folder.read("build/lib.v").contains("module lib__Buf ("));
}

#[test]
fn hand_written_files_are_never_replaced() {
    let folder = Folder::new("mod Top { incoming _a : Bit; }\n");
    folder.write("top.v", "mine\n");
    folder.write("ext/top.v", "mine\n");
    for arguments in [["build", "-o", "."], ["build", "-o", "ext"], ["sim", "--vcd", "top.v"]] {
        let output = folder.run(&arguments);
        assert!(output.status == 2 && output.stderr.contains("top.v"), "{output:?}");
    }
    assert_eq!(folder.read("top.v"), "mine\n");
    assert_eq!(folder.read("ext/top.v"), "mine\n");
}
