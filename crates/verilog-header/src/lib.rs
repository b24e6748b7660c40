//! Ports and parameters of hand-written Verilog modules.
