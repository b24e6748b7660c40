//! Definitions, hover, completion and signature help, over stdio.
