//! The cases in test-data, checked and simulated.
