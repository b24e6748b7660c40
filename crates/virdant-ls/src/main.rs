//! Language server, checker and Verilog exporter for Virdant.

fn main() {}
