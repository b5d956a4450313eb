//! Slides a window along its wall. Each step cuts that wall alone again.
//!
//! `cargo run --example move_window -- assets/house.ifc`

use std::error::Error;
use std::time::Instant;

use voidfill::{Model, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let model = Model::open(std::env::args_os().nth(1).unwrap_or("assets/house.ifc".into()))?;
    let mut windows = model.products().filter(|product| product.class().starts_with("IfcWindow"));
    let opening = windows.find_map(|window| window.fills().next()).ok_or("no window fills an opening")?;

    let mut editor = model.edit(&Options::default());
    for _ in 0..5 {
        let start = Instant::now();
        let change = editor.move_opening(opening.step_id(), [0.05, 0.0, 0.0])?;
        let [x, ..] = editor.placement(opening.step_id())?[3];
        println!("at {x:.2} m: rebuilt {:?} and moved {:?} in {:.0?}", change.rebuilt, change.moved, start.elapsed());
    }
    Ok(())
}
