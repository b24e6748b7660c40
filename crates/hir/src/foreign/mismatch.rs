//! `ext-mismatch`: where an `ext mod`, or an instance of one, disagrees with its Verilog.

use rustc_hash::{FxHashMap, FxHashSet};
use verilog_header::{self as header, OverrideFault};
use virdant_syntax::{Edition, TextSize};

use super::{VerilogModule, VerilogPort, evaluate, verilog_ports};
use crate::{
    Code, Component, ComponentKind, Db, Direction, File, Folder, Item, ItemRange, Name, Parameter,
    ParameterValue, body,
    design::items_if_text_has,
    diagnostic::{Problem, Site, counted},
    edition, has_syntax_errors,
    item::member_ranges,
    signature, source_map,
};

/// One way in which the two sides disagree about a port.
pub enum PortFault<'db> {
    OnlyInVirdant(VerilogPort<'db>),
    /// The port's position among those of the Verilog module.
    OnlyInVerilog(usize),
    /// Our port, the Verilog's port, and the direction that it has there.
    Direction(VerilogPort<'db>, &'db header::Port, header::Direction),
    /// Our port, the Verilog's port, and the width that it has there.
    Width(VerilogPort<'db>, &'db header::Port, u32),
}

/// Reruns when the item's body changes, or the Verilog of an `ext mod` that it is or instantiates.
#[salsa::tracked]
pub(crate) fn foreign_problems(db: &dyn Db, item: Item) -> Vec<Problem> {
    let body = body(db, item);
    let mut problems = Vec::new();
    if let Some(verilog) = item.binding(db) {
        for fault in port_faults(db, item) {
            problems.push(port_problem(db, item, verilog, &fault));
        }
        for parameter in &body.parameters {
            problems.extend(parameter_problem(db, item, verilog, parameter));
        }
    }
    for component in body.components.values() {
        if let ComponentKind::Instance { module: Some(module), parameters } = &component.kind
            && let Some(verilog) = module.item.binding(db)
        {
            for parameter in parameters {
                problems.extend(parameter_problem(db, item, verilog, parameter));
            }
            problems.extend(instance_problems(db, component, module.item, parameters, verilog));
        }
    }
    problems
}

/// What is wrong with the ports of an `ext mod`, whichever instance of it is looked at.
pub fn port_faults(db: &dyn Db, module: Item) -> Vec<PortFault<'_>> {
    let Some(verilog) = module.binding(db) else { return Vec::new() };
    let values = body(db, module).parameter_values(&[]);
    // The second comparison depends on every instance in the folder, so it is avoided if it can be.
    if compare(db, module, verilog, verilog.header, &values).is_empty() {
        return Vec::new();
    }
    // If instances set a parameter, the widths that depend on it are judged at each instance.
    let set_by_instances = parameters_set(db, module.file(db).folder(db)).get(&module);
    let declared = &body(db, module).parameters;
    let is_left_to_instances = |name: &str| match declared.iter().find(|it| it.name == name) {
        Some(parameter) => parameter.value.is_none(),
        None => set_by_instances.is_some_and(|set| set.contains(name)),
    };
    let without_defaults = verilog.header.without_defaults(is_left_to_instances);
    let mut faults = compare(db, module, verilog, &without_defaults, &values);
    // A port that seems to be missing may be in the part that could not be parsed.
    faults
        .retain(|it| !matches!(it, PortFault::OnlyInVerilog(_)) || !has_syntax_errors(db, module));
    faults
}

