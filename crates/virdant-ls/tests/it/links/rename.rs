//! Renames in a file that has several names.

use std::fs;

use serde_json::{Value, json};

use super::{LIB, TOP, shared_library};
use crate::{
    client::{Client, apply_edits, elements, path_of, position_after, string},
    folder::Folder,
};

/// Opens `name`, and asks to rename the word that starts `word_and_rest`. A refusal is its message.
fn rename(
    client: &mut Client,
    name: &str,
    word_and_rest: &str,
    new: &str,
) -> Result<Value, String> {
    client.open(name);
    let text = client.text(name);
    let position = position_after(&text[..text.find(word_and_rest).unwrap()]);
    let params = client.document(name, json!({ "position": position, "newName": new }));
    match client.try_request("textDocument/rename", params) {
        Ok(edit) => Ok(edit),
        Err(error) => Err(without_root(&client.folder, &error["message"])),
    }
}

fn without_root(folder: &Folder, message: &Value) -> String {
    string(message).replace(&format!("{}/", folder.root.display()), "")
}

/// Applies each change as it is listed, so one that is listed twice does damage.
fn apply_on_disk(edit: &Value) {
    for change in elements(&edit["documentChanges"]) {
        if change["kind"] == "rename" {
            fs::rename(path_of(&change["oldUri"]), path_of(&change["newUri"])).unwrap();
        } else {
            let path = path_of(&change["textDocument"]["uri"]);
            let text = apply_edits(&fs::read_to_string(&path).unwrap(), &change["edits"]);
            fs::write(path, text).unwrap();
        }
    }
}

#[test]
fn a_port_is_renamed_in_every_project_from_any_name() {
    let starts = [("a/src/top.vir", "y\n}"), ("b/src/lib.vir", "y :"), ("common/lib.vir", "y :")];
    for (name, place) in starts {
        let mut client = Client::start_in(shared_library(), json!({}));
        apply_on_disk(&rename(&mut client, name, place, "result").unwrap());
        assert_eq!(client.folder.read("common/lib.vir"), LIB.replace(" y ", " result "));
        for top in ["a/src/top.vir", "b/src/top.vir"] {
            assert_eq!(client.folder.read(top), TOP.replace("pass.y", "pass.result"), "{name}");
        }
    }
}

#[test]
fn a_rename_goes_on_through_further_shared_files() {
    // `b` shares the library with `a`, and its top with `c`, which has a library of its own.
    let folder = shared_library();
    folder.write("c/lib.vir", LIB);
    folder.link("c/top.vir", "../b/src/top.vir");
    let mut client = Client::start_in(folder, json!({}));
    apply_on_disk(&rename(&mut client, "a/src/top.vir", "Pass", "Through").unwrap());
    assert_eq!(client.folder.read("c/lib.vir"), LIB.replace("Pass", "Through"));
    client.folder.run_ok(&["check"]);
}

#[test]
fn the_edit_goes_to_the_buffer_that_is_open_under_another_name() {
    let mut client = Client::start_in(shared_library(), json!({}));
    let unsaved = format!("// Not saved.\n{LIB}");
    client.open("b/src/lib.vir");
    client.change("b/src/lib.vir", &unsaved);
    let edit = rename(&mut client, "a/src/top.vir", "Pass", "Through").unwrap();

    let mut documents = Vec::new();
    for change in elements(&edit["documentChanges"]) {
        let document = &change["textDocument"];
        let name = client.folder.name(string(&document["uri"]));
        documents.push(format!("{name} {}", document["version"]));
    }
    assert_eq!(documents, ["a/src/top.vir 1", "b/src/top.vir null", "b/src/lib.vir 2"]);
    client.apply(&edit);
    assert_eq!(client.text("b/src/lib.vir"), unsaved.replace("Pass", "Through"));
}

#[test]
fn two_texts_of_one_file_stop_a_rename() {
    let mut client = Client::start_in(shared_library(), json!({}));
    client.open("a/src/lib.vir");
    client.open_with("common/lib.vir", &format!("// Not saved.\n{LIB}"));
    assert_eq!(
        rename(&mut client, "a/src/top.vir", "Pass", "Through").unwrap_err(),
        "a/src/lib.vir and common/lib.vir are one file, but the editor has two texts for it. \
         Save or close one of them first"
    );
}

