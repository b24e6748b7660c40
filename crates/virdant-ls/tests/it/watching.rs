//! Diagnostics that follow the disk and the client's workspace folders.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::FileChangeType;

use crate::{
    client::Client,
    folder::Folder,
    samples::{BROKEN, CELL, CELL_USER, LIB, TOP},
};

/// Who notices a change on disk. Most tests here run with each in turn.
#[derive(Clone, Copy, PartialEq)]
enum Watcher {
    /// The client watches, and reports each change.
    Client,
    /// The client offers to watch and then reports nothing, as Helix does for others' writes.
    SilentClient,
    /// The client cannot watch.
    Server,
}

const WATCHERS: [Watcher; 3] = [Watcher::Client, Watcher::SilentClient, Watcher::Server];

impl Watcher {
    fn start(self, fixture: &str) -> Client {
        if self == Watcher::Server {
            return Client::start(fixture);
        }
        let capabilities = json!({
            "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } },
        });
        Client::start_with_capabilities(fixture, capabilities)
    }

    /// The event is always `CHANGED`, so the server has to look for itself at what happened.
    fn report(self, client: &mut Client, name: &str) {
        if self == Watcher::Client {
            client.report_on_disk(name, FileChangeType::CHANGED);
        }
    }

    fn write(self, client: &mut Client, name: &str, text: &str) {
        client.folder.write(name, text);
        self.report(client, name);
    }

    fn rename(self, client: &mut Client, from: &str, to: &str) {
        fs::rename(client.folder.path(from), client.folder.path(to)).unwrap();
        self.report(client, from);
        self.report(client, to);
    }

    fn remove(self, client: &mut Client, name: &str) {
        fs::remove_file(client.folder.path(name)).unwrap();
        self.report(client, name);
    }
}

#[test]
fn files_are_followed_on_disk() {
    for watcher in WATCHERS {
        let mut client = watcher.start(TOP);
        client.wait_for_codes("top.vir", &["unresolved-import"]);

        watcher.write(&mut client, "lib.vir", LIB);
        client.wait_for_codes("top.vir", &[]);

        watcher.write(&mut client, "lib.vir", &LIB.replace(":= a", ":= a && b"));
        client.wait_for_codes("lib.vir", &["unresolved-name"]);

        watcher.rename(&mut client, "lib.vir", "moved.vir");
        client.wait_for_codes("lib.vir", &[]);
        client.wait_for_codes("moved.vir", &["unresolved-name"]);
        client.wait_for_codes("top.vir", &["unresolved-import"]);
    }
}

#[test]
fn folders_are_followed_on_disk() {
    for watcher in WATCHERS {
        let mut client = watcher.start(&format!("//- old/src/lib.vir\n{BROKEN}"));
        client.wait_for_codes("old/src/lib.vir", &["unresolved-name"]);
        for (from, to) in [("old", "new"), ("new", "old")] {
            watcher.rename(&mut client, from, to);
            client.wait_for_codes(&format!("{from}/src/lib.vir"), &[]);
            client.wait_for_codes(&format!("{to}/src/lib.vir"), &["unresolved-name"]);
        }
        // The folder is watched again now that it is back.
        watcher.write(&mut client, "old/src/lib.vir", LIB);
        client.wait_for_codes("old/src/lib.vir", &[]);
    }
}

