use expect_test::{Expect, expect};

use super::check;

/// Checks `text` after a socket and a module that serves it.
pub(super) fn check_with_bus(text: &str, expect: Expect) {
    let items = "socket Bus { mosi ask : Bit; miso ack : Bit; }
mod Sub { slave socket s of Bus; s.ack := s.ask; }
";
    check(&format!("{items}{text}"), expect);
}

#[test]
fn a_free_partner_is_linked_in_the_legal_order() {
    check_with_bus(
        "mod M {
    slave socket $0s of Bus;
    mod m of Sub;
}",
        expect![[r#"
            Link `s` to `m.s` (preferred)
            |     mod m of Sub;
            |     m.s :=: s;
            | }
            Add a driver for `s.ack`
            |     mod m of Sub;
            |     s.ack := false;
            | }
        "#]],
    );
    check_with_bus(
        "mod M {
    slave socket s of Bus;
    mod $0m of Sub;
}",
        expect![[r#"
            Link `m.s` to `s` (preferred)
            |     mod m of Sub;
            |     m.s :=: s;
            | }
            Add a driver for `m.s.ask`
            |     mod m of Sub;
            |     m.s.ask := s.ask;
            | }
        "#]],
    );
    check(
        "socket Bus { cosi ask : Bit  soci ack : Bit }
mod Sub { server socket s of Bus  s.ack := s.ask }
mod M {
    server socket s of Bus
    mod $0m of Sub {
    }
}",
        expect![[r#"
            Link `m.s` to `s` (preferred)
            |     mod m of Sub {
            |         it.s :=: s
            |     }
            Add a driver for `m.s.ask`
            |     mod m of Sub {
            |         it.s.ask := s.ask
            |     }
            Mark as unused: add `unused m.s.ack`
            |     }
            |     unused m.s.ack
            | }
        "#]],
    );
    check_with_bus(
        "mod M {
    slave socket t of Bus;
    slave socket s of Bus;
    mod $0m of Sub;
}",
        expect![[r#"
            Link `m.s` to `s`
            |     mod m of Sub;
            |     m.s :=: s;
            | }
            Link `m.s` to `t`
            |     mod m of Sub;
            |     m.s :=: t;
            | }
            Add a driver for `m.s.ask`
            |     mod m of Sub;
            |     m.s.ask := s.ask;
            | }
        "#]],
    );
}

#[test]
fn a_partner_that_is_in_use_or_does_not_fit_is_not_linked() {
    check_with_bus(
        "mod M {
    slave socket s of Bus;
    mod $0m of Sub;
    s.ack := true;
}",
        expect![[r#"
            Add a driver for `m.s.ask` (preferred)
            |     mod m of Sub;
            |     m.s.ask := s.ask;
            |     s.ack := true;
        "#]],
    );
    check_with_bus(
        "mod M {
    master socket s of Bus;
    mod $0m of Sub;
}",
        expect![[r#"
            Add a driver for `m.s.ask` (preferred)
            |     mod m of Sub;
            |     m.s.ask := false;
            | }
        "#]],
    );
    check_with_bus(
        "mod Echo { master socket s of Bus; s.ask := s.ack; }
mod M {
    mod e of Echo;
    mod $0m of Sub;
}",
        expect![[r#"
            Add a driver for `m.s.ask` (preferred)
            |     mod m of Sub;
            |     m.s.ask := false;
            | }
        "#]],
    );
}

#[test]
fn swapped_ends_are_put_in_order() {
    check_with_bus(
        "mod M {
    slave socket s of Bus;
    mod m of Sub;
    $0s :=: m.s;
}",
        expect![[r#"
            Change `s :=: m.s` to `m.s :=: s` (preferred)
            |     mod m of Sub;
            |     m.s :=: s;
            | }
        "#]],
    );
}
