//! The warning about uses that a syntax error hides from a rename.

use crate::{fixture::Fixture, rename::rename};

fn warning(text: &str) -> Option<String> {
    let fixture = Fixture::new(text);
    let change = rename(&fixture.db, fixture.position(), "fresh").unwrap();
    assert!(!change.edits.is_empty());
    change.warning
}

#[test]
fn skipped_uses_are_named_by_line() {
    for end in [";", ""] {
        let text = "mod M {\nincoming $0a : Bit;\nincoming c : Bit;\ny := c ? a : a;\nz := a;\nw := c * a;\n}";
        let expected =
            "`a` was not renamed where a syntax error hides its meaning: top.vir:4, top.vir:6";
        assert_eq!(warning(&text.replace(';', end)).as_deref(), Some(expected));
    }
}

#[test]
fn other_names_and_other_items_get_no_warning() {
    assert_eq!(
        warning("mod M { incoming $0a : Bit; y := a ? b : b; }\nmod N { y := c ? a : a; }"),
        None
    );
}