#[test]
fn the_manifest_is_followed_on_disk() {
    let fixture = "
//- Virdant.toml
[project
//- src/top.vir
mod Top {
    incoming _a : Bit;
}
";
    for watcher in WATCHERS {
        let mut client = watcher.start(fixture);
        client.wait_for_codes("Virdant.toml", &["bad-manifest"]);

        watcher.write(&mut client, "Virdant.toml", "[project]\nedition = \"2026\"\n");
        client.wait_for_codes("Virdant.toml", &[]);
        client.wait_until_codes("src/top.vir", |codes| codes.contains(&"wrong-edition"));

        watcher.remove(&mut client, "Virdant.toml");
        client.wait_for_codes("src/top.vir", &[]);
    }
}

/// No client is asked to watch an image, so the server must notice the change with any kind.
#[test]
fn a_memory_image_is_followed_on_disk() {
    let fixture = r#"
mod Rom {
    outgoing y : Word[8]
    @image_hex("./data/rom.hex")
    memory rom[2] : Word[8]
    y := rom[0]
}
"#;
    for watcher in WATCHERS {
        let mut client = watcher.start(fixture);
        client.wait_for_codes("top.vir", &["missing-image"]);
        client.folder.write("data/rom.hex", "01\n02\n");
        client.wait_for_codes("top.vir", &[]);
        client.folder.write("data/rom.hex", "01\nnonsense\n");
        client.wait_for_codes("top.vir", &["bad-image"]);
    }
}

/// The client's watcher may see what ours cannot, as on a network drive.
#[test]
fn a_client_that_watches_is_asked_to_and_is_believed() {
    let mut client = Watcher::Client.start(&format!("//- lib.vir\n{BROKEN}"));
    let registration = &client.expect("client/registerCapability")["registrations"][0];
    assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.vir");
    client.folder.prepare_silent_writes("lib.vir");
    client.wait_for_codes("lib.vir", &["unresolved-name"]);

    client.folder.write_silently("lib.vir", LIB);
    Watcher::Client.report(&mut client, "lib.vir");
    client.wait_for_codes("lib.vir", &[]);
}

#[test]
fn a_folder_goes_when_it_is_ignored_and_comes_back() {
    let mut client = Watcher::Server.start(&format!("//- old/lib.vir\n{BROKEN}"));
    client.wait_for_codes("old/lib.vir", &["unresolved-name"]);
    client.folder.write(".gitignore", "old/\n");
    client.wait_for_codes("old/lib.vir", &[]);
    client.folder.write(".gitignore", "");
    client.wait_for_codes("old/lib.vir", &["unresolved-name"]);
}

#[test]
fn a_workspace_that_is_deleted_and_made_again_is_watched() {
    let folder = Folder::new(&format!("//- work/top.vir\n{BROKEN}"));
    let root = folder.uri("work");
    let mut client = Client::start_in(folder, json!({ "rootUri": root }));
    client.wait_for_codes("work/top.vir", &["unresolved-name"]);
    fs::remove_dir_all(client.folder.path("work")).unwrap();
    client.wait_for_codes("work/top.vir", &[]);
    client.folder.write("work/new/top.vir", BROKEN);
    client.wait_for_codes("work/new/top.vir", &["unresolved-name"]);
}

/// A refresh makes the client ask for everything again, so one that followed from our own files
/// could go round for ever.
#[test]
fn an_export_causes_no_refresh() {
    let capabilities = json!({
        "window": { "workDoneProgress": true },
        "workspace": { "codeLens": { "refreshSupport": true } },
    });
    let fixture = format!("//- top.vir\n{CELL_USER}//- ext/cell.v\n{CELL}");
    let mut client = Client::start_with_capabilities(&fixture, capabilities);
    client.wait_until_idle();
    client.open("top.vir");
    client.assert_no_diagnostics("top.vir");
    client.received.clear();

    let export =
        json!({ "command": "virdant.exportVerilog", "arguments": [client.uri("top.vir")] });
    for _ in 0..2 {
        client.request("workspace/executeCommand", export.clone());
        client.wait_until_idle();
    }
    let is_refresh = |message: &&Value| message["method"] == "workspace/codeLens/refresh";
    assert_eq!(client.received.iter().find(is_refresh), None);
}

/// Linux cannot watch a folder whose path is longer than 4096 bytes.
#[cfg(target_os = "linux")]
#[test]
fn a_failure_to_watch_is_logged_once() {
    use std::{io::read_to_string, process::Stdio};

    // No call takes so long a path either, so one deep tree is moved into another.
    let folder = Folder::new(BROKEN);
    let deep = vec!["x".repeat(200); 11].join("/");
    fs::create_dir_all(folder.path(&format!("outer/{deep}"))).unwrap();
    fs::create_dir_all(folder.path(&format!("inner/{deep}"))).unwrap();
    fs::rename(folder.path("inner"), folder.path(&format!("outer/{deep}/inner"))).unwrap();

    let mut command = folder.command(&["--stdio"]);
    command.stderr(Stdio::piped());
    let mut client = Client::spawn_command(folder, command);
    client.initialize(json!({}));
    client.wait_for_codes("top.vir", &["unresolved-name"]);
    // This searches the workspace again.
    client.request("workspace/willRenameFiles", json!({ "files": [] }));

    client.process.kill().unwrap();
    let log = read_to_string(client.process.stderr.take().unwrap()).unwrap();
    assert_eq!(log.matches("cannot watch ").count(), 1, "{log}");
    assert!(log.contains(": file name too long."), "{log}");
}

#[test]
fn workspace_folders_come_and_go() {
    let folder = Folder::new(&format!("//- a/lib.vir\n{BROKEN}//- b/lib.vir\n{BROKEN}"));
    let a = json!({ "name": "a", "uri": folder.uri("a") });
    let b = json!({ "name": "b", "uri": folder.uri("b") });
    let mut client = Client::start_in(folder, json!({ "workspaceFolders": [a] }));
    client.wait_for_codes("a/lib.vir", &["unresolved-name"]);
    assert_eq!(client.published("b/lib.vir"), None);

    let event = json!({ "added": [b], "removed": [a] });
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    client.wait_for_codes("a/lib.vir", &[]);
    client.wait_for_codes("b/lib.vir", &["unresolved-name"]);
}

#[test]
fn loading_shows_progress_and_skips_what_is_ignored() {
    let skipped =
        ["ignored/x.vir", ".hidden/x.vir", "build/x.vir", "node_modules/x.vir", "._x.vir"];
    let folder = Folder::new("//- .gitignore\nignored/\n//- Virdant.toml\n");
    folder.write("x.vir", BROKEN);
    for name in skipped {
        folder.write(name, BROKEN);
    }
    let capabilities = json!({ "window": { "workDoneProgress": true } });
    let mut client = Client::start_in(folder, json!({ "capabilities": capabilities }));

    let token = client.expect("window/workDoneProgress/create")["token"].take();
    for kind in ["begin", "end"] {
        let progress = client.expect("$/progress");
        assert_eq!(progress["token"], token);
        assert_eq!(progress["value"]["kind"], kind);
    }
    assert!(client.published("x.vir").is_some());
    for name in skipped {
        assert_eq!(client.published(name), None, "{name}");
    }
}
