//! The `voidfill` command.
fn main() {}