/// Compares the ports of both sides. The Verilog's widths are those of `with_defaults` under `values`.
fn compare<'db>(
    db: &'db dyn Db,
    module: Item,
    verilog: VerilogModule<'db>,
    with_defaults: &header::Module,
    values: &[(Name, ParameterValue)],
) -> Vec<PortFault<'db>> {
    let their_ports = &verilog.header.ports;
    let widths = evaluate(with_defaults, values).widths;
    let positions: FxHashMap<&str, usize> =
        their_ports.iter().enumerate().map(|(position, it)| (it.name.as_str(), position)).collect();
    let knows_all_their_ports = verilog.header.ports_incomplete.is_none();

    let mut faults = Vec::new();
    let mut our_names = FxHashSet::default();
    for ours in verilog_ports(db, module) {
        our_names.insert(ours.name.clone());
        let Some(&position) = positions.get(ours.name.as_str()) else {
            if knows_all_their_ports {
                faults.push(PortFault::OnlyInVirdant(ours));
            }
            continue;
        };
        let theirs = &their_ports[position];
        if let Ok(direction) = theirs.direction
            && direction != verilog_direction(ours.port.direction)
        {
            faults.push(PortFault::Direction(ours.clone(), theirs, direction));
        }
        if let Ok(width) = widths[position]
            && ours.bits.is_some_and(|bits| bits != width)
        {
            faults.push(PortFault::Width(ours, theirs, width));
        }
    }

    // A socket whose definition is unknown may hold any port.
    let knows_all_our_ports =
        signature(db, module).sockets.iter().all(|it| it.definition.is_some());
    if knows_all_their_ports && knows_all_our_ports {
        for (position, theirs) in their_ports.iter().enumerate() {
            if !our_names.contains(theirs.name.as_str()) {
                faults.push(PortFault::OnlyInVerilog(position));
            }
        }
    }
    faults
}

fn verilog_direction(direction: Direction) -> header::Direction {
    match direction {
        Direction::In => header::Direction::Input,
        Direction::Out => header::Direction::Output,
        Direction::InOut => header::Direction::Inout,
    }
}

/// Each module that a file instantiates with a `@parameter`, with that parameter's name.
#[salsa::tracked]
fn parameters_set_in(db: &dyn Db, file: File) -> Vec<(Item, Name)> {
    let mut set = Vec::new();
    for &item in items_if_text_has(db, file, "parameter") {
        for component in body(db, item).components.values() {
            if let ComponentKind::Instance { module: Some(module), parameters } = &component.kind {
                set.extend(
                    parameters.iter().map(|parameter| (module.item, parameter.name.clone())),
                );
            }
        }
    }
    set
}

