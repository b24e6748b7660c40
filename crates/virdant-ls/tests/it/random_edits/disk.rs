//! Seeded random changes on disk: files, folders and links come, move and go, while buffers are
//! opened and closed. Only the server's own watcher tells it of them. After each burst of changes
//! it must show just what a server shows that starts afresh.
#![cfg(unix)]

use std::{collections::BTreeMap, fs, io, os::unix::fs::symlink, path::PathBuf};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{
    client::{Client, elements, string},
    folder::Folder,
};

/// The workspace is `work`, so the folders in `elsewhere` count only through links and buffers.
const TOP_FOLDERS: [&str; 5] = ["work/a", "work/b", "work/c", "elsewhere/d", "elsewhere/e"];

/// The names that a kind of file may have. Links and moves stay within a kind, and there is at most
/// one buffer of each kind. So no file has two buffers, whose order a fresh server could not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Library,
    Top,
    Verilog,
    Manifest,
}

impl Kind {
    fn names(self) -> [&'static str; 2] {
        match self {
            Kind::Library => ["lib.vir", "old_lib.vir"],
            Kind::Top => ["top.vir", "old_top.vir"],
            Kind::Verilog => ["part.v", "old_part.v"],
            Kind::Manifest => ["Virdant.toml", "Virdant.old"],
        }
    }

    /// The places in a top folder where such a file has an effect.
    fn subfolders(self) -> &'static [&'static str] {
        match self {
            Kind::Library | Kind::Top => &["", "src/"],
            Kind::Verilog => &["", "ext/"],
            Kind::Manifest => &[""],
        }
    }

    /// A text that the diagnostics of its users tell apart from those with another `number`.
    fn text(self, number: usize) -> String {
        match self {
            Kind::Library => {
                format!("mod Sub {{\n    outgoing y : Word[{number}]\n    y := v{number}\n}}\n")
            }
            Kind::Top => format!(
                "import lib\next export mod part {{\n    incoming a : Bit\n}}\nmod Top {{\n    \
                 outgoing y{number} : Bit\n    mod sub of lib::Sub\n    y{number} := sub.y\n}}\n"
            ),
            Kind::Verilog => format!("module part(input [{number}:0] a);\nendmodule\n"),
            Kind::Manifest => {
                let edition = [number, 2024, 2026, 2026][number % 4];
                format!("[project]\nedition = \"{edition}\"\n")
            }
        }
    }
}

struct Session {
    rng: Rng,
    client: Client,
    /// `work`, or a link to it.
    workspace: &'static str,
    buffers: BTreeMap<Kind, String>,
    /// Goes up with each text and marker, so that no two are alike.
    number: usize,
}

impl Session {
    fn start(seed: u64) -> Session {
        let folder = Folder::empty();
        fs::create_dir(folder.path("work")).unwrap();
        fs::create_dir(folder.path("elsewhere")).unwrap();
        folder.link("door", "work");
        let workspace = if seed.is_multiple_of(2) { "work" } else { "door" };
        folder.write("marker/marker.vir", "");
        let mut client = start_server(folder, workspace);
        client.open("marker/marker.vir");
        Session {
            rng: Rng::with_seed(seed),
            client,
            workspace,
            buffers: BTreeMap::new(),
            number: 1,
        }
    }

    fn next_number(&mut self) -> usize {
        self.number += 1;
        self.number
    }

    fn choose<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn some_kind(&mut self) -> Kind {
        self.choose(&[Kind::Library, Kind::Top, Kind::Verilog, Kind::Manifest])
    }

    fn some_file(&mut self, kind: Kind) -> String {
        let [usual, other] = kind.names();
        let name = self.choose(&[usual, usual, usual, other]);
        format!("{}/{}{name}", self.choose(&TOP_FOLDERS), self.choose(kind.subfolders()))
    }

    fn some_top_folder(&mut self) -> String {
        self.choose(&TOP_FOLDERS).to_owned()
    }

    fn some_subfolder(&mut self) -> String {
        format!("{}/{}", self.choose(&TOP_FOLDERS), self.choose(&["src", "ext"]))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.client.folder.path(name)
    }

    /// Makes one change. It may be one that the disk refuses, such as a write through a link cycle.
    fn change_something(&mut self) -> io::Result<()> {
        let kind = self.some_kind();
        let file = self.some_file(kind);
        let other_file = self.some_file(kind);
        let top = self.some_top_folder();
        let other_top = self.some_top_folder();
        let subfolder = self.some_subfolder();
        let other_subfolder = self.some_subfolder();
        match self.rng.u8(..24) {
            0..=9 => self.write(&file, kind),
            10 => self.remove(&file),
            11 => self.remove(&subfolder),
            12 => self.remove(&top),
            13 => self.rename(&file, &other_file),
            14 => self.rename(&subfolder, &other_subfolder),
            15 => self.rename(&top, &other_top),
            16..=18 => self.link(&file, &other_file),
            19 => self.link(&subfolder, &other_subfolder),
            20 => self.link(&subfolder, &top),
            21 => self.link(&top, &other_top),
            _ => {
                self.change_buffer(kind, file);
                Ok(())
            }
        }
    }

