//! Building syntax in a file's own edition and spelling.
//!
//! A [`Make`] belongs to one file. What it builds is a [`Fragment`], or an [`Expr`] that knows
//! where it needs parentheses. Both can reuse parts of the file, and [`crate::edit`] puts them in.
//! Forms that depend on the edition alone are free functions on text, so that messages and
//! completions can share them.

mod choices;
mod constructors;
mod expressions;
mod parentheses;
mod spelling;
#[cfg(test)]
mod tests;

use std::{cell::OnceCell, fmt::Display};

pub use choices::{ArmBody, Branch, Lines};
pub use constructors::{VariantKind, field_value, sigil, struct_literal, struct_opening, variant};
pub use expressions::Expr;
pub(crate) use parentheses::{Operand, Site};
pub use spelling::{Spelling, Vocabulary};

use crate::{Edition, Parse, SyntaxKind, SyntaxNode, edit::Fragment};

/// Builds syntax for one file.
pub struct Make {
    root: SyntaxNode,
    edition: Edition,
    default_vocabulary: Vocabulary,
    /// Finding it takes a walk over the file, which most callers can do without.
    spelling: OnceCell<Spelling>,
}

impl Make {
    /// `default_vocabulary` is used if the file has no form that shows which one it prefers.
    pub fn new(parse: &Parse, default_vocabulary: Vocabulary) -> Make {
        Make {
            root: parse.root(),
            edition: parse.edition,
            default_vocabulary,
            spelling: OnceCell::new(),
        }
    }

    pub fn edition(&self) -> Edition {
        self.edition
    }

    pub fn spelling(&self) -> &Spelling {
        self.spelling
            .get_or_init(|| Spelling::detect(&self.root, self.edition, self.default_vocabulary))
    }

    /// Ends a statement or an arm.
    fn terminated(&self, statement: Fragment) -> Fragment {
        statement.then(terminator(self.edition))
    }

    /// `import package`
    pub fn import(&self, package: &str) -> Fragment {
        self.terminated(format!("import {package}").into())
    }

    /// `wire name : ty`, or the same with another keyword.
    pub fn signal(&self, keyword: SyntaxKind, name: &str, ty: impl Into<Fragment>) -> Fragment {
        self.terminated(Fragment::from(format!("{} {name} : ", text_of(keyword))).then(ty))
    }

    /// `reg name : ty on clock`
    pub fn register(&self, name: &str, ty: &str, clock: &str) -> Fragment {
        self.signal(SyntaxKind::RegKw, name, format!("{ty} {}", on_clause(clock)))
    }

    /// `target := value`, or the same with another symbol.
    pub fn driver(
        &self,
        target: impl Into<Fragment>,
        symbol: SyntaxKind,
        value: &Expr,
    ) -> Fragment {
        self.terminated(target.into().then(format!(" {} ", text_of(symbol))).then(value))
    }

    /// `left :=: right`
    pub fn link(&self, left: &str, right: &str) -> Fragment {
        self.terminated(format!("{left} :=: {right}").into())
    }

    /// `unused path`
    pub fn unused(&self, path: &str) -> Fragment {
        self.terminated(format!("unused {path}").into())
    }
}

/// What ends a statement: `;` or nothing.
pub fn terminator(edition: Edition) -> &'static str {
    match edition {
        Edition::E2024 => ";",
        Edition::E2026 => "",
    }
}

/// `on clock`
pub fn on_clause(clock: &str) -> String {
    format!("on {clock}")
}

/// `name`, or `name[a, b]`.
pub fn ty(name: &str, args: &[String]) -> String {
    if args.is_empty() { name.to_owned() } else { format!("{name}[{}]", args.join(", ")) }
}

/// A number with a width, such as `0xffw8`.
pub fn sized_number(digits: impl Display, width: impl Display) -> String {
    format!("{digits}w{width}")
}

fn text_of(kind: SyntaxKind) -> &'static str {
    kind.text().expect("a keyword or a symbol")
}
