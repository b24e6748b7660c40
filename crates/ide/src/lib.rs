//! Editor features, in files and byte offsets.
