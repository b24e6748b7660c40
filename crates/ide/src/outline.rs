//! What a file declares, and finding a declaration in the workspace by a few of its letters.

use virdant_hir::{Db, File, ItemKind, Name, Semantics, semantics::declares_port};
use virdant_syntax::{
    NodeOrToken, SyntaxKind, SyntaxNode, SyntaxToken, TextRange,
    ast::{self, AstNode, Declared},
    edit::all_tokens,
};

use crate::text::{collapse_spaces, is_abbreviation};

/// Editors filter and sort again as the user types, so more would only cost time.
const MAX_MATCHES: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Item(ItemKind),
    Port,
    /// A register, wire or `net`.
    Signal,
    Memory,
    Instance,
    Socket,
    Channel,
    Field,
    Variant,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Entry {
    /// Never empty.
    pub name: Name,
    pub kind: Kind,
    /// The declaration without its name, such as `reg : Word[8] on clock`.
    pub detail: String,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<Entry>,
}

/// The file's items, each with its members.
///
/// The database keeps the result, so that each keystroke of a search does not walk every tree.
#[salsa::tracked(returns(deref))]
pub fn outline(db: &dyn Db, file: File) -> Vec<Entry> {
    let sema = Semantics::new(db);
    let nodes = sema.root(file).children().filter_map(ast::Item::cast);
    let mut entries = Vec::new();
    for (node, item) in nodes.zip(sema.items(file)) {
        let kind = item.kind(db);
        if let Some(entry) = entry(&node, Kind::Item(kind)) {
            entries.push(Entry { children: members(&node, kind), ..entry });
        }
    }
    entries
}

fn members(item: &ast::Item, kind: ItemKind) -> Vec<Entry> {
    let mut entries = Vec::new();
    if let Some(block) = item.block() {
        let components = block.syntax().children().filter_map(ast::Component::cast);
        entries.extend(components.filter_map(|node| entry(&node, component_kind(&node))));
    }
    // A function's parameters are fields too, but its detail shows them already.
    if kind == ItemKind::Struct {
        entries.extend(item.fields().filter_map(|node| entry(&node, Kind::Field)));
    }
    entries.extend(item.variants().filter_map(|node| entry(&node, Kind::Variant)));
    entries.extend(item.channels().filter_map(|node| entry(&node, Kind::Channel)));
    entries
}

fn component_kind(node: &ast::Component) -> Kind {
    match node.syntax().kind() {
        SyntaxKind::Instance => Kind::Instance,
        SyntaxKind::Memory => Kind::Memory,
        SyntaxKind::SocketDecl => Kind::Socket,
        _ if declares_port(node) => Kind::Port,
        _ => Kind::Signal,
    }
}

/// `None` while the declaration has no name.
fn entry(node: &impl Declared, kind: Kind) -> Option<Entry> {
    let name = node.name()?;
    Some(Entry {
        name: name.text().into(),
        kind,
        detail: detail(node.syntax(), name.text_range()),
        range: node.range(),
        name_range: name.text_range(),
        children: Vec::new(),
    })
}

/// The declaration up to its braces, on one line and without its name.
fn detail(declaration: &SyntaxNode, name: TextRange) -> String {
    use SyntaxKind::*;
    fn visible_text(token: &SyntaxToken) -> &str {
        if token.kind().is_trivia() { " " } else { token.text() }
    }
    let mut text = String::new();
    for part in declaration.children_with_tokens() {
        if matches!(part.kind(), Block | MemberList | LBrace) {
            break;
        }
        if part.text_range() == name || matches!(part.kind(), Annotation | Semicolon) {
            continue;
        }
        match part {
            NodeOrToken::Token(token) => text += visible_text(&token),
            NodeOrToken::Node(node) => {
                for token in all_tokens(&node) {
                    text += visible_text(&token);
                }
            }
        }
    }
    // A field has no keyword, so nothing would stand before its colon.
    collapse_spaces(&text).trim_start_matches(": ").to_owned()
}

/// An entry, with where it is.
pub struct Match<'db> {
    pub file: File,
    /// The item that holds a member.
    pub owner: Option<&'db Entry>,
    pub entry: &'db Entry,
}

