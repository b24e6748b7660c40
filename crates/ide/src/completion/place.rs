//! What sort of place the cursor is in, from where the parser put the name that stands in for it.

use virdant_hir::{Edition, ItemKind};
use virdant_syntax::{
    SyntaxKind::{self, *},
    SyntaxNode, SyntaxToken,
    ast::{self, AstNode},
};

use crate::draft::Draft;

pub(super) enum Place {
    /// The start of an item, after these keywords.
    Item {
        modifiers: Vec<SyntaxKind>,
    },
    /// The start of a statement.
    Statement {
        block: SyntaxNode,
    },
    Path {
        path: ast::Path,
        role: Role,
    },
    /// Before the parentheses of a call.
    Callee {
        call: SyntaxNode,
    },
    /// After `->`.
    Member(ast::Member),
    /// After the `#` or `@` of an expression or a pattern.
    Constructor(SyntaxNode),
    Pattern(SyntaxNode),
    /// The start of an arm of this choice.
    Arm(SyntaxNode),
    /// After a guard or a pattern, in this choice.
    ArmBody(SyntaxNode),
    FieldName(ast::StructLiteral),
    ItemName {
        name: ast::ItemRef,
        wanted: Wanted,
    },
    TypeArgument {
        name: ast::ItemRef,
        list: SyntaxNode,
    },
    Width {
        may_be_dynamic: bool,
    },
    Import,
    /// With the sort of declaration that follows, or else the sorts that could.
    Annotation {
        target: &'static [SyntaxKind],
    },
    /// The name in the declaration of a signal.
    PortName(SyntaxNode),
    /// The start of a channel in a socket definition.
    Channel,
    /// After this declaration, on its line.
    Clause(SyntaxNode),
    /// Only these keywords fit.
    Words(&'static [&'static str]),
}

/// What a path is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Value,
    /// The target of a driver, or whatever else starts a statement.
    Target,
    /// An end of `:=:`.
    Link,
    /// It follows `tap` or `#=#`.
    Line,
    Initial,
    /// A signal that is only named, as after `unused` or `dependson`.
    Mention,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Type,
    Kind(ItemKind),
}

pub(super) fn of(draft: &Draft<'_>) -> Option<Place> {
    let token = &draft.token;
    let parent = token.parent()?;
    let before = previous(token).map(|before| before.kind());
    Some(match parent.kind() {
        Path => return path(draft, ast::Path::cast(parent)?),
        ItemRef => return item_name(draft, ast::ItemRef::cast(parent)?),
        Error => return unparsed(draft, &parent),
        Member => Place::Member(ast::Member::cast(parent)?),
        Constructor | ConstructorPattern => Place::Constructor(parent),
        // In edition 2026 an arm starts with a keyword.
        BindingPattern
            if draft.edition == Edition::E2026
                && parent.parent()?.first_token().as_ref() == Some(token) =>
        {
            Place::Arm(parent.parent()?.parent()?)
        }
        BindingPattern => Place::Pattern(parent),
        FieldInit => Place::FieldName(ast::StructLiteral::cast(parent.parent()?)?),
        Width => Place::Width {
            may_be_dynamic: before == Some(LBracket) && parent.parent()?.kind() == Index,
        },
        Import => Place::Import,
        Annotation => Place::Annotation { target: annotation_target(&parent.parent()?) },
        GenericParam if before == Some(Colon) => Place::Words(&["Type", "Nat"]),
        Struct | Union | Enum | BuiltinType if before != Some(TypeKw) => Place::Words(&["type"]),
        Signal => Place::PortName(parent),
        _ => return None,
    })
}

/// The token before, without white space and comments.
fn previous(token: &SyntaxToken) -> Option<SyntaxToken> {
    // `prev_token` stops at an empty node, which half-typed code has.
    let root = token.parent_ancestors().last()?;
    let before = |token: &SyntaxToken| {
        let start = token.text_range().start();
        (start > 0.into()).then(|| root.token_at_offset(start).left_biased()).flatten()
    };
    std::iter::successors(before(token), before).find(|token| !token.kind().is_trivia())
}

