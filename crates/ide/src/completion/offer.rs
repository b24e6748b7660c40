//! A candidate for completion. What costs time to work out waits until it is known to be in the list.

use virdant_hir::{Edition, File, ItemKind, Symbol, Ty};

use super::{Completer, Completion, CompletionKind};
use crate::Markup;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// It has the expected type, or is what the place still lacks.
    Expected,
    /// It can make a value of the expected type.
    Likely,
    Usual,
    Keyword,
    /// It takes an import, or is of little use here.
    Remote,
}

impl Rank {
    pub(super) fn expected_if(is_expected: bool) -> Rank {
        if is_expected { Rank::Expected } else { Rank::Usual }
    }
}

pub(super) struct Offer {
    pub(super) label: String,
    pub(super) filter: String,
    pub(super) kind: CompletionKind,
    pub(super) rank: Rank,
    /// The plain text, with later lines indented as in a snippet.
    pub(super) text: String,
    pub(super) snippet: Option<String>,
    pub(super) symbol: Option<Symbol>,
    pub(super) ty: Option<Ty>,
    /// By default, the symbol's declaration.
    pub(super) detail: Option<String>,
    pub(super) note: &'static str,
    /// A package that the file does not import yet.
    pub(super) import: Option<File>,
}

impl Offer {
    pub(super) fn new(label: impl Into<String>, kind: CompletionKind, rank: Rank) -> Offer {
        let label = label.into();
        let (filter, text) = (label.trim_start_matches(['#', '@']).to_owned(), label.clone());
        let (snippet, symbol, ty, detail, note, import) = Default::default();
        Offer { label, filter, kind, rank, text, snippet, symbol, ty, detail, note, import }
    }

    pub(super) fn of(self, symbol: Symbol) -> Offer {
        Offer { symbol: Some(symbol), ..self }
    }

    pub(super) fn typed(self, ty: Ty) -> Offer {
        Offer { ty: Some(ty), ..self }
    }

    pub(super) fn detail(self, detail: String) -> Offer {
        Offer { detail: Some(detail), ..self }
    }

    /// Adds text that is the same with and without snippets.
    pub(super) fn then(self, more: &str) -> Offer {
        Offer {
            text: self.text + more,
            snippet: self.snippet.map(|snippet| snippet + more),
            ..self
        }
    }

    /// Adds text with tab stops, which only a client with snippets gets.
    pub(super) fn then_snippet(self, more: &str) -> Offer {
        let so_far = self.snippet.unwrap_or_else(|| self.text.replace('$', "\\$"));
        Offer { snippet: Some(so_far + more), ..self }
    }

    /// Adds arguments in brackets, each a tab stop.
    pub(super) fn with_arguments<'a>(
        self,
        [open, close]: [&str; 2],
        names: impl IntoIterator<Item = &'a str>,
    ) -> Offer {
        match tab_stops(names) {
            stops if stops.is_empty() => self.then(open).then(close),
            stops => self.then_snippet(&format!("{open}{}{close}", stops.join(", "))),
        }
    }
}

pub(super) fn tab_stops<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    names.into_iter().zip(1..).map(|(name, stop)| tab_stop(stop, name)).collect()
}

pub(super) fn tab_stop(stop: usize, text: &str) -> String {
    format!("${{{stop}:{}}}", text.replace('$', "\\$").replace('}', "\\}"))
}

impl Completer<'_> {
    /// Whether nothing but a comment follows the word, so that a snippet may fill the line.
    pub(super) fn ends_line(&self) -> bool {
        self.line_after.trim().is_empty() || self.line_after.trim_start().starts_with("//")
    }

    /// Adds the parentheses of a call, unless they are there.
    pub(super) fn called<'a>(
        &self,
        offer: Offer,
        parameters: impl IntoIterator<Item = &'a str>,
    ) -> Offer {
        if self.line_after.starts_with('(') {
            offer
        } else {
            offer.with_arguments(["(", ")"], parameters)
        }
    }

    pub(super) fn spell_out(&self, offer: Offer) -> Completion {
        let Offer {
            label,
            filter,
            kind,
            mut text,
            mut snippet,
            symbol,
            ty,
            detail,
            note,
            import,
            ..
        } = offer;
        let declared = || match symbol.as_ref()? {
            Symbol::Item(item) => Some(self.printer.header(*item)),
            Symbol::Member(owner, name) => Some(self.printer.member(*owner, name, ty.as_ref()?)),
            _ => None,
        };
        let detail =
            detail.or_else(declared).or_else(|| Some(self.printer.typed(&label, ty.as_ref()?)));
        let docs = symbol
            .iter()
            .fold(Markup::default().note(note), |docs, symbol| docs.docs(self.db, symbol));
        if text.contains('\n') {
            let indent =
                &self.line_before[..self.line_before.len() - self.line_before.trim_start().len()];
            let level = if indent.contains('\t') { "\t" } else { "    " };
            text = text
                .replace('\t', level)
                .replace('\n', &format!("{}{indent}", self.source.spelling().line_break));
        }
        // The colon or arrow before a type has a space on each side.
        if [" :", " ->"].iter().any(|sign| self.line_before.ends_with(sign))
            && self.draft.word.is_empty()
        {
            std::iter::once(&mut text).chain(&mut snippet).for_each(|text| text.insert(0, ' '));
        }
        let ty = ty.filter(|ty| !ty.is_unknown()).map(|ty| self.printer.ty(&ty));
        let import = import.and_then(|package| self.source.import(package.name(self.db)));
        Completion { label, filter, kind, detail, ty, docs, text, snippet, import }
    }

    pub(super) fn is_2024(&self) -> bool {
        self.draft.edition == Edition::E2024
    }

    pub(super) fn is_in(&self, kind: ItemKind) -> bool {
        self.draft.item().is_some_and(|item| item.kind(self.db) == kind)
    }
}
