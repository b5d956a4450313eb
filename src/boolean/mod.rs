//! Solids in, solid out: align, cut, verify.
