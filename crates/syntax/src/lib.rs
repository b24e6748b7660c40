//! Lexer, error-tolerant parser and lossless syntax tree for both editions of Virdant.
