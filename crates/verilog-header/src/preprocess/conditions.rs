//! The stack of open `` `ifdef `` branches.

#[derive(Clone, Copy)]
pub(super) enum Test<'a> {
    /// The file itself settles it.
    Known(bool),
    /// It hangs on the macro `name`; `by_default` is the outcome when nothing is defined outside the file.
    Open { name: &'a str, by_default: bool },
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    Read,
    /// Some builds take it, but it is left out.
    Skipped,
    /// No build takes it.
    Dead,
}

/// Identifies a branch that only some builds take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scope<'a> {
    level: usize,
    serial: usize,
    condition: &'a str,
}

/// What holds in a branch, taking in the branches around it.
#[derive(Clone, Copy)]
pub(super) struct Branch<'a> {
    pub(super) fate: Fate,
    pub(super) by_default: bool,
    /// The macro that decides whether the module around has this text.
    pub(super) doubt: Option<&'a str>,
    pub(super) scope: Option<Scope<'a>>,
}

const OUTSIDE: Branch<'static> =
    Branch { fate: Fate::Read, by_default: true, doubt: None, scope: None };

struct Conditional<'a> {
    outer: Branch<'a>,
    branch: Branch<'a>,
    in_module: bool,
    /// The last macro tested so far that the file does not settle.
    open_test: Option<&'a str>,
    /// Whether every build has taken an earlier branch, and whether the default one has.
    taken: bool,
    taken_by_default: bool,
}

#[derive(Default)]
pub(super) struct Conditions<'a> {
    stack: Vec<Conditional<'a>>,
    serial: usize,
}

impl<'a> Conditions<'a> {
    pub(super) fn current(&self) -> Branch<'a> {
        self.stack.last().map_or(OUTSIDE, |conditional| conditional.branch)
    }

    /// The macro that `scope` hung on, if that branch has ended.
    pub(super) fn closed(&self, scope: Option<Scope<'a>>) -> Option<&'a str> {
        let is_open = |it: &Scope<'a>| {
            self.stack.get(it.level).is_some_and(|open| open.branch.scope == scope)
        };
        scope.filter(|scope| !is_open(scope)).map(|scope| scope.condition)
    }

    pub(super) fn open(&mut self, test: Test<'a>, in_module: bool) {
        let outer = self.current();
        let (taken, taken_by_default) = (false, false);
        self.stack.push(Conditional {
            outer,
            branch: outer,
            in_module,
            open_test: None,
            taken,
            taken_by_default,
        });
        self.next_branch(test);
    }

    pub(super) fn next_branch(&mut self, test: Test<'a>) {
        let level = self.stack.len().saturating_sub(1);
        let Some(conditional) = self.stack.last_mut() else { return };
        let mut branch = conditional.outer;
        let holds_by_default = match test {
            Test::Known(holds) => holds,
            Test::Open { name, by_default } => {
                conditional.open_test = Some(name);
                by_default
            }
        };
        let is_default = holds_by_default && !conditional.taken_by_default;
        branch.by_default &= is_default;
        if conditional.taken || matches!(test, Test::Known(false)) {
            branch.fate = Fate::Dead;
        } else if let Some(condition) = conditional.open_test {
            self.serial += 1;
            branch.scope = Some(Scope { level, serial: self.serial, condition });
            if conditional.in_module {
                branch.doubt = Some(condition);
                branch.fate = branch.fate.max(if is_default { Fate::Read } else { Fate::Skipped });
            }
        }
        conditional.taken |= matches!(test, Test::Known(true));
        conditional.taken_by_default |= holds_by_default;
        conditional.branch = branch;
    }

    pub(super) fn close(&mut self) {
        self.stack.pop();
    }
}
