//! Quick fixes and refactors, as an editor gets and applies them.

use serde_json::{Value, json};

use crate::client::{Client, codes};

#[test]
fn a_fix_names_its_diagnostic_and_removes_it() {
    let mut client = Client::start("mod Top {\r\n\toutgoing $0y : Word[4]; // 🦀\r\n}\r\n");
    let diagnostics = client.diagnostics("top.vir");
    assert_eq!(codes(&diagnostics), ["no-driver"]);

    let fixes = client.actions_of_kind("quickfix");
    let [fix] = &fixes[..] else { panic!("expected one fix: {fixes:#?}") };
    assert_eq!(fix["title"], "Add a driver for `y`");
    assert_eq!(fix["isPreferred"], true);
    assert_eq!(fix["diagnostics"], json!(diagnostics));

    client.apply(&fix["edit"]);
    assert_eq!(
        client.text("top.vir"),
        "mod Top {\r\n\toutgoing y : Word[4]; // 🦀\r\n\ty := 0;\r\n}\r\n"
    );
    client.wait_for_codes("top.vir", &[]);
}

#[test]
fn a_diagnostic_that_the_client_names_is_fixed_from_elsewhere_on_its_line() {
    let mut client = Client::start("mod Top {\n    outgoing y : Bit\n$0    y <= true\n}\n");
    assert_eq!(json!(client.actions_of_kind("quickfix")), json!([]));

    let context = json!({ "diagnostics": client.diagnostics("top.vir") });
    let actions = client.at("textDocument/codeAction", json!({ "context": context }));
    assert_eq!(actions[0]["title"], "Change `<=` to `:=`");
}

#[test]
fn a_fix_reaches_a_file_that_is_not_open() {
    let lib = "mod Sub { incoming $0spare : Bit; }\n";
    let top = "import lib;\nmod Top {\n    mod sub of lib::Sub;\n    sub.spare := true;\n}\n";
    let mut client = Client::start(&format!("//- lib.vir\n{lib}//- top.vir\n{top}"));
    let fixes = client.actions_of_kind("quickfix");
    client.apply(&fixes[0]["edit"]);
    assert_eq!(client.text("top.vir"), top.replace("spare", "_spare"));
    client.wait_for_codes("lib.vir", &[]);
}

#[test]
fn fix_all_is_offered_only_when_asked_for() {
    let old = "mod Top {\n    incoming $0a : Bit\n    if a { drop a }\n}\n";
    let mut client = Client::start(old);
    let all = client.at("textDocument/codeAction", json!({ "context": { "diagnostics": [] } }));
    assert!(!all.to_string().contains("source.fixAll"), "{all}");

    let actions = client.actions_of_kind("source.fixAll");
    let [fix_all] = &actions[..] else { panic!("expected one action: {actions:#?}") };
    client.apply(&fix_all["edit"]);
    assert_eq!(
        client.text("top.vir"),
        "mod Top {\n    incoming a : Bit\n    when { case a { unused a } }\n}\n"
    );
    assert_eq!(json!(client.actions_of_kind("source.fixAll")), json!([]));
}

/// The first refactor at the cursor must have this kind, and must turn one body into the other.
#[track_caller]
fn check_refactor(kind: &str, before: &str, after: &str) {
    fn module(body: &str) -> String {
        format!("mod Top {{\n    incoming a : Word[4]\n    outgoing y : Word[4]\n    {body}\n}}\n")
    }
    let mut client = Client::start(&module(before));
    let refactor = &client.actions_of_kind("refactor")[0];
    assert_eq!(refactor["kind"], kind);
    assert_eq!(refactor["diagnostics"], Value::Null);
    client.apply(&refactor["edit"]);
    assert_eq!(client.text("top.vir"), module(after));
}

#[test]
fn each_refactor_has_its_kind() {
    check_refactor(
        "refactor.extract",
        "y := ~($0a + 1$0)",
        "wire value : Word[4]\n    value := a + 1\n    y := ~value",
    );
    check_refactor(
        "refactor.inline",
        "wire w : Word[4]\n    w := a + 1\n    y := ~$0w",
        "y := ~(a + 1)",
    );
    check_refactor("refactor.rewrite", "y := a + $012", "y := a + 0xc");
}
