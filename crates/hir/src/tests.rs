//! The rules of the language are tested by the cases in `test-data`. Here is what those cannot show: which queries
//! an edit reruns, and what the messages say.

mod foreign;
mod incremental;
mod messages;
