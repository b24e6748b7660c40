//! Project tasks: test, install, dist and bench.

fn main() {}
