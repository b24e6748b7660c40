//! Editor features that look into Verilog.

use expect_test::{Expect, expect};
use serde_json::json;

use super::{ADDER, adder_ports, module_using_adder};
use crate::client::{Client, elements, string};

/// Starts on the adder's declaration and an instance of it. `marked` is a piece of that text with a
/// `$0` in it, and says where the cursor is.
fn start_at(marked: &str) -> Client {
    let declaration = format!("ext export mod adder {{ {} }}\n", adder_ports(4));
    let text = declaration + &module_using_adder(r#"@parameter("WIDTH", 4)"#);
    let piece = marked.replace("$0", "");
    assert!(text.contains(&piece));
    Client::start(&(text.replacen(&piece, marked, 1) + ADDER))
}

/// Where a request such as `definition` leads from the cursor.
fn targets(client: &mut Client, request: &str) -> String {
    let locations = client.at(&format!("textDocument/{request}"), json!({}));
    if locations.is_null() {
        return String::new();
    }
    let targets: Vec<String> = elements(&locations).iter().map(|to| client.describe(to)).collect();
    targets.join(", ")
}

/// The last paragraph of the hover text, which is the one about the Verilog.
fn end_of_hover(client: &mut Client) -> String {
    let hover = client.at("textDocument/hover", json!({}));
    let text = string(&hover["contents"]["value"]).replace('\\', "/");
    text.rsplit("\n\n").next().unwrap().to_owned()
}

/// The text that each completion would insert, with the adder's Verilog beside the fixture.
fn completions(fixture: &str) -> Vec<String> {
    let mut client = Client::start(&format!("{fixture}{ADDER}"));
    let list = client.at("textDocument/completion", json!({}));
    let Some(items) = list["items"].as_array() else { return Vec::new() };
    items.iter().map(|item| string(&item["textEdit"]["newText"]).to_owned()).collect()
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
    let mut table = String::new();
    for marked in cursors {
        let mut client = start_at(marked);
        let definition = targets(&mut client, "definition");
        let implementation = targets(&mut client, "implementation");
        table += format!("{marked:16}{definition:28}{implementation}").trim_end();
        table += "\n";
    }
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
    .assert_eq(&table);
}

#[test]
fn a_socket_leads_to_each_of_its_ports() {
    let fixture = "
socket S { mosi c : Bit; miso d : Bit; }
ext mod M { slave socket s of S; }
mod Top { mod m of M; m.s.c := true; }
//- ext/M.v
module M(input s__c, output s__d); endmodule
";
    let mut at_socket = Client::start(&fixture.replace("socket s", "socket $0s"));
    assert_eq!(targets(&mut at_socket, "implementation"), "ext/M.v:1:16 s__c, ext/M.v:1:29 s__d");
    let mut at_channel = Client::start(&fixture.replace("m.s.c", "m.s.$0c"));
    assert_eq!(targets(&mut at_channel, "implementation"), "ext/M.v:1:16 s__c");
}

#[test]
fn hover_shows_the_parameters_in_force() {
    let mut shown = String::new();
    for marked in ["mod $0adder", "mod $0add of", "\"$0WIDTH"] {
        shown += &end_of_hover(&mut start_at(marked));
        shown += "\n";
    }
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
    .assert_eq(&shown);
}

#[test]
fn hover_says_that_a_module_needs_export_to_bind() {
    let mut client = Client::start(&format!("ext mod $0adder {{}}\n{ADDER}"));
    assert!(end_of_hover(&mut client).contains("ext export mod"));
}

#[test]
fn parameter_names_complete_in_half_typed_annotations() {
    let declaration = "ext export mod adder {}\n";
    assert_eq!(completions(&format!("@parameter(\"$0\")\n{declaration}")), ["WIDTH", "NAME"]);

    // A string that is still open gets its closing quote.
    let on_cell = "@parameter(\"W$0\n@cell(\"adder\")\next mod A {}\n";
    assert_eq!(completions(on_cell), ["WIDTH\"", "NAME\""]);
    let on_instance = module_using_adder("@parameter(\"$0") + declaration;
    assert_eq!(completions(&on_instance), ["WIDTH\"", "NAME\""]);

    // A parameter that is set already is not offered again.
    let top = module_using_adder(r#"@parameter("NAME", "n") @parameter("$0", 4)"#);
    let top = top.replace("of adder", "of cells::adder");
    assert_eq!(completions(&format!("import cells\n{top}//- cells.vir\n{declaration}")), ["WIDTH"]);

    let not_in_a_name =
        [r#"// @parameter("$0")"#, r#"@parameter("NAME", "$0")"#, r#"@parameter("NAME"$0)"#];
    for line in not_in_a_name {
        assert!(completions(&format!("{line}\n{declaration}")).is_empty(), "{line}");
    }
}

/// Applies the one quick fix at the cursor, which must leave no diagnostic in `top.vir`.
///
/// `expected` is the fix's title, and then the new text of `changed_file`.
#[track_caller]
fn check_fix(fixture: &str, changed_file: &str, expected: Expect) {
    let mut client = Client::start(&format!("{fixture}{ADDER}"));
    let fixes = client.actions_of_kind("quickfix");
    let [fix] = &fixes[..] else { panic!("expected one fix: {fixes:#?}") };
    client.apply(&fix["edit"]);
    client.wait_for_codes("top.vir", &[]);
    expected.assert_eq(&format!("{}\n{}", string(&fix["title"]), client.text(changed_file)));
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
        &format!("@parameter(\"WITDH$0\", 2)\next export mod adder {{ {} }}\n", adder_ports(2)),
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
    let declaration = "ext mod $0adder {\r\n\tincoming a: Word[8];\r\n}\r\n";
    let mut client = Client::start(&format!("{declaration}{ADDER}"));
    let fixes = client.actions_of_kind("quickfix");
    client.apply(&fixes[0]["edit"]);
    assert_eq!(
        client.text("top.vir"),
        "ext mod adder {\r\n\
         \tincoming a: Word[8];\r\n\
         \tincoming b : Word[8];\r\n\
         \toutgoing sum : Word[9];\r\n\
         }\r\n"
    );
}

#[test]
fn a_module_that_only_the_verilog_has_can_be_declared() {
    check_fix(
        &module_using_adder("@parameter(\"WIDTH\", 4)").replace("of adder", "of $0adder"),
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
    let in_edition_2024 = "
import cells;
mod Top { mod add of cells::$0adder; add.a := 1; add.b := 2; }
//- cells.vir
mod Other {}
";
    check_fix(
        in_edition_2024,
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
