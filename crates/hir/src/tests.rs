//! The rules of the language are tested by the cases in `test-data`. Here is what those cannot show,
//! such as which queries an edit reruns and what the messages say.

mod bodies;
mod dataflow;
mod foreign;
mod incremental;
mod messages;
