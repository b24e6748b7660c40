//! Edits and exports start from what is on disk now, even if no event has told of a change.

use serde_json::{Value, json};

use crate::{
    client::{Client, string},
    samples::{LIB, TOP},
};

/// A server that has read the closed `top.vir`, which then got `new_top` without an event. The
/// cursor is in `lib`.
fn start(lib: &str, old_top: &str, new_top: &str) -> Client {
    let mut client = Client::start(&format!("//- lib.vir\n{lib}//- top.vir\n{old_top}"));
    client.folder.prepare_silent_writes("top.vir");
    client.request("workspace/symbol", json!({ "query": "" }));
    client.folder.write_silently("top.vir", new_top);
    client
}

/// `top` with a comment at its start, and with that comment at its end. Their size is the same.
fn two_layouts(top: &str) -> (String, String) {
    (format!("// Moved.\n{top}"), format!("{top}// Moved.\n"))
}

fn top_after(client: &mut Client, edit: &Value) -> String {
    client.apply(edit);
    client.text("top.vir")
}

#[test]
fn a_rename_edits_the_text_that_is_on_disk() {
    let (old, new) = two_layouts(TOP);
    let mut client = start(&LIB.replace("Pass", "$0Pass"), &old, &new);
    let edit = client.at("textDocument/rename", json!({ "newName": "Through" }));
    assert_eq!(top_after(&mut client, &edit), new.replace("Pass", "Through"));
}

#[test]
fn a_renamed_file_edits_the_text_that_is_on_disk() {
    let (old, new) = two_layouts(TOP);
    let mut client = start(LIB, &old, &new);
    let files = [json!({ "oldUri": client.uri("lib.vir"), "newUri": client.uri("parts.vir") })];
    let edit = client.request("workspace/willRenameFiles", json!({ "files": files }));
    assert_eq!(top_after(&mut client, &edit), new.replace("lib", "parts"));
}

#[test]
fn a_fix_edits_the_text_that_is_on_disk() {
    let top = "import lib;\nmod Top {\n    mod sub of lib::Sub;\n    sub.spare := true;\n}\n";
    let (old, new) = two_layouts(top);
    let mut client = start("mod Sub { incoming $0spare : Bit; }\n", &old, &new);
    let fixes = client.actions_of_kind("quickfix");
    assert_eq!(top_after(&mut client, &fixes[0]["edit"]), new.replace("spare", "_spare"));
}

/// `cp -p` and `rsync` put a file's time back.
#[cfg(unix)]
#[test]
fn an_export_sees_a_change_that_keeps_the_size_and_the_time() {
    let long_ago = std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
    let folder = crate::folder::Folder::new(&crate::samples::two_files());
    folder.prepare_silent_writes("lib.vir");
    let lib = std::fs::File::options().write(true).open(folder.silent_path("lib.vir")).unwrap();
    lib.set_modified(long_ago).unwrap();
    let mut client = Client::start_in(folder, json!({}));
    client.request("workspace/symbol", json!({ "query": "" }));

    client.folder.write_silently("lib.vir", &LIB.replace("y := a", "y := b"));
    lib.set_modified(long_ago).unwrap();
    let command =
        json!({ "command": "virdant.exportVerilog", "arguments": [client.uri("top.vir")] });
    let error = client.try_request("workspace/executeCommand", command).unwrap_err();
    assert_eq!(
        string(&error["message"]),
        "Nothing was exported: lib.vir:4:10: there is no signal `b`"
    );
}

#[test]
fn saving_picks_up_what_no_watcher_reported() {
    let mut client = start(&format!("$0{LIB}"), TOP, &TOP.replace("pass.y", "nothing"));
    client.notify("textDocument/didSave", client.document("lib.vir", json!({})));
    client.wait_until_codes("top.vir", |codes| codes.contains(&"unresolved-name"));
}
