//! Random designs, simulated against an evaluator.
