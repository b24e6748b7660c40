//! Making the small change that a diagnostic itself suggests: "Change `a` to `b`".
//!
//! The checker says what it suggests as a [`Detail`]. The new text is written here.

use virdant_hir::{Code, Detail, Diagnostic, ItemKind};
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
    edit::{self, Editor},
    is_name, parse,
};

use crate::actions::{Action, Source};

pub(super) fn apply(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let range = diagnostic.range;
    let old = &source.text[range];
    let new = match diagnostic.detail.as_deref()? {
        Detail::SimilarName(name) if can_use_name(source, diagnostic, name) => name.to_string(),
        Detail::UncalledMethod if takes_no_argument(source, range)? => format!("{old}()"),
        Detail::WrongSigil { owner: ItemKind::Enum, name } => format!("#{name}"),
        Detail::WrongSigil { name, .. } => format!("@{name}"),
        Detail::PreferIt => "it".to_owned(),
        Detail::DriveSymbol(symbol) => symbol.text().to_owned(),
        Detail::ImportedItem(item) => item.display(source.sema.db, None),
        Detail::CalledField => return without_call(source, range)?.offer(source),
        Detail::SwappedLink => return swapped_link(source, range)?.offer(source),
        Detail::FieldAfterDot => return with_arrows(source, range)?.offer(source),
        Detail::PortAfterArrow { arrows } => {
            return with_dots(source, range, *arrows)?.offer(source);
        }
        _ => return None,
    };
    let title = format!("Change `{old}` to `{new}`");
    let mut editor = Editor::new();
    editor.replace(range, new);
    Some(Action::fix(source, title, editor).preferred())
}

/// The checker suggests by spelling alone. This rules out the names that would be a new error.
fn can_use_name(source: &Source<'_>, diagnostic: &Diagnostic, name: &str) -> bool {
    let Source { sema, file, edition, .. } = *source;
    if diagnostic.code == Code::UnresolvedImport {
        let package = sema.find_package(file, name);
        return is_name(name, edition) && !package.is_some_and(|it| sema.is_imported(file, it));
    }
    if matches!(name, "true" | "false") {
        // A literal cannot be driven, or have a port.
        let path = source.node_around::<ast::Path>(diagnostic.range);
        return path
            .is_some_and(|path| !path.has(SyntaxKind::Dot) && source.typed(&path).is_some());
    }
    true
}

fn takes_no_argument(source: &Source<'_>, method: TextRange) -> Option<bool> {
    let receiver = source.node_around::<ast::Member>(method)?.receiver()?;
    let methods = source.sema.methods(source.file, source.type_of(&receiver)?);
    let (_, signature) = methods.iter().find(|(known, _)| known.name == &source.text[method])?;
    Some(signature.parameter.is_none())
}

/// A change of form in `range`, which may make the text unfit for its place.
struct Rewrite {
    range: TextRange,
    editor: Editor,
}

impl Rewrite {
    fn replace(range: TextRange, text: String) -> Rewrite {
        let mut editor = Editor::new();
        editor.replace_verbatim(range, text);
        Rewrite { range, editor }
    }

    /// `None` if the new form cannot stand in that place. For example, `unused p.x` cannot become
    /// `unused p->x`. The parser is asked, so that its rules are not written a second time.
    fn offer(self, source: &Source<'_>) -> Option<Action> {
        let item = source.item_around(self.range)?.item().range(source.sema.db);
        let new_item = self.editor.copy(item, source.text).ok()?.to_text(source.text);
        let error_count = |text: &str| parse(text, source.edition).errors.len();
        if error_count(&new_item) > error_count(&source.text[item]) {
            return None;
        }
        let old = on_one_line(&source.text[self.range]);
        let new =
            on_one_line(&self.editor.copy(self.range, source.text).ok()?.to_text(source.text));
        Some(Action::fix(source, format!("Change `{old}` to `{new}`"), self.editor).preferred())
    }
}

fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `p->x` for `p->x()`.
fn without_call(source: &Source<'_>, field: TextRange) -> Option<Rewrite> {
    let call: ast::Member = source.node_around(field)?;
    Some(Rewrite::replace(field.cover_offset(call.range().end()), source.text[field].to_owned()))
}

/// `b :=: a` for `a :=: b`.
fn swapped_link(source: &Source<'_>, link: TextRange) -> Option<Rewrite> {
    let mut ends = source.node_around::<ast::Link>(link)?.ends();
    let left = ends.next()?.range();
    let right = ends.next()?.range();
    let mut editor = Editor::new();
    editor.replace_verbatim(left, &source.text[right]);
    editor.replace_verbatim(right, &source.text[left]);
    Some(Rewrite { range: left.cover(right), editor })
}

/// `sub.point->x->low` for `sub.point.x.low`, where `field` is the `x`.
fn with_arrows(source: &Source<'_>, field: TextRange) -> Option<Rewrite> {
    let path: ast::Path = source.node_around(field)?;
    let value = path.segments().take_while(|name| name.text_range() != field).last()?;
    let mut editor = Editor::new();
    for token in edit::all_tokens(path.syntax()) {
        if token.kind() == SyntaxKind::Dot && token.index() > value.index() {
            editor.replace(&token, "->");
        }
    }
    Some(Rewrite { range: path.range(), editor })
}

/// `sub.socket.channel` for `sub->socket->channel`, where `head` is the `sub`.
fn with_dots(source: &Source<'_>, head: TextRange, arrows: usize) -> Option<Rewrite> {
    let path: ast::Path = source.node_around(head)?;
    let mut range = path.range();
    let mut text = source.text[range].to_owned();
    for member in path.syntax().ancestors().skip(1).map_while(ast::Member::cast).take(arrows) {
        range = member.range();
        text = format!("{text}.{}", member.name()?.text());
    }
    Some(Rewrite::replace(range, text))
}
