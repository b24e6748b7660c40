//! The URIs that the server makes, and the ways in which clients spell their own.
//!
//! Windows allows few of these characters in a name.
#![cfg(unix)]

use serde_json::json;

use crate::{
    client::{Client, path_of, string},
    folder::Folder,
    samples::{LIB, TOP},
};

/// Starts a server on `lib.vir` and `top.vir` in a subfolder with this name.
fn start_in_subfolder(name: &str) -> Client {
    let folder = Folder::new("");
    folder.write(&format!("{name}/lib.vir"), LIB);
    folder.write(&format!("{name}/top.vir"), TOP);
    Client::start_in(folder, json!({}))
}

/// The URI in the definition of `lib::Pass`, asked for in [`TOP`].
fn uri_of_definition(client: &mut Client, top: &str) -> String {
    let params = client.document(top, json!({ "position": { "line": 5, "character": 22 } }));
    string(&client.request("textDocument/definition", params)[0]["uri"]).to_owned()
}

#[test]
fn a_uri_holds_only_what_rfc_3986_allows() {
    let name = "é !\"#$%41&'()*+,;<=>?@[\\]^_`{|}~\t";
    let mut client = start_in_subfolder(name);
    let uri = uri_of_definition(&mut client, &format!("{name}/top.vir"));
    for character in uri.chars() {
        let is_allowed =
            character.is_ascii_alphanumeric() || "-._~!$&'()*+,;=:@/%".contains(character);
        assert!(is_allowed, "{uri} holds `{character}`");
    }
    assert_eq!(path_of(&json!(uri)), client.folder.path(&format!("{name}/lib.vir")));
}

#[test]
fn every_spelling_names_the_same_file() {
    for spelling in ["a[1]|b", "a%5B1%5D%7Cb", "%61%5b1%5d%7cb"] {
        let mut client = start_in_subfolder("a[1]|b");
        let lib = client.uri("a[1]|b/lib.vir").replace("a[1]|b", spelling);
        client.open_with(&lib, LIB);
        assert_eq!(uri_of_definition(&mut client, "a[1]|b/top.vir"), lib);

        client.replace(&lib, "Pass", "Other");
        let closed = client.uri("a[1]|b/top.vir").replace("a[1]|b", "a%5B1%5D%7Cb");
        client.wait_for_codes(&closed, &["unresolved-name"]);
    }
}
