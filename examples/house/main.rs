//! Writes the sample house: `cargo run --example house > assets/house.ifc`.

#[path = "../../geometry-tests/support/builder/mod.rs"]
mod builder;
mod house;

fn main() {
    print!("{}", house::model().text());
}
