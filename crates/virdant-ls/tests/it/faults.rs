//! The server outlives what goes wrong around it, and ends when it should.

use std::{fs, process::Stdio};

use serde_json::{Value, json};
use virdant_ls::framing::{self, MAX_MESSAGE_SIZE};

use crate::{
    client::{Client, codes},
    folder::Folder,
    sync::{BROKEN, LIB, TOP, two_files},
};

fn send_frame(client: &mut Client, body: &[u8]) {
    client
        .send_bytes(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
}

fn next_error(client: &mut Client) -> Value {
    client.wait_for(|message| message.get("error").is_some())["error"].take()
}

fn assert_alive(client: &mut Client) {
    client.open_with("untitled:alive", BROKEN);
    assert_eq!(codes(&client.diagnostics("untitled:alive")), ["unresolved-name"]);
}

#[test]
fn bad_frames_are_answered_and_passed_over() {
    let mut client = Client::start("");
    let bodies: [(&[u8], i32); 6] = [
        (b"{\"jsonrpc\":", -32700),
        (b"\xff\xfe", -32700),
        (&[b'['; 100_000], -32700),
        (b"[]", -32600),
        (br#"{"jsonrpc":"2.0","id":1.5,"method":"shutdown"}"#, -32600),
        (br#"{"jsonrpc":"2.0","id":"x","method":"$/unknown"}"#, -32601),
    ];
    for (body, code) in bodies {
        send_frame(&mut client, body);
        assert_eq!(next_error(&mut client)["code"], code, "{:.40}", String::from_utf8_lossy(body));
    }
    client.send_bytes(b"Content-Length: many\r\n\r\n");
    assert_eq!(next_error(&mut client)["code"], -32700);
    assert_eq!(
        client.try_request("textDocument/hover", json!({ "position": 3 })).unwrap_err()["code"],
        -32602
    );
    send_frame(&mut client, br#"{"jsonrpc":"2.0","id":99,"result":null}"#);
    assert_alive(&mut client);
}

#[test]
fn a_message_past_the_limit_is_refused() {
    let mut client = Client::start("");
    send_frame(&mut client, &vec![b' '; MAX_MESSAGE_SIZE as usize + 1]);
    assert_eq!(
        next_error(&mut client)["message"],
        "the message is larger than the limit of 64 MiB"
    );
    assert_alive(&mut client);
}

#[test]
fn a_buffer_past_the_limit_is_checked_again_once_it_shrinks() {
    let mut client = Client::start("");
    let padding = "/".repeat(16 << 20);
    client.open_with("top.vir", &format!("{BROKEN}{padding}"));
    assert_eq!(codes(&client.diagnostics("top.vir")), ["limit-exceeded"]);
    client.replace("top.vir", &padding, "");
    assert_eq!(codes(&client.diagnostics("top.vir")), ["unresolved-name"]);
}

#[test]
fn half_a_character_does_not_cost_the_document() {
    let mut client = Client::start("");
    let item = json!({ "uri": "untitled:a", "languageId": "virdant", "version": 1, "text": format!("// HALF\n{BROKEN}") });
    let open = json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": item } });
    send_frame(&mut client, open.to_string().replace("HALF", "\\ud83d").as_bytes());
    client.wait_for_codes("untitled:a", &["unresolved-name"]);
}

#[test]
fn positions_past_the_end_are_clamped_and_unknown_documents_have_no_answer() {
    let mut client = Client::start(LIB);
    client.open("top.vir");
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    let place = json!({ "position": far, "range": { "start": far, "end": far }, "context": { "diagnostics": [] } });
    assert_eq!(
        client.request("textDocument/codeAction", client.document("top.vir", place.clone())),
        json!([])
    );
    for name in ["top.vir", "gone/top.vir", "untitled:never", "notes.txt"] {
        assert_eq!(
            client.request("textDocument/hover", client.document(name, place.clone())),
            Value::Null
        );
    }
    let changes = json!([{ "range": { "start": far, "end": far }, "text": "import gone\n" }]);
    for name in ["gone/top.vir", "top.vir"] {
        let more = json!({ "textDocument": { "version": 2 }, "contentChanges": changes });
        client.notify("textDocument/didChange", client.document(name, more));
    }
    client.wait_for_codes("top.vir", &["unresolved-import"]);
}

#[test]
fn a_flood_of_edits_and_cancellations_keeps_its_order() {
    const EDITS: usize = 1000;
    let mut client = Client::start(&two_files());
    client.open_with("lib.vir", &LIB.replace("Pass", "Pass0"));
    let mut unanswered = std::collections::BTreeSet::new();
    for step in 0..EDITS {
        client.replace("lib.vir", &format!("Pass{step} "), &format!("Pass{} ", step + 1));
        let (method, name) = [("diagnostic", "top.vir"), ("documentSymbol", "lib.vir")][step % 2];
        let id = client.begin(&format!("textDocument/{method}"), client.document(name, json!({})));
        if step % 3 == 0 {
            client.notify("$/cancelRequest", json!({ "id": id }));
        }
        unanswered.insert(id);
    }
    while !unanswered.is_empty() {
        let reply = client.wait_for(|message| message.get("method").is_none());
        assert!(unanswered.remove(&reply["id"].as_i64().unwrap()), "answered twice: {reply}");
        assert!(matches!(reply["error"]["code"].as_i64(), None | Some(-32800 | -32801)), "{reply}");
    }
    client.wait_for_codes("top.vir", &["unresolved-name"]);
    client.replace("lib.vir", &format!("Pass{EDITS} "), "Pass ");
    assert_eq!(client.diagnostics("lib.vir"), [] as [Value; 0]);
    client.wait_for_codes("top.vir", &[]);
}

#[test]
fn the_workspace_may_vanish() {
    let mut client = Client::start(&two_files());
    client.open("top.vir");
    client.wait_for_codes("top.vir", &[]);
    fs::remove_dir_all(&client.folder.root).unwrap();
    client.wait_for_codes("top.vir", &["unresolved-import"]);
    client.close("top.vir");
    client.wait_for_codes("top.vir", &[]);
    assert_alive(&mut client);
}

#[cfg(unix)]
#[test]
fn loops_pipes_and_locked_folders_are_passed_over() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new(&format!(
        "//- a/x.vir\n{BROKEN}//- a/folder.vir/readme\n//- locked/lib.vir\n{LIB}"
    ));
    symlink("..", folder.path("a/up")).unwrap();
    symlink("loop.vir", folder.path("a/loop.vir")).unwrap();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path("a/pipe.vir"))
            .status()
            .unwrap()
            .success()
    );
    let lock = |folder: &Folder, mode| {
        fs::set_permissions(folder.path("locked"), PermissionsExt::from_mode(mode))
    };
    lock(&folder, 0o000).unwrap();

    let checked = folder.run(&["check", "--format", "json"]);
    assert_eq!((checked.status, checked.stdout.lines().count()), (1, 1), "{checked:?}");
    assert_eq!(
        folder.run(&["check", "a/pipe.vir"]).stderr,
        "error: cannot read a/pipe.vir: it is not a regular file\n"
    );
    let mut client = Client::start_in(folder, json!({}));
    client.wait_for_codes("a/x.vir", &["unresolved-name"]);
    assert_alive(&mut client);
    lock(&client.folder, 0o755).unwrap();
}

fn exit_status(mut client: Client) -> Option<i32> {
    // `wait` would close stdin, which ends the server too.
    let _stdin = client.process.stdin.take();
    client.process.wait().unwrap().code()
}

#[test]
fn exit_ends_the_process_while_stdin_is_open() {
    for params in [Value::Null, json!({})] {
        let mut client = Client::start(TOP);
        assert_eq!(client.request("shutdown", params), Value::Null);
        assert_eq!(
            client.try_request("workspace/symbol", json!({ "query": "" })).unwrap_err()["code"],
            -32600
        );
        client.notify("exit", Value::Null);
        assert_eq!(exit_status(client), Some(0));
    }
    let mut client = Client::spawn(Folder::new(TOP));
    assert_eq!(
        client.try_request("workspace/symbol", json!({ "query": "" })).unwrap_err()["code"],
        -32002
    );
    client.notify("exit", Value::Null);
    assert_eq!(exit_status(client), Some(1));
}

#[test]
fn the_end_of_input_ends_the_process_after_the_last_answer() {
    let mut client = Client::start(TOP);
    let id = client.begin("textDocument/diagnostic", client.document("top.vir", json!({})));
    drop(client.process.stdin.take());
    let reply = client.wait_for(|message| message["id"] == id);
    assert_eq!(codes(reply["result"]["items"].as_array().unwrap()), ["unresolved-import"]);
    assert_eq!(exit_status(client), Some(1));
}

#[test]
fn a_closed_stdout_ends_the_process() {
    let folder = Folder::new("");
    let mut server =
        folder.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    drop(server.stdout.take());
    let mut stdin = server.stdin.take().unwrap();
    // Until they start their program, the children of other tests hold a copy of the pipe.
    while framing::write_message(
        &mut stdin,
        &json!({ "jsonrpc": "2.0", "id": 1, "method": "shutdown" }),
    )
    .is_ok()
    {}
    assert_eq!(server.wait().unwrap().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_ends_with_the_process_that_started_it() {
    let mut editor = Client::start("");
    let client = Client::start_with("", json!({ "processId": editor.process.id() }));
    editor.process.kill().unwrap();
    assert_eq!(exit_status(client), Some(1));
}

#[test]
fn a_capability_from_the_future_costs_nothing() {
    let hover =
        json!({ "textDocument": { "hover": { "contentFormat": ["hologram"] }, "rename": [] } });
    assert_alive(&mut Client::start_with("", json!({ "capabilities": hover })));
}
