//! What sort of place the cursor is in.
//!
//! The draft has a stand-in name at the cursor, so this is mostly a matter of which node the parser
//! put that name in. Where no name fits, the parser skips it, and [`skipped`] takes over.

mod neighbours;
mod skipped;

use virdant_hir::{ItemKind, semantics::Wanted};
use virdant_syntax::{
    Form,
    SyntaxKind::{self, *},
    SyntaxNode,
    ast::{self, AstNode},
};

use self::neighbours::{follows_a_driver_in_a_one_line_block, is_at_a_start, previous_token};
use crate::draft::Draft;

pub(super) enum Place {
    /// The start of an item, after these keywords.
    Item { modifiers: Vec<SyntaxKind> },
    /// The start of a statement.
    Statement { block: SyntaxNode },
    /// A segment of a path.
    Path { path: ast::Path, role: PathRole },
    /// Before the parentheses of a call.
    Callee { call: SyntaxNode },
    /// After `->`.
    Member(ast::Member),
    /// After the `#` or `@` of an expression or a pattern.
    Constructor(SyntaxNode),
    /// A whole pattern, or an argument in one.
    Pattern(SyntaxNode),
    /// The start of an arm of this choice.
    Arm(SyntaxNode),
    /// After a guard or a pattern, in this choice.
    ArmBody(SyntaxNode),
    /// Before the `=` of a field.
    FieldName(ast::StructLiteral),
    /// The name of an item, or the package before it.
    ItemName { name: ast::ItemRef, wanted: Wanted },
    /// In the brackets of a type, where a lone name may be a type or a number.
    TypeArgument { name: ast::ItemRef, list: SyntaxNode },
    /// In a sum of numbers and `Nat` parameters.
    Width,
    /// Right after the `[` that follows a value.
    Index,
    /// After `import`.
    Import,
    /// After an `@`. `targets` is the sort of declaration that follows, or the sorts that could.
    Annotation { targets: &'static [SyntaxKind] },
    /// The name in the declaration of a signal.
    PortName(ast::Component),
    /// The start of a channel in a socket definition.
    Channel,
    /// After this declaration, on its line.
    Clause(SyntaxNode),
    /// Only these keywords fit.
    Words(&'static [&'static str]),
}

/// What a path is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathRole {
    Value,
    /// The target of a driver, or whatever else starts a statement.
    Target,
    /// An end of `:=:`.
    Link,
    /// It follows `tap`, or is an end of `#=#`.
    Line,
    /// It follows `initial`.
    Initial,
    /// A signal that is only named, as after `unused` or `dependson`.
    Mention,
}

/// `None` where there is nothing to offer, as in the name of a new declaration.
pub(super) fn classify(draft: &Draft<'_>) -> Option<Place> {
    let parent = draft.stand_in.parent()?;
    let previous = previous_token(&draft.stand_in).map(|token| token.kind());
    Some(match parent.kind() {
        Path => in_path(draft, ast::Path::cast(parent)?)?,
        ItemRef => in_item_name(draft, ast::ItemRef::cast(parent)?)?,
        BindingPattern => in_pattern(draft, parent)?,
        Error => skipped::classify(draft, &parent)?,
        Member => Place::Member(ast::Member::cast(parent)?),
        Constructor | ConstructorPattern => Place::Constructor(parent),
        FieldInit => Place::FieldName(ast::StructLiteral::cast(parent.parent()?)?),
        Width if previous == Some(LBracket) && parent.parent()?.kind() == Index => Place::Index,
        Width => Place::Width,
        Import => Place::Import,
        Annotation => Place::Annotation { targets: annotation_targets(&parent.parent()?) },
        GenericParam if previous == Some(Colon) => Place::Words(&["Type", "Nat"]),
        Struct | Union | Enum | BuiltinType if previous != Some(TypeKw) => Place::Words(&["type"]),
        Signal => Place::PortName(ast::Component::cast(parent)?),
        _ => return None,
    })
}

fn in_pattern(draft: &Draft<'_>, pattern: SyntaxNode) -> Option<Place> {
    // In edition 2026 an arm starts with a keyword. So a name at its start, such as `ca`, is a
    // half-typed `case` and not a pattern.
    if !draft.allows(Form::ArmWithoutKeyword) {
        let arm = pattern.parent()?;
        if arm.first_token().as_ref() == Some(&draft.stand_in) {
            return Some(Place::Arm(arm.parent()?));
        }
    }
    Some(Place::Pattern(pattern))
}

