//! The widths and types that the source leaves to inference.

use virdant_hir::{
    Db, File, Semantics, Symbol, Ty,
    semantics::{CheckedItem, ComponentKind},
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize, WalkEvent,
    ast::{self, AstNode, Declared},
    literal::Number,
};

use crate::printer::Printer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    /// After a number that states no width.
    LiteralWidth,
    /// After `zext`, `sext` or `trunc`.
    ExtensionWidth,
    /// After a name that a pattern or a `let` binds.
    BindingType,
    /// After an instance's port that is driven.
    PortType,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub kind: HintKind,
    /// A suffix such as `w8`, or `: T`.
    pub label: String,
}

/// The hints in `range`, in order.
pub fn inlay_hints(db: &dyn Db, file: File, range: TextRange) -> Vec<Hint> {
    let sema = Semantics::new(db);
    let mut hints = Vec::new();
    for item in sema.items_touching(file, range) {
        let Some(item_node) = sema.item_syntax(item) else { continue };
        let hinter = Hinter { printer: Printer { sema, file }, checked: sema.checked(item) };
        let mut walk = item_node.syntax().preorder();
        while let Some(event) = walk.next() {
            let WalkEvent::Enter(node) = event else { continue };
            if node.text_range().intersect(range).is_some() {
                hints.extend(hinter.hint(node));
            } else {
                walk.skip_subtree();
            }
        }
    }
    hints.retain(|hint| range.contains_inclusive(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    hints
}

/// Makes the hints of one item.
struct Hinter<'db> {
    printer: Printer<'db>,
    checked: CheckedItem<'db>,
}

impl Hinter<'_> {
    fn hint(&self, node: SyntaxNode) -> Option<Hint> {
        match node.kind() {
            SyntaxKind::Literal | SyntaxKind::LiteralPattern => self.literal(&node),
            SyntaxKind::Call => self.extension(&ast::Call::cast(node)?),
            SyntaxKind::BindingPattern => self.binding(&ast::BindingPattern::cast(node)?.name()?),
            SyntaxKind::LetBinding => {
                let binding = ast::LetBinding::cast(node)?;
                if binding.ty().is_some() {
                    return None;
                }
                self.binding(&binding.name()?)
            }
            SyntaxKind::Driver => {
                let target = ast::Driver::cast(node)?.target()?;
                self.port(&target.syntax().last_token()?)
            }
            _ => None,
        }
    }

    fn literal(&self, node: &SyntaxNode) -> Option<Hint> {
        let token = node.first_token()?;
        if token.kind() != SyntaxKind::Number || Number::parse(token.text())?.width.is_some() {
            return None;
        }
        let ty = self.unstated_type(node)?;
        let Ty::Word(width) = ty else { return None };
        let offset = node.text_range().end();
        let kind = HintKind::LiteralWidth;
        match width.constant() {
            Some(bits) => Some(Hint { offset, kind, label: format!("w{bits}") }),
            None => self.type_hint(kind, offset, ty),
        }
    }

    fn extension(&self, call: &ast::Call) -> Option<Hint> {
        let callee = self.checked.occurrence_of(&call.callee()?.name()?)?;
        if !matches!(callee.symbol, Symbol::Function(function) if function.resizes()) {
            return None;
        }
        let ty = self.unstated_type(call.syntax())?;
        self.type_hint(HintKind::ExtensionWidth, call.range().end(), ty)
    }

    fn binding(&self, name: &SyntaxToken) -> Option<Hint> {
        if name.text() == "_" {
            return None;
        }
        let binding = self.checked.occurrence_of(name)?;
        self.type_hint(HintKind::BindingType, binding.range.end(), binding.ty)
    }

    fn port(&self, name: &SyntaxToken) -> Option<Hint> {
        let port = self.checked.occurrence_of(name)?;
        if port.signal()?.component().kind() != ComponentKind::Instance {
            return None;
        }
        self.type_hint(HintKind::PortType, port.range.end(), port.ty)
    }

    /// An expression's type, unless an ascription states it.
    fn unstated_type(&self, node: &SyntaxNode) -> Option<&Ty> {
        let parent = node.ancestors().skip(1).find(|above| above.kind() != SyntaxKind::Paren)?;
        if parent.kind() == SyntaxKind::Ascription {
            return None;
        }
        self.checked.type_of(node)
    }

    /// `: T`
    fn type_hint(&self, kind: HintKind, offset: TextSize, ty: &Ty) -> Option<Hint> {
        if ty.is_unknown() {
            return None;
        }
        Some(Hint { offset, kind, label: format!(": {}", self.printer.ty(ty)) })
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};
    use virdant_hir::Location;

    use super::*;
    use crate::fixture::Fixture;

    /// Shows the text from the selection on, with the selection's hints.
    fn check(text: &str, expected: Expect) {
        let mut fixture = Fixture::new(text);
        let Location { file, range } = fixture.selection();
        let hints = inlay_hints(&fixture.db, file, range);
        fixture.mark(file, hints.into_iter().map(|hint| (hint.offset, hint.label)));
        expected.assert_eq(fixture.text()[range.start().into()..].trim());
    }

    #[test]
    fn hints_show_only_what_is_inferred() {
        check(
            "
mod Leaf[n : Nat] { incoming a : Word[n + 1] }
mod Top[n : Nat] {
    incoming v : Valid[Word[4]]
    wire w : Word[8]
    wire any : Word[n]
    mod leaf of Leaf[7]
    w := 9
$0
    w := w + 1 + 2w8 + (3 : Word[8])
    any := 0
    leaf.a := match v {
        case @Valid(0) => trunc(word(w, w))
        case @Valid(low) => zext(low)
        case _ => let one = w[0], two : Bit = one => sext(two) : Word[8]
    }
    missing := 4
$0
    w := 5
}
",
            expect![[r#"
                w := w + 1«w8» + 2w8 + (3 : Word[8])
                    any := 0«: Word[n]»
                    leaf.a«: Word[8]» := match v {
                        case @Valid(0«w4») => trunc(word(w, w))«: Word[8]»
                        case @Valid(low«: Word[4]») => zext(low)«: Word[8]»
                        case _ => let one«: Bit» = w[0], two : Bit = one => sext(two) : Word[8]
                    }
                    missing := 4

                    w := 5
                }"#]],
        );
    }

    #[test]
    fn edition_2024() {
        check(
            "ext mod Leaf { incoming a : Word[8]; }\n$0mod Top { mod leaf of Leaf; leaf.a := 2[Word[8]]->add(1)->add(zext(3w2)); }$0",
            expect![
                "mod Top { mod leaf of Leaf; leaf.a«: Word[8]» := 2[Word[8]]->add(1«w8»)->add(zext(3w2)«: Word[8]»); }"
            ],
        );
    }
}
