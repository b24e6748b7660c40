//! References, symbols, rename and the hierarchy, over stdio.
