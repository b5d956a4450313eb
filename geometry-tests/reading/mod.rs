//! Every accepted form of a file gives the same model, and a bad file gives a clear message.

mod forms;
mod mutations;
#[cfg(feature = "cli")]
mod refused;
#[cfg(feature = "cli")]
mod run;
#[cfg(feature = "cli")]
mod survived;

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::support::*;

/// A model whose one element is a wall with a window, named `Name`.
fn sample(schema: &'static str) -> (Ifc, Id) {
    let ifc = Ifc::with(schema, 0.001);
    let wall = ifc.product("IFCWALL").name("Name").body(&[ifc.cuboid(ORIGIN, [4.0, 0.25, 3.0])]).add();
    ifc.hole(wall, [1.0, 0.0, 1.0], [3.0, 0.25, 2.0]);
    (ifc, wall)
}

#[track_caller]
fn assert_sample_wall(wall: Measured) {
    wall.assert_solid(2.5, 25.0).assert_bounds(ORIGIN, [4.0, 0.25, 3.0]);
}

/// The text of the sample, with these bytes between the quotes of the wall's name.
fn named(name: &[u8]) -> Vec<u8> {
    let text = sample(IFC4).0.text();
    let (before, after) = text.split_once("Name").unwrap();
    [before.as_bytes(), name, after.as_bytes()].concat()
}

fn zipped(method: CompressionMethod, entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, SimpleFileOptions::default().compression_method(method)).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
