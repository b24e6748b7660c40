//! Tests of the real binary, through its command line and over LSP.
//!
//! They are all in one executable, since linking one for each file would take longer than running
//! them.

// What the tests are written with.
mod background_export;
mod client;
mod folder;
mod samples;
mod tools;

// The tests.
mod actions;
mod assist;
mod capabilities;
mod command_line;
mod conformance;
mod explore;
mod export;
mod faults;
mod fix;
mod foreign_buffers;
mod interop;
mod layers;
mod library;
mod limits;
mod links;
mod manual;
mod output_folders;
mod profile;
mod projects;
mod random_designs;
mod random_edits;
#[cfg(unix)]
mod rewriting;
mod saved_files;
mod simulation;
mod sync;
mod top_module;
mod unreported_changes;
mod uris;
mod view;
mod watching;
