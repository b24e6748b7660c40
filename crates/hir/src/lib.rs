//! The salsa database: resolution, typing, and the driver, coverage and loop checks.
