//! `ext-mismatch`: where an `ext mod`, or an instance of one, disagrees with its Verilog.

use rustc_hash::{FxHashMap, FxHashSet};
use verilog_header::{self as header, OverrideFault, Unknown};
use virdant_syntax::{Edition, TextRange, TextSize};

use super::{VerilogModule, VerilogPort, evaluate, verilog_ports};
use crate::{
    Code, Component, ComponentKind, Db, Direction, File, Folder, Item, Name, Parameter, body,
    diagnostic::{Problem, Site, counted},
    dialect, has_syntax_errors,
    item::{member_ranges, name_range},
    items, signature,
};

/// One way in which the two sides disagree about a port. A width is the Verilog's.
pub enum PortFault<'db> {
    OnlyInVirdant(VerilogPort<'db>),
    /// Its position among the Verilog's ports.
    OnlyInVerilog(usize),
    Direction(VerilogPort<'db>, &'db header::Port, header::Direction),
    Width(VerilogPort<'db>, &'db header::Port, u32),
}

/// Reruns when the item's body does, or the Verilog of an `ext mod` that it is or instantiates.
#[salsa::tracked]
pub(crate) fn foreign_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    let mut problems = Vec::new();
    if let Some(verilog) = item.binding(db) {
        problems.extend(
            port_faults(db, item).iter().map(|fault| port_problem(db, item, verilog, fault)),
        );
        problems.extend(
            body(db, item).parameters.iter().filter_map(|own| parameter_problem(verilog, own)),
        );
    }
    for component in &body(db, item).components {
        if let ComponentKind::Instance { module: Some(module), parameters } = &component.kind
            && let Some(verilog) = module.item.binding(db)
        {
            problems.extend(parameters.iter().filter_map(|own| parameter_problem(verilog, own)));
            problems.extend(instance_problems(db, component, module.item, parameters, verilog));
        }
    }
    problems
}

/// What is wrong with the ports of an `ext mod`, whichever instance is looked at.
pub fn port_faults(db: &dyn Db, item: Item) -> Vec<PortFault<'_>> {
    let Some(verilog) = item.binding(db) else { return Vec::new() };
    let values = body(db, item).parameter_values(&[]);
    let faults = compare(db, item, verilog, &evaluate(verilog.header, &values).widths);
    if faults.is_empty() {
        return faults;
    }
    // A width that hangs on a parameter which is left to the instances is judged at each of those.
    let declared = &body(db, item).parameters;
    let set = parameters_set(db, item.file(db).folder(db)).get(&item);
    let is_open = |name: &str| match declared.iter().find(|parameter| parameter.name == name) {
        Some(parameter) => parameter.value.is_none(),
        None => set.is_some_and(|set| set.contains(name)),
    };
    let mut faults = compare(
        db,
        item,
        verilog,
        &evaluate(&verilog.header.without_defaults(is_open), &values).widths,
    );
    faults.retain(|fault| {
        !matches!(fault, PortFault::OnlyInVerilog(..)) || !has_syntax_errors(db, item)
    });
    faults
}

fn compare<'db>(
    db: &'db dyn Db,
    module: Item,
    verilog: VerilogModule<'db>,
    widths: &[Result<u32, Unknown>],
) -> Vec<PortFault<'db>> {
    let theirs = verilog.header.ports.iter().zip(widths);
    let by_name: FxHashMap<&str, _> =
        theirs.map(|(port, width)| (port.name.as_str(), (port, width))).collect();
    let is_complete = verilog.header.ports_incomplete.is_none();
    let (mut faults, mut seen) = (Vec::new(), FxHashSet::default());
    for own in verilog_ports(db, module) {
        seen.insert(own.name.clone());
        let Some(&(port, width)) = by_name.get(own.name.as_str()) else {
            faults.extend(is_complete.then_some(PortFault::OnlyInVirdant(own)));
            continue;
        };
        let found =
            port.direction.as_ref().ok().filter(|&&found| found != direction(own.port.direction));
        faults.extend(found.map(|&found| PortFault::Direction(own.clone(), port, found)));
        let width =
            width.as_ref().ok().filter(|&&width| own.bits.is_some_and(|bits| bits != width));
        faults.extend(width.map(|&width| PortFault::Width(own, port, width)));
    }
    // A socket whose definition is not found may hold any port.
    let sockets = &signature(db, module).sockets;
    if is_complete && sockets.iter().all(|socket| socket.definition.is_some()) {
        let missing = verilog
            .header
            .ports
            .iter()
            .enumerate()
            .filter(|(_, port)| !seen.contains(port.name.as_str()));
        faults.extend(missing.map(|(position, _)| PortFault::OnlyInVerilog(position)));
    }
    faults
}

fn direction(own: Direction) -> header::Direction {
    match own {
        Direction::In => header::Direction::Input,
        Direction::Out => header::Direction::Output,
        Direction::InOut => header::Direction::Inout,
    }
}

/// The text is searched first, so that one file's check does not lower the whole folder.
#[salsa::tracked]
fn parameters_set_in(db: &dyn Db, file: File) -> Vec<(Item, Name)> {
    let candidates = if file.text(db).contains("parameter") { items(db, file) } else { &[] };
    let mut found = Vec::new();
    for component in candidates.iter().flat_map(|&item| &body(db, item).components) {
        if let ComponentKind::Instance { module: Some(module), parameters } = &component.kind {
            found.extend(parameters.iter().map(|parameter| (module.item, parameter.name.clone())));
        }
    }
    found
}

