//! Signature help.
