//! Editor features that look into Verilog.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use super::{ADDER, adder_ports, user};
use crate::client::Client;

/// The adder's declaration and an instance of it, with the cursor put into one piece of them.
fn design(marked: &str) -> Client {
    let text = format!(
        "ext export mod adder {{ {} }}\n{}",
        adder_ports(4),
        user("@parameter(\"WIDTH\", 4)")
    );
    assert!(text.contains(&marked.replace("$0", "")));
    Client::start(&(text.replacen(&marked.replace("$0", ""), marked, 1) + ADDER))
}

fn targets(client: &mut Client, request: &str) -> String {
    let found = client.at(&format!("textDocument/{request}"), json!({}));
    let place = |to: &Value| match to.get("targetUri") {
        Some(uri) => client.describe(&json!({ "uri": uri, "range": to["targetSelectionRange"] })),
        None => client.describe(to),
    };
    found.as_array().into_iter().flatten().map(place).collect::<Vec<_>>().join(", ")
}

#[test]
fn definition_and_implementation_land_in_the_verilog() {
    let cursors = [
        "mod $0adder",
        "$0ext export",
        "outgoing $0sum",
        "mod $0add of",
        "of $0adder",
        "add.$0b",
        "\"$0WIDTH",
        "$0Top",
    ];
    let row = |marked| {
        let client = &mut design(marked);
        format!(
            "{marked:16}{:28}{}",
            targets(client, "definition"),
            targets(client, "implementation")
        )
        .trim_end()
        .to_owned()
            + "\n"
    };
    expect![[r#"
        mod $0adder     ext/adder.v:1:8 adder       ext/adder.v:1:8 adder
        $0ext export                                ext/adder.v:1:8 adder
        outgoing $0sum  ext/adder.v:4:25 sum        ext/adder.v:4:25 sum
        mod $0add of    top.vir:4:9 add             ext/adder.v:1:8 adder
        of $0adder      top.vir:1:16 adder          ext/adder.v:1:8 adder
        add.$0b         top.vir:1:55 b              ext/adder.v:3:28 b
        "$0WIDTH        ext/adder.v:1:26 WIDTH      ext/adder.v:1:26 WIDTH
        $0Top           top.vir:2:5 Top
    "#]]
    .assert_eq(&cursors.map(row).concat());
}

#[test]
fn a_socket_leads_to_each_of_its_ports() {
    let design = "socket S { mosi c : Bit; miso d : Bit; }\next mod M { slave socket s of S; }
        mod Top { mod m of M; m.s.c := true; }\n//- ext/M.v\nmodule M(input s__c, output s__d); endmodule";
    let from = |old, new| targets(&mut Client::start(&design.replace(old, new)), "implementation");
    assert_eq!(from("socket s", "socket $0s"), "ext/M.v:1:16 s__c, ext/M.v:1:29 s__d");
    assert_eq!(from("m.s.c", "m.s.$0c"), "ext/M.v:1:16 s__c");
}

#[test]
fn hover_shows_the_parameters_in_force() {
    let hover = |mut client: Client| {
        let text = client.at("textDocument/hover", json!({}))["contents"]["value"]
            .as_str()
            .unwrap()
            .replace('\\', "/");
        text.rsplit("\n\n").next().unwrap().to_owned() + "\n"
    };
    expect![[r#"
        ```verilog
        module adder  // ext/adder.v
            parameter WIDTH = 8
            parameter NAME = "sum"
            localparam TOP = 8  // WIDTH
        ```
        ```verilog
        module adder  // ext/adder.v
            parameter WIDTH = 4  // by default 8
            parameter NAME = "sum"
            localparam TOP = 4  // WIDTH
        ```
        ```verilog
        module adder  // ext/adder.v
            parameter WIDTH = 4  // by default 8
        ```
    "#]]
    .assert_eq(&["mod $0adder", "mod $0add of", "\"$0WIDTH"].map(design).map(hover).concat());
    assert!(
        hover(Client::start(&format!("ext mod $0adder {{}}\n{ADDER}"))).contains("ext export mod")
    );
}

#[test]
fn parameter_names_complete_in_half_typed_annotations() {
    let complete = |text: String| {
        let found = Client::start(&(text + ADDER)).at("textDocument/completion", json!({}));
        let items = found["items"].as_array().into_iter().flatten();
        items
            .map(|item| item["textEdit"]["newText"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let declaration = "ext export mod adder {}\n";
    assert_eq!(complete(format!("@parameter(\"$0\")\n{declaration}")), "WIDTH NAME");
    assert_eq!(
        complete("@parameter(\"W$0\n@cell(\"adder\")\next mod A {}\n".to_owned()),
        "WIDTH\" NAME\""
    );
    assert_eq!(complete(user("@parameter(\"$0") + declaration), "WIDTH\" NAME\"");
    let elsewhere = user("@parameter(\"NAME\", \"n\") @parameter(\"$0\", 4)")
        .replace("of adder", "of cells::adder");
    assert_eq!(complete(format!("import cells\n{elsewhere}//- cells.vir\n{declaration}")), "WIDTH");
    for other in ["// @parameter(\"$0\")", "@parameter(\"NAME\", \"$0\")", "@parameter(\"NAME\"$0)"]
    {
        assert_eq!(complete(format!("{other}\n{declaration}")), "", "{other}");
    }
}

/// Applies the one quick fix at the cursor, which must leave no diagnostic.
#[track_caller]
fn check_fix(fixture: &str, changed: &str, expected: Expect) {
    let mut client = Client::start(&format!("{fixture}{ADDER}"));
    let fixes = client.at(
        "textDocument/codeAction",
        json!({ "context": { "diagnostics": [], "only": ["quickfix"] } }),
    );
    let [fix] = &fixes.as_array().unwrap()[..] else { panic!("{fixes:#}") };
    client.apply(&fix["edit"]);
    client.wait_for_codes("top.vir", &[]);
    expected.assert_eq(&format!("{}\n{}", fix["title"].as_str().unwrap(), client.text(changed)));
}

#[test]
fn a_fix_updates_only_the_ports_that_are_wrong() {
    let fixture = "\
struct type Pair { x : Word[4]; y : Word[4]; }

ext mod $0adder {
    // Kept as it is.
    incoming a     : Pair;
    outgoing b     : Word[4];
    outgoing total : Word[9]; // With the carry.
    incoming spare : Bit;$0
}
";
    check_fix(
        fixture,
        "top.vir",
        expect![[r#"
        Update the ports of `adder` from its Verilog
        struct type Pair { x : Word[4]; y : Word[4]; }

        ext mod adder {
            // Kept as it is.
            incoming a   : Pair;
            incoming b   : Word[8];
            outgoing sum : Word[9]; // With the carry.
        }
    "#]],
    );
    check_fix(
        "@parameter(\"WIDTH\", 2)\next export mod $0adder {}\n",
        "top.vir",
        expect![[r#"
        Update the ports of `adder` from its Verilog
        @parameter("WIDTH", 2)
        ext export mod adder {
            incoming a   : Word[2]
            incoming b   : Word[2]
            outgoing sum : Word[3]
        }
    "#]],
    );
    check_fix(
        "@parameter(\"WITDH$0\", 2)\next export mod adder { incoming a : Word[2]  incoming b : Word[2]  outgoing sum : Word[3] }\n",
        "top.vir",
        expect![[r#"
            Change `WITDH` to `WIDTH`
            @parameter("WIDTH", 2)
            ext export mod adder { incoming a : Word[2]  incoming b : Word[2]  outgoing sum : Word[3] }
        "#]],
    );
}

#[test]
fn an_update_keeps_tabs_and_line_ends() {
    let text = |ports: &str| format!("ext mod adder {{\r\n\tincoming a: Word[8];\r\n{ports}}}\r\n");
    let mut client = Client::start(&(text("").replace("adder", "$0adder") + ADDER));
    let fixes = client.at(
        "textDocument/codeAction",
        json!({ "context": { "diagnostics": [], "only": ["quickfix"] } }),
    );
    client.apply(&fixes[0]["edit"]);
    assert_eq!(
        client.text("top.vir"),
        text("\tincoming b : Word[8];\r\n\toutgoing sum : Word[9];\r\n")
    );
}

#[test]
fn a_module_that_only_the_verilog_has_can_be_declared() {
    check_fix(
        &user("@parameter(\"WIDTH\", 4)").replace("of adder", "of $0adder"),
        "top.vir",
        expect![[r#"
        Declare `adder` from its Verilog
        mod Top {
            @parameter("WIDTH", 4)
            mod add of adder
            add.a := 1  add.b := 2  unused add.sum
        }

        @parameter("WIDTH", 4)
        ext export mod adder {
            incoming a   : Word[4]
            incoming b   : Word[4]
            outgoing sum : Word[5]
        }
    "#]],
    );
    let older = "import cells;\nmod Top { mod add of cells::$0adder; add.a := 1; add.b := 2; }\n//- cells.vir\nmod Other {}\n";
    check_fix(
        older,
        "cells.vir",
        expect![[r#"
        Declare `adder` from its Verilog
        mod Other {}

        ext mod adder {
            incoming a   : Word[8];
            incoming b   : Word[8];
            outgoing sum : Word[9];
        }
    "#]],
    );
}
