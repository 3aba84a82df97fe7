//! clpfd