/// Whether a statement, an arm or an item would be written at this token of the cursor's line.
fn is_at_a_start(draft: &Draft<'_>, token: &SyntaxToken) -> bool {
    let Some(before) = previous(token) else { return true };
    let owner = before.parent_ancestors().find(|node| node.kind() != Block);
    !draft.is_on_its_line(&before)
        || match before.kind() {
            LBrace | Semicolon => true,
            // A `where` may follow the block of a socket.
            RBrace => owner.is_none_or(|owner| owner.kind() != SocketDecl),
            // An annotation that lacks its declaration is not parsed.
            RParen => {
                let first = owner
                    .filter(|owner| owner.kind() == Error)
                    .and_then(|error| error.first_token());
                first.is_some_and(|first| {
                    first.kind() == At || previous(&first).is_some_and(|sign| sign.kind() == At)
                })
            }
            _ => false,
        }
}

/// Whether the cursor follows another statement in a block that is written on one line.
fn goes_on_in_line(draft: &Draft<'_>, block: &SyntaxNode) -> bool {
    let token = &draft.token;
    let follows_driver = previous(token).is_some_and(|before| {
        before.text_range().end() < token.text_range().start()
            && before.parent_ancestors().any(|node| node.kind() == Driver)
    });
    follows_driver && block.first_token().is_some_and(|brace| draft.is_on_its_line(&brace))
}

fn annotation_target(owner: &SyntaxNode) -> &'static [SyntaxKind] {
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

fn path(draft: &Draft<'_>, path: ast::Path) -> Option<Place> {
    let (token, node) = (&draft.token, path.syntax());
    let whole =
        node.parent().filter(|parent| parent.kind() == Index && node.prev_sibling().is_none());
    let whole = whole.as_ref().unwrap_or(node);
    let owner = whole.parent()?;
    let is_first = whole.prev_sibling().is_none();
    let role = match owner.kind() {
        Driver | Depends | Link if is_first && path.first_token().as_ref() == Some(token) => {
            let block = owner.parent()?;
            let is_start = is_at_a_start(draft, token) || goes_on_in_line(draft, &block);
            return if is_start { Some(Place::Statement { block }) } else { continuation(draft) };
        }
        Driver if is_first => Role::Target,
        Link if ast::Link::cast(owner.clone())?.has(HashEqHash) => Role::Line,
        Link => Role::Link,
        Tap => Role::Line,
        Initial if is_first => Role::Initial,
        Depends | DependsClause | WhereClause | Unused => Role::Mention,
        _ if owner.ancestors().any(|node| matches!(node.kind(), Annotation | Variant)) => {
            return None;
        }
        _ => Role::Value,
    };
    Some(Place::Path { path, role })
}

fn item_name(draft: &Draft<'_>, name: ast::ItemRef) -> Option<Place> {
    let parent = name.syntax().parent()?;
    let wanted = match parent.kind() {
        Module => Wanted::Kind(ItemKind::Platform),
        StructLiteral if draft.edition == Edition::E2024 => Wanted::Kind(ItemKind::Struct),
        Call if name.package().is_none() => return Some(Place::Callee { call: parent }),
        Call => Wanted::Kind(ItemKind::Function),
        Type => {
            let owner = parent.parent()?;
            let has = |kind| ast::tokens(&owner).any(|token| token.kind() == kind);
            match owner.kind() {
                TypeArgs => return Some(Place::TypeArgument { name, list: owner }),
                Instance | SocketDecl if !has(OfKw) => {
                    return (!has(Colon)).then_some(Place::Words(&["of"]));
                }
                Instance => Wanted::Kind(ItemKind::Module),
                SocketDecl => Wanted::Kind(ItemKind::Socket),
                Signal | Memory | Field | Channel if !has(Colon) => return None,
                // It is the first half of a `::`.
                Ascription if has(Colon) && draft.edition == Edition::E2024 => return None,
                _ => Wanted::Type,
            }
        }
        _ => return None,
    };
    Some(Place::ItemName { name, wanted })
}

