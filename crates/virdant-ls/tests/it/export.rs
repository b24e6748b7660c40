//! Verilog from `build`, from the editor's export, and in its preview.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::{
    client::{Client, span},
    command_line::check,
    folder::Folder,
    sync::{BROKEN, LIB, two_files},
};

fn project() -> String {
    format!("//- Virdant.toml\n{}//- src/other.vir\n{LIB}", two_files().replace("//- ", "//- src/"))
}

/// Runs `build`, and lists the packages that then have Verilog in `output`.
fn build(folder: &Folder, arguments: &[&str], output: &str) -> Vec<String> {
    let ran = folder.run(&[&["build"], arguments].concat());
    assert_eq!(ran.status, 0, "{ran:?}");
    folder.list(output).into_iter().filter(|name| name != "builtin.sv").collect()
}

#[test]
fn build_writes_a_project_a_file_or_what_a_module_needs() {
    let folder = Folder::new(&project());
    assert_eq!(build(&folder, &[], "build"), ["lib.sv", "other.sv", "top.sv"]);
    assert_eq!(build(&folder, &["src/top.vir", "-o", "a/b"], "a/b"), ["lib.sv", "top.sv"]);
    assert_eq!(folder.read("a/b/top.sv"), folder.read("build/top.sv"));
    assert_eq!(build(&folder, &["--top", "lib::Pass"], "build"), ["lib.sv"]);
    check(
        &folder,
        "build --top Pass",
        expect![[r#"
        error: `Pass` could be any of these; add its package, or name its file:
          lib::Pass in src/lib.vir
          other::Pass in src/other.vir
        exit 2
    "#]],
    );
    check(
        &folder,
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
    let same_name = "mod Top {\n    outgoing y : Bit;\n    y := true;\n}\n";
    let folder = Folder::new(&format!(
        "//- a.vir\n{same_name}//- b.vir\n{same_name}//- sub/a.vir\n{}",
        same_name.replace("true", "false")
    ));
    assert_eq!(build(&folder, &[], "build"), ["a.v", "b.v"]);
    for name in ["build/a.v", "build/b.v", "sub/build/a.v"] {
        assert!(folder.read(name).contains("module Top"), "{name}");
    }
    check(
        &folder,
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
    let user = |width: u32| {
        let ports = format!("    incoming a : Word[{width}]\n    outgoing y : Word[{width}]\n");
        let body =
            format!("    mod pass of lib::Pass[Word[{width}]]\n    pass.a := a\n    y := pass.y\n");
        format!("//- top{width}.vir\nimport lib\nexport mod Top {{\n{ports}{body}}}\n")
    };
    let lib = LIB.replace("Pass", "Pass[T : Type]").replace("Bit", "T");
    let folder = Folder::new(&format!("//- lib.vir\n{lib}{}{}", user(4), user(8)));
    assert_eq!(build(&folder, &[], "build"), ["lib.sv", "top4.sv", "top8.sv"]);
    assert_eq!(folder.read("build/lib.sv").matches("endmodule").count(), 2);
}

#[test]
fn only_our_own_stale_files_are_removed() {
    let folder = Folder::new(&format!("{}//- build/by_hand.sv\nmodule m; endmodule\n", project()));
    build(&folder, &[], "build");
    folder.write("build/copy.txt", folder.read("build/top.sv"));
    assert_eq!(
        build(&folder, &["src/lib.vir"], "build"),
        ["by_hand.sv", "copy.txt", "lib.sv", "other.sv", "top.sv"]
    );
    fs::remove_file(folder.path("src/other.vir")).unwrap();
    assert_eq!(build(&folder, &[], "build"), ["by_hand.sv", "copy.txt", "lib.sv", "top.sv"]);
}

#[test]
fn a_failed_build_leaves_the_old_files() {
    let folder = Folder::new(&project());
    let (names, old) = (build(&folder, &[], "build"), folder.read("build/lib.sv"));
    folder.write("src/lib.vir", LIB.replace(":= a", ":= !a"));
    folder.write("src/other.vir", BROKEN);
    check(
        &folder,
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
    check(
        &folder,
        "build",
        expect![[r#"
        error: cannot write ROOT/build/top.sv: is a directory
        exit 2
    "#]],
    );
    assert_eq!(folder.read("build/lib.sv"), old);
    assert_eq!(
        folder.list("build").into_iter().filter(|name| name != "builtin.sv").collect::<Vec<_>>(),
        names
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_is_killed_leaves_the_old_file() {
    let long = |change: &str| {
        (0..100).map(|n| LIB.replace("Pass", &format!("{change}{n}")) + "\n").collect::<String>()
    };
    let folder = Folder::new(&long("Old"));
    build(&folder, &[], "build");
    folder.write("top.vir", long("New"));
    for (command, name) in [("build", "build/top.sv"), ("fmt", "top.vir")] {
        let old = folder.read(name);
        // The system kills a process that writes past its limit on a file's size.
        let arguments = [
            "-c",
            "ulimit -c 0 && ulimit -f 1 && exec \"$@\"",
            "sh",
            env!("CARGO_BIN_EXE_virdant-ls"),
            command,
        ];
        let ran = std::process::Command::new("sh")
            .args(arguments)
            .current_dir(&folder.root)
            .output()
            .unwrap();
        assert!(matches!(ran.status.code(), None | Some(2)), "{ran:?}");
        assert_eq!(folder.read(name), old);
    }
}

#[cfg(unix)]
#[test]
fn build_does_not_write_through_a_link() {
    let folder = Folder::new(&format!("//- top.vir\n{LIB}//- precious\nkeep\n//- build/readme\n"));
    std::os::unix::fs::symlink("../precious", folder.path("build/top.sv")).unwrap();
    build(&folder, &[], "build");
    assert_eq!(folder.read("precious"), "keep\n");
    assert!(folder.read("build/top.sv").contains("Pass"));
}

fn export(client: &mut Client, name: &str) -> Result<Value, Value> {
    let command = json!({ "command": "virdant.exportVerilog", "arguments": [client.uri(name)] });
    client.try_request("workspace/executeCommand", command)
}

#[test]
fn the_action_exports_unsaved_text_and_shows_it() {
    let shows = json!({ "capabilities": { "window": { "showDocument": { "support": true } } } });
    let mut client = Client::start_with(&project().replace("y := pass", "y := $0pass"), shows);
    let mut offered = |only: Value| {
        let actions = client.at(
            "textDocument/codeAction",
            json!({ "context": { "diagnostics": [], "only": only } }),
        );
        actions
            .as_array()
            .unwrap()
            .iter()
            .find(|action| action["title"] == "Export to Verilog")
            .cloned()
    };
    assert!(offered(json!(["source"])).is_some() && offered(json!(["quickfix", "sour"])).is_none());
    let command = offered(Value::Null).unwrap()["command"].take();

    client.replace("src/top.vir", "mod Top", "mod Unsaved");
    let exported = client.request("workspace/executeCommand", command);
    assert_eq!(exported["file"], client.uri("build/top.sv"));
    assert_eq!(exported["files"].as_array().unwrap().len(), client.folder.list("build").len());
    assert_eq!(client.expect("window/showDocument")["uri"], exported["file"]);

    client.folder.write("src/top.vir", client.text("src/top.vir"));
    build(&client.folder, &["-o", "saved"], "saved");
    assert_eq!(client.folder.list("saved"), client.folder.list("build"));
    assert_eq!(client.folder.read("saved/top.sv"), client.folder.read("build/top.sv"));
}

#[test]
fn an_export_is_stopped_only_by_errors_that_the_source_reaches() {
    let mut client = Client::start(&project());
    client.open_with("src/lib.vir", &LIB.replace(":= a", ":= a && b"));
    let refused = export(&mut client, "src/top.vir").unwrap_err();
    expect!["Nothing was exported: lib.vir:4:15: there is no signal `b`"]
        .assert_eq(refused["message"].as_str().unwrap());
    assert!(!client.folder.path("build").exists());
    assert_eq!(export(&mut client, "src/other.vir").unwrap()["file"], client.uri("build/other.sv"));
    assert!(!client.folder.path("build/top.sv").exists());

    client.open_with("untitled:one", LIB);
    expect!["Nothing was exported: save this buffer as a .vir file first, so that its Verilog has a folder to go to"]
        .assert_eq(export(&mut client, "untitled:one").unwrap_err()["message"].as_str().unwrap());
}

#[test]
fn the_preview_follows_the_buffer_and_writes_nothing() {
    let mut client = Client::start(&project());
    client.open_with("src/other.vir", BROKEN);
    client.open("src/lib.vir");
    client.replace("src/lib.vir", ":= a", ":= !a");
    let preview = |client: &mut Client, name| {
        client.request("virdant/verilog", client.document(name, json!({})))
    };

    let shown = preview(&mut client, "src/lib.vir");
    assert_eq!((&shown["fileName"], &shown["error"]), (&json!("lib.sv"), &Value::Null));
    let (source, lines) =
        (client.text("src/lib.vir"), shown["text"].as_str().unwrap().lines().collect::<Vec<_>>());
    let mut mappings = shown["mappings"].as_array().unwrap().iter();
    let driver =
        mappings.find(|mapping| source[span(&source, &mapping["source"])] == *"y := !a").unwrap();
    expect!["assign y = !a;"]
        .assert_eq(lines[driver["startLine"].as_u64().unwrap() as usize].trim());

    expect![[
        r#"{"error":"other.vir:3:10: there is no signal `nothing`","fileName":"other.sv","mappings":[],"text":null}"#
    ]]
    .assert_eq(&preview(&mut client, "src/other.vir").to_string());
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
    let folder = Folder::new(
        "//- top.vir\nmod Top { incoming _a : Bit; }\n//- top.v\nmine\n//- ext/top.v\nmine\n",
    );
    for arguments in [["build", "-o", "."], ["build", "-o", "ext"], ["sim", "--vcd", "top.v"]] {
        let ran = folder.run(&arguments);
        assert!(ran.status == 2 && ran.stderr.contains("top.v"), "{ran:?}");
    }
    assert_eq!([folder.read("top.v"), folder.read("ext/top.v")], ["mine\n", "mine\n"]);
}
