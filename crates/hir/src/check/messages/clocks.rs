//! Problems with clocks.

use crate::{
    Body, Code, Component, Detail, ItemRange, Signal, SignalId,
    diagnostic::{Problem, quoted_list},
};

pub(in crate::check) fn clause_on_a_line(range: ItemRange) -> Problem {
    Problem::new(Code::MisplacedStatement, range, "a tristate line takes no clause")
}

pub(in crate::check) fn unexpected_clock(range: ItemRange, signal: &Signal) -> Problem {
    let message = format!("`{}` is no register, so it has no clock", signal.path);
    Problem::new(Code::UnexpectedClock, range, message)
        .help("remove the `on` clause, or declare it with `reg`")
}

pub(in crate::check) fn async_but_clocked(component: &Component) -> Problem {
    let message = format!("`{}` needs a clock, so it cannot be `async`", component.name);
    Problem::new(Code::MissingClock, component.name_source, message)
}

pub(in crate::check) fn missing_clock(
    body: &Body,
    signal: SignalId,
    clocks: &[SignalId],
) -> Problem {
    let help = match clocks {
        [] => "declare `incoming clock : Clock`, and add `on clock`".to_owned(),
        [only] => format!("add `on {}`", body[*only].path),
        _ => {
            let names = quoted_list(clocks.iter().map(|&clock| &body[clock].path));
            format!("add `on` and one of the clocks {names}")
        }
    };
    let message = format!("`{}` has no clock", body[signal].path);
    Problem::new(Code::MissingClock, body.component_of(signal).name_source, message)
        .help(help)
        .detail(Detail::Signal(signal))
}

pub(in crate::check) fn not_its_clock(range: ItemRange, memory: &Signal) -> Problem {
    Problem::new(
        Code::UnexpectedClock,
        range,
        format!("this is not the clock of `{}`", memory.path),
    )
}

pub(in crate::check) fn on_block_outside_a_memory(range: ItemRange) -> Problem {
    let message = "an `on` block belongs directly in a memory's block";
    Problem::new(Code::MisplacedStatement, range, message)
}
