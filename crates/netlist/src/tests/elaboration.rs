//! What the source's constructs become, shown as dumps.

use expect_test::{Expect, expect};
use virdant_hir::{Database, queries::body};

use super::{elaborate_top, load, net, top};
use crate::{NetKind, Origin, ValueKind, dump, elaborate, submodules};

#[track_caller]
fn check(source: &str, expected: Expect) {
    let (db, file) = load(source);
    expected.assert_eq(&dump(&db, elaborate_top(&db, file)));
}

fn text_at(db: &Database, origin: Origin) -> &str {
    let location = origin.locate(db);
    &location.file.text(db)[location.range]
}

#[test]
fn a_wire_is_undefined_in_an_arm_that_does_not_drive_it() {
    check(
        "
mod Top {
    incoming p : Bit
    incoming q : Bit
    outgoing x : Word[4]
    outgoing y : Word[4]
    when {
        case p { x := 1 }
        case q { x := 2  y := 7 }
        else { x := 3  y := 9 }
    }
}",
        expect![[r#"
            module top::Top(in p, in q, out x, out y)
              input p : Bit
              input q : Bit
              wire x : Word[4] = %13
              wire y : Word[4] = %15
              choice c0, statement
                a0: if p
                a1: if q
                a2: else
              %13 : Word[4] = choose c0 { a0: driven(1), a1: driven(2), a2: driven(3), otherwise: undefined }
              %15 : Word[4] = choose c0 { a1: driven(7), a2: driven(9), otherwise: undefined }
        "#]],
    );
}

#[test]
fn nothing_is_optimised_away() {
    check(
        "
mod Top {
    incoming a : Word[1]
    outgoing x : Word[4]
    outgoing y : Word[4]
    outgoing nothing : Word[0]
    x := when { case true => dontcare  else => 1w4 + 2 }
    y := match a { case 0 => 1  case 1 => 2  case 1 => 3  else => 4 }
    nothing := a[0..0]
}",
        expect![[r#"
            module top::Top(in a, out x, out y, out nothing)
              input a : Word[1]
              wire x : Word[4] = driven(%6)
              wire y : Word[4] = driven(%14)
              wire nothing : Word[0] = driven(%17)
              choice c0, expression
                a0: if 0b1
                a1: else
              choice c1, expression on a
                a2: [1..0] is 0
                a3: [1..0] is 1
                a4: [1..0] is 1, unreachable
                a5: else
              %4 : Word[4] = add 1, 2
              %6 : Word[4] = choose c0 { a0: undefined, a1: %4, otherwise: undefined }
              %14 : Word[4] = choose c1 { a2: 1, a3: 2, a4: 3, a5: 4, otherwise: undefined }
              %17 : Word[0] = a[0..0]
        "#]],
    );
}

#[test]
fn a_register_holds_where_no_driver_acts() {
    check(
        "
mod Top {
    incoming clock : Clock
    incoming go : Bit
    outgoing reg count : Word[4] on clock
    reg idle : Bit on asclock(go)
    initial count <= 0xa
    when { case go { when { case idle { count <= count + 1 } } } }
}",
        expect![[r#"
            module top::Top(in clock, in go, out count)
              input clock : Clock
              input go : Bit
              register count : Word[4] on clock, next %9, power-up driven(0xa)
              register idle : Bit on %15, next idle, power-up 0
              choice c0, statement, not exhaustive
                a0: if go
              choice c1, statement within a0, not exhaustive
                a1: if idle
              %4 : Word[4] = add count, 1
              %7 : Word[4] = choose c1 { a1: driven(%4), otherwise: count }
              %9 : Word[4] = choose c0 { a0: %7, otherwise: count }
              %15 : Clock = resize go
        "#]],
    );
}

#[test]
fn a_2024_register_powers_up_as_one() {
    check(
        "mod Top { incoming clock : Clock; reg r : Word[4] on clock; r <= r->dec(); }",
        expect![[r#"
            module top::Top(in clock)
              input clock : Clock
              register r : Word[4] on clock, next driven(%2), power-up 1
              %2 : Word[4] = sub r, 1
        "#]],
    );
}

#[test]
fn patterns_test_bits_and_keep_their_names() {
    check(
        "
union type Command { Idle  Load(value : Word[4], is_last : Bit) }
mod Top {
    incoming command : Valid[Command]
    outgoing y : Word[4]
    y := match command {
        case @Valid(@Load(value, true)) => value
        case @Valid(other) => 1
        case @Invalid => 0
    }
}",
        expect![[r#"
            module top::Top(in command, out y)
              input command : Valid[Command]
              wire y : Word[4] = driven(%7)
              choice c0, expression on command
                a0: [8..7] is @Valid and [2..0] is @Load and [3..2] is 0b1, binds 'value = %1
                a1: [8..7] is @Valid, binds 'other = %2
                a2: [8..7] is @Invalid
              %1 : Word[4] = command[7..3]
              %2 : Command = command[7..0]
              %7 : Word[4] = choose c0 { a0: 'value, a1: 1, a2: 0, otherwise: undefined }
        "#]],
    );
}

#[test]
fn let_keeps_its_names() {
    check(
        "
mod Top {
    incoming a : Word[4]
    outgoing y : Word[4]
    let same = a {
        y := let twice = same + same => twice ^ twice
    }
}",
        expect![[r#"
            module top::Top(in a, out y)
              input a : Word[4]
              wire y : Word[4] = driven(%7)
              let 'same = a
              %3 : Word[4] = add 'same, 'same
              %6 : Word[4] = xor 'twice, 'twice
              %7 : Word[4] = let 'twice = %3 in %6
        "#]],
    );
}

#[test]
fn a_memory_has_read_and_write_ports() {
    check(
        r#"
mod Top {
    incoming clock : Clock
    incoming write : Bit
    incoming address : Word[2]
    outgoing y : Word[8]
    memory store[4] : Word[8]
    @image_inline("ab")
    memory table[2] : Word[8]
    y := store[dyn address]
    when { case write { store[dyn address] <= table[1] } else { store[0] <= 0 } }
}"#,
        expect![[r#"
            module top::Top(in clock, in write, in address, out y)
              input clock : Clock
              input write : Bit
              input address : Word[2]
              wire y : Word[8] = driven(%1)
              memory store : Word[8] on clock, depth 4
                read %1
                write %6 at address within a0
                write 0 at 0 within a1
              memory table : Word[8], depth 2
                image [97, 98]
                read %6
              choice c0, statement
                a0: if write
                a1: else
              %1 : Word[8] = read store at address
              %6 : Word[8] = read table at 1
        "#]],
    );
}

#[test]
fn a_line_has_many_drivers() {
    check(
        "
mod Top {
    incoming enable : Bit
    bus pin : Bit
    outgoing y : Bit
    net line : Bit
    line #- true
    when { case enable { line #= false } }
    line #=# pin
    y := tap line
}",
        expect![[r#"
            module top::Top(in enable, inout pin, out y)
              input enable : Bit
              line pin : Bit
              wire y : Bit = driven(line)
              line line : Bit
                weak 0b1
                strong 0b0 within a0
              join line, pin
              choice c0, statement, not exhaustive
                a0: if enable
        "#]],
    );
}

#[test]
fn instances_and_dependencies_are_kept() {
    check(
        r#"
@parameter("DELAY", 2)
ext mod Buffer { incoming a : Bit  outgoing y : Bit }
mod Top {
    incoming a : Bit
    outgoing y : Bit dependson a
    mod buffer of Buffer { it.a := a  y := it.y }
}"#,
        expect![[r#"
            module top::Top(in a, out y)
              input a : Bit
              wire y : Bit = driven(buffer.y)
              wire buffer.a : Bit = driven(a)
              output buffer.y : Bit of buffer
              instance buffer of top::Buffer(in buffer.a, out buffer.y)
                parameter DELAY = Number(2)
              y depends on a
        "#]],
    );
}

#[test]
fn a_platform_adds_ports() {
    check(
        "
platform Board { incoming button : Bit  outgoing lamp : Bit  outgoing level : Word[4] default 9 }
mod Top for Board { outgoing lamp : Bit { it := true } }",
        expect![[r#"
            module top::Top(out lamp, in button, out level)
              wire lamp : Bit = driven(0b1)
              input button : Bit
              wire level : Word[4] = driven(9)
        "#]],
    );
}

#[test]
fn functions_have_logic_of_their_own() {
    check(
        "
union type Shape { Dot(); Line(length : Word[4]); }
struct type Pair { low : Bit; high : Shape; }
fn pair(length : Word[4]) -> Pair { $Pair { low = true, high = @Line(length) } }
fn is_long(shape : Shape) -> Bit { shape != pair(9)->high }
mod Top { incoming shape : Shape; outgoing y : Bit; y := is_long(shape); }",
        expect![[r#"
            module top::Top(in shape, out y)
              input shape : Shape
              wire y : Bit = driven(%1)
              %1 : Bit = call is_long(shape)
            function is_long('shape = %0) = %6
              %0 : Shape = parameter 0
              %3 : Pair = call pair(9)
              %4 : Shape = %3[6..1]
              %5 : Bit = equivalent 'shape, %4
              %6 : Bit = not %5
            function pair('length = %0) = %4
              %0 : Word[4] = parameter 0
              %3 : Shape = @Line('length)
              %4 : Pair = concat %3, 0b1
        "#]],
    );
}

#[test]
fn generic_arguments_are_substituted() {
    let (db, file) = load(
        "
mod Tag[T : Type, n : Nat] {
    incoming a : T
    outgoing y : Valid[T] { it := @Valid(a) }
    outgoing width : Word[n + 1] { it := n }
}
mod Top { mod tag of Tag[Bit, 3] { it.a := true } }",
    );
    let [tag] = &submodules(&db, &top(&db, file))[..] else { panic!("expected one instance") };
    expect![[r#"
        module top::Tag[Bit, 3](in a, out y, out width)
          input a : Bit
          wire y : Valid[Bit] = driven(%1)
          wire width : Word[4] = driven(3)
          %1 : Valid[Bit] = @Valid(a)
    "#]]
    .assert_eq(&dump(&db, elaborate(&db, tag, tag.item.file(&db))));
}

#[test]
fn types_describe_their_bits() {
    let (db, file) = load(
        "
union type Command { Idle  Load(value : Word[4]) }
struct type Entry { is_last : Bit  command : Command }
mod Top { incoming entry : Entry }",
    );
    let module = elaborate_top(&db, file);
    let entry = &module.types[net(module, "entry").ty];
    let command = &module.types[entry.fields[1].ty];
    assert!(entry.has_padding);
    assert_eq!((entry.width, entry.fields[1].bits.low), (7, 1));
    assert_eq!((command.tag.low, command.tag.width), (0, 2));
    assert_eq!(command.variants[1].name, "Load");
    assert_eq!(*command.variants[1].tag.value, 0b10u8.into());
    assert_eq!(command.variants[1].fields[0].bits.low, 2);
}

#[test]
fn each_signal_has_a_net() {
    let (db, file) = load(
        "
mod Inner { server socket pipe of Pipe[Bit]  pipe.ready := true }
mod Top {
    incoming nothing : Word[0]
    server socket pipe of Pipe[Bit]
    mod inner of Inner
    inner.pipe :=: pipe
}",
    );
    let module = elaborate_top(&db, file);
    let body = body(&db, module.applied.item);
    assert_eq!(module.nets.len(), 5);
    for component in body.components.values() {
        for signal in component.signal_ids() {
            let net = &module.nets[module.net_of(signal)];
            assert_eq!(net.signal, Some(signal));
            assert_eq!(net.path, body[signal].path);
        }
    }
}

/// The walk that answers "why this value?": from a net to the arm, the driver and the expression.
#[test]
fn a_value_leads_back_to_its_source() {
    let (db, file) = load(
        "
mod Top {
    incoming p : Bit
    outgoing y : Word[4]
    when { case p { y := 1w4 + 2 } else {} }
}",
    );
    let module = elaborate_top(&db, file);
    let logic = &module.logic;
    let y = net(module, "y");
    assert_eq!(text_at(&db, y.origin), "outgoing y : Word[4]");

    let NetKind::Wire(value) = y.kind else { panic!("`y` is a wire") };
    let ValueKind::Choose(choose) = &logic.values[value].kind else { panic!("it is chosen") };
    let arms: Vec<_> = logic.choices[choose.choice].arms.clone().collect();
    assert_eq!(text_at(&db, logic.arms[arms[0]].origin), "case p { y := 1w4 + 2 }");

    let driven = &logic.values[choose.value_in(arms[0])];
    assert_eq!(text_at(&db, driven.origin), "y := 1w4 + 2");
    let ValueKind::Driven(sum) = driven.kind else { panic!("it has a driver") };
    assert_eq!(text_at(&db, logic.values[sum].origin), "1w4 + 2");

    let undriven = &logic.values[choose.value_in(arms[1])];
    assert!(matches!(undriven.kind, ValueKind::Undefined));
}

#[test]
#[should_panic(expected = "`y` has no driver")]
fn a_missing_driver_is_an_internal_error() {
    let (db, files) = Database::with_sources(&[("top", "mod Top { outgoing y : Bit }")]);
    elaborate_top(&db, files[0]);
}

#[test]
#[should_panic(expected = "which has no width")]
fn an_unknown_type_is_an_internal_error() {
    let (db, files) = Database::with_sources(&[("top", "mod Top { incoming a : Missing }")]);
    elaborate_top(&db, files[0]);
}
