//! Module graph.
