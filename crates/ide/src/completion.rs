//! Completion. [`place`] says what sort of place the cursor is in, and the other modules offer what fits there.

mod constructors;
mod instances;
mod items;
mod keywords;
mod offer;
mod place;
#[cfg(test)]
mod tests;
mod values;

use std::cell::OnceCell;

use virdant_hir::{Db, Rules, dialect};
use virdant_syntax::TextRange;

use self::{offer::Offer, place::Place};
use crate::{Edit, Markup, Position, actions::Source, draft::Draft, hover::Printer};

/// A longer list is cut down to what fits the word so far. Editors slow down on long lists; the number is a guess.
const MAX_ITEMS: usize = 1_000;

#[derive(Debug)]
pub struct Completions {
    /// The text that each item replaces. It holds the cursor.
    pub range: TextRange,
    /// The likeliest come first.
    pub items: Vec<Completion>,
    /// More letters may bring other items.
    pub is_partial: bool,
}

#[derive(Debug)]
pub struct Completion {
    pub label: String,
    /// What the typed word is compared with.
    pub filter: String,
    pub kind: CompletionKind,
    /// A declaration or a signature.
    pub detail: Option<String>,
    /// The type of the value.
    pub ty: Option<String>,
    pub docs: Markup,
    /// Plain text to insert. Its later lines have their full indentation.
    pub text: String,
    /// The same with tab stops. Its later lines are indented from the first, with tabs.
    pub snippet: Option<String>,
    /// An `import` that the item needs.
    pub import: Option<Edit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Signal,
    Port,
    Binding,
    Instance,
    Socket,
    Field,
    Variant,
    Method,
    Function,
    Module,
    Struct,
    Enum,
    Type,
    Generic,
    Package,
    Annotation,
    Keyword,
    Snippet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// The user asked.
    Request,
    /// The editor asked because of the character before the cursor, which may be part of an operator.
    Character,
}

pub fn completions(db: &dyn Db, position: Position, trigger: Trigger) -> Option<Completions> {
    if let Some(parameters) = crate::verilog::completion::parameters(db, position) {
        return Some(parameters);
    }
    let draft = Draft::new(db, position)?;
    let text = position.file.text(db);
    let (before, after) = (&text[..draft.word.start().into()], &text[draft.word.end().into()..]);
    let typed = &text[TextRange::new(draft.word.start(), position.offset)];
    let follows_sign = before.ends_with(['.', '>', ':', '#', '@']);
    let is_operator = before.ends_with('>') && !before.ends_with("->") || before.ends_with("..");
    let is_operator = is_operator
        || [":=:", "#=#", "+.", "-.", "\""].iter().any(|operator| before.ends_with(operator));
    if typed.starts_with(|c: char| c.is_ascii_digit())
        || (trigger == Trigger::Character && typed.is_empty() && is_operator)
    {
        return None;
    }
    let mut completer = Completer {
        db,
        draft: &draft,
        printer: Printer { db, viewer: position.file },
        rules: dialect(db, position.file).rules(),
        source: Source::new(db, position.file),
        line_before: before.rsplit(['\n', '\r']).next().unwrap_or_default(),
        line_after: after.split(['\n', '\r']).next().unwrap_or_default(),
        wiring: OnceCell::new(),
        offers: Vec::new(),
    };
    completer.offer_for(place::of(&draft)?);
    // A word that only starts at the cursor stays, unless it is joined to the sign before it.
    let range = if typed.is_empty() && !follows_sign {
        TextRange::empty(position.offset)
    } else {
        draft.word
    };
    completer.finish(range, typed)
}

struct Completer<'a> {
    db: &'a dyn Db,
    draft: &'a Draft<'a>,
    printer: Printer<'a>,
    rules: &'static Rules,
    source: Source<'a>,
    /// The cursor's line, on each side of the word.
    line_before: &'a str,
    line_after: &'a str,
    wiring: OnceCell<instances::Wiring<'a>>,
    offers: Vec<Offer>,
}

impl Completer<'_> {
    fn offer_for(&mut self, place: Place) {
        match place {
            Place::Item { modifiers } => self.item_keywords(&modifiers),
            Place::Statement { block } => self.statement(&block),
            Place::Path { path, role } => self.path(&path, role),
            Place::Callee { call } => self.callee(&call),
            Place::Member(member) => self.fields_and_methods(&member),
            Place::Constructor(node) => self.constructor(&node),
            Place::Pattern(node) => self.pattern(&node),
            Place::Arm(choice) => self.arm(&choice),
            Place::ArmBody(choice) => self.choice_keywords(keywords::is_statement(&choice)),
            Place::FieldName(literal) => self.missing_fields(&literal),
            Place::ItemName { name, wanted } => self.item_names(&name, wanted),
            Place::TypeArgument { name, list } => self.type_argument(&name, &list),
            Place::Width { may_be_dynamic } => self.width(may_be_dynamic),
            Place::Import => self.imports(),
            Place::Annotation { target } => self.annotations(target),
            Place::PortName(signal) => self.port_name(&signal),
            Place::Channel => self.channel_keywords(),
            Place::Clause(declaration) => self.clauses(&declaration),
            Place::Words(words) => words.iter().for_each(|word| self.keyword(word, "")),
        }
    }

    fn finish(mut self, range: TextRange, typed: &str) -> Option<Completions> {
        let mut offers = std::mem::take(&mut self.offers);
        let is_partial = offers.len() > MAX_ITEMS;
        if is_partial {
            offers.retain(|offer| is_abbreviation(typed, &offer.filter));
            offers.sort_by_key(|offer| (!offer.filter.starts_with(typed), offer.rank));
            offers.truncate(MAX_ITEMS);
        }
        offers.sort_by_key(|offer| offer.rank);
        let items: Vec<Completion> =
            offers.into_iter().map(|offer| self.spell_out(offer)).collect();
        (is_partial || !items.is_empty()).then_some(Completions { range, items, is_partial })
    }
}

/// Whether the letters of `typed` come in `name` in that order, in either case.
fn is_abbreviation(typed: &str, name: &str) -> bool {
    let mut rest = name.bytes();
    typed.bytes().all(|letter| rest.any(|other| other.eq_ignore_ascii_case(&letter)))
}
