//! Collects the problems of one item.

use crate::diagnostic::{Problem, quoted_list};

/// A search for a similar name looks at every name, so a file with thousands of unknown names
/// would take quadratic time. Only this many problems get a search.
const MAX_PROBLEMS_WITH_SUGGESTIONS: usize = 100;

pub(super) struct Reporter {
    /// `None` if nobody will read them.
    problems: Option<Vec<Problem>>,
}

impl Reporter {
    pub(super) fn on() -> Reporter {
        Reporter { problems: Some(Vec::new()) }
    }

    pub(super) fn off() -> Reporter {
        Reporter { problems: None }
    }

    pub(super) fn is_on(&self) -> bool {
        self.problems.is_some()
    }

    pub(super) fn report(&mut self, problem: Problem) {
        if let Some(problems) = &mut self.problems {
            problems.push(problem);
        }
    }

    /// How many problems have been reported so far.
    pub(super) fn count(&self) -> usize {
        self.problems.as_ref().map_or(0, Vec::len)
    }

    pub(super) fn wants_suggestions(&self) -> bool {
        self.is_on() && self.count() < MAX_PROBLEMS_WITH_SUGGESTIONS
    }

    /// Offers the candidate that is spelled most like `name`, if one is close.
    pub(super) fn suggest<'a>(
        &self,
        problem: Problem,
        name: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Problem {
        if self.wants_suggestions() { problem.suggest(name, candidates) } else { problem }
    }

    /// Like [`Self::suggest`], but if no candidate is close, lists them as "its `plural` are ...".
    pub(super) fn suggest_or_list<'a>(
        &self,
        problem: Problem,
        name: &str,
        plural: &str,
        candidates: impl Iterator<Item = &'a str> + Clone,
    ) -> Problem {
        let problem = self.suggest(problem, name, candidates.clone());
        let list = quoted_list(candidates);
        if problem.help.is_some() || list.is_empty() {
            return problem;
        }
        problem.help(format!("its {plural} are {list}"))
    }

    pub(super) fn finish(self) -> Vec<Problem> {
        self.problems.unwrap_or_default()
    }
}
