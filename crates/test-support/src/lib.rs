//! What the tests of several crates share: seeds, the files in `test-data`, and fixture text.
//!
//! This crate depends on nothing. So any crate's tests can use it without a dependency cycle, and
//! it adds next to nothing to a build.

mod data;
mod fixture;
mod seeds;

pub use crate::{
    data::{Design, SourceFile, designs, designs_in, entries, repository, sources_in, test_data},
    fixture::{FixtureFile, parse_fixture},
    seeds::{length_factor, seeds},
};
