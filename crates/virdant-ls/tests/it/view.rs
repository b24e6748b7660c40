//! Semantic tokens, hints, folding and formatting, over stdio.
