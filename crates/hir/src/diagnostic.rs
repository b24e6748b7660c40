//! What is wrong with a design, as data. One value feeds the terminal, the editor and the quick fixes.

mod codes;
mod file;

pub use codes::{Code, Severity};
pub use file::{MAX_DIAGNOSTICS, diagnostics, has_syntax_errors};
use virdant_syntax::TextRange;

use crate::{ChoiceId, Field, File, Item, Name, SignalId, Ty, foreign::VerilogLocation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: File,
    pub range: TextRange,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic<Place = Location> {
    pub code: Code,
    pub severity: Severity,
    pub range: TextRange,
    /// One line that stands alone.
    pub message: String,
    /// The next step, if there is one.
    pub help: Option<String>,
    pub related: Vec<(Place, String)>,
    /// A related place in hand-written Verilog.
    pub in_verilog: Option<Box<(VerilogLocation, String)>>,
    pub detail: Option<Box<Detail>>,
}

/// The facts that a quick fix needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Why the parser reported an error.
    Syntax(virdant_syntax::Reason),
    /// A name that is spelled nearly like the one in the diagnostic's range.
    SimilarName(Name),
    /// The bare name is that of this item, in a package that is imported.
    ImportedItem(Item),
    /// `a->inc`, on the name: a method lacks its parentheses.
    UncalledMethod,
    /// `p->x()`, on the name: a field has parentheses.
    CalledField,
    /// `p.x`, on the first name that should follow `->`.
    FieldAfterDot,
    /// `sub->port`, on the path: this many of the arrows after it should be dots.
    PortAfterArrow {
        arrows: usize,
    },
    /// `#name` for `@name`, or the reverse. The variant belongs to an item of the kind `owner`.
    WrongSigil {
        owner: crate::ItemKind,
        name: Name,
    },
    /// The name is that of the component whose `it` block it stands in.
    PreferIt,
    /// The symbol that the driver should have.
    DriveSymbol(crate::DriveSymbol),
    /// The two ends of the link should change places.
    SwappedLink,
    /// The choice, in the body of that item, that has [`crate::missing_sigils`].
    MissingSigils(ChoiceId),
    /// The signal, in the body of the item around the diagnostic, that lacks a driver, a reader or a clock.
    Signal(SignalId),
    /// The package to import.
    Import(Name),
    /// Patterns, in the file's spelling, for values that no arm takes. `complete` says that they cover the rest.
    MissingArms {
        patterns: Vec<String>,
        complete: bool,
    },
    MissingFields(Vec<Field>),
    Mismatch {
        expected: Ty,
        found: Ty,
    },
}

/// A diagnostic inside an item. Its range counts from the item's start, so edits elsewhere leave it equal.
pub(crate) type Problem = Diagnostic<Site>;

/// A related place, without the offsets that would tie one item's result to another's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Site {
    /// In the item that has the problem.
    Here(TextRange),
    In(Item, TextRange),
    Item(Item),
    Member(Item, Name),
}

impl<Place> Diagnostic<Place> {
    pub(crate) fn new(code: Code, range: TextRange, message: impl Into<String>) -> Self {
        let (severity, message) = (code.severity(), message.into());
        Diagnostic {
            code,
            severity,
            range,
            message,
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
        self.related.push((place, message.into()));
        self
    }

    pub(crate) fn in_verilog(self, place: VerilogLocation, message: impl Into<String>) -> Self {
        Diagnostic { in_verilog: Some(Box::new((place, message.into()))), ..self }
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
        let (name, limit) = (name.to_lowercase(), name.len().div_ceil(3).min(3));
        let distance = |candidate: &str| strsim::osa_distance(&name, &candidate.to_lowercase());
        let near = candidates
            .into_iter()
            .filter(|candidate| name.len() < 100 && candidate.len().abs_diff(name.len()) <= limit);
        match near.map(|candidate| (distance(candidate), candidate)).min() {
            Some((distance, best)) if distance <= limit && distance < name.len() => self
                .help(format!("did you mean `{best}`?"))
                .detail(Detail::SimilarName(best.into())),
            _ => self,
        }
    }
}

/// "`a`, `b` and `c`", cut short if the list is long.
pub fn quoted_list(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const SHOWN: usize = 6;
    let mut names: Vec<String> =
        names.into_iter().take(SHOWN + 1).map(|name| format!("`{name}`")).collect();
    if names.len() > SHOWN {
        names[SHOWN] = "more".to_owned();
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.pop().unwrap_or_default(),
    }
}

/// "1 bit", "2 bits".
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
