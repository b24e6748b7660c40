//! The Virdant formatter.
