//! What hover shows for each sort of name and expression.

use expect_test::{Expect, expect};

use super::hover;
use crate::fixture::Fixture;

/// Shows the plain text at each `$0`, after the text that it is about.
fn check(text: &str, expect: Expect) {
    let fixture = Fixture::new(text);
    let mut shown = String::new();
    for &position in &fixture.markers {
        let Some(hover) = hover(&fixture.db, position) else {
            shown += "--- nothing\n";
            continue;
        };
        let subject = &position.file.text(&fixture.db)[hover.range];
        shown += &format!("--- {subject}\n{}\n", hover.markup.plain().replace("\n\n", "\n"));
    }
    expect.assert_eq(&shown);
}

fn check_markdown(text: &str, expect: Expect) {
    let fixture = Fixture::new(text);
    expect.assert_eq(&hover(&fixture.db, fixture.position()).unwrap().markup.markdown());
}

#[test]
fn signals_show_their_kind_width_and_clock() {
    check(
        "
mod Top {
    incoming $0clock : Clock
    //> Counts edges.
    reg count : Word[8] { $0it <= it + 1 }
    outgoing reg $0slow : Bit on asclock(count[7])
    memory $0ram[16] : Word[8]
    bus $0pin : Bit
    wire $0odd : Missing[3]
}",
        expect![[r#"
            --- clock
            incoming clock : Clock
            Input, 1 bit
            --- it
            reg count : Word[8]
            Register, 8 bits, clocked by clock
            Counts edges.
            --- slow
            outgoing reg slow : Bit on asclock(count[7])
            Output register, 1 bit
            --- ram
            memory ram[16] : Word[8]
            Memory, 8 bits a word, clocked by clock
            --- pin
            bus pin : Bit
            Tristate port, 1 bit
            --- odd
            wire odd : Missing[3]
            Wire
        "#]],
    );
}

#[test]
fn an_instance_shows_its_ports_with_their_arguments() {
    check(
        "
//> Adds.
mod $0Adder[$0n : Nat] {
    incoming a : Word[n]
    server socket pipe of Pipe[Word[n]]
    outgoing $0sum : Word[n + 1]
}
mod Top {
    mod adder of $0Adder[8]
    unused $0adder.$0sum
    adder.$0pipe.$0data := @Invalid
}",
        expect![[r#"
            --- Adder
            mod Adder[n : Nat] {
                incoming a : Word[n]
                server socket pipe of Pipe[Word[n]]
                outgoing sum : Word[n + 1]
            }
            Adds.
            --- n
            n : Nat
            Number parameter of Adder
            --- sum
            outgoing sum : Word[n + 1]
            Output, n + 1 bits
            --- Adder
            mod Adder[n : Nat] {
                incoming a : Word[8]
                server socket pipe of Pipe[Word[8]]
                outgoing sum : Word[9]
            }
            n = 8
            Adds.
            --- adder
            mod adder of Adder[8] {
                incoming a : Word[8]
                server socket pipe of Pipe[Word[8]]
                outgoing sum : Word[9]
            }
            Adds.
            --- sum
            outgoing sum : Word[9]
            Output of Adder, 9 bits
            --- pipe
            server socket pipe of Pipe[Word[8]] {
                cosi data : Valid[Word[8]]
                soci ready : Bit
            }
            A stream with back-pressure. It holds no logic.
            --- data
            cosi data : Valid[Word[8]]
            Channel of Pipe from client to server, 9 bits, driven here
            What the client offers.
        "#]],
    );
}

#[test]
fn types_show_their_layout() {
    check(
        "
struct type $0Pixel { $0red : Word[4]; lit : Bit; }
union type $0Lamp { Off(); $0Dim($0level : Word[3], warm : Bit); }
enum type $0State width 2 { Idle = 0; Busy = 2; }",
        expect![[r#"
            --- Pixel
            struct type Pixel {
                red : Word[4]  // bits 3:0
                lit : Bit      // bit 4
            }
            5 bits
            --- red
            red : Word[4]
            Field of Pixel, 4 bits, in bits 3:0
            --- Lamp
            union type Lamp {
                Off                               // tag 0b0
                Dim(level : Word[3], warm : Bit)  // tag 0b1, level in bits 3:1, warm in bit 4
            }
            5 bits, tag in bit 0, spare bits are ones
            --- Dim
            Dim(level : Word[3], warm : Bit)
            Variant of Lamp, 5 bits, tag 0b1, level in bits 3:1, warm in bit 4
            --- level
            level : Word[3]
            Payload of Dim, 3 bits
            --- State
            enum type State {
                Idle = 0  // 0b00
                Busy = 2  // 0b10
            }
            2 bits
        "#]],
    );
    check(
        "
struct type Pair[T : Type] { first : $0T  second : T }
enum type $0State { Idle Busy }
mod Top {
    wire v : $0Valid[$0Word[8]]
    wire pair : Pair[State]
    pair := ${ first = $0#Busy, $0second = pair->$0first }
}",
        expect![[r#"
            --- T
            T : Type
            Type parameter of Pair
            --- State
            enum type State {
                Idle  // 0b01
                Busy  // 0b10
            }
            2 bits
            --- Valid
            union type Valid[T : Type] {
                Invalid                 // tag 0b0
                Valid(value : Word[8])  // tag 0b1, value in bits 7:0
            }
            T = Word[8], 9 bits, tag in bit 8, spare bits are ones
            A value that may be absent.
            --- Word
            builtin type Word[n : Nat]
            n = 8, 8 bits
            An unsigned number of `n` bits. Bit 0 is the least significant.
            --- Busy
            Busy
            Enumerant of State, 2 bits, 0b10
            --- second
            second : State
            Field of Pair, 2 bits, in bits 3:2
            --- first
            first : State
            Field of Pair, 2 bits, in bits 1:0
        "#]],
    );
}

#[test]
fn methods_and_functions_show_their_signature() {
    check(
        "
// Twice as much.
fn double($0x : Word[8]) -> Word[8] { x->$0add(x) }
fn f(b : Word[4]) -> Word[8] { $0double($0zext(b)) }",
        expect![[r#"
            --- x
            x : Word[8]
            Parameter of double, 8 bits
            --- add
            (a : Word[8])->add(b : Word[8]) -> Word[8]
            a + b, wrapping around at the width.
            --- double
            fn double(x : Word[8]) -> Word[8]
            Twice as much.
            --- zext
            zext(value : Word[n]) -> Word[m]
            Here it gives a Word[8].
            Widens to the expected type, filling with zeros.
        "#]],
    );
}

#[test]
fn expressions_show_their_type() {
    check(
        "
mod Top {
    incoming a : Word[$012]
    wire v : Valid[Word[13]]
    v := @Valid(a $0+. $0200)
    wire w : Word[4]
    w := $0match v { case @Valid($0x) => let $0y = x[4.$0.0] => y else => $0? }
}",
        expect![[r#"
            --- 12
            decimal 12, hex 0xc, binary 0b1100
            --- a +. 200
            Word[13]
            13 bits
            Adds, with the carry as a new top bit.
            --- 200
            200 : Word[12]
            decimal 200, hex 0x0c8, binary 0b0000_1100_1000
            --- match v { case @Valid(x) => let y = x[4..0] => y else => ? }
            Word[4]
            4 bits
            --- x
            x : Word[13]
            Bound by a pattern, 13 bits
            --- y
            y : Word[4]
            Bound by let, 4 bits
            --- x[4..0]
            Word[4]
            4 bits
            The bits from the lower bound up to the upper one, which is left out.
            --- ?
            Word[4]
            4 bits
            A value that is still to be written. It is x in Verilog.
        "#]],
    );
}

#[test]
fn packages_platforms_and_annotations() {
    check(
        "import $0ice40\n@$0cell(\"X\") ext mod X {}\nplatform P { outgoing led : Bit default true }\nmod $0Top for $0P {}",
        expect![[r#"
            --- ice40
            import ice40
            Boards and cells of the Lattice iCE40 family.
            The pins were not compared with the boards' schematics. Do that before you drive hardware.
            A cell has the ports and parameters of its declaration in Yosys. An output has `dependson` only
            if it follows those inputs at once, whatever the parameters are. So feedback through a look-up
            table is reported as a loop, and feedback through a flip-flop or a RAM is not.
            --- @cell("X")
            @cell("name")
            The Verilog module that this ext module stands for.
            --- Top
            mod Top for P
            --- P
            platform P {
                outgoing led : Bit default true
            }
        "#]],
    );
}

#[test]
fn keywords_comments_and_unknown_names_show_nothing() {
    check(
        "m$0od Top { $0 wire w : Bit // w$0\n w := (un$0known) }",
        expect![[r#"
        --- nothing
        --- nothing
        --- nothing
        --- nothing
    "#]],
    );
}

#[test]
fn a_doc_comment_stays_text() {
    check_markdown(
        "
//> # a*b*c <img src=x> [link](x) `a[3]` snake_case _x_
//> 1. one ` tick
//>
//> ```
mod $0Top {}",
        expect![[r#"
            ```virdant
            mod Top
            ```

            \# a\*b\*c \<img src=x> \[link\](x) `a[3]` snake_case \_x\_  
            1\. one \` tick

            \`\`\`"#]],
    );
}

#[test]
fn a_trailing_doc_comment_belongs_to_the_declaration_on_its_line() {
    check(
        "
union type Command {
    $0Move(
        $0steps : Word[4],  //< How far
        $0back : Bit
    )  //< Turns the motor
}
mod M {
    incoming $0a : Bit  //< The first
    //< On a line of its own
    incoming $0b : Bit
}",
        expect![[r#"
            --- Move
            Move(steps : Word[4], back : Bit)
            Variant of Command, 6 bits, tag 0b1, steps in bits 5:2, back in bit 1
            Turns the motor
            --- steps
            steps : Word[4]
            Payload of Move, 4 bits
            How far
            --- back
            back : Bit
            Payload of Move, 1 bit
            --- a
            incoming a : Bit
            Input, 1 bit
            The first
            --- b
            incoming b : Bit
            Input, 1 bit
        "#]],
    );
}
