//! The pruning rules, one constraint or family to a file.
