//! How an `ext mod`, its ports and its parameters are bound to hand-written Verilog.

use rustc_hash::FxHashSet;
use verilog_header::{Parameter as VerilogParameter, Unknown, Value};
use virdant_syntax::{
    SyntaxKind, SyntaxNode, TextRange, TextSize,
    ast::{self, AstNode, Declared},
};

use super::{Component, Semantics};
use crate::{
    Db, File, Item, Name, Parameter,
    annotations::{self, Annotation},
    bodies, body,
    foreign::{
        VerilogFile, VerilogLocation, VerilogModule, evaluate, find_verilog, is_annotation_name,
        verilog_files, verilog_port_name, verilog_ports,
    },
};

/// An `ext mod`, as it is declared or as one instance has it. The two differ in their parameters.
#[derive(Clone, Copy)]
pub struct ExtUse<'db> {
    db: &'db dyn Db,
    pub module: Item,
    /// The parameters that the instance sets.
    overrides: &'db [Parameter],
}

/// The string that names a parameter in a `@parameter`.
pub struct ParameterName<'db> {
    pub range: TextRange,
    pub name: &'db Name,
    /// What the annotation stands on.
    pub owner: ExtUse<'db>,
}

/// A parameter of a Verilog module, as one [`ExtUse`] has it.
pub struct ParameterInForce<'db> {
    pub parameter: &'db VerilogParameter,
    pub value: Result<Value, Unknown>,
    /// The value comes from a `@parameter`, and not from the Verilog.
    pub is_set: bool,
}

impl<'db> ExtUse<'db> {
    pub fn binding(self) -> Option<VerilogModule<'db>> {
        self.module.binding(self.db)
    }

    /// What to tell the user if there is no binding, but a Verilog module of nearly the right name.
    pub fn binding_advice(self) -> Option<String> {
        self.module.binding_advice(self.db)
    }

    /// Each parameter of the bound Verilog module, in order.
    pub fn parameters(self) -> Vec<ParameterInForce<'db>> {
        let Some(verilog) = self.binding() else { return Vec::new() };
        let set = body(self.db, self.module).parameter_values(self.overrides);
        let values = evaluate(verilog.header, &set).values;
        let mut parameters = Vec::new();
        for (parameter, value) in verilog.header.parameters.iter().zip(values) {
            let is_set = !parameter.is_local && set.iter().any(|(name, _)| *name == parameter.name);
            parameters.push(ParameterInForce { parameter, value, is_set });
        }
        parameters
    }

    /// The Verilog ports that `path` stands for: one for a port or a channel, several for a socket.
    pub fn locate_ports(self, path: &str) -> Vec<VerilogLocation> {
        let Some(verilog) = self.binding() else { return Vec::new() };
        let mut names = FxHashSet::default();
        for port in verilog_ports(self.db, self.module) {
            if port.port.name == path || port.declared_as() == path {
                names.insert(port.name);
            }
        }
        let ports = verilog.header.ports.iter().filter(|port| names.contains(port.name.as_str()));
        ports.map(|port| verilog.locate(&port.name_range)).collect()
    }
}

impl<'db> Component<'db> {
    /// `None` unless this is an instance of an `ext mod`.
    pub fn ext_use(self) -> Option<ExtUse<'db>> {
        let bodies::ComponentKind::Instance { module, parameters } = &self.data.kind else {
            return None;
        };
        let declared = Semantics::new(self.checked.db).ext_module(module.as_ref()?.item)?;
        Some(ExtUse { overrides: parameters, ..declared })
    }
}