fn in_path(draft: &Draft<'_>, path: ast::Path) -> Option<Place> {
    // In `memory[address] <= value`, the target is the path together with its index.
    let mut whole = path.syntax().clone();
    if whole.parent()?.kind() == Index && whole.prev_sibling().is_none() {
        whole = whole.parent()?;
    }
    let owner = whole.parent()?;
    let is_first_child = whole.prev_sibling().is_none();
    let is_first_segment = path.first_token().as_ref() == Some(&draft.stand_in);
    let role = match owner.kind() {
        Driver | Depends | Link if is_first_child && is_first_segment => {
            return in_first_word_of_statement(draft, owner.parent()?);
        }
        Driver if is_first_child => PathRole::Target,
        Link if has_token(&owner, HashEqHash) => PathRole::Line,
        Link => PathRole::Link,
        Tap => PathRole::Line,
        Initial if is_first_child => PathRole::Initial,
        Depends | DependsClause | WhereClause | Unused => PathRole::Mention,
        // Only literals may stand in an annotation, or as the value of an enumerant.
        _ if owner.ancestors().any(|node| matches!(node.kind(), Annotation | Variant)) => {
            return None;
        }
        _ => PathRole::Value,
    };
    Some(Place::Path { path, role })
}

/// The parser starts a statement at any name, even in the middle of a line. There the user more
/// likely means to go on with the statement before, as in `reg r : Bit o`.
fn in_first_word_of_statement(draft: &Draft<'_>, block: SyntaxNode) -> Option<Place> {
    // After `if a { ... }`, only an `else` is likely on the same line.
    if skipped::follows_an_if_arm(&draft.stand_in)
        && previous_token(&draft.stand_in).is_some_and(|brace| draft.is_on_cursor_line(&brace))
    {
        return skipped::continuation(draft);
    }
    if is_at_a_start(draft, &draft.stand_in) || follows_a_driver_in_a_one_line_block(draft, &block)
    {
        return Some(Place::Statement { block });
    }
    skipped::continuation(draft)
}

fn in_item_name(draft: &Draft<'_>, name: ast::ItemRef) -> Option<Place> {
    let parent = name.syntax().parent()?;
    let kind = match parent.kind() {
        Type => return in_type(draft, name, parent.parent()?),
        Call if name.package().is_none() => return Some(Place::Callee { call: parent }),
        Call => ItemKind::Function,
        Module => ItemKind::Platform,
        StructLiteral if draft.allows(Form::NamedStructLiteral) => ItemKind::Struct,
        _ => return None,
    };
    Some(Place::ItemName { name, wanted: Wanted::Kind(kind) })
}

/// `name` is that of a `Type` node directly in `owner`. What follows `of` is such a node too.
fn in_type(draft: &Draft<'_>, name: ast::ItemRef, owner: SyntaxNode) -> Option<Place> {
    let has_colon = has_token(&owner, Colon);
    let wanted = match owner.kind() {
        TypeArgs => return Some(Place::TypeArgument { name, list: owner }),
        Instance if has_token(&owner, OfKw) => Wanted::Kind(ItemKind::Module),
        SocketDecl if has_token(&owner, OfKw) => Wanted::Kind(ItemKind::Socket),
        Instance | SocketDecl if has_colon => return None,
        Instance | SocketDecl => return Some(Place::Words(&["of"])),
        Signal | Memory | Field | Channel if !has_colon => return None,
        // This edition has no `value : Type`, so the colon must be the first half of a `::`.
        Ascription if has_colon && !draft.allows(Form::ColonAscription) => return None,
        _ => Wanted::Type,
    };
    Some(Place::ItemName { name, wanted })
}

/// `owner` is the declaration that has the annotation, or the file or block if none follows yet.
fn annotation_targets(owner: &SyntaxNode) -> &'static [SyntaxKind] {
    match owner.kind() {
        SourceFile => &[Module, Platform],
        Module => &[Module],
        Platform => &[Platform],
        Instance => &[Instance],
        Memory => &[Memory],
        Block | Signal if owner.ancestors().any(|node| node.kind() == Platform) => &[Signal],
        Block => &[Instance, Memory],
        _ => &[],
    }
}

fn has_token(node: &SyntaxNode, kind: SyntaxKind) -> bool {
    ast::token(node, kind).is_some()
}
