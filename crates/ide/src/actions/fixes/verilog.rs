//! Writing an `ext mod` from its Verilog, and bringing its ports up to date.

use rustc_hash::FxHashSet;
use verilog_header::{Direction, Port};
use virdant_hir::{
    Code, Diagnostic, File, Item, Symbol,
    foreign::{PortFault, VerilogPort, import},
};
use virdant_syntax::{
    SyntaxKind, TextRange, TextSize,
    ast::{self, AstNode},
    edit::{self, Editor, Fragment},
    parse,
};

use crate::actions::{Action, Source};

/// Declares the module of an instance, if only the hand-written Verilog has it.
pub(super) fn declare_module(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let sema = source.sema;
    let instance: ast::Instance = source.node_around(diagnostic.range)?;
    let reference = ast::Component::cast(instance.syntax().clone())?.ty()?.item_ref()?;
    if !reference.range().contains_range(diagnostic.range) {
        return None;
    }
    let name_token = reference.name()?;
    let name = name_token.text();
    let home = match reference.package() {
        Some(package) => {
            sema.find_package(source.file, package.text()).filter(|&it| !sema.is_library(it))?
        }
        None => source.file,
    };
    let verilog = sema.verilog_module(source.file, name)?;
    if is_declared_in_design(source, home, name) {
        return None;
    }

    let home = Source::new(sema, home);
    let mut components = source.item_around(diagnostic.range)?.components();
    let instance = components.find(|it| it.range().contains_range(diagnostic.range))?;
    let mut parameters = instance.parameter_values();
    // Edition 2024 has no `@parameter`.
    parameters.retain(|(name, _)| !home.is_2024() && verilog.header.override_fault(name).is_none());
    let declaration = import::declaration(verilog.header, name, &parameters, home.edition).ok()?;
    let declaration = formatted(&home, &declaration)?;

    let end_of_code = TextSize::of(home.text.trim_end());
    let gap = if end_of_code == 0.into() { "" } else { "\n\n" };
    let text = format!("{gap}{declaration}\n").replace('\n', edit::line_break(home.text));
    let mut editor = Editor::new();
    editor.replace_verbatim(TextRange::new(end_of_code, TextSize::of(home.text)), text);
    Some(Action::fix(&home, format!("Declare `{name}` from its Verilog"), editor).preferred())
}

/// Whether a package that shares a design with `home` has an item `name` already.
fn is_declared_in_design(source: &Source<'_>, home: File, name: &str) -> bool {
    let sema = source.sema;
    // The text is searched first, so that most packages need not be parsed.
    sema.packages_beside(source.file).any(|package| {
        package.text(sema.db).contains(name)
            && sema.find_item(package, name).is_some()
            && sema.share_a_design(home, package)
    })
}

/// Changes only the ports that are wrong, so that the others keep their types and comments.
pub(super) fn update_ports(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    let sema = source.sema;
    let module = source.item_around(diagnostic.range)?.item();
    if !is_about_a_port(source, diagnostic) || sema.has_syntax_errors(module) {
        return None;
    }
    let mut update = PortUpdate::new(source, module);
    let mut is_complete = true;
    for fault in sema.port_faults(module) {
        if update.note(&fault).is_none() {
            is_complete = false;
        }
    }
    let range = module.range(sema.db);
    let mut editor = Editor::new();
    editor.replace_verbatim(range, updated_text(source, range, &update.finish()?)?);

    let title = format!("Update the ports of `{}` from its Verilog", module.name(sema.db));
    let action = Action::fix(source, title, editor);
    if !is_complete {
        return Some(action);
    }
    let fixed: Vec<&Diagnostic> = source
        .diagnostics()
        .iter()
        .filter(|other| range.contains_range(other.range) && is_about_a_port(source, other))
        .collect();
    Some(action.fixing(&fixed).preferred())
}

/// The other mismatches are about parameters, and are reported on their annotation.
fn is_about_a_port(source: &Source<'_>, diagnostic: &Diagnostic) -> bool {
    diagnostic.code == Code::ExtMismatch
        && source.node_around::<ast::Annotation>(diagnostic.range).is_none()
}

