use expect_test::{Expect, expect};

use super::{check, links::check_with_bus};

/// Checks `text` after two nested structs.
fn check_with_structs(text: &str, expect: Expect) {
    let items = "struct type P { x : Bit; }
struct type Q { p : P; }
";
    check(&format!("{items}{text}"), expect);
}

#[test]
fn a_forgotten_sigil_is_added_instead_of_removing_the_arm() {
    check(
        "enum type E width 1 { a = 0; b = 1; }
mod M {
    incoming e : E;
    outgoing y : Bit;
    y := match e { a => false; $0b => true; };
}",
        expect![[r#"
            Change `a` and `b` to `#a` and `#b` (preferred)
            |     outgoing y : Bit;
            |     y := match e { #a => false; #b => true; };
            | }
        "#]],
    );
    check(
        "union type U { A()  B(x : Bit) }
mod M {
    incoming u : U
    outgoing y : Bit
    y := match u { case A => false  $0case B => true }
}",
        expect![[r#"
            Change `A` and `B` to `@A` and `@B(_)` (preferred)
            |     outgoing y : Bit
            |     y := match u { case @A => false  case @B(_) => true }
            | }
        "#]],
    );
    check(
        "union type U { A(); B(x : Bit); }
mod M {
    incoming u : U;
    outgoing y : Bit;
    y := match u { A => false; $0B => true; };
}",
        expect![[r#"
            Change `A` and `B` to `@A()` and `@B(_)` (preferred)
            |     outgoing y : Bit;
            |     y := match u { @A() => false; @B(_) => true; };
            | }
        "#]],
    );
    check(
        "enum type E width 1 { a = 0; b = 1; }
union type Maybe { Some(e : E); None(); }
mod M {
    incoming v : Maybe;
    outgoing y : Bit;
    y := match v { @Some(a) => false; $0@Some(b) => true; else => true; };
}",
        expect![[r#"
            Change `a` and `b` to `#a` and `#b` (preferred)
            |     outgoing y : Bit;
            |     y := match v { @Some(#a) => false; @Some(#b) => true; else => true; };
            | }
        "#]],
    );
    check(
        "enum type E width 1 { a = 0; b = 1; }
mod M {
    incoming e : E;
    outgoing y : Bit;
    y := match e { other => false; $0#b => true; };
}",
        expect![[r#"
            Remove the unreachable arm (preferred)
            |     outgoing y : Bit;
            |     y := match e { other => false; };
            | }
        "#]],
    );
}

#[test]
fn dots_and_arrows_are_exchanged() {
    check_with_structs(
        "mod M {
    incoming q : Q;
    outgoing y : Bit;
    y := q.$0p.x;
}",
        expect![[r#"
            Change `q.p.x` to `q->p->x` (preferred)
            |     outgoing y : Bit;
            |     y := q->p->x;
            | }
        "#]],
    );
    check_with_structs(
        "mod M {
    incoming p : P;
    outgoing y : Bit;
    y := p.$0other;
}",
        expect![[""]],
    );
    check_with_structs(
        "mod M {
    wire p : P;
    p.$0x := true;
}",
        expect![[""]],
    );
    check_with_bus(
        "mod M {
    mod m of Sub;
    outgoing y : Bit;
    m.s.ask := true;
    y := m$0->s->ack;
}",
        expect![[r#"
            Change `m->s->ack` to `m.s.ack` (preferred)
            |     m.s.ask := true;
            |     y := m.s.ack;
            | }
        "#]],
    );
    check_with_bus(
        "mod M {
    slave socket s of Bus;
    s.ack := s$0->ask;
}",
        expect![[r#"
            Change `s->ask` to `s.ask` (preferred)
            |     slave socket s of Bus;
            |     s.ack := s.ask;
            | }
        "#]],
    );
    check_with_bus(
        "mod M {
    slave socket s of Bus;
    s.ack := s$0->other;
}",
        expect![[""]],
    );
    check_with_bus(
        "mod M {
    slave socket s of Bus;
    s$0->ack := s.ask;
}",
        expect![[r#"
            Change `s->ack` to `s.ack` (preferred)
            |     slave socket s of Bus;
            |     s.ack := s.ask;
            | }
        "#]],
    );
}

#[test]
fn a_field_loses_its_parentheses() {
    check_with_structs(
        "mod M {
    incoming p : P;
    outgoing y : Bit;
    y := p->$0x();
}",
        expect![[r#"
            Change `x()` to `x` (preferred)
            |     outgoing y : Bit;
            |     y := p->x;
            | }
        "#]],
    );
}

#[test]
fn commas_after_arms_are_fixed_together() {
    check(
        "enum type E width 1 { a = 0; b = 1; }
mod M {
    incoming e : E;
    outgoing y : Bit;
    y := match e {
        #a => false$0,
        #b => true,
    };
}",
        expect![[r#"
            End each arm with `;` (preferred)
            |     y := match e {
            |         #a => false;
            |         #b => true;
            |     };
        "#]],
    );
    check(
        "enum type E width 1 { a = 0; b = 1; }
mod M {
    incoming e : E;
    outgoing y : Bit;
    y := match e { #a => false$0, #b => word(true, true)->all(), };
}",
        expect![[r#"
            End each arm with `;` (preferred)
            |     outgoing y : Bit;
            |     y := match e { #a => false; #b => word(true, true)->all(); };
            | }
        "#]],
    );
    check(
        "mod M {
    incoming a : Bit
    outgoing y : Bit
    y := match a { case true => false$0, else => true, }
}",
        expect![[r#"
            Remove the `,` after each arm (preferred)
            |     outgoing y : Bit
            |     y := match a { case true => false else => true }
            | }
        "#]],
    );
}
