//! Declaring a signal for an unknown name, and making an output readable.

use virdant_hir::{
    Code, Diagnostic, Symbol, Ty,
    semantics::{self, CheckedItem},
};
use virdant_syntax::{
    SyntaxKind::{self, *},
    SyntaxNode, TextRange,
    ast::{self, AstNode},
    edit::{Editor, Fragment},
};

use crate::actions::{
    Action, Source, naming,
    placeholders::placeholder,
    placement::{add_port, top_statement},
};

/// The most clocks for which a register is offered.
const MAX_CLOCKS: usize = 4;

/// Turns `outgoing x` into `outgoing wire x`, which edition 2026 lets the module read.
pub(super) fn make_readable(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Action> {
    if source.is_2024() {
        return None;
    }
    let module = source.item_around(diagnostic.range)?;
    let name = module.signal_of(&source.node_around(diagnostic.range)?)?.path();
    let declared = source.sema.location(&Symbol::Member(module.item(), name.clone()))?;
    let keyword = source.node_around::<ast::Component>(declared.range)?.token(OutgoingKw)?;
    let mut editor = Editor::new();
    editor.attach_after(&keyword, " wire");
    Some(Action::fix(source, format!("Declare `{name}` as `outgoing wire`"), editor).preferred())
}

/// Declares an unknown name, with the type that its driver or its readers give it.
pub(super) fn declare(source: &Source<'_>, diagnostic: &Diagnostic) -> Option<Vec<Action>> {
    let signal = NewSignal::find(source, diagnostic)?;
    let driver = signal.uses.iter().find_map(driver_of);
    let mut actions = Vec::new();
    match driver {
        Some(driver) if driver.has(LtEq) => {
            for clock in signal.module.clocks().into_iter().take(MAX_CLOCKS) {
                actions.push(signal.as_register(clock));
            }
        }
        Some(_) => {
            actions.push(signal.as_wire());
            if !signal.uses.iter().any(|path| is_read(source, path)) {
                actions.extend(signal.as_port(OutgoingKw));
            }
        }
        None => {
            actions.extend(signal.as_wire_with_driver(diagnostic.range));
            actions.extend(signal.as_port(IncomingKw));
        }
    }
    Some(actions)
}

/// A signal that a module uses but does not declare.
struct NewSignal<'a, 'db> {
    source: &'a Source<'db>,
    module: CheckedItem<'db>,
    name: &'db str,
    /// One for each of `uses`.
    diagnostics: Vec<&'db Diagnostic>,
    uses: Vec<ast::Path>,
    /// The statement of the module that uses it first.
    first_statement: SyntaxNode,
    ty: &'db Ty,
    type_name: String,
    /// The imports that `type_name` needs.
    imports: Editor,
}

impl<'a, 'db> NewSignal<'a, 'db> {
    /// `None` unless the name is used only as a plain signal, and some use shows its type.
    fn find(source: &'a Source<'db>, diagnostic: &Diagnostic) -> Option<Self> {
        let name = &source.text[diagnostic.range];
        let path: ast::Path = source.node_around(diagnostic.range)?;
        let module = source.item_around(diagnostic.range)?;
        if path.has(Dot) || module.item().info(source.sema.db).is_ext {
            return None;
        }
        let block = top_statement(path.syntax())?.parent()?;
        let mut diagnostics = Vec::new();
        let mut uses = Vec::new();
        for other in source.diagnostics() {
            // In a `dependson` clause, an unknown name is only a warning.
            if matches!(other.code, Code::UnresolvedName | Code::DanglingName)
                && block.text_range().contains_range(other.range)
                && &source.text[other.range] == name
                && let Some(path) = source.node_around::<ast::Path>(other.range)
                && path.range().start() == other.range.start()
            {
                diagnostics.push(other);
                uses.push(path);
            }
        }
        if !uses.iter().all(|path| driver_of(path).is_some() || is_read(source, path)) {
            return None;
        }
        let ty = uses.iter().find_map(|path| type_shown_by(module, path))?;
        let mut imports = Editor::new();
        let type_name = naming::type_name(source, ty, path.range(), &mut imports)?;
        let first_statement = top_statement(uses.first()?.syntax())?;
        Some(NewSignal {
            source,
            module,
            name,
            diagnostics,
            uses,
            first_statement,
            ty,
            type_name,
            imports,
        })
    }

    fn as_register(&self, clock: semantics::Signal<'_>) -> Action {
        let NewSignal { source, name, type_name, .. } = self;
        let mut editor = self.imports.clone();
        let clock = naming::signal_path(clock, &mut editor);
        let declaration = source.make.register(name, type_name, clock);
        editor.insert_before(&self.first_statement, vec![declaration]);
        self.action(format!("Declare `reg {name} : {type_name} on {clock}`"), editor)
    }

    fn as_wire(&self) -> Action {
        let mut editor = self.imports.clone();
        editor.insert_before(&self.first_statement, vec![self.declaration(WireKw)]);
        self.action(self.title(WireKw), editor)
    }

    fn as_wire_with_driver(&self, site: TextRange) -> Option<Action> {
        let mut editor = self.imports.clone();
        let value = placeholder(self.source, self.ty, site, &mut editor)?;
        let driver = self.source.make.driver(self.name, ColonEq, &value.expr);
        editor.insert_before(&self.first_statement, vec![self.declaration(WireKw), driver]);
        Some(self.action(self.title(WireKw), editor))
    }

    fn as_port(&self, keyword: SyntaxKind) -> Option<Action> {
        if self.source.sema.platform_of(self.module.item()).is_some() {
            // The platform decides which ports there are.
            return None;
        }
        let mut editor = self.imports.clone();
        add_port(&self.first_statement, self.declaration(keyword), &mut editor)?;
        Some(self.action(self.title(keyword), editor))
    }

    fn declaration(&self, keyword: SyntaxKind) -> Fragment {
        self.source.make.signal(keyword, self.name, self.type_name.as_str())
    }

    fn title(&self, keyword: SyntaxKind) -> String {
        let keyword = keyword.text().unwrap_or_default();
        format!("Declare `{keyword} {} : {}`", self.name, self.type_name)
    }

    fn action(&self, title: String, editor: Editor) -> Action {
        Action::fix(self.source, title, editor).fixing(&self.diagnostics)
    }
}

/// The `:=` or `<=` driver whose target is `path`.
fn driver_of(path: &ast::Path) -> Option<ast::Driver> {
    let driver = ast::Driver::cast(path.syntax().parent()?)?;
    let is_target = driver.target()?.syntax() == path.syntax();
    if is_target && (driver.has(ColonEq) || driver.has(LtEq)) { Some(driver) } else { None }
}

/// Whether `path` is a lone name in a place that could read a signal. An `initial` value cannot.
fn is_read(source: &Source<'_>, path: &ast::Path) -> bool {
    !path.has(Dot)
        && source.typed(path).is_some()
        && path.syntax().ancestors().all(|node| node.kind() != Initial)
}

fn type_shown_by<'db>(module: CheckedItem<'db>, path: &ast::Path) -> Option<&'db Ty> {
    match driver_of(path) {
        Some(driver) => module.type_of(driver.value()?.syntax()),
        None => module.type_that_fits(&ast::Expr::Path(path.clone())),
    }
}
