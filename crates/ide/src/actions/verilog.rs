//! Writing an `ext mod` from its Verilog, and bringing one up to date.

use verilog_header::Port;
use virdant_hir::{
    Code, ComponentKind, Diagnostic, Item, body, find_item, find_package,
    foreign::{PortFault, VerilogPort, evaluate, find_verilog, import, port_faults},
    has_syntax_errors, share_a_design,
};
use virdant_syntax::{
    SyntaxKind, TextRange, TextSize,
    ast::{self, AstNode},
};

use super::{Action, source::Source};
use crate::Edit;

/// For an instance of a module that only the hand-written Verilog has.
pub(super) fn declare(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let (db, folder) = (source.db, source.file.folder(source.db));
    let reference = source
        .around::<ast::Instance>(found.range)
        .and_then(|it| ast::Component::cast(it.syntax().clone()));
    let reference =
        reference?.ty()?.item_ref().filter(|it| it.range().contains_range(found.range))?;
    let token = reference.name()?;
    let name = token.text();
    let home = match reference.package() {
        Some(package) => find_package(db, source.file, package.text())
            .filter(|file| !db.library().contains(*file))?,
        None => source.file,
    };
    let verilog = find_verilog(db, folder, name)?;
    let others = folder.packages(db).values().filter(|file| file.text(db).contains(name));
    if others
        .filter_map(|&file| find_item(db, file, name))
        .any(|item| share_a_design(db, home, item.file(db)))
    {
        return None;
    }
    let item = source.item(found.range)?;
    let instance = body(db, item)
        .components
        .iter()
        .find(|it| item.locate(db, it.range).range.contains_range(found.range))?;
    let ComponentKind::Instance { parameters, .. } = &instance.kind else { return None };
    let allowed = parameters.iter().filter(|it| verilog.header.override_fault(&it.name).is_none());
    let values: Vec<_> =
        allowed.filter_map(|it| Some((it.name.clone(), it.value.clone()?))).collect();

    let home = Source::new(db, home);
    let values = if home.is_2024() { &[] } else { &values[..] };
    let text = import::declaration(verilog.header, name, values, home.edition).ok()?;
    let text = virdant_fmt::format(&virdant_syntax::parse(&text, home.edition)).ok()?;
    let end = TextSize::of(home.text.trim_end());
    let gap = if end == 0.into() { "" } else { "\n\n" };
    let text = format!("{gap}{text}").replace('\n', home.spelling().line_break);
    let edit = home.replace(TextRange::new(end, TextSize::of(home.text)), text);
    Some(Action::fix(format!("Declare `{name}` from its Verilog"), [edit]).preferred())
}

/// Changes only the ports that are wrong, so that the others keep their types and comments.
pub(super) fn update(source: &Source<'_>, found: &Diagnostic) -> Option<Action> {
    let db = source.db;
    let is_about_a_port = |found: &&Diagnostic| {
        found.code == Code::ExtMismatch && source.around::<ast::Annotation>(found.range).is_none()
    };
    let item = source
        .item(found.range)
        .filter(|&item| is_about_a_port(&found) && !has_syntax_errors(db, item))?;
    let (edits, is_complete) = Update { source, item }.edits()?;
    let in_item =
        source.diagnostics().iter().filter(|other| item.range(db).contains_range(other.range));
    let fixed = in_item.filter(is_about_a_port).filter(|_| is_complete);
    let title = format!("Update the ports of `{}` from its Verilog", item.name(db));
    Some(
        Action::fix(title, [as_one_edit(source, item.range(db), edits)])
            .fixing(fixed)
            .preferred_if(is_complete),
    )
}

struct Update<'a> {
    source: &'a Source<'a>,
    item: Item,
}

impl Update<'_> {
    /// The edits, if there are any, and whether they mend every fault.
    fn edits(&self) -> Option<(Vec<Edit>, bool)> {
        let (source, db) = (self.source, self.source.db);
        let header = self.item.binding(db)?.header;
        let widths = evaluate(header, &body(db, self.item).parameter_values(&[])).widths;
        let faults = port_faults(db, self.item);
        let (mut edits, mut surplus, mut missing) = (Vec::new(), Vec::new(), Vec::new());
        for fault in &faults {
            match fault {
                PortFault::OnlyInVirdant(own) => surplus.extend(self.declaration(own)),
                PortFault::OnlyInVerilog(at) => {
                    missing.extend(
                        import::port_declaration(&header.ports[*at], &widths[*at], source.edition)
                            .ok(),
                    );
                }
                PortFault::Direction(own, _, direction) => {
                    edits.extend(self.redirect(own, *direction))
                }
                PortFault::Width(own, port, width) => edits.extend(self.resize(own, port, *width)),
            }
        }
        let is_complete = edits.len() + surplus.len() + missing.len() == faults.len();
        // A new port takes the place of one that is gone, which is most often the same port under another name.
        let paired = surplus.len().min(missing.len());
        let head = |old: &ast::Component| {
            Some(old.first_token()?.text_range().cover_offset(old.range().end()))
        };
        edits.extend(
            surplus
                .iter()
                .zip(&missing)
                .filter_map(|(old, new)| Some(source.replace(head(old)?, new))),
        );
        let gone: Vec<_> = surplus[paired..].iter().map(|old| old.syntax().clone()).collect();
        edits.extend(source.remove_statements(&gone));
        if paired < missing.len() {
            let block = source.around::<ast::Item>(self.item.name_location(db).range)?.block()?;
            edits.push(source.append(block.syntax(), &missing[paired..])?);
        }
        (!edits.is_empty()).then_some((edits, is_complete))
    }

    /// `None` for a socket's channel, which other modules share.
    fn declaration(&self, own: &VerilogPort<'_>) -> Option<ast::Component> {
        self.source.around(self.item.member_location(self.source.db, &own.port.name)?.range)
    }

    fn redirect(
        &self,
        own: &VerilogPort<'_>,
        direction: verilog_header::Direction,
    ) -> Option<Edit> {
        let node = self.declaration(own)?;
        let keywords =
            ast::tokens(node.syntax()).take_while(|token| token.kind() != SyntaxKind::Ident);
        let range = keywords.map(|token| token.text_range()).reduce(TextRange::cover)?;
        Some(self.source.replace(range, import::keyword(direction, self.source.edition)?))
    }

    fn resize(&self, own: &VerilogPort<'_>, port: &Port, width: u32) -> Option<Edit> {
        let ty = import::port_type(port, width, self.source.edition).ok()?;
        Some(self.source.replace(self.declaration(own)?.ty()?.range(), ty))
    }
}

/// Rewrites a whole item. If it was formatted before, its colons are lined up again.
fn as_one_edit(source: &Source<'_>, item: TextRange, mut edits: Vec<Edit>) -> Edit {
    let format =
        |text: &str| virdant_fmt::format(&virdant_syntax::parse(text, source.edition)).ok();
    let old = &source.text[item];
    let mut new = old.to_owned();
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    // A port that is declared twice has its faults twice.
    edits.dedup_by(|next, earlier| next.range.start() < earlier.range.end());
    for edit in edits.iter().rev() {
        new.replace_range(std::ops::Range::<usize>::from(edit.range - item.start()), &edit.text);
    }
    let was_formatted = format(old).is_some_and(|formatted| formatted.trim_end() == old);
    source.replace(
        item,
        format(&new).filter(|_| was_formatted).as_deref().map_or(new.as_str(), str::trim_end),
    )
}