    fn create_parent(&self, name: &str) -> io::Result<()> {
        fs::create_dir_all(self.path(name).parent().unwrap())
    }

    fn write(&mut self, name: &str, kind: Kind) -> io::Result<()> {
        println!("write {name}");
        self.create_parent(name)?;
        let text = kind.text(self.next_number());
        fs::write(self.path(name), text)
    }

    fn remove(&self, name: &str) -> io::Result<()> {
        println!("remove {name}");
        let path = self.path(name);
        if fs::symlink_metadata(&path)?.is_dir() {
            fs::remove_dir_all(path)
        } else {
            fs::remove_file(path)
        }
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        // Outside the workspace the server watches only the folders that it reads, and not those
        // above them. So it could not know that one of those has moved.
        let is_real_folder = fs::symlink_metadata(self.path(from))?.is_dir();
        if is_real_folder && !self.path(from).canonicalize()?.starts_with(self.path("work")) {
            return Ok(());
        }
        println!("move {from} to {to}");
        self.create_parent(to)?;
        fs::rename(self.path(from), self.path(to))
    }

    /// The link replaces whatever is there. Its target is absolute, so that no move can make it
    /// lead out of the test's folder.
    fn link(&self, name: &str, target: &str) -> io::Result<()> {
        if fs::symlink_metadata(self.path(name)).is_ok() {
            self.remove(name)?;
        }
        println!("link {name} to {target}");
        self.create_parent(name)?;
        symlink(self.path(target), self.path(name))
    }

    /// Edits or closes the buffer of this kind. If there is none, opens `file`.
    fn change_buffer(&mut self, kind: Kind, file: String) {
        let text = kind.text(self.next_number());
        match self.buffers.get(&kind).cloned() {
            Some(name) if self.rng.bool() => {
                println!("edit {name}");
                self.client.change(&name, &text);
            }
            Some(name) => {
                println!("close {name}");
                self.client.close(&name);
                self.buffers.remove(&kind);
            }
            // An editor would not send a `Virdant.old` to us.
            None if file.ends_with(".old") => {}
            None => {
                println!("open {file}");
                self.client.open_with(&file, &text);
                self.buffers.insert(kind, file);
            }
        }
    }

    /// Returns once the server has had the events of all changes so far.
    ///
    /// Events come in order, so it is enough to make one more, and to wait for its effect. That is
    /// a new memory image, since nothing but its own event makes the server look for it again.
    fn wait_for_events(&mut self) {
        let image = format!("{}.hex", self.next_number());
        let rom = format!(
            "mod Rom {{\n    outgoing y : Word[8]\n    @image_hex(\"{image}\")\n    \
             memory rom[1] : Word[8]\n    y := rom[0]\n}}\n"
        );
        self.client.change("marker/marker.vir", &rom);
        assert_eq!(self.client.diagnostics("marker/marker.vir")[0]["code"], "missing-image");
        self.client.folder.write(&format!("marker/{image}"), "00\n");
        self.client.wait_for_codes("marker/marker.vir", &[]);
    }

    fn assert_equals_a_fresh_start(&mut self) {
        self.wait_for_events();
        let mut same_folder = Folder::empty();
        same_folder.root = self.client.folder.root.clone();
        let mut fresh = start_server(same_folder, self.workspace);
        for name in self.buffers.values() {
            fresh.open_with(name, &self.client.text(name));
        }
        assert_eq!(all_that_is_shown(&mut self.client), all_that_is_shown(&mut fresh));
    }
}

fn start_server(folder: Folder, workspace: &str) -> Client {
    let root = folder.uri(workspace);
    let progress = json!({ "window": { "workDoneProgress": true } });
    Client::start_in(folder, json!({ "rootUri": root, "capabilities": progress }))
}

/// Each diagnostic that the editor shows, on a line.
fn all_that_is_shown(client: &mut Client) -> Vec<String> {
    client.wait_until_idle();
    let mut latest: BTreeMap<&str, &Value> = BTreeMap::new();
    for message in &client.received {
        if message["method"] == "textDocument/publishDiagnostics" {
            latest.insert(string(&message["params"]["uri"]), &message["params"]["diagnostics"]);
        }
    }
    let mut lines = Vec::new();
    for (uri, diagnostics) in latest {
        for diagnostic in elements(diagnostics) {
            let name = client.folder.name(uri);
            let place = &diagnostic["relatedInformation"][0]["location"]["uri"];
            lines.push(format!("{name}: {} {place}", string(&diagnostic["message"])));
        }
    }
    lines
}

#[test]
fn after_changes_on_disk_the_server_equals_a_fresh_start() {
    for seed in test_support::seeds(0..12) {
        // The test harness shows what is printed only after a failure.
        println!("VIRDANT_SEED={seed}");
        let mut session = Session::start(seed);
        for _ in 0..10 {
            for _ in 0..session.rng.usize(1..16) {
                if let Err(error) = session.change_something() {
                    println!("  refused: {error}");
                }
            }
            println!("compare");
            session.assert_equals_a_fresh_start();
        }
    }
}
