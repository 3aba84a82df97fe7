//! toplevel