/// For each module, the parameters that some instance of it sets.
#[salsa::tracked]
fn parameters_set(db: &dyn Db, folder: Folder) -> FxHashMap<Item, FxHashSet<Name>> {
    let mut set: FxHashMap<Item, FxHashSet<Name>> = FxHashMap::default();
    for (module, name) in folder.packages(db).values().flat_map(|&file| parameters_set_in(db, file))
    {
        set.entry(*module).or_default().insert(name.clone());
    }
    set
}

fn port_problem(
    db: &dyn Db,
    item: Item,
    verilog: VerilogModule<'_>,
    fault: &PortFault<'_>,
) -> Problem {
    let module = &verilog.header.name;
    let whole = || item.node(db).map(|node| name_range(&node)).unwrap_or_default();
    let at = |own: &VerilogPort<'_>, message: String| {
        let range = member_ranges(db, item).get(own.declared_as()).copied().unwrap_or_else(whole);
        Problem::new(Code::ExtMismatch, range, message)
    };
    match fault {
        PortFault::OnlyInVirdant(own) => {
            at(own, format!("the Verilog module `{module}` has no port `{}`", own.name))
                .in_verilog(verilog.name_location(), "its ports are listed here")
        }
        PortFault::OnlyInVerilog(position) => {
            let port = &verilog.header.ports[*position];
            let kind = port.direction.as_ref().map_or("port".to_owned(), ToString::to_string);
            let message = format!(
                "`{}` lacks the {kind} `{}` of its Verilog module",
                item.name(db),
                port.name
            );
            let problem = Problem::new(Code::ExtMismatch, whole(), message)
                .in_verilog(verilog.locate(&port.name_range), "declared here");
            let is_older = dialect(db, item.file(db)).edition == Edition::E2024;
            match port.direction {
                Ok(header::Direction::Inout) if is_older => {
                    problem.help("edition 2024 cannot declare an `inout`")
                }
                _ => problem,
            }
        }
        PortFault::Direction(own, port, found) => {
            let wanted = direction(own.port.direction);
            at(
                own,
                format!(
                    "`{}` is an {wanted} here, but an {found} of the Verilog module `{module}`",
                    own.port.name
                ),
            )
            .in_verilog(verilog.locate(&port.name_range), format!("an {found}"))
        }
        PortFault::Width(own, port, width) => {
            let (name, bits) = (&own.port.name, counted(own.bits.unwrap_or_default(), "bit"));
            at(
                own,
                format!(
                    "`{name}` is {bits} wide here, but {width} in the Verilog module `{module}`"
                ),
            )
            .in_verilog(verilog.locate(&port.name_range), counted(width, "bit"))
        }
    }
}

fn parameter_problem(verilog: VerilogModule<'_>, own: &Parameter) -> Option<Problem> {
    let (module, name) = (&verilog.header.name, &own.name);
    let report =
        |range: TextRange, message: String| Problem::new(Code::ExtMismatch, range, message);
    Some(match verilog.header.override_fault(name)? {
        OverrideFault::Local => {
            let local =
                verilog.header.parameters.iter().find(|parameter| parameter.name == *name)?;
            report(
                own.range,
                format!("`{name}` is a local parameter of `{module}`, so it cannot be overridden"),
            )
            .in_verilog(verilog.locate(&local.name_range), "declared here")
        }
        OverrideFault::NoSuchParameter => {
            let known = verilog.header.parameters.iter().filter(|parameter| !parameter.is_local);
            let quote = TextSize::of('"');
            let inside_quotes = TextRange::new(own.range.start() + quote, own.range.end() - quote);
            report(
                inside_quotes,
                format!("the Verilog module `{module}` has no parameter `{name}`"),
            )
            .suggest(name, known.map(|parameter| parameter.name.as_str()))
            .in_verilog(verilog.name_location(), "the module is declared here")
        }
    })
}

/// The widths that are wrong under this instance's parameters, and not in the declaration already.
fn instance_problems(
    db: &dyn Db,
    instance: &Component,
    module: Item,
    own: &[Parameter],
    verilog: VerilogModule<'_>,
) -> Vec<Problem> {
    let values = body(db, module).parameter_values(own);
    let mut faults = compare(db, module, verilog, &evaluate(verilog.header, &values).widths);
    faults.retain(|fault| matches!(fault, PortFault::Width(..)));
    let declared = if faults.is_empty() { Vec::new() } else { port_faults(db, module) };
    let wide = |fault: &PortFault<'_>| {
        if let PortFault::Width(own, ..) = fault { Some(own.name.clone()) } else { None }
    };
    let reported: FxHashSet<Name> = declared.iter().filter_map(wide).collect();
    let problem = |fault: &PortFault<'_>| {
        let PortFault::Width(own, port, width) = fault else { return None };
        let (name, bits) = (&own.port.name, counted(own.bits?, "bit"));
        let message = format!(
            "`{}.{name}` is {bits} wide, but {width} in the Verilog module `{}` under this instance's parameters",
            instance.name, verilog.header.name
        );
        let problem = Problem::new(Code::ExtMismatch, instance.name_range, message)
            .related(Site::Member(module, own.declared_as().into()), bits)
            .in_verilog(verilog.locate(&port.name_range), counted(width, "bit"));
        (!reported.contains(&own.name)).then_some(problem)
    };
    faults.iter().filter_map(problem).collect()
}
