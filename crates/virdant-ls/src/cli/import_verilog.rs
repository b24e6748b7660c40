//! `virdant-ls import-verilog`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use verilog_header::{Module, OverrideFault, Value};
use virdant_hir::{Edition, Name, ParameterValue, foreign::import, queries::edition};
use virdant_project::{
    Workspace,
    disk::{self, cannot},
    manifest, paths,
};

use super::{Status, print};
use crate::logging::eprint_line;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A Verilog or SystemVerilog file
    file: PathBuf,
    /// Only this module [default: all]
    #[arg(long, value_name = "MODULE")]
    module: Option<String>,
    /// Set a parameter: `WIDTH=16`, `MASK=8'hf0` or `FILE=rom.mem`
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = Assignment::parse)]
    parameters: Vec<Assignment>,
    /// 2024 or 2026 [default: that of the project around the file, else 2026]
    #[arg(long, value_name = "EDITION")]
    edition: Option<Edition>,
}

/// One `--param NAME=VALUE`.
#[derive(Clone)]
struct Assignment {
    name: String,
    value: String,
}

impl Assignment {
    fn parse(text: &str) -> Result<Assignment, &'static str> {
        match text.split_once('=') {
            Some((name, value)) => Ok(Assignment { name: name.trim().into(), value: value.into() }),
            None => Err("write it as NAME=VALUE, such as WIDTH=16"),
        }
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let path = &arguments.file;
    let modules = read_modules(path, arguments.module.as_deref())?;
    let edition = arguments.edition.or_else(|| edition_of_project_around(path)).unwrap_or_default();
    for Assignment { name, .. } in &arguments.parameters {
        if edition == Edition::E2024 {
            bail!(
                "edition 2024 passes no parameters, so `{name}` cannot be set; use --edition 2026"
            );
        }
        require_parameter(&modules, name)?;
    }

    let mut status = Status::Success;
    let mut declarations = Vec::new();
    for (module, name) in modules.iter().zip(virdant_names(&modules, edition)) {
        let values = parameter_values(module, &arguments.parameters)?;
        match formatted_declaration(module, &name, &values, edition) {
            Ok(declaration) => {
                declarations.push(declaration);
                warn_of_unknown_ports(module);
            }
            Err(cause) => {
                eprint_line(format_args!("error: cannot import `{}`: {cause}", module.name));
                status = Status::DesignErrors;
            }
        }
    }
    print(declarations.join("\n"))?;
    Ok(status)
}

fn formatted_declaration(
    module: &Module,
    name: &str,
    values: &[(Name, ParameterValue)],
    edition: Edition,
) -> Result<String, String> {
    let text = import::declaration(module, name, values, edition)?;
    virdant_fmt::format(&virdant_syntax::parse(&text, edition)).map_err(|error| error.to_string())
}

fn warn_of_unknown_ports(module: &Module) {
    if let Some(cause) = &module.ports_incomplete {
        let name = &module.name;
        eprint_line(format_args!("warning: `{name}` may have other ports than these: {cause}"));
    }
}

/// The file's modules, or only the `wanted` one.
fn read_modules(path: &Path, wanted: Option<&str>) -> Result<Vec<Module>> {
    let text = disk::read_text(path, disk::MAX_RESOURCE_SIZE).map_err(cannot("read", path))?;
    // Of two modules with one name, as in the branches of an `ifdef`, the first counts.
    let mut modules: IndexMap<String, Module> = IndexMap::new();
    for module in verilog_header::parse(&text) {
        modules.entry(module.name.clone()).or_insert(module);
    }
    ensure!(!modules.is_empty(), "there is no module in {}", path.display());

    let Some(wanted) = wanted else { return Ok(modules.into_values().collect()) };
    let unescaped = wanted.trim().trim_start_matches('\\');
    match modules.swap_remove(unescaped) {
        Some(module) => Ok(vec![module]),
        None => {
            let names = list_or_none(modules.keys());
            bail!("there is no module `{wanted}` in {}; it has {names}", path.display())
        }
    }
}

