//! Files as people save them, in any encoding, give the same results as clean UTF-8.

use std::fs;

use serde_json::json;

use crate::{
    client::Client,
    folder::Folder,
    samples::{BROKEN, LIB, misindented},
};

/// One way in which an editor turns text into bytes.
#[derive(Clone, Copy, Debug)]
enum Saved {
    Clean,
    Utf8WithMark,
    Utf16LeWithMark,
    Utf16BeWithMark,
    Utf16Le,
    Utf16Be,
    Windows1252,
    Crlf,
    Tabs,
    NoFinalNewline,
}

/// `fmt` keeps these.
const ENCODINGS: [Saved; 7] = [
    Saved::Utf8WithMark,
    Saved::Utf16LeWithMark,
    Saved::Utf16BeWithMark,
    Saved::Utf16Le,
    Saved::Utf16Be,
    Saved::Windows1252,
    Saved::Crlf,
];

/// `fmt` changes these.
const LAYOUTS: [Saved; 2] = [Saved::Tabs, Saved::NoFinalNewline];

impl Saved {
    fn bytes(self, text: &str) -> Vec<u8> {
        let with_mark = format!("\u{feff}{text}");
        match self {
            Saved::Clean => text.into(),
            Saved::Utf8WithMark => with_mark.into(),
            Saved::Utf16LeWithMark => Saved::Utf16Le.bytes(&with_mark),
            Saved::Utf16BeWithMark => Saved::Utf16Be.bytes(&with_mark),
            Saved::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Saved::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Saved::Windows1252 => encoding_rs::WINDOWS_1252.encode(text).0.into(),
            Saved::Crlf => text.replace('\n', "\r\n").into(),
            Saved::Tabs => text.replace("    ", "\t").into(),
            Saved::NoFinalNewline => text.trim_end().into(),
        }
    }
}

/// Has characters that the encodings write differently.
const COMMENT: &str = "// Café, 5 €\n";
const PROJECT: &str = "my désign";
const SOURCE_FILE: &str = "my désign/src/top.vir";

/// A project whose manifest and source are both saved in the given way.
fn project(saved: Saved, source: &str) -> Folder {
    let folder = Folder::empty();
    let manifest = "# Café\n[project]\nedition = \"2026\"\n";
    folder.write(&format!("{PROJECT}/Virdant.toml"), saved.bytes(manifest));
    folder.write(SOURCE_FILE, saved.bytes(&format!("{COMMENT}{source}")));
    folder
}

#[test]
fn diagnostics_are_the_same() {
    // The line with the error is not indented, so that tabs move no column.
    let source = BROKEN.replace("    y :=", "y :=");
    let check = |saved| project(saved, &source).run(&["check", "--format", "json", PROJECT]).stdout;
    let expected = check(Saved::Clean);
    assert_eq!(expected.lines().count(), 1, "{expected}");
    assert!(expected.contains(r#""line":4,"column":6"#), "{expected}");
    for saved in ENCODINGS.into_iter().chain(LAYOUTS) {
        assert_eq!(check(saved), expected, "{saved:?}");

        let mut client = Client::start_in(project(saved, &source), json!({}));
        client.wait_for_codes(SOURCE_FILE, &["unresolved-name"]);
        let start = &client.published(SOURCE_FILE).unwrap()["diagnostics"][0]["range"]["start"];
        assert_eq!(*start, json!({ "line": 3, "character": 5 }), "{saved:?}");
    }
}

#[test]
fn verilog_is_the_same() {
    fn verilog(saved: Saved) -> String {
        let folder = project(saved, &format!("//> Passé.\n{LIB}"));
        folder.run_ok(&["build", PROJECT]);
        folder.read(&format!("{PROJECT}/build/top.sv"))
    }
    let expected = verilog(Saved::Clean);
    assert!(expected.contains("Passé."), "{expected}");
    for saved in ENCODINGS.into_iter().chain(LAYOUTS) {
        assert_eq!(verilog(saved), expected, "{saved:?}");
    }
}

#[test]
fn fmt_keeps_the_encoding() {
    for saved in ENCODINGS {
        let folder = project(saved, &misindented(LIB));
        assert_eq!(folder.run(&["fmt", PROJECT]).status, 0, "{saved:?}");
        let formatted = fs::read(folder.path(SOURCE_FILE)).unwrap();
        assert_eq!(formatted, saved.bytes(&format!("{COMMENT}{LIB}")), "{saved:?}");
    }
}

#[test]
fn fmt_leaves_a_file_that_it_could_not_write_back() {
    let source = misindented(LIB);
    let two_encodings = [COMMENT.as_bytes(), b"// Caf\xe9\n", source.as_bytes()].concat();
    let mut half_a_surrogate_pair = Saved::Utf16LeWithMark.bytes(&format!("{source}// "));
    half_a_surrogate_pair.extend(0xd83d_u16.to_le_bytes());
    for bytes in [two_encodings, half_a_surrogate_pair] {
        let folder = Folder::empty();
        folder.write("top.vir", &bytes);
        folder.run_ok(&["check"]);
        let output = folder.run(&["fmt"]);
        assert!(output.status == 1 && output.stderr.contains("save it as UTF-8"), "{output:?}");
        assert_eq!(fs::read(folder.path("top.vir")).unwrap(), bytes);
    }
}

#[test]
fn a_pasted_character_is_named() {
    for (pasted, name) in [("y :=\u{a0}a", "no-break space"), ("y := \u{201c}a", "curly quote")] {
        for saved in ENCODINGS {
            let output = project(saved, &LIB.replace("y := a", pasted)).run(&["check", PROJECT]);
            assert!(output.status == 1 && output.stdout.contains(name), "{saved:?}: {output:?}");
        }
    }
}
