//! What is wrong with a design, as data. One value feeds the terminal, the editor and the fixes.

mod codes;
mod file;
mod names;
mod suppression;
mod words;

pub use codes::{Code, Severity};
pub use file::{MAX_DIAGNOSTICS, diagnostics};
pub(crate) use suppression::has_syntax_errors;
use virdant_syntax::TextRange;
pub use words::{counted, quoted_list};

use crate::{
    ChoiceId, DriveSymbol, Field, File, Item, ItemKind, ItemRange, Name, SignalId, SourceId, Ty,
    foreign::VerilogLocation,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: File,
    pub range: TextRange,
}

/// Outside this crate the parameters always have their defaults.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic<Range = TextRange, Place = Location> {
    pub code: Code,
    pub severity: Severity,
    pub range: Range,
    /// One line that stands alone.
    pub message: String,
    /// The next step, if there is one.
    pub help: Option<String>,
    pub related: Vec<Related<Place>>,
    /// A related place in hand-written Verilog.
    pub in_verilog: Option<Box<Related<VerilogLocation>>>,
    pub detail: Option<Box<Detail>>,
}

/// Another place that helps to understand a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Related<Place = Location> {
    pub place: Place,
    pub message: String,
}

/// The facts that a quick fix needs. The fix's own text is written by the editor feature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Why the parser reported an error.
    Syntax(virdant_syntax::Reason),
    /// The name in the diagnostic's range is unknown, but this one is spelled much like it.
    SimilarName(Name),
    /// The bare name in the diagnostic's range is that of this item, in an imported package.
    ImportedItem(Item),
    /// The package that is not imported.
    Import(Name),
    /// The name is a method's, and has no parentheses after it.
    UncalledMethod,
    /// The name is a field's, and has empty parentheses after it.
    CalledField,
    /// The name is a field's, and follows a `.` in place of `->`.
    FieldAfterDot,
    /// The path names an instance or socket, and this many `->name` after it lead to a signal.
    PortAfterArrow {
        arrows: usize,
    },
    /// The value `name` of this kind of type is written with the other kind's `#` or `@`.
    WrongSigil {
        owner: ItemKind,
        name: Name,
    },
    /// The choice, in the item around the diagnostic, whose patterns lack a `#` or `@`.
    MissingSigils(ChoiceId),
    /// The name is the one that `it` stands for.
    PreferIt,
    /// The symbol that the driver needs.
    DriveSymbol(DriveSymbol),
    /// An arm of a statement has a value, which this symbol would drive `it` with.
    ValueForIt(DriveSymbol),
    /// The link would be right with its ends the other way round.
    SwappedLink,
    /// The signal, in the item around the diagnostic, that lacks a driver, a reader or a clock.
    Signal(SignalId),
    /// Patterns, in the file's spelling, for values that no arm takes. `complete` says that arms
    /// for these would be enough.
    MissingArms {
        patterns: Vec<String>,
        complete: bool,
    },
    MissingFields(Vec<Field>),
    Mismatch {
        expected: Ty,
        actual: Ty,
    },
}

/// A diagnostic as an item's queries hold it. It has no file offsets, so it stays equal when other
/// items are edited. [`diagnostics`] turns it into a [`Diagnostic`].
pub(crate) type Problem = Diagnostic<Span, Site>;

/// Where a problem is in its item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Span {
    Range(ItemRange),
    /// The checks that read only a body know no ranges, and use this.
    Source(SourceId),
}

impl From<ItemRange> for Span {
    fn from(range: ItemRange) -> Span {
        Span::Range(range)
    }
}

impl From<SourceId> for Span {
    fn from(source: SourceId) -> Span {
        Span::Source(source)
    }
}

/// A place that is related to a problem. A place in another item is named rather than measured,
/// where that is possible, so that the problem does not depend on that item's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Site {
    /// In the item that has the problem.
    Here(Span),
    In(Item, Span),
    /// An item's name.
    Item(Item),
    /// The name of a port, field, variant or other member.
    Member(Item, Name),
}

impl Site {
    pub(crate) fn here(span: impl Into<Span>) -> Site {
        Site::Here(span.into())
    }
}

impl<Range, Place> Diagnostic<Range, Place> {
    /// A diagnostic with the usual severity of its code.
    pub fn new(code: Code, range: impl Into<Range>, message: impl Into<String>) -> Self {
        Diagnostic {
            code,
            severity: code.severity(),
            range: range.into(),
            message: message.into(),
            help: None,
            related: Vec::new(),
            in_verilog: None,
            detail: None,
        }
    }

    /// Whether no Verilog can be written while this stands.
    pub fn blocks_build(&self) -> bool {
        self.severity == Severity::Error || self.code == Code::MissingImage
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Diagnostic { severity, ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub(crate) fn related(mut self, place: Place, message: impl Into<String>) -> Self {
        self.related.push(Related { place, message: message.into() });
        self
    }

    pub(crate) fn in_verilog(self, place: VerilogLocation, message: impl Into<String>) -> Self {
        let related = Related { place, message: message.into() };
        Diagnostic { in_verilog: Some(Box::new(related)), ..self }
    }

    pub(crate) fn detail(self, detail: Detail) -> Self {
        Diagnostic { detail: Some(Box::new(detail)), ..self }
    }

    /// Offers the candidate that is spelled most like `name`, if one is close.
    pub(crate) fn suggest<'a>(
        self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        match words::most_similar(name, candidates) {
            Some(best) => self
                .help(format!("did you mean `{best}`?"))
                .detail(Detail::SimilarName(best.into())),
            None => self,
        }
    }
}