/// Each item of `file`, followed by its members.
pub fn flattened(db: &dyn Db, file: File) -> impl Iterator<Item = Match<'_>> {
    outline(db, file).iter().flat_map(move |item| {
        let members =
            item.children.iter().map(move |entry| Match { file, owner: Some(item), entry });
        std::iter::once(Match { file, owner: None, entry: item }).chain(members)
    })
}

/// The declarations whose names hold the letters of `query` in order. The closest come first, and
/// among those, items before members. An empty query lists the items.
pub fn search<'db>(db: &'db dyn Db, files: &[File], query: &str) -> Vec<Match<'db>> {
    let query = query.trim().to_ascii_lowercase();
    let mut hits = Vec::new();
    for candidate in files.iter().flat_map(|&file| flattened(db, file)) {
        if query.is_empty() && candidate.owner.is_some() {
            continue;
        }
        if let Some(closeness) = Closeness::of(&candidate.entry.name, &query) {
            hits.push((closeness, candidate));
        }
    }
    hits.sort_by_key(|(closeness, hit)| (*closeness, hit.owner.is_some()));
    hits.into_iter().take(MAX_MATCHES).map(|(_, hit)| hit).collect()
}

/// How much of a name a query is, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Whole,
    Prefix,
    Part,
    ScatteredLetters,
}

impl Closeness {
    /// `query` is in lower case.
    fn of(name: &str, query: &str) -> Option<Closeness> {
        if !is_abbreviation(query, name) {
            return None;
        }
        let name = name.to_ascii_lowercase();
        Some(if name == query {
            Closeness::Whole
        } else if name.starts_with(query) {
            Closeness::Prefix
        } else if name.contains(query) {
            Closeness::Part
        } else {
            Closeness::ScatteredLetters
        })
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::fixture::Fixture;

    const DESIGN: &str = "
//> Docs.
pub mod Fifo[T : Type] {
    incoming clock : Clock
    @keep
    reg count : Word[8] on clock { it <= it + 1 }
    memory words[16] : Word[8]
    server socket input of Pipe[T]
    mod sync of Sync
    wire : Bit
}
enum type FrameInfo { Idle = 0w1  Busy = 1 }
socket Bus { cosi info : Bit }
//- old.vir
struct type Info { first : Bit; }
union type Maybe { Some(value : Bit); }
fn flip(bit : Bit) -> Bit { bit->not() }
";

    #[test]
    fn outlines_both_editions() {
        let Fixture { db, files, .. } = Fixture::new(DESIGN);
        let mut shown = String::new();
        for Match { owner, entry, .. } in files.iter().flat_map(|&file| flattened(&db, file)) {
            assert!(owner.unwrap_or(entry).range.contains_range(entry.name_range));
            let indent = if owner.is_some() { "  " } else { "" };
            shown += &format!("{indent}{} {:?} `{}`\n", entry.name, entry.kind, entry.detail);
        }
        expect![[r#"
            Fifo Item(Module) `pub mod [T : Type]`
              clock Port `incoming : Clock`
              count Signal `reg : Word[8] on clock`
              words Memory `memory [16] : Word[8]`
              input Socket `server socket of Pipe[T]`
              sync Instance `mod of Sync`
            FrameInfo Item(Enum) `enum type`
              Idle Variant `= 0w1`
              Busy Variant `= 1`
            Bus Item(Socket) `socket`
              info Channel `cosi : Bit`
            Info Item(Struct) `struct type`
              first Field `Bit`
            Maybe Item(Union) `union type`
              Some Variant `(value : Bit)`
            flip Item(Function) `fn (bit : Bit) -> Bit`
        "#]]
        .assert_eq(&shown);
    }

    #[test]
    fn search_puts_the_closest_first() {
        let Fixture { db, files, .. } = Fixture::new(DESIGN);
        let names = |query| {
            Vec::from_iter(search(&db, &files, query).iter().map(|hit| hit.entry.name.as_str()))
        };
        assert_eq!(names("info"), ["Info", "info", "FrameInfo"]);
        assert_eq!(names("fi"), ["Fifo", "first", "FrameInfo", "flip"]);
        assert_eq!(names(""), ["Fifo", "FrameInfo", "Bus", "Info", "Maybe", "flip"]);
        assert_eq!(names("é"), [""; 0]);
    }
}
