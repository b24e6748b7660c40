//! Files as people save them give the same results as clean ones.

use serde_json::json;

use crate::{
    client::Client,
    command_line::untidy,
    folder::Folder,
    sync::{BROKEN, LIB},
};

type Save = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Ways of saving that `fmt` keeps.
const ENCODINGS: [(&str, Save); 7] = [
    ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16LE with no mark", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16BE with no mark", |text| utf16(text, u16::to_be_bytes)),
    ("Windows-1252", |text| encoding_rs::WINDOWS_1252.encode(text).0.into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
];
const HABITS: [(&str, Save); 2] = [
    ("tabs", |text| text.replace("    ", "\t").into()),
    ("no final newline", |text| text.trim_end().into()),
];

const COMMENT: &str = "// Café, 5 €\n";
const PLACE: &str = "my désign";

fn project(save: Save, source: &str) -> Folder {
    let folder = Folder::new("");
    folder.write(&format!("{PLACE}/Virdant.toml"), save("# Café\n[project]\nedition = \"2026\"\n"));
    folder.write(&format!("{PLACE}/src/top.vir"), save(&format!("{COMMENT}{source}")));
    folder
}

fn clean(text: &str) -> Vec<u8> {
    text.into()
}

#[test]
fn diagnostics_are_the_same() {
    // Flush left, so that tabs move no column.
    let source = BROKEN.replace("    y :=", "y :=");
    let check = |save| project(save, &source).run(&["check", "--format", "json", PLACE]).stdout;
    let expected = check(clean);
    assert!(
        expected.lines().count() == 1 && expected.contains(r#""line":4,"column":6"#),
        "{expected}"
    );
    for (name, save) in ENCODINGS.into_iter().chain(HABITS) {
        assert_eq!(check(save), expected, "{name}");
        let (mut client, file) =
            (Client::start_in(project(save, &source), json!({})), format!("{PLACE}/src/top.vir"));
        client.wait_for_codes(&file, &["unresolved-name"]);
        let start = &client.published(&file).unwrap()["diagnostics"][0]["range"]["start"];
        assert_eq!(*start, json!({ "line": 3, "character": 5 }), "{name}");
    }
}

#[test]
fn verilog_is_the_same() {
    let build = |save| {
        let folder = project(save, &format!("//> Passé.\n{LIB}"));
        assert_eq!(folder.run(&["build", PLACE]).status, 0);
        folder.read(&format!("{PLACE}/build/top.sv"))
    };
    let expected = build(clean);
    assert!(expected.contains("Passé."), "{expected}");
    for (name, save) in ENCODINGS.into_iter().chain(HABITS) {
        assert_eq!(build(save), expected, "{name}");
    }
}

#[test]
fn fmt_keeps_the_encoding() {
    for (name, save) in ENCODINGS {
        let folder = project(save, &untidy(LIB));
        assert_eq!(folder.run(&["fmt", PLACE]).status, 0, "{name}");
        let formatted = std::fs::read(folder.path(PLACE).join("src/top.vir")).unwrap();
        assert_eq!(formatted, save(&format!("{COMMENT}{LIB}")), "{name}");
    }
}

#[test]
fn fmt_leaves_a_file_that_it_could_not_write_back() {
    let source = untidy(LIB);
    let mixed = [COMMENT.as_bytes(), b"// Caf\xe9\n", source.as_bytes()].concat();
    let half_a_character =
        [utf16(&format!("\u{feff}{source}// "), u16::to_le_bytes), vec![0x3d, 0xd8]].concat();
    for bytes in [mixed, half_a_character] {
        let folder = Folder::new("");
        folder.write("top.vir", &bytes);
        assert_eq!(folder.run(&["check"]).status, 0);
        let ran = folder.run(&["fmt"]);
        assert!(ran.status == 1 && ran.stderr.contains("save it as UTF-8"), "{ran:?}");
        assert_eq!(std::fs::read(folder.path("top.vir")).unwrap(), bytes);
    }
}

#[test]
fn a_pasted_character_is_named() {
    for (pasted, name) in [("y :=\u{a0}a", "no-break space"), ("y := \u{201c}a", "curly quote")] {
        for (encoding, save) in ENCODINGS {
            let ran = project(save, &LIB.replace("y := a", pasted)).run(&["check", PLACE]);
            assert!(ran.status == 1 && ran.stdout.contains(name), "{encoding}: {ran:?}");
        }
    }
}