#[test]
fn a_clash_in_another_project_stops_a_rename() {
    let folder = shared_library();
    folder.write("common/lib.vir", format!("export {LIB}"));
    folder.write("b/src/other.vir", "export mod Through {}\n");
    let mut client = Client::start_in(folder, json!({}));
    assert_eq!(
        rename(&mut client, "a/src/top.vir", "Pass", "Through").unwrap_err(),
        "a/src/lib.vir is also used as b/src/lib.vir, and in that folder \
         `Through` is already declared at other.vir:1"
    );
}

#[test]
fn a_linked_package_is_renamed_by_renaming_the_link() {
    let mut client = Client::start_in(shared_library(), json!({}));
    apply_on_disk(&rename(&mut client, "a/src/top.vir", "lib", "parts").unwrap());
    assert!(client.folder.path("a/src/parts.vir").is_symlink());
    assert_eq!(client.folder.list("b/src"), ["lib.vir", "top.vir"]);
    client.folder.run_ok(&["check"]);
}

#[test]
fn a_package_that_links_lead_to_keeps_its_name() {
    let folder = shared_library();
    folder.write("common/top.vir", TOP);
    let mut client = Client::start_in(folder, json!({}));
    assert_eq!(
        rename(&mut client, "common/top.vir", "lib", "parts").unwrap_err(),
        "a/src/lib.vir is a link to common/lib.vir, which a new name would break"
    );
}

/// `a/top.vir` and `b/top.vir` are one file, and each folder has a `lib.vir` of its own.
fn shared_importer() -> Client {
    let folder =
        Folder::new(&format!("//- a/top.vir\n{TOP}//- a/lib.vir\n{LIB}//- b/lib.vir\n{LIB}"));
    folder.link("b/top.vir", "../a/top.vir");
    Client::start_in(folder, json!({}))
}

#[test]
fn an_import_in_a_shared_file_renames_the_package_in_each_folder() {
    let mut client = shared_importer();
    apply_on_disk(&rename(&mut client, "a/top.vir", "lib", "parts").unwrap());
    assert_eq!(client.folder.list("b"), ["parts.vir", "top.vir"]);
    client.folder.run_ok(&["check"]);
}

#[test]
fn a_renamed_file_leaves_an_import_that_another_folder_needs() {
    let mut client = shared_importer();
    let files = [json!({ "oldUri": client.uri("a/lib.vir"), "newUri": client.uri("a/parts.vir") })];
    let error = client.try_request("workspace/willRenameFiles", json!({ "files": files }));
    assert_eq!(
        without_root(&client.folder, &error.unwrap_err()["message"]),
        "the imports of `lib` stay as they are: \
         one is in a linked file, where it also stands for b/lib.vir"
    );
}

#[test]
fn a_project_that_no_event_has_announced_is_renamed_too() {
    let mut client = Client::start_in(shared_library(), json!({}));
    client.request("workspace/symbol", json!({ "query": "" }));
    client.folder.write("c/top.vir", TOP);
    client.folder.link("c/lib.vir", "../common/lib.vir");
    apply_on_disk(&rename(&mut client, "a/src/top.vir", "Pass", "Through").unwrap());
    assert_eq!(client.folder.read("c/top.vir"), TOP.replace("Pass", "Through"));
}

#[test]
fn a_fix_leaves_a_port_that_another_project_drives() {
    let folder = shared_library();
    folder.write("common/lib.vir", LIB.replace("y := a", "y := true"));
    let mut client = Client::start_in(folder, json!({}));
    client.request("workspace/symbol", json!({ "query": "" }));
    client.open("a/src/lib.vir");
    assert_eq!(titles_of_fixes(&mut client, "a/src/lib.vir"), ["Mark as unused: add `unused a`"]);

    client.open_with("b/src/top.vir", "import lib\n");
    let titles = titles_of_fixes(&mut client, "a/src/lib.vir");
    assert!(titles.contains(&"Remove `a` and its driver".to_owned()), "{titles:?}");
}

/// For the first diagnostic of an open file.
fn titles_of_fixes(client: &mut Client, name: &str) -> Vec<String> {
    let range = client.diagnostics(name)[0]["range"].clone();
    let context = json!({ "diagnostics": [], "only": ["quickfix"] });
    let params = client.document(name, json!({ "range": range, "context": context }));
    let fixes = client.request("textDocument/codeAction", params);
    elements(&fixes).iter().map(|fix| string(&fix["title"]).to_owned()).collect()
}
