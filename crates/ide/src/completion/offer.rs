//! A candidate for completion, and how it becomes a [`Completion`].
//!
//! A place may have thousands of candidates. So what costs time to work out, such as a declaration
//! and its doc comment, waits until the candidate is known to be in the list.

use virdant_hir::{File, Symbol, Ty};
use virdant_syntax::edit::line_break;

use super::{Completer, Completion, CompletionKind};
use crate::{Markup, actions::import_edit};

/// The order of the list, from first to last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// It has the expected type, or is what the place still lacks.
    Expected,
    /// It can make a value of the expected type.
    Likely,
    /// It may stand here, but nothing speaks for or against it.
    Usual,
    Keyword,
    /// It takes an import, or is of little use here.
    Remote,
}

impl Rank {
    pub(super) fn expected_if(is_expected: bool) -> Rank {
        if is_expected { Rank::Expected } else { Rank::Usual }
    }

    /// The rank of a value of type `ty`.
    pub(super) fn of_value(ty: &Ty, expected: Option<&Ty>) -> Rank {
        let fits = expected.is_some_and(|expected| ty.fits(expected));
        Rank::expected_if(fits && !ty.is_unknown())
    }
}

pub(super) struct Offer {
    pub(super) label: String,
    /// What the typed word is compared with.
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
    /// The docs of something that has no symbol.
    pub(super) note: &'static str,
    /// A package that the file does not import yet.
    pub(super) import: Option<File>,
}

impl Offer {
    pub(super) fn new(label: impl Into<String>, kind: CompletionKind, rank: Rank) -> Offer {
        let label = label.into();
        Offer {
            filter: label.trim_start_matches(['#', '@']).to_owned(),
            text: label.clone(),
            label,
            kind,
            rank,
            snippet: None,
            symbol: None,
            ty: None,
            detail: None,
            note: "",
            import: None,
        }
    }

    pub(super) fn with_symbol(self, symbol: Symbol) -> Offer {
        Offer { symbol: Some(symbol), ..self }
    }

    pub(super) fn with_type(self, ty: Ty) -> Offer {
        Offer { ty: Some(ty), ..self }
    }

    pub(super) fn with_detail(self, detail: String) -> Offer {
        Offer { detail: Some(detail), ..self }
    }

    /// Adds text that is the same with and without snippets.
    pub(super) fn append(mut self, more: &str) -> Offer {
        self.text += more;
        if let Some(snippet) = &mut self.snippet {
            *snippet += more;
        }
        self
    }

    /// Adds text with tab stops, which only a client with snippets gets.
    pub(super) fn append_snippet(self, more: &str) -> Offer {
        let so_far = self.snippet.unwrap_or_else(|| self.text.replace('$', "\\$"));
        Offer { snippet: Some(so_far + more), ..self }
    }

    /// Adds a tab stop for each name, between the brackets `open` and `close`.
    pub(super) fn append_arguments<'a>(
        self,
        open: &str,
        names: impl IntoIterator<Item = &'a str>,
        close: &str,
    ) -> Offer {
        let stops = tab_stops(names);
        if stops.is_empty() {
            return self.append(open).append(close);
        }
        self.append_snippet(&format!("{open}{}{close}", stops.join(", ")))
    }
}

/// A tab stop for each text, numbered from 1.
pub(super) fn tab_stops<'a>(texts: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    texts.into_iter().zip(1..).map(|(text, number)| tab_stop(number, text)).collect()
}

/// Such as `${1:name}`.
pub(super) fn tab_stop(number: usize, text: &str) -> String {
    let escaped = text.replace('$', "\\$").replace('}', "\\}");
    format!("${{{number}:{escaped}}}")
}

impl Completer<'_> {
    /// Adds the parentheses of a call, unless they are there.
    pub(super) fn as_call<'a>(
        &self,
        offer: Offer,
        parameters: impl IntoIterator<Item = &'a str>,
    ) -> Offer {
        if self.line_after.starts_with('(') {
            return offer;
        }
        offer.append_arguments("(", parameters, ")")
    }

    pub(super) fn completion(&self, mut offer: Offer) -> Completion {
        let detail = offer.detail.take().or_else(|| self.default_detail(&offer));
        let mut docs = Markup::default().note(offer.note);
        if let Some(symbol) = &offer.symbol {
            docs = docs.docs(self.sema, symbol);
        }

        let mut text = self.fit_to_file(offer.text);
        let mut snippet = offer.snippet;
        // The colon or arrow before a type has a space on each side.
        let follows_sign = self.line_before.ends_with(" :") || self.line_before.ends_with(" ->");
        if follows_sign && self.draft.word.is_empty() {
            text.insert(0, ' ');
            if let Some(snippet) = &mut snippet {
                snippet.insert(0, ' ');
            }
        }

        let ty = offer.ty.filter(|ty| !ty.is_unknown()).map(|ty| self.printer.ty(&ty));
        let import = offer.import.and_then(|package| {
            import_edit(self.sema, self.draft.file, package.name(self.sema.db))
        });
        let Offer { label, filter, kind, .. } = offer;
        Completion { label, filter, kind, detail, ty, docs, text, snippet, import }
    }

    fn default_detail(&self, offer: &Offer) -> Option<String> {
        match (&offer.symbol, &offer.ty) {
            (Some(Symbol::Item(item)), _) => Some(self.printer.header(*item)),
            (Some(Symbol::Member(owner, name)), Some(ty)) => {
                Some(self.printer.member(*owner, name, ty))
            }
            (_, Some(ty)) => Some(self.printer.typed(&offer.label, ty)),
            (_, None) => None,
        }
    }

    /// An editor indents a snippet itself, but inserts plain text as it is. So plain text of
    /// several lines gets the indentation of the cursor's line, and the line breaks of the file.
    fn fit_to_file(&self, text: String) -> String {
        if !text.contains('\n') {
            return text;
        }
        let indent_len = self.line_before.len() - self.line_before.trim_start().len();
        let indent = &self.line_before[..indent_len];
        let one_level = if indent.contains('\t') { "\t" } else { "    " };
        let line_break = line_break(self.draft.file.text(self.sema.db));
        text.replace('\t', one_level).replace('\n', &format!("{line_break}{indent}"))
    }
}