/// For each module, the parameters that some instance of it sets.
#[salsa::tracked]
fn parameters_set(db: &dyn Db, folder: Folder) -> FxHashMap<Item, FxHashSet<Name>> {
    let mut set: FxHashMap<Item, FxHashSet<Name>> = FxHashMap::default();
    for &file in folder.packages(db).values() {
        for (module, name) in parameters_set_in(db, file) {
            set.entry(*module).or_default().insert(name.clone());
        }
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
    match fault {
        PortFault::OnlyInVirdant(ours) => {
            let message = format!("the Verilog module `{module}` has no port `{}`", ours.name);
            at_port(db, item, ours, message)
                .in_verilog(verilog.name_location(), "its ports are listed here")
        }
        PortFault::OnlyInVerilog(position) => {
            missing_port(db, item, verilog, &verilog.header.ports[*position])
        }
        PortFault::Direction(ours, theirs, direction) => {
            let message = format!(
                "`{}` is an {} here, but an {direction} of the Verilog module `{module}`",
                ours.port.name,
                verilog_direction(ours.port.direction)
            );
            at_port(db, item, ours, message)
                .in_verilog(verilog.locate(&theirs.name_range), format!("an {direction}"))
        }
        PortFault::Width(ours, theirs, width) => {
            let message = format!(
                "`{}` is {} wide here, but {width} in the Verilog module `{module}`",
                ours.port.name,
                counted(ours.bits.unwrap_or_default(), "bit")
            );
            at_port(db, item, ours, message)
                .in_verilog(verilog.locate(&theirs.name_range), counted(width, "bit"))
        }
    }
}

fn at_port(db: &dyn Db, item: Item, port: &VerilogPort<'_>, message: String) -> Problem {
    let declared = member_ranges(db, item).get(port.declared_as()).copied();
    Problem::new(Code::ExtMismatch, declared.unwrap_or_else(|| item.name_range(db)), message)
}

fn missing_port(
    db: &dyn Db,
    item: Item,
    verilog: VerilogModule<'_>,
    port: &header::Port,
) -> Problem {
    let noun = match &port.direction {
        Ok(direction) => direction.to_string(),
        Err(_) => "port".to_owned(),
    };
    let message =
        format!("`{}` lacks the {noun} `{}` of its Verilog module", item.name(db), port.name);
    let problem = Problem::new(Code::ExtMismatch, item.name_range(db), message)
        .in_verilog(verilog.locate(&port.name_range), "declared here");
    let is_inout = matches!(port.direction, Ok(header::Direction::Inout));
    if is_inout && edition(db, item.file(db)) == Edition::E2024 {
        return problem.help("edition 2024 cannot declare an `inout`");
    }
    problem
}

/// `parameter` is written in `item`, on the item itself or on one of its instances.
fn parameter_problem(
    db: &dyn Db,
    item: Item,
    verilog: VerilogModule<'_>,
    parameter: &Parameter,
) -> Option<Problem> {
    let module = &verilog.header.name;
    let name = &parameter.name;
    let their_parameters = verilog.header.parameters.iter();
    match verilog.header.override_fault(name)? {
        OverrideFault::Local => {
            let local = their_parameters.clone().find(|theirs| theirs.name == *name)?;
            let message =
                format!("`{name}` is a local parameter of `{module}`, so it cannot be overridden");
            let problem = Problem::new(Code::ExtMismatch, parameter.source, message);
            Some(problem.in_verilog(verilog.locate(&local.name_range), "declared here"))
        }
        OverrideFault::NoSuchParameter => {
            // The range leaves out the quotes, so that a suggested name can take its place.
            let string = source_map(db, item)[parameter.source];
            let quote = TextSize::of('"');
            let range = ItemRange::between(string.start() + quote, string.end() - quote);
            let settable = their_parameters.filter(|theirs| !theirs.is_local);
            let message = format!("the Verilog module `{module}` has no parameter `{name}`");
            let problem = Problem::new(Code::ExtMismatch, range, message)
                .suggest(name, settable.map(|theirs| theirs.name.as_str()));
            Some(problem.in_verilog(verilog.name_location(), "the module is declared here"))
        }
    }
}

/// The widths that are wrong under one instance's parameters, and not wrong in the `ext mod` itself.
fn instance_problems(
    db: &dyn Db,
    instance: &Component,
    module: Item,
    parameters: &[Parameter],
    verilog: VerilogModule<'_>,
) -> Vec<Problem> {
    let values = body(db, module).parameter_values(parameters);
    let mut faults = compare(db, module, verilog, verilog.header, &values);
    faults.retain(|fault| matches!(fault, PortFault::Width(..)));
    if faults.is_empty() {
        return Vec::new();
    }
    let mut reported = FxHashSet::default();
    for fault in port_faults(db, module) {
        if let PortFault::Width(ours, ..) = fault {
            reported.insert(ours.name);
        }
    }

    let mut problems = Vec::new();
    for fault in faults {
        let PortFault::Width(ours, theirs, width) = fault else { continue };
        if reported.contains(&ours.name) {
            continue;
        }
        let our_width = counted(ours.bits.unwrap_or_default(), "bit");
        let message = format!(
            "`{}.{}` is {our_width} wide, but {width} in the Verilog module `{}` \
             under this instance's parameters",
            instance.name, ours.port.name, verilog.header.name
        );
        let problem = Problem::new(Code::ExtMismatch, instance.name_source, message)
            .related(Site::Member(module, ours.declared_as().into()), our_width)
            .in_verilog(verilog.locate(&theirs.name_range), counted(width, "bit"));
        problems.push(problem);
    }
    problems
}
