//! Hand-written Verilog, testbenches and simulation.
