//! The server outlives what goes wrong around it, and ends when it should.

use std::{collections::BTreeSet, fs, process::Stdio};

use serde_json::{Value, json};
use virdant_ls::framing::{self, MAX_MESSAGE_SIZE};

use crate::{
    client::{Client, codes, elements, error_code::*, is_reply},
    folder::Folder,
    samples::{BROKEN, LIB, TOP, two_files},
};

/// Sends any bytes as the body of a message, under a correct header.
fn send_frame(client: &mut Client, body: &[u8]) {
    client.send_bytes(format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes());
    client.send_bytes(body);
}

fn next_error(client: &mut Client) -> Value {
    client.wait_for(|message| message.get("error").is_some())["error"].take()
}

/// Requires that the server still checks a new buffer.
fn assert_alive(client: &mut Client) {
    client.open_with("untitled:alive", BROKEN);
    assert_eq!(codes(&client.diagnostics("untitled:alive")), ["unresolved-name"]);
}

#[test]
fn bad_frames_are_answered_and_passed_over() {
    let mut client = Client::start("");
    let bodies: [(&[u8], i64); 6] = [
        (b"{\"jsonrpc\":", PARSE_ERROR),
        (b"\xff\xfe", PARSE_ERROR),
        (&[b'['; 100_000], PARSE_ERROR),
        (b"[]", INVALID_REQUEST),
        (br#"{"jsonrpc":"2.0","id":1.5,"method":"shutdown"}"#, INVALID_REQUEST),
        (br#"{"jsonrpc":"2.0","id":"x","method":"$/unknown"}"#, METHOD_NOT_FOUND),
    ];
    for (body, code) in bodies {
        send_frame(&mut client, body);
        assert_eq!(next_error(&mut client)["code"], code, "{:.40}", String::from_utf8_lossy(body));
    }
    client.send_bytes(b"Content-Length: many\r\n\r\n");
    assert_eq!(next_error(&mut client)["code"], PARSE_ERROR);
    let error = client.try_request("textDocument/hover", json!({ "position": 3 })).unwrap_err();
    assert_eq!(error["code"], INVALID_PARAMS);
    // This answers a request that the server never sent.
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
    let padding = "/".repeat(16 * 1024 * 1024);
    client.open_with("top.vir", &format!("{BROKEN}{padding}"));
    assert_eq!(codes(&client.diagnostics("top.vir")), ["limit-exceeded"]);
    client.replace("top.vir", &padding, "");
    assert_eq!(codes(&client.diagnostics("top.vir")), ["unresolved-name"]);
}

#[test]
fn half_a_character_does_not_cost_the_document() {
    let mut client = Client::start("");
    // A Rust string cannot hold half of a surrogate pair, so it is put into the finished JSON.
    let text = format!("// HALF\n{BROKEN}");
    let item = json!({ "uri": "untitled:a", "languageId": "virdant", "version": 1, "text": text });
    let message = json!({
        "jsonrpc": "2.0",
        "method": "textDocument/didOpen",
        "params": { "textDocument": item },
    });
    send_frame(&mut client, message.to_string().replace("HALF", "\\ud83d").as_bytes());
    client.wait_for_codes("untitled:a", &["unresolved-name"]);
}

#[test]
fn positions_past_the_end_are_clamped_and_unknown_documents_have_no_answer() {
    let mut client = Client::start(LIB);
    client.open("top.vir");
    let position = json!({ "line": u32::MAX, "character": u32::MAX });
    let range = json!({ "start": position, "end": position });

    let action_params = json!({ "range": range, "context": { "diagnostics": [] } });
    let params = client.document("top.vir", action_params);
    assert_eq!(client.request("textDocument/codeAction", params), json!([]));

    for name in ["top.vir", "gone/top.vir", "untitled:never", "notes.txt"] {
        let params = client.document(name, json!({ "position": position }));
        assert_eq!(client.request("textDocument/hover", params), Value::Null, "{name}");
    }

    let change = json!({
        "textDocument": { "version": 2 },
        "contentChanges": [{ "range": range, "text": "import gone\n" }],
    });
    for name in ["gone/top.vir", "top.vir"] {
        client.notify("textDocument/didChange", client.document(name, change.clone()));
    }
    client.wait_for_codes("top.vir", &["unresolved-import"]);
}

#[test]
fn a_flood_of_edits_and_cancellations_keeps_its_order() {
    const EDITS: usize = 1000;
    let mut client = Client::start(&two_files());
    client.open_with("lib.vir", &LIB.replace("Pass", "Pass0"));
    let mut unanswered = BTreeSet::new();
    for step in 0..EDITS {
        client.replace("lib.vir", &format!("Pass{step} "), &format!("Pass{} ", step + 1));
        let id = if step % 2 == 0 {
            client.begin("textDocument/diagnostic", client.document("top.vir", json!({})))
        } else {
            client.begin("textDocument/documentSymbol", client.document("lib.vir", json!({})))
        };
        if step % 3 == 0 {
            client.notify("$/cancelRequest", json!({ "id": id }));
        }
        unanswered.insert(id);
    }
    while !unanswered.is_empty() {
        let reply = client.wait_for(is_reply);
        assert!(unanswered.remove(&reply["id"].as_i64().unwrap()), "answered twice: {reply}");
        let error_code = reply["error"]["code"].as_i64();
        assert!(matches!(error_code, None | Some(REQUEST_CANCELLED | CONTENT_MODIFIED)), "{reply}");
    }
    // The last edit restores the text only if all before it were applied in order.
    client.wait_for_codes("top.vir", &["unresolved-name"]);
    client.replace("lib.vir", &format!("Pass{EDITS} "), "Pass ");
    client.assert_no_diagnostics("lib.vir");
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
    use std::{
        os::unix::fs::{PermissionsExt, symlink},
        process::Command,
    };
    let folder = Folder::empty();
    folder.write("a/x.vir", BROKEN);
    folder.write("a/folder.vir/readme", "");
    symlink("..", folder.path("a/up")).unwrap();
    symlink("loop.vir", folder.path("a/loop.vir")).unwrap();
    let mkfifo = Command::new("mkfifo").arg(folder.path("a/pipe.vir")).status().unwrap();
    assert!(mkfifo.success());
    folder.write("locked/lib.vir", LIB);
    let locked = folder.path("locked");
    fs::set_permissions(&locked, PermissionsExt::from_mode(0o000)).unwrap();

    let output = folder.run(&["check", "--format", "json"]);
    assert_eq!(output.status, 1, "{output:?}");
    assert_eq!(output.diagnostics().len(), 1, "{output:?}");
    assert_eq!(
        folder.run(&["check", "a/pipe.vir"]).stderr,
        "error: cannot read a/pipe.vir: it is not a regular file\n"
    );
    let mut client = Client::start_in(folder, json!({}));
    client.wait_for_codes("a/x.vir", &["unresolved-name"]);
    assert_alive(&mut client);

    // Otherwise the temporary folder could not be removed.
    fs::set_permissions(&locked, PermissionsExt::from_mode(0o755)).unwrap();
}

fn exit_status(mut client: Client) -> Option<i32> {
    // `wait` would close stdin, which ends the server whether or not the test's own cause does.
    let _stdin = client.process.stdin.take();
    client.process.wait().unwrap().code()
}

#[test]
fn exit_ends_the_process_while_stdin_is_open() {
    for params in [Value::Null, json!({})] {
        let mut client = Client::start(TOP);
        assert_eq!(client.request("shutdown", params), Value::Null);
        let error = client.try_request("workspace/symbol", json!({ "query": "" })).unwrap_err();
        assert_eq!(error["code"], INVALID_REQUEST);
        client.notify("exit", Value::Null);
        assert_eq!(exit_status(client), Some(0));
    }
}

#[test]
fn exit_before_initialize_ends_the_process_with_a_failure() {
    let mut client = Client::spawn(Folder::new(TOP));
    let error = client.try_request("workspace/symbol", json!({ "query": "" })).unwrap_err();
    assert_eq!(error["code"], SERVER_NOT_INITIALIZED);
    client.notify("exit", Value::Null);
    assert_eq!(exit_status(client), Some(1));
}

#[test]
fn the_end_of_input_ends_the_process_after_the_last_answer() {
    let mut client = Client::start(TOP);
    let id = client.begin("textDocument/diagnostic", client.document("top.vir", json!({})));
    drop(client.process.stdin.take());
    let reply = client.wait_for(|message| message["id"] == id);
    assert_eq!(codes(elements(&reply["result"]["items"])), ["unresolved-import"]);
    assert_eq!(exit_status(client), Some(1));
}

#[test]
fn a_closed_stdout_ends_the_process() {
    let folder = Folder::empty();
    let mut server =
        folder.command(&[]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    drop(server.stdout.take());
    let mut stdin = server.stdin.take().unwrap();
    // The children of other tests hold a copy of the pipe until they start their program, so one
    // reply may still get through. Keep asking until the server has gone.
    let request = json!({ "jsonrpc": "2.0", "id": 1, "method": "shutdown" });
    while framing::write_message(&mut stdin, &request).is_ok() {}
    assert_eq!(server.wait().unwrap().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_ends_with_the_process_that_started_it() {
    // Any process can stand in for the editor.
    let mut editor = Client::start("");
    let client = Client::start_with("", json!({ "processId": editor.process.id() }));
    editor.process.kill().unwrap();
    assert_eq!(exit_status(client), Some(1));
}

#[test]
fn a_capability_from_the_future_costs_nothing() {
    let capabilities = json!({
        "textDocument": { "hover": { "contentFormat": ["hologram"] }, "rename": [] },
    });
    assert_alive(&mut Client::start_with_capabilities("", capabilities));
}
