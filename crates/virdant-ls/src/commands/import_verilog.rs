//! `virdant-ls import-verilog`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use rustc_hash::FxHashSet;
use verilog_header::{Module, OverrideFault, Value};
use virdant_hir::{Edition, Name, ParameterValue, dialect};
use virdant_ide::verilog::import;

use super::{Status, print, target::resolve};
use crate::{
    log,
    output::failed,
    workspace::{Workspace, disk, manifest},
};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A Verilog or SystemVerilog file
    file: PathBuf,
    /// Only this module [default: all]
    #[arg(long, value_name = "MODULE")]
    module: Option<String>,
    /// Set a parameter: `WIDTH=16`, `MASK=8'hf0` or `FILE=rom.mem`
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = assignment)]
    parameters: Vec<(String, String)>,
    /// 2024 or 2026 [default: that of the project around the file, else 2026]
    #[arg(long, value_name = "EDITION")]
    edition: Option<Edition>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as WIDTH=16")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

pub(super) fn run(arguments: Arguments) -> Result<Status> {
    let path = &arguments.file;
    let text = disk::read_text(path, disk::MAX_RESOURCE_SIZE).map_err(failed("read", path))?;
    let modules = choose(verilog_header::parse(&text), &arguments)?;
    let edition = arguments.edition.or_else(|| edition_around(path)).unwrap_or_default();
    for (name, _) in &arguments.parameters {
        ensure!(
            edition != Edition::E2024,
            "edition 2024 passes no parameters, so `{name}` cannot be set; use --edition 2026"
        );
        check_parameter(&modules, name)?;
    }
    let (mut declarations, mut status, mut taken) =
        (Vec::new(), Status::Fine, FxHashSet::default());
    let spelled: FxHashSet<&str> = modules.iter().map(|module| module.name.as_str()).collect();
    for module in &modules {
        let mut name = import::item_name(&module.name, edition);
        while name != module.name
            && (spelled.contains(name.as_str()) || !taken.insert(name.clone()))
        {
            name.push('_');
        }
        match import::declaration(module, &name, &values(module, &arguments.parameters)?, edition) {
            Ok(declaration) => declarations.push(declaration),
            Err(cause) => {
                log(format_args!("error: cannot import `{}`: {cause}", module.name));
                status = Status::Errors;
                continue;
            }
        }
        if let Some(cause) = &module.ports_incomplete {
            log(format_args!(
                "warning: `{}` may have other ports than these: {cause}",
                module.name
            ));
        }
    }
    print(declarations.join("\n"))?;
    Ok(status)
}

/// Of two modules with one name, as in the branches of an `` `ifdef ``, the first counts.
fn choose(mut modules: Vec<Module>, arguments: &Arguments) -> Result<Vec<Module>> {
    let (mut seen, path) = (FxHashSet::default(), arguments.file.display());
    modules.retain(|module| seen.insert(module.name.clone()));
    ensure!(!modules.is_empty(), "there is no module in {path}");
    let Some(wanted) = &arguments.module else { return Ok(modules) };
    let plain = wanted.trim().trim_start_matches('\\');
    match modules.iter().position(|module| module.name == plain) {
        Some(position) => Ok(vec![modules.swap_remove(position)]),
        None => bail!(
            "there is no module `{wanted}` in {path}; it has {}",
            listed(modules.iter().map(|it| &it.name))
        ),
    }
}

fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    Some(virdant_hir::quoted_list(names))
        .filter(|list| !list.is_empty())
        .unwrap_or_else(|| "none".to_owned())
}

fn edition_around(file: &Path) -> Option<Edition> {
    let sources = manifest::nearest(&resolve(file).ok()?)?.with_file_name(manifest::SOURCE_FOLDER);
    let mut workspace = Workspace::new(|_| {});
    let (folder, db) = (workspace.folder(&sources), &workspace.db);
    folder
        .config(db)
        .edition
        .or_else(|| Some(dialect(db, *folder.packages(db).values().next()?).edition))
}

/// A parameter goes to each module that has it, so one of them must.
fn check_parameter(modules: &[Module], name: &str) -> Result<()> {
    if modules.iter().any(|module| module.override_fault(name).is_none()) {
        return Ok(());
    }
    if let Some(module) =
        modules.iter().find(|module| module.override_fault(name) == Some(OverrideFault::Local))
    {
        bail!("`{name}` is a localparam of `{}`, so it cannot be overridden", module.name);
    }
    let known = modules
        .iter()
        .flat_map(|module| &module.parameters)
        .filter(|parameter| !parameter.is_local);
    bail!(
        "there is no parameter `{name}`; those that can be set: {}",
        listed(known.map(|parameter| &parameter.name))
    )
}

/// Those of the given parameters that `module` has. Of two with one name, the later counts.
fn values(module: &Module, given: &[(String, String)]) -> Result<Vec<(Name, ParameterValue)>> {
    let mut values: Vec<(Name, ParameterValue)> = Vec::new();
    for (name, text) in given.iter().filter(|(name, _)| module.override_fault(name).is_none()) {
        let declared = module.parameters.iter().find(|parameter| parameter.name == *name);
        let is_text = declared
            .and_then(|it| it.default.as_ref())
            .is_some_and(|default| default.starts_with('"'));
        values.retain(|(earlier, _)| earlier != name);
        values.push((
            name.into(),
            value(text, is_text).with_context(|| format!("cannot set `{name}`"))?,
        ));
    }
    Ok(values)
}

/// A shell takes the quotes off a string, so a parameter that holds text needs none.
fn value(text: &str, is_text: bool) -> Result<ParameterValue> {
    match Value::parse(text) {
        Ok(Value::String(text)) => Ok(ParameterValue::Text(text.into_bytes())),
        _ if is_text => Ok(ParameterValue::Text(text.as_bytes().to_vec())),
        Ok(Value::Integer(number)) => match number.value().to_biguint() {
            Some(value) if number.width() == 1 => Ok(ParameterValue::Bit(value.bit(0))),
            Some(value) => Ok(ParameterValue::Number(value)),
            None => bail!("Virdant cannot pass a negative number"),
        },
        Err(_) if matches!(text, "true" | "false") => Ok(ParameterValue::Bit(text == "true")),
        Err(cause) => Err(anyhow!(cause)),
    }
}
