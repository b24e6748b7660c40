//! What a file declares, and finding a declaration in the workspace by a few of its letters.

use virdant_hir::{Db, File, ItemKind, Name, items};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, TextRange,
    ast::{self, AstNode, Declared},
};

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

/// It needs only the syntax, and is kept so that each keystroke of a search does not walk every tree.
#[salsa::tracked(returns(deref))]
pub fn outline(db: &dyn Db, file: File) -> Vec<Entry> {
    let nodes = virdant_hir::parse(db, file).root().children().filter_map(ast::Item::cast);
    let item = |(node, item): (ast::Item, &virdant_hir::Item)| {
        let kind = item.kind(db);
        Some(Entry { children: members(&node, kind), ..entry(&node, Kind::Item(kind))? })
    };
    nodes.zip(items(db, file)).filter_map(item).collect()
}

fn members(item: &ast::Item, kind: ItemKind) -> Vec<Entry> {
    let components = item
        .block()
        .into_iter()
        .flat_map(|block| block.syntax().children())
        .filter_map(ast::Component::cast);
    let fields = item.fields().filter(|_| kind == ItemKind::Struct);
    (components.map(|node| entry(&node, component_kind(&node))))
        .chain(fields.map(|node| entry(&node, Kind::Field)))
        .chain(item.variants().map(|node| entry(&node, Kind::Variant)))
        .chain(item.channels().map(|node| entry(&node, Kind::Channel)))
        .flatten()
        .collect()
}

fn component_kind(node: &ast::Component) -> Kind {
    use SyntaxKind::*;
    match node.syntax().kind() {
        Instance => Kind::Instance,
        Memory => Kind::Memory,
        SocketDecl => Kind::Socket,
        _ if [IncomingKw, OutgoingKw, ImplicitKw, BusKw].into_iter().any(|word| node.has(word)) => {
            Kind::Port
        }
        _ => Kind::Signal,
    }
}

fn entry(node: &impl Declared, kind: Kind) -> Option<Entry> {
    let name = node.name()?;
    let (range, name_range) = (node.range(), name.text_range());
    let detail = detail(node.syntax(), name_range);
    Some(Entry { name: name.text().into(), kind, detail, range, name_range, children: Vec::new() })
}

fn detail(node: &SyntaxNode, name: TextRange) -> String {
    use SyntaxKind::*;
    let head = node
        .children_with_tokens()
        .take_while(|part| !matches!(part.kind(), Block | MemberList | LBrace));
    let mut text = String::new();
    for part in head
        .filter(|part| part.text_range() != name && !matches!(part.kind(), Annotation | Semicolon))
    {
        let tokens: Vec<_> = match part.as_node() {
            Some(inner) => inner.descendants_with_tokens().collect(),
            None => vec![part],
        };
        for token in tokens.iter().filter_map(|token| token.as_token()) {
            text.push_str(if token.kind().is_trivia() { " " } else { token.text() });
        }
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ").trim_start_matches(": ").to_owned()
}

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

/// The declarations whose names hold the letters of `query` in order, the closest first. An empty query lists items.
pub fn search<'db>(db: &'db dyn Db, files: &[File], query: &str) -> Vec<Match<'db>> {
    let query = query.trim().to_ascii_lowercase();
    let all = files.iter().flat_map(|&file| flattened(db, file));
    let wanted = all.filter(|found| found.owner.is_none() || !query.is_empty());
    let mut found: Vec<_> =
        wanted.filter_map(|found| Some((distance(&found.entry.name, &query)?, found))).collect();
    found.sort_by_key(|(distance, found)| (*distance, found.owner.is_some()));
    found.into_iter().take(MAX_MATCHES).map(|(_, found)| found).collect()
}

/// 0 for the name itself, then a prefix, a part, and scattered letters.
fn distance(name: &str, query: &str) -> Option<usize> {
    let mut letters = name.bytes();
    if !query.bytes().all(|wanted| letters.any(|letter| letter.to_ascii_lowercase() == wanted)) {
        return None;
    }
    let name = name.to_ascii_lowercase();
    [name == query, name.starts_with(query), name.contains(query), true]
        .iter()
        .position(|fits| *fits)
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
        let line = |Match { owner, entry, .. }| {
            assert!(owner.unwrap_or(entry).range.contains_range(entry.name_range));
            format!(
                "{}{} {:?} `{}`\n",
                if owner.is_some() { "  " } else { "" },
                entry.name,
                entry.kind,
                entry.detail
            )
        };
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
        .assert_eq(
            &files.iter().flat_map(|&file| flattened(&db, file)).map(line).collect::<String>(),
        );
    }

    #[test]
    fn search_puts_the_closest_first() {
        let Fixture { db, files, .. } = Fixture::new(DESIGN);
        let names = |query| {
            Vec::from_iter(search(&db, &files, query).iter().map(|found| found.entry.name.as_str()))
        };
        assert_eq!(names("info"), ["Info", "info", "FrameInfo"]);
        assert_eq!(names("fi"), ["Fifo", "first", "FrameInfo", "flip"]);
        assert_eq!(names(""), ["Fifo", "FrameInfo", "Bus", "Info", "Maybe", "flip"]);
        assert_eq!(names("é"), [""; 0]);
    }
}
