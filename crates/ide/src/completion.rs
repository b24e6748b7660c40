//! Completion.
//!
//! A [`Draft`] of the item gets a name where the cursor is. From where the parser put that name,
//! [`place`] tells what sort of place it is. The other modules then make an [`Offer`] of each thing
//! that fits there, and the best offers become [`Completion`]s.

mod constructors;
mod instances;
mod items;
mod keywords;
mod offer;
mod paths;
mod place;
#[cfg(test)]
mod tests;
mod values;

use std::cell::OnceCell;

use virdant_hir::{Db, ItemKind, Semantics, semantics::CheckedItem};
use virdant_syntax::{Form, TextRange, make::Make};

use self::{instances::Wiring, offer::Offer, place::Place};
use crate::{
    Edit, Markup, Position,
    actions::make_for,
    draft::Draft,
    printer::Printer,
    text::{first_line, is_abbreviation, last_line},
    verilog,
};

/// A longer list is cut down to what fits the word so far, since editors slow down on long lists.
/// The number is a guess.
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
    /// The editor asked because of the last character typed, which may be part of an operator.
    Character,
}

pub fn completions(db: &dyn Db, position: Position, trigger: Trigger) -> Option<Completions> {
    let sema = Semantics::new(db);
    if let Some(parameters) = verilog::completion::parameters(sema, position) {
        return Some(parameters);
    }
    let draft = Draft::new(sema, position)?;
    let text = position.file.text(db);
    let before = &text[..draft.word.start().into()];
    let typed = &text[TextRange::new(draft.word.start(), position.offset)];
    let after = &text[draft.word.end().into()..];
    if typed.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    if trigger == Trigger::Character && typed.is_empty() && ends_in_an_operator(before) {
        return None;
    }

    let mut completer = Completer {
        sema,
        draft: &draft,
        printer: Printer { sema, file: position.file },
        make: make_for(sema, position.file),
        line_before: last_line(before),
        line_after: first_line(after),
        wiring: OnceCell::new(),
        offers: Vec::new(),
    };
    completer.offer_for(place::classify(&draft)?);

    // With the cursor at `|count`, the completion is inserted and `count` stays. But in `a.|count`
    // the word belongs to the sign before it, and is replaced.
    let keeps_word = typed.is_empty() && !before.ends_with(['.', '>', ':', '#', '@']);
    let range = if keeps_word { TextRange::empty(position.offset) } else { draft.word };
    completer.finish(range, typed)
}

/// Whether the last character, which may trigger completion, is here part of something else: the
/// `>` of `=>` and not of `->`, or the `.` of `..` and not of a path.
fn ends_in_an_operator(text: &str) -> bool {
    if text.ends_with("->") {
        return false;
    }
    [">", "..", ":=:", "#=#", "+.", "-.", "\""].iter().any(|operator| text.ends_with(operator))
}

/// Gathers the offers for one request. Its methods are spread over the modules here, by topic.
struct Completer<'a> {
    sema: Semantics<'a>,
    draft: &'a Draft<'a>,
    printer: Printer<'a>,
    make: Make,
    /// The cursor's line, on each side of the word.
    line_before: &'a str,
    line_after: &'a str,
    /// How to write the drivers of the instance at the cursor. It is worked out on first use, since
    /// it is the same for each module that is offered, and most places offer none.
    wiring: OnceCell<Option<Wiring<'a>>>,
    offers: Vec<Offer>,
}

impl<'a> Completer<'a> {
    fn offer_for(&mut self, place: Place) {
        match place {
            Place::Item { modifiers } => self.item_keywords(&modifiers),
            Place::Statement { block } => self.statement(&block),
            Place::Path { path, role } => self.path(&path, role),
            Place::Callee { call } => self.functions(self.type_that_fits(&call)),
            Place::Member(member) => self.fields_and_methods(&member),
            Place::Constructor(node) => self.after_sigil(&node),
            Place::Pattern(node) => self.pattern(&node),
            Place::Arm(choice) => self.arm(&choice),
            Place::ArmBody(choice) => self.choice_keywords(keywords::ArmContent::of(&choice)),
            Place::FieldName(literal) => self.missing_fields(&literal),
            Place::ItemName { name, wanted } => self.item_names(&name, wanted),
            Place::TypeArgument { name, list } => self.type_argument(&name, &list),
            Place::Width => self.width(),
            Place::Index => self.index(),
            Place::Import => self.imports(),
            Place::Annotation { targets } => self.annotations(targets),
            Place::PortName(signal) => self.port_name(&signal),
            Place::Channel => self.channel_keywords(),
            Place::Clause(declaration) => self.clauses(&declaration),
            Place::Words(words) => {
                for word in words {
                    self.keyword(word);
                }
            }
        }
    }

    fn finish(mut self, range: TextRange, typed: &str) -> Option<Completions> {
        let mut offers = std::mem::take(&mut self.offers);
        if offers.is_empty() {
            return None;
        }
        let is_partial = offers.len() > MAX_ITEMS;
        if is_partial {
            offers.retain(|offer| is_abbreviation(typed, &offer.filter));
            offers.sort_by_key(|offer| (!offer.filter.starts_with(typed), offer.rank));
            offers.truncate(MAX_ITEMS);
        }
        offers.sort_by_key(|offer| offer.rank);
        let items = offers.into_iter().map(|offer| self.completion(offer)).collect();
        Some(Completions { range, items, is_partial })
    }

    /// The item around the cursor.
    fn checked(&self) -> Option<CheckedItem<'a>> {
        self.draft.checked()
    }

    fn is_in(&self, kind: ItemKind) -> bool {
        self.draft.item().is_some_and(|item| item.kind(self.sema.db) == kind)
    }

    fn allows(&self, form: Form) -> bool {
        self.draft.allows(form)
    }

    /// Whether nothing but a comment follows the word, so that a snippet may fill the line.
    fn ends_line(&self) -> bool {
        let rest = self.line_after.trim();
        rest.is_empty() || rest.starts_with("//")
    }
}
