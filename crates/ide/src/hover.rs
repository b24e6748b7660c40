//! Hover.
