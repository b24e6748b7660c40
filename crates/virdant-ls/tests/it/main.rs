//! Tests of the real binary. They share one executable, to keep linking short.

mod actions;
mod assist;
mod client;
mod command_line;
mod conformance;
mod explore;
mod export;
mod faults;
mod folder;
mod interop;
mod limits;
mod manual;
mod random_designs;
mod random_edits;
mod saved_files;
mod simulation;
mod sync;
mod tools;
mod view;
