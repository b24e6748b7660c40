//! Quick fixes and refactors, over stdio.
