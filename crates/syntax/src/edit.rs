//! Editing a file through its tree.
//!
//! An [`Editor`] records changes to nodes and tokens, and [`Editor::finish`] turns them into text
//! edits. New syntax comes from [`crate::make`] as a [`Fragment`], which the editor fits to the
//! file's indentation and line endings.
//!
//! # Combining edits
//!
//! Editors for the same text can be merged, so that many fixes are applied at once. A fragment
//! refers to the parts of the file that it reuses, and an edit inside such a part goes wherever
//! the part goes. For example, one fix turns `x->sub(..)` into `x - ..`, and another turns
//! `a->add(b)` into `a + b`. Together they turn `x->sub(a->add(b))` into `x - (a + b)`.
//!
//! - Equal changes count once, so two fixes may add the same import.
//! - Insertions at one place are all made, in the order in which they were recorded.
//! - Anything else that overlaps is a [`Conflict`]: two replacements of one node, or an edit inside
//!   text that another edit discards.
//!
//! The editor knows no names or types. A fix that relies on text which it does not change says so
//! with [`Editor::keep`].

mod fragment;
mod layout;
mod render;
mod splice;
#[cfg(test)]
mod tests;
mod text_edit;

use std::{collections::HashSet, fmt};

pub use fragment::Fragment;
pub use layout::{ends_line, line_break, starts_line};
pub use text_edit::{TextEdit, apply};

use self::render::Renderer;
use crate::{
    SyntaxKind, SyntaxNode, SyntaxToken, TextRange,
    ast::{self, AstNode},
    make::{Expr, Site},
};

/// What an edit applies to: a node, a token, or the range of several neighbours.
pub trait Target {
    fn target_range(self) -> TextRange;
}

impl Target for TextRange {
    fn target_range(self) -> TextRange {
        self
    }
}

impl Target for &SyntaxToken {
    fn target_range(self) -> TextRange {
        self.text_range()
    }
}

impl Target for &SyntaxNode {
    fn target_range(self) -> TextRange {
        self.text_range()
    }
}

impl<N: AstNode> Target for &N {
    fn target_range(self) -> TextRange {
        self.range()
    }
}

/// Two edits cannot both be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The text that one of them would change.
    pub range: TextRange,
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the edit at {:?} conflicts with another edit", self.range)
    }
}

impl std::error::Error for Conflict {}

