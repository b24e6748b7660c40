//! Netlists to Verilog-2005 text and source maps.
