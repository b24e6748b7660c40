//! Gives everything in a module's tree an identifier of its own.
//!
//! Two things may want one name: `a.b` and `a__b` are both `a__b` in a 2024 package, and two
//! temporaries may both be `y$sum`. The later one then gets a number, as in `y$sum$2`. Testbenches
//! rely on ports most, so those choose first, then the user's other names, and ours last.

use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use crate::{
    identifiers::identifier,
    style::Style,
    tree::{Function, FunctionId, LocalparamId, Module, PartKind, Storage, Variable, VariableId},
};

pub(crate) type VariableNames = ArenaMap<VariableId, SmolStr>;

/// The identifiers of one module. All are escaped where they need to be.
pub(crate) struct Names {
    pub(crate) variables: VariableNames,
    pub(crate) localparams: ArenaMap<LocalparamId, SmolStr>,
    pub(crate) functions: ArenaMap<FunctionId, SmolStr>,
    /// By position among the module's parts: the name of an instance, of the function that computes
    /// a wire, or of the gates that join two lines.
    pub(crate) parts: FxHashMap<usize, SmolStr>,
    /// For each memory that its image does not fill, the block that clears the rest.
    pub(crate) clearing_blocks: VariableNames,
    /// The functions and `localparam`s, which a function's own variables must not hide.
    visible_in_functions: Scope<'static>,
}

impl Names {
    pub(crate) fn new(module: &Module) -> Names {
        let mut names = Names {
            variables: VariableNames::with_capacity(module.variables.len()),
            localparams: ArenaMap::default(),
            functions: ArenaMap::default(),
            parts: FxHashMap::default(),
            clearing_blocks: VariableNames::default(),
            visible_in_functions: Scope::default(),
        };
        let mut scope = Scope::default();
        scope.taken.reserve(module.variables.len() + module.localparams.len());

        for port in &module.ports {
            names.name_variable(&mut scope, module, port.variable);
        }
        for (id, variable) in module.variables.iter() {
            let is_as_in_source = variable.purpose.is_none() && !variable.path.contains('.');
            if is_as_in_source {
                names.name_variable(&mut scope, module, id);
            }
        }
        names.name_instances(&mut scope, module);
        for (id, _) in module.variables.iter() {
            names.name_variable(&mut scope, module, id);
        }
        names.name_functions_and_localparams(&mut scope, module);
        names.name_helpers(&mut scope, module);
        names
    }

    /// Does nothing if the variable has a name already.
    fn name_variable(&mut self, scope: &mut Scope<'_>, module: &Module, id: VariableId) {
        if !self.variables.contains_idx(id) {
            let wanted = wanted_name(&module.variables[id], module.style);
            self.variables.insert(id, scope.claim(wanted));
        }
    }

    fn name_instances(&mut self, scope: &mut Scope<'_>, module: &Module) {
        for (position, part) in module.parts.iter().enumerate() {
            if let PartKind::Instance(instance) = &part.kind {
                self.parts.insert(position, scope.claim(instance.name.clone()));
            }
        }
    }

    fn name_functions_and_localparams(&mut self, scope: &mut Scope<'_>, module: &Module) {
        for (id, function) in module.functions.iter() {
            let name = scope.claim_unescaped(function.name.clone());
            self.functions.insert(id, self.visible_in_functions.claim(name));
        }
        for (id, localparam) in module.localparams.iter() {
            let wanted = format_smolstr!("{}_{}", localparam.type_name, localparam.variant_name);
            let name = scope.claim_unescaped(wanted);
            self.localparams.insert(id, self.visible_in_functions.claim(name));
        }
    }

    fn name_helpers(&mut self, scope: &mut Scope<'_>, module: &Module) {
        for (position, part) in module.parts.iter().enumerate() {
            let wanted = match part.kind {
                PartKind::Computed { target, .. } => {
                    helper_name(&module.variables[target].path, "select")
                }
                PartKind::Join(line, _) => helper_name(&module.variables[line].path, "join"),
                _ => continue,
            };
            self.parts.insert(position, scope.claim(wanted));
        }
        for (id, variable) in module.variables.iter() {
            if let Storage::Memory(memory) = &variable.storage
                && memory.first_word_to_clear().is_some()
            {
                self.clearing_blocks.insert(id, scope.claim(helper_name(&variable.path, "clear")));
            }
        }
    }

    /// The names of a function's own variables. Its result is named like the function.
    pub(crate) fn in_function(
        &self,
        id: FunctionId,
        function: &Function,
        style: Style,
    ) -> VariableNames {
        let mut scope =
            Scope { taken: FxHashMap::default(), outer: Some(&self.visible_in_functions) };
        let mut names = VariableNames::with_capacity(function.variables.len());
        for (variable_id, variable) in function.variables.iter() {
            let name = if variable_id == function.result {
                self.functions[id].clone()
            } else {
                scope.claim(wanted_name(variable, style))
            };
            names.insert(variable_id, name);
        }
        names
    }
}

fn wanted_name(variable: &Variable, style: Style) -> SmolStr {
    match variable.purpose {
        Some(purpose) => helper_name(&variable.path, purpose),
        None => style.path_name(&variable.path),
    }
}

/// The name of something that we add for the signal `feeds`, such as `total$sum`. Virdant cannot
/// spell a `$`, so it clashes with none of the user's.
fn helper_name(feeds: &str, purpose: &str) -> SmolStr {
    format_smolstr!("{}${purpose}", Style::Plain.path_name(feeds))
}

/// The names that are taken in one Verilog scope.
#[derive(Default)]
struct Scope<'a> {
    /// Each name, with the last number that was put after it. Counting goes on from there, so
    /// many claims of one name take linear time.
    taken: FxHashMap<SmolStr, usize>,
    /// A scope around this one, whose names must not be hidden.
    outer: Option<&'a Scope<'a>>,
}

impl Scope<'_> {
    /// Takes `wanted`, or else the first free name that adds a number to it. The result is escaped.
    fn claim(&mut self, wanted: SmolStr) -> SmolStr {
        identifier(&self.claim_unescaped(wanted))
    }

    fn claim_unescaped(&mut self, wanted: SmolStr) -> SmolStr {
        let mut name = wanted.clone();
        while self.is_taken(&name) {
            let number = self.taken.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = format_smolstr!("{wanted}${number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    fn is_taken(&self, name: &str) -> bool {
        self.taken.contains_key(name) || self.outer.is_some_and(|outer| outer.is_taken(name))
    }
}
