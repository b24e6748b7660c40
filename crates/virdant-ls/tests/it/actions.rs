//! Quick fixes and refactors, as an editor gets and applies them.

use serde_json::{Value, json};

use crate::client::{Client, codes};

fn actions(client: &mut Client, context: Value) -> Vec<Value> {
    serde_json::from_value(client.at("textDocument/codeAction", json!({ "context": context })))
        .unwrap()
}

fn of_kind(client: &mut Client, kind: &str) -> Vec<Value> {
    actions(client, json!({ "diagnostics": [], "only": [kind] }))
}

#[test]
fn a_fix_names_its_diagnostic_and_removes_it() {
    let mut client = Client::start("mod Top {\r\n\toutgoing $0y : Word[4]; // 🦀\r\n}\r\n");
    let published = client.diagnostics("top.vir");
    assert_eq!(codes(&published), ["no-driver"]);
    let [fix] = &of_kind(&mut client, "quickfix")[..] else { panic!() };
    assert_eq!(
        (&fix["title"], &fix["isPreferred"]),
        (&json!("Add a driver for `y`"), &json!(true))
    );
    assert_eq!(fix["diagnostics"], json!(published));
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
    assert_eq!(of_kind(&mut client, "quickfix"), [] as [Value; 0]);
    let published = client.diagnostics("top.vir");
    assert_eq!(
        actions(&mut client, json!({ "diagnostics": published }))[0]["title"],
        "Change `<=` to `:=`"
    );
}

#[test]
fn a_fix_reaches_a_file_that_is_not_open() {
    let top = "import lib;\nmod Top {\n    mod sub of lib::Sub;\n    sub.spare := true;\n}\n";
    let mut client = Client::start(&format!(
        "//- lib.vir\nmod Sub {{ incoming $0spare : Bit; }}\n//- top.vir\n{top}"
    ));
    let fixes = of_kind(&mut client, "quickfix");
    client.apply(&fixes[0]["edit"]);
    assert_eq!(client.text("top.vir"), top.replace("spare", "_spare"));
    client.wait_for_codes("lib.vir", &[]);
}

#[test]
fn each_refactor_has_its_kind() {
    let module = |body: &str| {
        format!("mod Top {{\n    incoming a : Word[4]\n    outgoing y : Word[4]\n    {body}\n}}\n")
    };
    for (kind, before, after) in [
        (
            "refactor.extract",
            "y := ~($0a + 1$0)",
            "wire value : Word[4]\n    value := a + 1\n    y := ~value",
        ),
        ("refactor.inline", "wire w : Word[4]\n    w := a + 1\n    y := ~$0w", "y := ~(a + 1)"),
        ("refactor.rewrite", "y := a + $012", "y := a + 0xc"),
    ] {
        let mut client = Client::start(&module(before));
        let offered = of_kind(&mut client, "refactor");
        assert_eq!((&offered[0]["kind"], &offered[0]["diagnostics"]), (&json!(kind), &Value::Null));
        client.apply(&offered[0]["edit"]);
        assert_eq!(client.text("top.vir"), module(after));
    }
}