/// A Virdant name for each module. One that had to be respelled gets `_` added until it is unique.
fn virdant_names(modules: &[Module], edition: Edition) -> Vec<String> {
    let mut taken: FxHashSet<String> = modules.iter().map(|module| module.name.clone()).collect();
    let mut names = Vec::new();
    for module in modules {
        let mut name = import::item_name(&module.name, edition);
        while name != module.name && taken.contains(&name) {
            name.push('_');
        }
        taken.insert(name.clone());
        names.push(name);
    }
    names
}

fn list_or_none<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let list = virdant_hir::quoted_list(names);
    if list.is_empty() { "none".to_owned() } else { list }
}

/// The edition that the manifest sets, or else that of the project's first package.
fn edition_of_project_around(file: &Path) -> Option<Edition> {
    let manifest = manifest::nearest(&paths::resolve(file).ok()?)?;
    let mut workspace = Workspace::default();
    let folder = workspace.load_folder(&manifest.with_file_name(manifest::SOURCE_FOLDER));
    let db = workspace.db();
    if let Some(edition) = folder.config(db).edition {
        return Some(edition);
    }
    let first_package = folder.packages(db).values().next()?;
    Some(edition(db, *first_package))
}

fn can_set(module: &Module, parameter: &str) -> bool {
    module.override_fault(parameter).is_none()
}

/// A parameter goes to each module that has it, so at least one must.
fn require_parameter(modules: &[Module], name: &str) -> Result<()> {
    if modules.iter().any(|module| can_set(module, name)) {
        return Ok(());
    }
    for module in modules {
        if module.override_fault(name) == Some(OverrideFault::Local) {
            bail!("`{name}` is a localparam of `{}`, so it cannot be overridden", module.name);
        }
    }
    let parameters = modules.iter().flat_map(|module| &module.parameters);
    let settable = parameters.filter(|parameter| !parameter.is_local);
    let names = list_or_none(settable.map(|parameter| &parameter.name));
    bail!("there is no parameter `{name}`; those that can be set: {names}")
}

/// The values of those assignments that `module` has a parameter for. Of two with one name, the
/// later counts.
fn parameter_values(
    module: &Module,
    assignments: &[Assignment],
) -> Result<Vec<(Name, ParameterValue)>> {
    let mut values: Vec<(Name, ParameterValue)> = Vec::new();
    for assignment in assignments {
        let name = &assignment.name;
        if can_set(module, name) {
            let value =
                parse_value(module, assignment).with_context(|| format!("cannot set `{name}`"))?;
            values.retain(|(earlier, _)| earlier != name);
            values.push((name.into(), value));
        }
    }
    Ok(values)
}

fn parse_value(module: &Module, assignment: &Assignment) -> Result<ParameterValue> {
    let text = assignment.value.as_str();
    match Value::parse(text) {
        Ok(Value::String(string)) => Ok(ParameterValue::Text(string.into_bytes())),
        // A shell takes the quotes off a string, so a parameter that holds text needs none.
        _ if has_string_default(module, &assignment.name) => Ok(ParameterValue::Text(text.into())),
        Ok(Value::Integer(number)) => match number.value().to_biguint() {
            Some(value) if number.width() == 1 => Ok(ParameterValue::Bit(value.bit(0))),
            Some(value) => Ok(ParameterValue::Number(value)),
            None => bail!("Virdant cannot pass a negative number"),
        },
        Err(_) if text == "true" => Ok(ParameterValue::Bit(true)),
        Err(_) if text == "false" => Ok(ParameterValue::Bit(false)),
        Err(cause) => Err(anyhow!(cause)),
    }
}

fn has_string_default(module: &Module, name: &str) -> bool {
    let parameter = module.parameters.iter().find(|parameter| parameter.name == name);
    let default = parameter.and_then(|parameter| parameter.default.as_ref());
    default.is_some_and(|default| default.starts_with('"'))
}
