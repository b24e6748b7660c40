//! Tests of elaboration and of the validator.
