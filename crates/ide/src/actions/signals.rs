//! Declaring signals, and marking those that are unused on purpose.

use virdant_hir::{Access, Diagnostic, Item, Location, Name, Symbol, Ty, body};
use virdant_syntax::{
    SyntaxKind::*,
    SyntaxNode,
    ast::{self, AstNode},
};

use super::{
    Action,
    drivers::together_and_apart,
    source::{Source, top_statement},
    values::clocks,
};
use crate::{Edit, references};

impl Source<'_> {
    pub(super) fn declaration(&self, keyword: &str, name: &str, ty: &str) -> String {
        format!("{keyword} {name} : {ty}{}", self.spelling().terminator)
    }

    /// Puts `port` after the last port of the module around `site`, so that the others keep their order in Verilog.
    pub(super) fn add_port(&self, site: &SyntaxNode, port: String) -> Option<Edit> {
        let block = top_statement(site)?.parent()?;
        let is_port = |node: &SyntaxNode| {
            let keyword = ast::tokens(node).next().map(|token| token.kind());
            node.kind() == SocketDecl
                || matches!(keyword, Some(IncomingKw | ImplicitKw | OutgoingKw | BusKw))
        };
        Some(match block.children().filter(is_port).last() {
            Some(last) => self.put_after(last.text_range(), &[port]),
            None => self.put_before(block.first_child()?.text_range(), &[port]),
        })
    }

    /// Where a signal of `module` is named, in the module itself and through its instances.
    pub(super) fn mentions(&self, module: Item, name: &Name) -> Vec<(Location, Access)> {
        let sema = virdant_hir::Semantics::new(self.db);
        let is_port = virdant_hir::signature(self.db, module).member(name).is_some();
        let files =
            if is_port { references::scope(sema, self.file, Vec::new) } else { vec![self.file] };
        let found = references::find(sema, &[Symbol::Member(module, name.clone())], &files);
        found.into_iter().map(|found| (found.location, found.access)).collect()
    }

    /// Edition 2024 marks a signal as unused by a `_` before its name. Returns the new name too.
    pub(super) fn underscore(&self, module: Item, name: &Name) -> Option<(String, Vec<Edit>)> {
        let marked = self.fresh_name(module, &format!("_{name}"))?;
        let spelled_out = self
            .mentions(module, name)
            .into_iter()
            .filter(|(at, _)| at.file.text(self.db)[at.range] == **name);
        let edits = spelled_out
            .map(|(at, _)| Edit { file: at.file, range: at.range, text: marked.clone() })
            .collect();
        Some((marked, edits))
    }
}

pub(super) fn mark_unused(source: &Source<'_>, group: &[&Diagnostic]) -> Option<Vec<Action>> {
    let site = group[0].range;
    if source.is_2024() {
        let (marked, edits) =
            source.underscore(source.item(site)?, &source.blamed_signal(group[0])?.1.path)?;
        return Some(vec![Action::fix(format!("Mark as unused: rename to `{marked}`"), edits)]);
    }
    let declaration = source.around::<ast::Component>(site)?.range();
    Some(together_and_apart(group, |part| {
        let signals = part.iter().map(|found| {
            Some(source.blamed_signal(found)?.1).filter(|signal| source.can_name(signal))
        });
        let lines: Vec<String> = signals
            .map(|signal| Some(format!("unused {}", signal?.path)))
            .collect::<Option<_>>()?;
        let title = match &lines[..] {
            [only] => format!("Mark as unused: add `{only}`"),
            _ => format!("Mark all unread signals of `{}` as unused", &source.text[site]),
        };
        Some(Action::fix(title, [source.put_after(declaration, &lines)]))
    }))
}

pub(super) fn make_readable(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let signal = source.signal(&source.around(found.range)?).filter(|_| !source.is_2024())?;
    let name = source.item(found.range)?.member_location(source.db, &signal.path)?.range;
    let keyword = source.around::<ast::Component>(name)?.token(OutgoingKw)?;
    let title = format!("Declare `{}` as `outgoing wire`", signal.path);
    Some(Action::fix(title, [source.insert(keyword.text_range().end(), " wire")]).preferred())
}