/// A set of changes to one file. All of them refer to the text before any is made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Editor {
    changes: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Change {
    Replace(TextRange, Fragment),
    ReplaceVerbatim(TextRange, String),
    ReplaceExpr(ExprChange),
    Delete(TextRange),
    Keep(TextRange),
    Attach { anchor: TextRange, side: Side, text: String },
    Insert { anchor: TextRange, position: Position, entries: Vec<Fragment> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct ExprChange {
    /// The expression that is replaced.
    old: TextRange,
    site: Site,
    /// The comments of the old expression that the new one lacks.
    comments: Fragment,
    new: Expr,
    /// Whether a copy of the old expression is put elsewhere.
    is_move: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Side {
    Before,
    After,
}

/// Where whole statements, arms or fields go, relative to an anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Position {
    Beside(Side),
    /// Before the anchor, with an empty line between.
    Above,
    /// The anchor is a pair of braces with no entries yet.
    Inside,
}

impl Editor {
    pub fn new() -> Editor {
        Editor::default()
    }

    /// Replaces the target and everything in it. To keep its comments, use [`Editor::rewrite`].
    pub fn replace(&mut self, target: impl Target, new: impl Into<Fragment>) {
        self.changes.push(Change::Replace(target.target_range(), new.into()));
    }

    /// Replaces the target with text that already has the right indentation and line endings.
    pub fn replace_verbatim(&mut self, target: impl Target, text: impl Into<String>) {
        self.changes.push(Change::ReplaceVerbatim(target.target_range(), text.into()));
    }

    /// Replaces a node with syntax that is built from its parts. Comments that stood between those
    /// parts go in front.
    pub fn rewrite(&mut self, node: &SyntaxNode, new: impl Into<Fragment>) {
        self.replace(node, new.into().with_comments(all_tokens(node)));
    }

    /// Like [`Editor::rewrite`], with the parentheses that the new expression needs in that place.
    pub fn replace_expr(&mut self, old: &SyntaxNode, new: &Expr) {
        let site = Site::of(old, new);
        self.changes.push(Change::ReplaceExpr(ExprChange {
            old: old.text_range(),
            site,
            comments: Fragment::from(new).missing_comments(tokens_at(&site, old)),
            new: new.clone(),
            is_move: false,
        }));
    }

    /// Fills the place of an expression that the caller copies elsewhere, with its comments.
    pub fn replace_moved_expr(&mut self, old: &SyntaxNode, new: &Expr) {
        let site = Site::of(old, new);
        // Those in the parentheses or braces around it are not copied, so they stay here.
        let comments = Fragment::copy(old).missing_comments(tokens_at(&site, old));
        self.changes.push(Change::ReplaceExpr(ExprChange {
            old: old.text_range(),
            site,
            comments,
            new: new.clone(),
            is_move: true,
        }));
    }

    /// Deletes the target, with the spaces or lines that this would leave empty.
    pub fn delete(&mut self, target: impl Target) {
        self.changes.push(Change::Delete(target.target_range()));
    }

    /// Deletes statements, and each `it` block that holds nothing else.
    pub fn delete_statements(&mut self, statements: &[SyntaxNode]) {
        let deleted: HashSet<&SyntaxNode> = statements.iter().collect();
        for statement in statements {
            match statement.parent() {
                Some(block) if is_emptied_it_block(&block, &deleted) => self.delete(&block),
                _ => self.delete(statement),
            }
        }
    }

    /// Changes nothing, but conflicts with any edit that changes or discards the target. For
    /// example, a fix that writes a signal's name keeps its declaration from being renamed.
    pub fn keep(&mut self, target: impl Target) {
        self.changes.push(Change::Keep(target.target_range()));
    }

    /// Puts text directly before the target, such as `pub `.
    pub fn attach_before(&mut self, target: impl Target, text: impl Into<String>) {
        let anchor = target.target_range();
        self.changes.push(Change::Attach { anchor, side: Side::Before, text: text.into() });
    }

    /// Puts text directly after the target, such as `;`.
    pub fn attach_after(&mut self, target: impl Target, text: impl Into<String>) {
        let anchor = target.target_range();
        self.changes.push(Change::Attach { anchor, side: Side::After, text: text.into() });
    }

    /// Inserts statements, arms or fields before the target. Each gets a line of its own if the
    /// target starts a line.
    pub fn insert_before(&mut self, target: impl Target, entries: Vec<Fragment>) {
        self.insert(target.target_range(), Position::Beside(Side::Before), entries);
    }

    /// Inserts statements, arms or fields after the target, and after the comment that ends its
    /// line. Each gets a line of its own if the target has one.
    pub fn insert_after(&mut self, target: impl Target, entries: Vec<Fragment>) {
        self.insert(target.target_range(), Position::Beside(Side::After), entries);
    }

    /// Adds entries at the end of a block, a choice or a struct literal. Returns `None`, and
    /// changes nothing, if the node lacks the braces to hold them.
    #[must_use]
    pub fn append(&mut self, node: &SyntaxNode, entries: Vec<Fragment>) -> Option<()> {
        let open = ast::token(node, SyntaxKind::LBrace)?.text_range();
        if let Some(last) = node.last_child()
            && last.text_range().start() > open.start()
        {
            self.insert_after(&last, entries);
            return Some(());
        }
        let close = node.last_token().filter(|token| token.kind() == SyntaxKind::RBrace)?;
        self.insert(open.cover(close.text_range()), Position::Inside, entries);
        Some(())
    }

    /// Adds an import after those that open the file, or else above the first item and its
    /// comment. Returns `None`, and changes nothing, if the file has neither.
    #[must_use]
    pub fn insert_import(&mut self, root: &SyntaxNode, import: Fragment) -> Option<()> {
        let imports = root.children().take_while(|node| node.kind() == SyntaxKind::Import);
        match imports.last() {
            Some(last) => self.insert_after(&last, vec![import]),
            None => {
                let anchor = with_comments_above(&root.first_child()?);
                self.insert(anchor, Position::Above, vec![import]);
            }
        }
        Some(())
    }

    fn insert(&mut self, anchor: TextRange, position: Position, entries: Vec<Fragment>) {
        self.changes.push(Change::Insert { anchor, position, entries });
    }

    /// Adds the changes of `other`. If they conflict with these, [`Editor::finish`] will say so.
    pub fn extend(&mut self, other: &Editor) {
        self.changes.extend_from_slice(&other.changes);
    }

    /// Adds the changes of `other`, unless they conflict with these. `text` is the file's text.
    pub fn merge(&mut self, other: &Editor, text: &str) -> Result<(), Conflict> {
        let count_before = self.changes.len();
        self.extend(other);
        if let Err(conflict) = self.finish(text) {
            self.changes.truncate(count_before);
            return Err(conflict);
        }
        Ok(())
    }

    /// Whether some change is recorded more than once.
    pub fn has_duplicates(&self) -> bool {
        let distinct: HashSet<&Change> = self.changes.iter().collect();
        distinct.len() < self.changes.len()
    }

    /// The edits to the file's text, in order. They do not overlap, and none starts or ends with a
    /// token that stays the same.
    pub fn finish(&self, text: &str) -> Result<Vec<TextEdit>, Conflict> {
        let splices = splice::lower(&self.changes, text)?;
        let edits = Renderer::new(text, &splices).edits()?;
        Ok(edits.into_iter().filter_map(|edit| edit.minimized(text)).collect())
    }

    /// The file's text after all changes.
    pub fn apply(&self, text: &str) -> Result<String, Conflict> {
        let edits = self.finish(text)?;
        Ok(apply(text, edits.iter().map(TextEdit::parts)))
    }

    /// A copy of the target with this editor's changes, which all lie inside it. The file itself is
    /// not changed, so one node can be copied in several ways.
    ///
    /// Edits that are merged in later cannot reach into a changed copy. They conflict with it if
    /// the original is discarded.
    pub fn copy(&self, target: impl Target, text: &str) -> Result<Fragment, Conflict> {
        let range = target.target_range();
        if self.changes.is_empty() {
            return Ok(Fragment::copy(range));
        }
        let splices = splice::lower(&self.changes, text)?;
        let edited = Renderer::new(text, &splices).whole_copy(range)?;
        let mut sources = vec![range];
        for splice in &splices {
            sources.extend(splice.sources());
        }
        Ok(Fragment::edited(edited, sources))
    }

    /// Whether nothing is to be changed.
    pub fn is_empty(&self) -> bool {
        self.changes.iter().all(|change| matches!(change, Change::Keep(_)))
    }
}

/// The tokens that are overwritten at `site`, which is at or around `old`.
fn tokens_at(site: &Site, old: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let range = site.range;
    let holder = old.ancestors().find(|node| node.text_range().contains_range(range));
    let holder = holder.expect("a site lies in the tree of the expression that it replaces");
    all_tokens(&holder).filter(move |token| range.contains_range(token.text_range()))
}

/// Every token below `node`, with comments and white space.
pub fn all_tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

/// Whether `block` is the `it` block of a declaration, and holds only deleted statements.
fn is_emptied_it_block(block: &SyntaxNode, deleted: &HashSet<&SyntaxNode>) -> bool {
    let is_it_block = block.parent().and_then(ast::Component::cast).is_some();
    is_it_block
        && block.children().all(|child| deleted.contains(&child))
        && !block.children_with_tokens().any(|child| child.kind().is_comment())
}

/// The range of `item` and the comments directly above it. A `//!` comment belongs to the file.
fn with_comments_above(item: &SyntaxNode) -> TextRange {
    let mut range = item.text_range();
    let mut previous = item.prev_sibling_or_token();
    while let Some(token) = previous.and_then(|element| element.into_token()) {
        match token.kind() {
            SyntaxKind::PackageDoc => break,
            SyntaxKind::Whitespace if token.text().matches('\n').count() >= 2 => break,
            SyntaxKind::Whitespace => {}
            _ => range = range.cover(token.text_range()),
        }
        previous = token.prev_sibling_or_token();
    }
    range
}
