//! Elaboration of checked modules to sized bit vectors, choices and registers.