/// Declares an unknown name, with the type that its driver or its readers give it.
pub(super) fn declare(source: &Source<'_>, found: &Diagnostic) -> Option<Vec<Action>> {
    let name = &source.text[found.range];
    let path = source.around::<ast::Path>(found.range).filter(|path| !path.has(Dot))?;
    let (module, block) = (source.item(found.range)?, top_statement(path.syntax())?.parent()?);
    let alike = source.diagnostics().iter().filter(|other| other.message == found.message);
    let alike: Vec<&Diagnostic> =
        alike.filter(|other| block.text_range().contains_range(other.range)).collect();
    let uses: Vec<ast::Path> =
        alike.iter().map(|other| source.around(other.range)).collect::<Option<_>>()?;
    if module.info(source.db).is_ext
        || !uses.iter().all(|path| driver_of(path).is_some() || is_read(source, path))
    {
        return None;
    }
    let (ty, mut imports) = (uses.iter().find_map(|path| wanted_type(source, path))?, Vec::new());
    let ty_name = source.type_name(ty, path.syntax(), &mut imports)?;
    let first = top_statement(uses.first()?.syntax())?;
    let offer = |keyword: &str, clause: &str, driver: Option<String>, imports: &[Edit]| {
        let line = source.declaration(keyword, name, &format!("{ty_name}{clause}"));
        let edit = match keyword {
            "wire" | "reg" => source
                .put_before(first.text_range(), &Vec::from_iter([line].into_iter().chain(driver))),
            // A platform has its own list of ports.
            _ if virdant_hir::signature(source.db, module).platform.is_some() => return None,
            _ => source.add_port(&first, line)?,
        };
        let title = format!("Declare `{keyword} {name} : {ty_name}{clause}`");
        Some(
            Action::fix(title, imports.iter().cloned().chain([edit])).fixing(alike.iter().copied()),
        )
    };
    let offers = match uses.iter().find_map(driver_of).map(|driver| driver.has(LtEq)) {
        Some(true) => {
            let clocks = clocks(body(source.db, module)).into_iter().take(4);
            clocks
                .map(|clock| offer("reg", &format!(" on {}", clock.path), None, &imports))
                .collect()
        }
        Some(false) if uses.iter().any(|path| is_read(source, path)) => {
            vec![offer("wire", "", None, &imports)]
        }
        Some(false) => {
            vec![offer("wire", "", None, &imports), offer("outgoing", "", None, &imports)]
        }
        None => {
            let port = offer("incoming", "", None, &imports);
            let driver = source
                .placeholder(ty, found.range, &mut imports)
                .map(|value| source.driver(name, ":=", &value.text));
            vec![driver.and_then(|driver| offer("wire", "", Some(driver), &imports)), port]
        }
    };
    Some(offers.into_iter().flatten().collect())
}

/// The `:=` or `<=` driver whose target is `path`.
fn driver_of(path: &ast::Path) -> Option<ast::Driver> {
    let driver = ast::Driver::cast(path.syntax().parent()?)
        .filter(|driver| driver.has(ColonEq) || driver.has(LtEq))?;
    (driver.target()?.syntax() == path.syntax()).then_some(driver)
}

fn is_read(source: &Source<'_>, path: &ast::Path) -> bool {
    !path.has(Dot)
        && source.typed(path).is_some()
        && path.syntax().ancestors().all(|node| node.kind() != Initial)
}

fn wanted_type<'db>(source: &Source<'db>, path: &ast::Path) -> Option<&'db Ty> {
    match driver_of(path) {
        Some(driver) => source.type_of(&driver.value()?),
        None => type_for_place(source, &ast::Expr::Path(path.clone())),
    }
}

/// The type that `expr` would need in order to fit, also where the checker takes its type from it.
pub(super) fn type_for_place<'db>(source: &Source<'db>, expr: &ast::Expr) -> Option<&'db Ty> {
    source.expected(expr).or_else(|| {
        let parent = ast::Expr::cast(expr.syntax().parent()?)?;
        let (partner, keeps_type) = match &parent {
            ast::Expr::Paren(_) => (None, true),
            ast::Expr::Prefix(prefix) if prefix.has(Bang) => return Some(&Ty::Bit),
            ast::Expr::Prefix(_) => (None, true),
            ast::Expr::Binary(binary) => {
                let keeps_type =
                    matches!(binary.first_token()?.kind(), Plus | Minus | Amp | Pipe | Caret);
                (binary.operands().find(|operand| operand != expr), keeps_type)
            }
            ast::Expr::Member(member) => match member.name()?.text() {
                "add" | "sub" | "inc" | "dec" | "not" | "and" | "or" | "xor" | "sll" | "srl" => {
                    (member.arg_list()?.args().next(), true)
                }
                "eq" | "neq" | "lt" | "lte" | "gt" | "gte" => {
                    (member.arg_list()?.args().next(), false)
                }
                _ => return None,
            },
            _ => return None,
        };
        partner
            .and_then(|partner| source.type_of(&partner))
            .or_else(|| keeps_type.then(|| type_for_place(source, &parent))?)
    })
}