/// The name fits no rule, so a keyword is due, or nothing.
fn unparsed(draft: &Draft<'_>, error: &SyntaxNode) -> Option<Place> {
    let token = &draft.token;
    let container = error.parent()?;
    if let Some(at) = previous(token).filter(|before| before.kind() == At) {
        let is_annotation = draft.edition == Edition::E2026 && is_at_a_start(draft, &at);
        return is_annotation.then(|| Place::Annotation { target: annotation_target(&container) });
    }
    // In an expression, `if {` is a choice only once its first arm is there.
    let opener =
        previous(token).filter(|brace| brace.kind() == LBrace).and_then(|brace| previous(&brace));
    if draft.edition == Edition::E2026
        && container.kind() != When
        && opener.is_some_and(|word| word.text() == "if")
    {
        return Some(Place::Words(&["when", "else"]));
    }
    let opened = ast::tokens(error).take_while(|other| other != token).fold(0, |depth, other| {
        match other.kind() {
            LBrace => depth + 1,
            RBrace => 0.max(depth - 1),
            _ => depth,
        }
    });
    match container.kind() {
        _ if opened > 0 => None,
        SourceFile => item_start(draft).or_else(|| continuation(draft)),
        _ if ends_an_if(draft) => continuation(draft),
        When | Match => in_choice(draft, container),
        _ if !is_at_a_start(draft, token) => continuation(draft),
        Block => Some(Place::Statement { block: container }),
        MemberList if container.parent()?.kind() == Socket => Some(Place::Channel),
        _ => None,
    }
}

fn in_choice(draft: &Draft<'_>, choice: SyntaxNode) -> Option<Place> {
    let (token, before) = (&draft.token, previous(&draft.token)?);
    let brace = ast::tokens(&choice).find(|brace| brace.kind() == LBrace)?;
    let arm = before
        .parent_ancestors()
        .find(|node| node.parent().as_ref() == Some(&choice))
        .and_then(ast::Arm::cast);
    match arm {
        _ if token.text_range().start() < brace.text_range().end() => None,
        _ if is_at_a_start(draft, token) => Some(Place::Arm(choice)),
        Some(arm) if arm.body().is_some() => Some(Place::Arm(choice)),
        Some(_)
            if draft.edition == Edition::E2026
                && before.text_range().end() < token.text_range().start() =>
        {
            Some(Place::ArmBody(choice))
        }
        _ => None,
    }
}

fn item_start(draft: &Draft<'_>) -> Option<Place> {
    let (mut first, mut modifiers) = (draft.token.clone(), Vec::new());
    while !is_at_a_start(draft, &first) {
        first = previous(&first)?;
        modifiers.push(match first.text() {
            "pub" => PubKw,
            "ext" => ExtKw,
            "export" => ExportKw,
            _ => return None,
        });
    }
    Some(Place::Item { modifiers })
}

/// Whether the token before is the `}` of an edition 2024 `if` that has no `else` yet.
fn ends_an_if(draft: &Draft<'_>) -> bool {
    let arm = previous(&draft.token)
        .filter(|before| before.kind() == RBrace)
        .and_then(|brace| brace.parent());
    arm.and_then(ast::Arm::cast).is_some_and(|arm| arm.has(IfKw))
}

/// What may go on after the text before, on the same line.
fn continuation(draft: &Draft<'_>) -> Option<Place> {
    let before = previous(&draft.token)?;
    let is_2024 = draft.edition == Edition::E2024;
    if ends_an_if(draft) {
        return Some(Place::Words(&["else"]));
    }
    if before.text_range().end() == draft.token.text_range().start() {
        return None;
    }
    Some(match (before.text(), before.parent()?.kind()) {
        ("else", Arm) if is_2024 => Place::Words(&["if"]),
        ("master" | "slave" | "client" | "server" | "forward" | "reverse", Path | SocketDecl)
            if is_at_a_start(draft, &before) =>
        {
            Place::Words(&["socket"])
        }
        (_, Module) if before.kind() == Ident && !is_2024 => Place::Words(&["for"]),
        (_, Enum) if before.kind() == Ident && is_2024 => Place::Words(&["width"]),
        (_, Path) if before.parent()?.parent()?.kind() == WhereClause => {
            Place::Words(&["dependson"])
        }
        (_, Path)
            if !is_2024
                && before
                    .parent()?
                    .parent()
                    .is_some_and(|it| it.kind() == Driver && ast::tokens(&it).next().is_none()) =>
        {
            Place::Words(&["dependson"])
        }
        ("}", Block) if before.parent()?.parent()?.kind() == SocketDecl => Place::Words(&["where"]),
        _ => {
            let is_declaration = |node: &SyntaxNode| {
                matches!(node.kind(), Signal | Memory | SocketDecl | Channel | Block)
            };
            let declaration = before
                .parent_ancestors()
                .find(is_declaration)
                .filter(|node| node.kind() != Block)?;
            let is_typed = declaration.children().any(|child| child.kind() == Type);
            let is_whole = is_typed && declaration.text_range().end() == before.text_range().end();
            return is_whole.then_some(Place::Clause(declaration));
        }
    })
}
