//! Receives elements on the main thread while the rest are still being built, as a viewer's frame loop would.
//!
//! `cargo run --example streaming -- assets/house.ifc`

use std::error::Error;
use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread;

use voidfill::{Model, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let model = Model::open(std::env::args_os().nth(1).unwrap_or("assets/house.ifc".into()))?;

    // Dropping the receiver, as when the window is closed, cancels the conversion.
    let (sender, receiver) = mpsc::channel();
    let conversion = thread::spawn(move || {
        model.stream(&Options::default(), |element, progress| match sender.send((element, progress)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        })
    });

    let mut uploaded = 0;
    for (element, progress) in receiver {
        let mut new = 0;
        for instance in element.instances() {
            if instance.mesh_index() == uploaded {
                (uploaded, new) = (uploaded + 1, new + 1);
            }
        }
        println!("{}/{} {}: {new} new meshes", progress.done, progress.total, element.class());
    }

    let report = conversion.join().expect("the conversion does not panic")?;
    println!("{} elements, {} openings cut, {uploaded} meshes", report.elements, report.openings_cut);
    Ok(())
}
