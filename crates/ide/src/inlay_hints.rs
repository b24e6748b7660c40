//! The widths and types that the source leaves to inference.

use virdant_hir::{
    ComponentKind, Db, File, Index, Item, Occurrence, Symbol, Ty, body, index, items,
};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange, TextSize, WalkEvent,
    ast::{self, AstNode, Declared},
    literal::Number,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    LiteralWidth,
    ExtensionWidth,
    BindingType,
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
    let mut hints = Vec::new();
    for &item in items(db, file).iter().filter(|item| item.range(db).intersect(range).is_some()) {
        let Some(root) = item.node(db) else { continue };
        let (start, finder) = (item.range(db).start(), Finder { db, item, index: index(db, item) });
        let mut walk = root.syntax().preorder();
        while let Some(event) = walk.next() {
            match event {
                WalkEvent::Enter(node)
                    if (node.text_range() + start).intersect(range).is_none() =>
                {
                    walk.skip_subtree()
                }
                WalkEvent::Enter(node) => hints.extend(
                    finder.hint(node).map(|hint| Hint { offset: hint.offset + start, ..hint }),
                ),
                WalkEvent::Leave(_) => {}
            }
        }
    }
    hints.retain(|hint| range.contains_inclusive(hint.offset));
    hints.sort_by_key(|hint| hint.offset);
    hints
}

struct Finder<'db> {
    db: &'db dyn Db,
    item: Item,
    index: &'db Index,
}

impl Finder<'_> {
    fn hint(&self, node: SyntaxNode) -> Option<Hint> {
        match node.kind() {
            SyntaxKind::Literal | SyntaxKind::LiteralPattern => self.literal(&node),
            SyntaxKind::Call => self.extension(&ast::Call::cast(node)?),
            SyntaxKind::BindingPattern => self.binding(&ast::BindingPattern::cast(node)?.name()?),
            SyntaxKind::LetBinding => {
                self.binding(&ast::LetBinding::cast(node).filter(|it| it.ty().is_none())?.name()?)
            }
            SyntaxKind::Driver => {
                self.port(&ast::Driver::cast(node)?.target()?.syntax().last_token()?)
            }
            _ => None,
        }
    }

    fn annotation(&self, kind: HintKind, offset: TextSize, ty: &Ty) -> Option<Hint> {
        let label = format!(": {}", ty.display(self.db, Some(self.item.file(self.db))));
        (!ty.is_unknown()).then_some(Hint { offset, kind, label })
    }

    fn occurrence(&self, token: &SyntaxToken) -> Option<&Occurrence> {
        self.index
            .occurrence_at(token.text_range().start())
            .filter(|found| found.range == token.text_range())
    }

    /// An expression's type, unless an ascription states it.
    fn unstated_type(&self, node: &SyntaxNode) -> Option<&Ty> {
        let around = node.ancestors().skip(1).find(|above| above.kind() != SyntaxKind::Paren)?;
        (around.kind() != SyntaxKind::Ascription)
            .then_some(&self.index.typed(node.text_range())?.ty)
    }

    fn literal(&self, node: &SyntaxNode) -> Option<Hint> {
        let token = node.first_token().filter(|token| token.kind() == SyntaxKind::Number)?;
        Number::parse(token.text()).filter(|number| number.width.is_none())?;
        let (ty, offset, kind) =
            (self.unstated_type(node)?, node.text_range().end(), HintKind::LiteralWidth);
        let Ty::Word(width) = ty else { return None };
        match width.constant() {
            Some(width) => Some(Hint { offset, kind, label: format!("w{width}") }),
            None => self.annotation(kind, offset, ty),
        }
    }

    fn extension(&self, call: &ast::Call) -> Option<Hint> {
        let Symbol::Function(function) = self.occurrence(&call.callee()?.name()?)?.symbol else {
            return None;
        };
        let ty = self
            .unstated_type(call.syntax())
            .filter(|_| matches!(function.name, "zext" | "sext" | "trunc"))?;
        self.annotation(HintKind::ExtensionWidth, call.range().end(), ty)
    }

    fn binding(&self, name: &SyntaxToken) -> Option<Hint> {
        let found = self.occurrence(name).filter(|_| name.text() != "_")?;
        self.annotation(HintKind::BindingType, found.range.end(), &found.ty)
    }

    fn port(&self, name: &SyntaxToken) -> Option<Hint> {
        let (found, body) = (self.occurrence(name)?, body(self.db, self.item));
        let ComponentKind::Instance { .. } = body[body[found.signal?].component].kind else {
            return None;
        };
        self.annotation(HintKind::PortType, found.range.end(), &found.ty)
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use super::*;
    use crate::{Edit, fixture::Fixture};

    /// Shows the text from the selection on, with the selection's hints.
    fn check(text: &str, expected: Expect) {
        let mut fixture = Fixture::new(text);
        let (file, range) = (fixture.selection().file, fixture.selection().range);
        let mark = |hint: &Hint| Edit {
            file,
            range: TextRange::empty(hint.offset),
            text: format!("«{}»", hint.label),
        };
        fixture.apply(&inlay_hints(&fixture.db, file, range).iter().map(mark).collect::<Vec<_>>());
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