impl<'db> Semantics<'db> {
    /// `None` unless the item is an `ext mod`.
    pub fn ext_module(self, module: Item) -> Option<ExtUse<'db>> {
        if !module.info(self.db).is_ext {
            return None;
        }
        Some(ExtUse { db: self.db, module, overrides: &[] })
    }

    /// The instance of an `ext mod`, or else the `ext mod`, whose declaration holds `offset`.
    pub fn ext_use_at(self, file: File, offset: TextSize) -> Option<ExtUse<'db>> {
        let checked = self.checked_at(file, offset)?;
        if let Some(instance) = checked.component_at(offset).and_then(Component::ext_use) {
            return Some(instance);
        }
        if !checked.item().range(self.db).contains_inclusive(offset) {
            return None;
        }
        self.ext_module(checked.item())
    }

    /// The name in a `@parameter` that holds `offset`.
    pub fn parameter_name_at(self, file: File, offset: TextSize) -> Option<ParameterName<'db>> {
        let checked = self.checked_at(file, offset)?;
        let mut lists = Vec::new();
        if let Some(module) = self.ext_module(checked.item()) {
            lists.push((module, &checked.body().parameters[..]));
        }
        for instance in checked.components().filter_map(Component::ext_use) {
            lists.push((instance, instance.overrides));
        }
        for (owner, parameters) in lists {
            for parameter in parameters {
                let range = checked.range_of(parameter.source);
                if range.contains(offset) {
                    return Some(ParameterName { range, name: &parameter.name, owner });
                }
            }
        }
        None
    }

    /// The name in an `ext mod`'s `@cell`, if that is in force.
    pub fn cell_name(self, module: Item) -> Option<&'db Name> {
        body(self.db, module).cell.as_ref()
    }

    /// The Verilog name of each of [`Semantics::ports`], not yet escaped.
    pub fn verilog_port_names(self, module: Item) -> Vec<Name> {
        let has_plain_names = self.has_plain_verilog_names(module.file(self.db));
        let ports = self.ports(module).iter();
        ports.map(|port| verilog_port_name(&port.name, has_plain_names)).collect()
    }

    /// Whether the channel `s.c` becomes the port `s__c`, which another port may be called too.
    pub fn has_plain_verilog_names(self, file: File) -> bool {
        self.rules(file).has_plain_names
    }

    /// The hand-written Verilog that goes with the project of `file`, sorted by path.
    pub fn verilog_files(self, file: File) -> &'db [VerilogFile] {
        verilog_files(self.db, file.folder(self.db))
    }

    /// The Verilog parameters that one more `@parameter` on `declaration` could name. That is an
    /// `ext mod` or an instance of one, in a tree that stands in for the half-typed `file`.
    pub fn unset_parameters(
        self,
        file: File,
        declaration: &SyntaxNode,
    ) -> Option<Vec<&'db VerilogParameter>> {
        let verilog = match ast::Component::cast(declaration.clone()) {
            Some(instance) => self.binding_of_draft_instance(file, &instance)?,
            None => self.binding_of_draft_module(file, &ast::Item::cast(declaration.clone())?)?,
        };
        let set = first_arguments(&annotations::PARAMETER, declaration);
        let settable = verilog.header.parameters.iter().filter(|parameter| {
            !parameter.is_local && is_annotation_name(parameter.name.as_bytes())
        });
        Some(settable.filter(|parameter| !set.contains(&parameter.name)).collect())
    }

    fn binding_of_draft_instance(
        self,
        file: File,
        instance: &ast::Component,
    ) -> Option<VerilogModule<'db>> {
        let reference = instance.ty()?.item_ref()?;
        let name = reference.name()?;
        if let Some(package) = reference.package() {
            return self.lookup_item(file, Some(package.text()), name.text())?.binding(self.db);
        }
        let root = instance.syntax().ancestors().last()?;
        for item in root.children().filter_map(ast::Item::cast) {
            if item.name().is_some_and(|own| own.text() == name.text()) {
                return self.binding_of_draft_module(file, &item);
            }
        }
        self.lookup_item(file, None, name.text())?.binding(self.db)
    }

    /// While a string is open, the real file may have lost this item or its `@cell`. So the names
    /// in the draft are tried first, and only then [`Item::binding`].
    fn binding_of_draft_module(self, file: File, module: &ast::Item) -> Option<VerilogModule<'db>> {
        if !module.has(SyntaxKind::ExtKw) {
            return None;
        }
        let name = module.name()?;
        let cells = first_arguments(&annotations::CELL, module.syntax());
        let written = cells.first().map_or(name.text(), String::as_str);
        find_verilog(self.db, file.folder(self.db), written)
            .or_else(|| self.lookup_item(file, None, name.text())?.binding(self.db))
    }
}

/// The first argument, without its quotes, of each use of an annotation on a declaration.
fn first_arguments(annotation: &Annotation, declaration: &SyntaxNode) -> Vec<String> {
    let mut strings = Vec::new();
    for written in annotation.uses_on(declaration) {
        if let Some(first) = written.args().first() {
            strings.push(first.syntax().text().to_string().trim_matches('"').to_owned());
        }
    }
    strings
}
