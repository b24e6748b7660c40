//! The stack of open `` `ifdef `` branches, and which builds take each.

/// The outcome of an `` `ifdef ``, `` `ifndef `` or `` `elsif ``.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test<'a> {
    /// The file itself decides it.
    Known(bool),
    /// It depends on whether the macro `name` is defined outside the file. `by_default` is the
    /// outcome if nothing is.
    Unknown { name: &'a str, by_default: bool },
}

impl Test<'_> {
    pub(super) fn negated(self) -> Self {
        match self {
            Test::Known(holds) => Test::Known(!holds),
            Test::Unknown { name, by_default } => Test::Unknown { name, by_default: !by_default },
        }
    }

    fn holds_by_default(self) -> bool {
        match self {
            Test::Known(holds) | Test::Unknown { by_default: holds, .. } => holds,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Region {
    #[default]
    BetweenModules,
    InModule,
}

/// What becomes of the tokens in a branch.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Read,
    /// Some builds take the branch, but it is left out, and a gap stands for it.
    Skipped,
    /// No build takes it.
    Dead,
}

/// Identifies a branch that only some builds take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BranchId<'a> {
    /// Its index in the stack of conditionals.
    level: usize,
    serial: usize,
    /// The macro that decides whether it is taken.
    condition: &'a str,
}

/// What holds in a branch, given the branches around it.
#[derive(Clone, Copy)]
pub(super) struct Branch<'a> {
    pub(super) fate: Fate,
    /// Whether it is taken when nothing is defined outside the file.
    pub(super) is_default: bool,
    /// The macro that decides whether the module around the branch has this text. A conditional
    /// around a whole module, such as an include guard, raises no doubt about what is in it.
    pub(super) doubt: Option<&'a str>,
    /// The innermost branch that only some builds take: this one, or one around it.
    pub(super) id: Option<BranchId<'a>>,
}

const OUTSIDE_ALL_CONDITIONALS: Branch<'static> =
    Branch { fate: Fate::Read, is_default: true, doubt: None, id: None };

/// One `` `ifdef `` whose `` `endif `` has not come yet.
struct Conditional<'a> {
    region: Region,
    /// The branch around the whole conditional.
    outer: Branch<'a>,
    current: Branch<'a>,
    /// The last macro tested so far that the file does not decide.
    last_unknown: Option<&'a str>,
    /// Whether every build has taken an earlier branch.
    is_taken: bool,
    /// Whether the default build has.
    is_taken_by_default: bool,
}

#[derive(Default)]
pub(super) struct Conditions<'a> {
    stack: Vec<Conditional<'a>>,
    last_serial: usize,
}

impl<'a> Conditions<'a> {
    pub(super) fn current(&self) -> Branch<'a> {
        self.stack.last().map_or(OUTSIDE_ALL_CONDITIONALS, |conditional| conditional.current)
    }

    /// If `branch` has ended, this is the macro that decided whether it was taken.
    pub(super) fn condition_if_ended(&self, branch: Option<BranchId<'a>>) -> Option<&'a str> {
        let id = branch?;
        match self.stack.get(id.level) {
            Some(conditional) if conditional.current.id == branch => None,
            _ => Some(id.condition),
        }
    }

    /// `` `ifdef `` or `` `ifndef ``
    pub(super) fn open(&mut self, test: Test<'a>, region: Region) {
        let outer = self.current();
        self.stack.push(Conditional {
            region,
            outer,
            current: outer,
            last_unknown: None,
            is_taken: false,
            is_taken_by_default: false,
        });
        self.next_branch(test);
    }

    /// `` `elsif `` or `` `else ``
    pub(super) fn next_branch(&mut self, test: Test<'a>) {
        let level = self.stack.len().saturating_sub(1);
        let Some(conditional) = self.stack.last_mut() else { return };
        if let Test::Unknown { name, .. } = test {
            conditional.last_unknown = Some(name);
        }
        let is_default = test.holds_by_default() && !conditional.is_taken_by_default;

        let mut branch = conditional.outer;
        branch.is_default &= is_default;
        if conditional.is_taken || test == Test::Known(false) {
            branch.fate = Fate::Dead;
        } else if let Some(condition) = conditional.last_unknown {
            self.last_serial += 1;
            branch.id = Some(BranchId { level, serial: self.last_serial, condition });
            if conditional.region == Region::InModule {
                branch.doubt = Some(condition);
                if !is_default && branch.fate == Fate::Read {
                    branch.fate = Fate::Skipped;
                }
            }
        }

        conditional.current = branch;
        conditional.is_taken |= test == Test::Known(true);
        conditional.is_taken_by_default |= test.holds_by_default();
    }

    /// `` `endif ``
    pub(super) fn close(&mut self) {
        self.stack.pop();
    }
}
