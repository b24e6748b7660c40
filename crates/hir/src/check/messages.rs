//! The words of each problem that checking an item can find. Nothing here decides a rule.
//!
//! A message's first line must stand alone, since an editor's list of problems shows little else.
//! The help gives the next step. A [`crate::Detail`] gives a quick fix its facts.

pub(super) mod annotations;
pub(super) mod clocks;
pub(super) mod declarations;
pub(super) mod expressions;
pub(super) mod items;
pub(super) mod links;
pub(super) mod members;
pub(super) mod memories;
pub(super) mod paths;
pub(super) mod platforms;
pub(super) mod statements;
pub(super) mod types;
