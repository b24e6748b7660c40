//! The query that builds a netlist from a module's checked body.

mod choices;
mod nets;
mod statements;
mod types;
mod values;

use indexmap::IndexSet;
use la_arena::Arena;
use rustc_hash::{FxBuildHasher, FxHashMap};
use virdant_hir::{
    Applied, Arg, Db, File, Item, Ty,
    queries::{self as hir, ArenaId, Body, Coverage, SourceId, body, coverage, signature},
};

use self::types::Types;
use crate::{
    ArmId, Binding, BindingId, Function, Logic, Module, Origin, TypeId, Value, ValueId, ValueKind,
    validate,
};

/// The netlist of a module under its arguments.
///
/// `user` is any file of the design. It matters only for a module of the library, which has no
/// manifest of its own: the `Valid` port of `virt::Hello` must be laid out as its user expects.
///
/// # Panics
///
/// The module must not be `ext`, and neither it nor anything that it uses may have errors. A
/// netlist that breaks an invariant all the same is a bug in the compiler. That panics too, since
/// the alternative is wrong hardware that nobody notices.
pub fn elaborate<'db>(db: &'db dyn Db, module: &Applied, user: File) -> &'db Module {
    let home = module.item.file(db);
    let file_for_layouts = if db.library().contains(home) { user } else { home };
    netlist(db, file_for_layouts, module.clone())
}

/// Reruns when the module's body changes, or a function or type that it uses, but not when text
/// only moves. Of the modules below it, it reads just the signatures, and the `@parameter`s of
/// those that are `ext`.
///
/// The capacity is a guess: a preview keeps one file's modules warm, and an export need not stay
/// in memory.
#[salsa::tracked(no_eq, lru = 256)]
fn netlist(db: &dyn Db, file: File, applied: Applied) -> Module {
    let item = applied.item;
    let _span = tracing::debug_span!("elaborate").entered();
    assert!(!item.info(db).is_ext, "`{}` is `ext`, so it has no netlist", item.name(db));

    let mut shared = Shared { types: Types::new(db, file), callees: IndexSet::default() };
    let mut builder = Builder::new(db, &mut shared, item, applied.args());
    let mut statements = builder.module_statements();
    let instances = builder.instances();
    let mut nets = builder.nets(&mut statements, &instances);
    let ports = builder.ports(&mut nets);
    let logic = builder.finish();
    nets::add_read_ports(&mut nets, &logic);

    // A function may call further ones, which join the list. So a long chain of calls needs no
    // deep recursion.
    let mut functions = Arena::new();
    while let Some(&callee) = shared.callees.get_index(functions.len()) {
        functions.alloc(Builder::new(db, &mut shared, callee, &[]).function());
    }

    let module = Module {
        applied,
        ports,
        nets,
        instances,
        logic,
        lets: statements.lets,
        joins: statements.joins,
        dependencies: statements.dependencies,
        functions,
        types: shared.types.finish(),
    };
    if let Err(invalid) = validate(&module) {
        panic!("the netlist of `{}` is invalid: {invalid}", module.applied.display(db, None));
    }
    module
}

/// What a module has in common with its functions.
struct Shared<'db> {
    types: Types<'db>,
    /// The functions that are called. A position here is a [`crate::FunctionId`].
    callees: IndexSet<Item, FxBuildHasher>,
}

/// Builds the [`Logic`] of one module or function.
struct Builder<'a, 'db> {
    db: &'db dyn Db,
    shared: &'a mut Shared<'db>,
    scope: Scope<'a, 'db>,
    logic: Logic,
    /// The innermost arm around what is being elaborated.
    within: Option<ArmId>,
}

/// The item whose body is being read.
struct Scope<'a, 'db> {
    item: Item,
    body: &'db Body,
    coverage: &'db Coverage,
    args: &'a [Arg],
    bindings: FxHashMap<hir::LocalId, BindingId>,
}

impl<'a, 'db> Scope<'a, 'db> {
    fn new(db: &'db dyn Db, item: Item, args: &'a [Arg]) -> Self {
        Scope {
            item,
            body: body(db, item),
            coverage: coverage(db, item),
            args,
            bindings: FxHashMap::default(),
        }
    }
}

impl<'a, 'db> Builder<'a, 'db> {
    fn new(db: &'db dyn Db, shared: &'a mut Shared<'db>, item: Item, args: &'a [Arg]) -> Self {
        let scope = Scope::new(db, item, args);
        Builder { db, shared, scope, logic: Logic::default(), within: None }
    }

    fn function(mut self) -> Function {
        let item = self.scope.item;
        let body = self.scope.body;
        let mut parameters = Vec::new();
        for position in 0..signature(self.db, item).fields.len() {
            // The parameters are the first locals of the body.
            let local = hir::LocalId::from_index(position);
            parameters.push(self.bind_new(local, ValueKind::Parameter(position)));
        }
        let result = self.value(body.value.expect("a function without errors has a value"));
        Function {
            item,
            name: item.name(self.db).clone(),
            parameters: parameters.into(),
            result,
            logic: self.finish(),
        }
    }

    /// The database keeps many netlists, so the spare room in the arenas is given back.
    fn finish(mut self) -> Logic {
        self.logic.values.shrink_to_fit();
        self.logic.choices.shrink_to_fit();
        self.logic.arms.shrink_to_fit();
        self.logic.bindings.shrink_to_fit();
        self.logic
    }

    fn origin(&self, source: SourceId) -> Origin {
        Origin::in_body(self.scope.item, source)
    }

    /// The type that `ty`, as written in the body, has under the generic arguments.
    fn ty(&mut self, ty: &Ty) -> TypeId {
        if self.scope.args.is_empty() {
            return self.shared.types.intern(ty);
        }
        self.shared.types.intern(&ty.substitute(self.scope.args))
    }

    fn add(&mut self, kind: ValueKind, ty: TypeId, origin: Origin) -> ValueId {
        self.logic.values.alloc(Value { kind, ty, origin })
    }

    /// Gives `value` the name of `local`.
    fn bind(&mut self, local: hir::LocalId, value: ValueId) -> BindingId {
        let declared = &self.scope.body[local];
        let origin = self.origin(declared.source);
        let binding = Binding { name: declared.name.clone(), value, local, origin };
        let binding = self.logic.bindings.alloc(binding);
        self.scope.bindings.insert(local, binding);
        binding
    }

    /// Binds `local` to a value that no expression spells out: a parameter, or part of a subject.
    fn bind_new(&mut self, local: hir::LocalId, kind: ValueKind) -> BindingId {
        let declared = &self.scope.body[local];
        let ty = self.ty(&declared.ty);
        let value = self.add(kind, ty, self.origin(declared.source));
        self.bind(local, value)
    }
}
