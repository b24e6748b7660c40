//! `a :=: b`, which stands for a driver for each channel, and `a #=# b`, which joins two tristate lines.

use rustc_hash::FxHashMap;
use virdant_syntax::{
    SyntaxKind, TextRange,
    ast::{self, AstNode},
};

use super::{
    Checker,
    paths::{Bundle, End, Place},
    statements::Position,
};
use crate::{
    Access, Code, Detail, Drive, DriveSymbol, SignalId, SignalKind, Statement, StatementKind, Ty,
    diagnostic::Problem,
};

/// A sink and its source.
type Pair = (SignalId, SignalId);

impl Checker<'_> {
    pub(super) fn link(&mut self, node: &ast::Link, position: Position, out: &mut Vec<Statement>) {
        let range = node.range();
        let resolve = |path: ast::Path| {
            self.prefer_it(&path);
            (self.place(&path, Access::Write), path)
        };
        let ends: Vec<(Place, ast::Path)> = node.ends().map(resolve).collect();
        let linked = match &ends[..] {
            _ if position.in_arm => Err(Some(Problem::new(
                Code::MisplacedStatement,
                range,
                "a link cannot stand in an arm",
            ))),
            [(Place::Faulty, _), _] | [_, (Place::Faulty, _)] => Err(None),
            [left, right] if node.has(SyntaxKind::HashEqHash) => {
                self.join(left, right, range).map(|join| out.push(join)).map_err(Some)
            }
            [(Place::Bundle(left), _), (Place::Bundle(right), _)]
                if self.rules.links_by_name
                    || (left.end != End::Instance && right.end != End::Instance) =>
            {
                let is_swapped =
                    left.item == right.item && (left.end, right.end) == (End::Right, End::Left);
                let detail = || is_swapped.then(|| Box::new(Detail::SwappedLink));
                self.pairs(left, right, range)
                    .map(|pairs| {
                        pairs.into_iter().for_each(|pair| out.push(self.connect(pair, range)))
                    })
                    .map_err(|problem| Some(Problem { detail: detail(), ..problem }))
            }
            [_, _] => Err(self.not_sockets(&ends)),
            _ => Err(None),
        };
        if let Err(problem) = linked {
            self.body.problems.extend(problem);
            for (end, _) in &ends {
                match end {
                    Place::Bundle(bundle) => self.excuse(bundle.signals.clone()),
                    Place::Signal(signal) => self.excuse(signal.index()..signal.index() + 1),
                    _ => {}
                }
            }
        }
    }

    fn not_sockets(&self, ends: &[(Place, ast::Path)]) -> Option<Problem> {
        let fits = |end: &Place| matches!(end, Place::Bundle(bundle) if self.rules.links_by_name || bundle.end != End::Instance);
        let (_, path) = ends.iter().find(|(end, _)| !fits(end))?;
        let code = if self.rules.links_by_name { Code::SocketMismatch } else { Code::WrongKind };
        Some(
            Problem::new(
                code,
                path.range(),
                format!("`:=:` joins sockets, and `{}` is none", path.syntax()),
            )
            .help("drive a single signal with `:=`"),
        )
    }

    fn connect(&mut self, (target, source): Pair, range: TextRange) -> Statement {
        let drive = Drive {
            target,
            target_range: range,
            address: None,
            symbol: DriveSymbol::Continuous,
            value: self.read(source),
        };
        Statement { range, kind: StatementKind::Drive(drive) }
    }

    fn pairs(&self, left: &Bundle, right: &Bundle, range: TextRange) -> Result<Vec<Pair>, Problem> {
        let mismatch = |message: String| Problem::new(Code::SocketMismatch, range, message);
        if !self.rules.links_by_name {
            self.check_ends(left, right).map_err(|(message, help)| mismatch(message).help(help))?;
        }
        let below = |bundle: &Bundle, at: usize| {
            (&self.body.signals[at].path[bundle.prefix_len..], SignalId::new(at))
        };
        let partners: FxHashMap<&str, SignalId> =
            right.signals.clone().map(|at| below(right, at)).collect();
        let mut pairs = Vec::new();
        for (name, one) in left.signals.clone().map(|at| below(left, at)) {
            let Some(&other) = partners.get(name) else { continue };
            let (a, b) = (&self.body[one], &self.body[other]);
            match (a.kind, b.kind) {
                (SignalKind::Sink, SignalKind::Source) => pairs.push((one, other)),
                (SignalKind::Source, SignalKind::Sink) => pairs.push((other, one)),
                _ if left.end == End::Instance || right.end == End::Instance => continue,
                (kind, _) => {
                    let both =
                        if kind == SignalKind::Sink { "need a driver" } else { "supply a value" };
                    let help = "two instances' sockets, or two of the module's own, need opposite roles; one of each needs the same";
                    return Err(
                        mismatch(format!("`{}` and `{}` both {both}", a.path, b.path)).help(help)
                    );
                }
            }
            if a.ty != b.ty && !a.ty.is_unknown() && !b.ty.is_unknown() {
                return Err(mismatch(format!(
                    "`{}` is a `{}`, but `{}` is a `{}`",
                    a.path,
                    self.show(&a.ty),
                    b.path,
                    self.show(&b.ty)
                )));
            }
        }
        match pairs.is_empty() && self.rules.links_by_name {
            true => Err(mismatch(
                "these two ends have no signal that one could drive from the other".to_owned(),
            )),
            false => Ok(pairs),
        }
    }

    /// Edition 2024 needs a left end, then a right end, of one definition.
    fn check_ends(&self, left: &Bundle, right: &Bundle) -> Result<(), (String, &'static str)> {
        const SIDES: &str = "the left takes the module's own `master` or an instance's `slave`, and the right the opposite";
        if left.item != right.item {
            let [left, right] =
                [left, right].map(|bundle| self.show(&Ty::Named(bundle.item.clone())));
            return Err((
                format!("this joins a `{left}` socket to a `{right}` socket"),
                "both ends need the same definition",
            ));
        }
        match (left.end, right.end) {
            (End::Left, End::Right) => Ok(()),
            (End::Right, End::Left) => Err(("the ends of this link are swapped".to_owned(), SIDES)),
            _ => Err(("both ends of this link drive the same channels".to_owned(), SIDES)),
        }
    }

    fn join(
        &self,
        left: &(Place, ast::Path),
        right: &(Place, ast::Path),
        range: TextRange,
    ) -> Result<Statement, Problem> {
        let line = |(place, path): &(Place, ast::Path)| match place {
            Place::Signal(signal) if self.body[*signal].kind == SignalKind::Line => Ok(*signal),
            _ => Err(Problem::new(
                Code::WrongKind,
                path.range(),
                format!("`#=#` joins tristate lines, and `{}` is none", path.syntax()),
            )),
        };
        let (one, other) = (line(left)?, line(right)?);
        let (a, b) = (&self.body[one], &self.body[other]);
        if !a.ty.fits(&b.ty) {
            let message = format!(
                "`{}` is a `{}`, but `{}` is a `{}`",
                a.path,
                self.show(&a.ty),
                b.path,
                self.show(&b.ty)
            );
            return Err(Problem::new(Code::TypeMismatch, range, message));
        }
        Ok(Statement { range, kind: StatementKind::Join(one, other) })
    }
}
