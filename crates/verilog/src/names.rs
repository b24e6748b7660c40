//! Giving everything in a module a name of its own. Ports choose first, then the user's other names, then ours.

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};
use virdant_netlist::{Module, Net, Part, Style};

use crate::identifiers::{identifier, port_name};

/// The names taken in one Verilog scope, each with the last number that was put after it.
#[derive(Default)]
pub(crate) struct Scope<'a> {
    taken: FxHashMap<SmolStr, usize>,
    /// Names of the scope around this one that it must not hide.
    outer: Option<&'a Scope<'a>>,
}

impl<'a> Scope<'a> {
    pub(crate) fn inside(outer: &'a Scope<'a>) -> Self {
        Scope { taken: FxHashMap::default(), outer: Some(outer) }
    }

    /// Takes `wanted`, or else the first free name that adds a number to it. The result is escaped.
    pub(crate) fn claim(&mut self, wanted: SmolStr) -> SmolStr {
        identifier(&self.claim_unescaped(wanted))
    }

    fn claim_unescaped(&mut self, wanted: SmolStr) -> SmolStr {
        let mut name = wanted.clone();
        while self.taken.contains_key(&name)
            || self.outer.is_some_and(|outer| outer.taken.contains_key(&name))
        {
            let number = self.taken.entry(wanted.clone()).or_insert(1);
            *number += 1;
            name = format_smolstr!("{wanted}${number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    pub(crate) fn claim_net(&mut self, net: &Net, style: Style) -> SmolStr {
        self.claim(
            net.purpose.map_or_else(
                || port_name(&net.path, style),
                |purpose| helper_name(&net.path, purpose),
            ),
        )
    }
}

/// Virdant cannot spell a `$`, so such a name clashes with none of the user's.
pub(crate) fn helper_name(feeds: &str, purpose: &str) -> SmolStr {
    format_smolstr!("{}${purpose}", port_name(feeds, Style::Plain))
}

pub(crate) struct Names {
    pub(crate) scope: Scope<'static>,
    pub(crate) nets: Vec<SmolStr>,
    /// By position among the module's parts. Empty for those that are no instance.
    pub(crate) instances: Vec<SmolStr>,
    pub(crate) globals: Globals,
}

/// What a function's body can refer to besides its own variables.
#[derive(Default)]
pub(crate) struct Globals {
    pub(crate) scope: Scope<'static>,
    pub(crate) constants: Vec<SmolStr>,
    pub(crate) functions: Vec<SmolStr>,
}

impl Names {
    pub(crate) fn new(module: &Module) -> Names {
        let mut scope = Scope::default();
        scope.taken.reserve(module.nets.len() + module.constants.len());
        let mut nets = vec![SmolStr::default(); module.nets.len()];
        let mut name_nets = |scope: &mut Scope<'_>, positions: &mut dyn Iterator<Item = usize>| {
            for position in positions {
                if nets[position].is_empty() {
                    nets[position] = scope.claim_net(&module.nets[position], module.style);
                }
            }
        };
        let is_users = |position: &usize| {
            module.nets[*position].purpose.is_none() && !module.nets[*position].path.contains('.')
        };
        name_nets(
            &mut scope,
            &mut module
                .ports
                .iter()
                .map(|(net, _)| net.0)
                .chain((0..module.nets.len()).filter(is_users)),
        );
        let instance = |part: &Part| {
            if let Part::Instance(instance) = part {
                scope.claim(instance.name.clone())
            } else {
                SmolStr::default()
            }
        };
        let instances = module.parts.iter().map(|(_, part)| part).map(instance).collect();
        name_nets(&mut scope, &mut (0..module.nets.len()));

        let mut globals = Globals::default();
        let mut global = |wanted: SmolStr| globals.scope.claim(scope.claim_unescaped(wanted));
        let functions =
            module.functions.iter().map(|function| global(function.name.clone())).collect();
        let constants = module
            .constants
            .iter()
            .map(|constant| global(format_smolstr!("{}_{}", constant.owner, constant.name)))
            .collect();
        Names { scope, nets, instances, globals: Globals { functions, constants, ..globals } }
    }
}