/// Collects the changes to the ports of one `ext mod`.
struct PortUpdate<'a, 'db> {
    source: &'a Source<'db>,
    module: Item,
    editor: Editor,
    /// The declarations of ports that the Verilog lacks.
    surplus: Vec<ast::Component>,
    /// Declarations for the ports that only the Verilog has.
    missing: Vec<Fragment>,
    /// The width of each of the Verilog's ports.
    widths: Vec<Result<u32, verilog_header::Unknown>>,
}

impl<'a, 'db> PortUpdate<'a, 'db> {
    fn new(source: &'a Source<'db>, module: Item) -> Self {
        PortUpdate {
            source,
            module,
            editor: Editor::new(),
            surplus: Vec::new(),
            missing: Vec::new(),
            widths: source.sema.verilog_port_widths(module),
        }
    }

    /// `None` if the fault cannot be fixed here.
    fn note(&mut self, fault: &PortFault<'_>) -> Option<()> {
        match *fault {
            PortFault::OnlyInVirdant(ref own) => self.surplus.push(self.declaration_of(own)?),
            PortFault::OnlyInVerilog(position) => {
                let verilog = self.source.sema.ext_module(self.module)?.binding()?;
                let port = &verilog.header.ports[position];
                let text =
                    import::port_declaration(port, &self.widths[position], self.source.edition);
                self.missing.push(text.ok()?.into());
            }
            PortFault::Direction(ref own, _, direction) => self.redirect(own, direction)?,
            PortFault::Width(ref own, port, width) => self.resize(own, port, width)?,
        }
        Some(())
    }

    /// `None` for a socket's channel, whose declaration other modules share.
    fn declaration_of(&self, own: &VerilogPort<'_>) -> Option<ast::Component> {
        let name =
            self.source.sema.location(&Symbol::Member(self.module, own.port.name.clone()))?;
        self.source.node_around(name.range)
    }

    fn redirect(&mut self, own: &VerilogPort<'_>, direction: Direction) -> Option<()> {
        let tokens = ast::tokens(self.declaration_of(own)?.syntax());
        let keywords = tokens.take_while(|token| token.kind() != SyntaxKind::Ident);
        let range = keywords.map(|token| token.text_range()).reduce(TextRange::cover)?;
        self.editor.replace(range, import::keyword(direction, self.source.edition)?);
        Some(())
    }

    fn resize(&mut self, own: &VerilogPort<'_>, port: &Port, width: u32) -> Option<()> {
        let ty = import::port_type(port, width, self.source.edition).ok()?;
        self.editor.replace(&self.declaration_of(own)?.ty()?, ty);
        Some(())
    }

    /// All the changes, if there are any.
    ///
    /// A missing port takes the place of a surplus one, which is most often the same port under
    /// another name.
    fn finish(mut self) -> Option<Editor> {
        let paired = self.surplus.len().min(self.missing.len());
        let added = self.missing.split_off(paired);
        let removed: Vec<_> =
            self.surplus[paired..].iter().map(|old| old.syntax().clone()).collect();
        self.editor.delete_statements(&removed);

        // A port that is declared twice has its faults twice, but can be changed only once.
        let mut changed: FxHashSet<_> = removed.iter().collect();
        for (old, new) in self.surplus.iter().zip(self.missing) {
            if changed.insert(old.syntax()) {
                let without_docs = old.first_token()?.text_range().cover_offset(old.range().end());
                self.editor.replace(without_docs, new);
            }
        }
        if !added.is_empty() {
            let block = self.source.sema.item_syntax(self.module)?.block()?;
            self.editor.append(block.syntax(), added)?;
        }
        if self.editor.is_empty() { None } else { Some(self.editor) }
    }
}

/// The text of the item at `range` after `changes`. If the item was formatted before, its colons
/// are lined up again.
fn updated_text(source: &Source<'_>, range: TextRange, changes: &Editor) -> Option<String> {
    let old = &source.text[range];
    let edits = changes.finish(source.text).ok()?;
    let new = edit::apply(old, edits.iter().map(|it| (it.range - range.start(), it.text.as_str())));
    if formatted(source, old).as_deref() == Some(old) {
        return Some(formatted(source, &new).unwrap_or(new));
    }
    Some(new)
}

fn formatted(source: &Source<'_>, item: &str) -> Option<String> {
    let text = virdant_fmt::format(&parse(item, source.edition)).ok()?;
    Some(text.trim_end().to_owned())
}
