//! Renders a wall from straight ahead, with one opening empty and one filled.

#[path = "../../../geometry-tests/support/builder/mod.rs"]
mod builder;

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;
use std::process::Command;

use builder::{Ifc, ORIGIN};

const BACKGROUND: [u8; 3] = [255; 3];

#[test]
fn background_shows_through_an_unfilled_opening() {
    let ifc = Ifc::new();
    let wall = ifc
        .element("IFCWALL", &[ifc.styled(ifc.cuboid(ORIGIN, [8.0, 0.2, 3.0]), ifc.style("Red", [0.8, 0.1, 0.1, 1.0]))]);
    ifc.hole(wall, [1.0, -0.1, 1.0], [3.0, 0.3, 2.0]);
    let filled = ifc.hole(wall, [5.0, -0.1, 1.0], [7.0, 0.3, 2.0]);
    let shutter = ifc.styled(ifc.cuboid([5.0, 0.1, 1.0], [7.0, 0.15, 2.0]), ifc.style("Blue", [0.1, 0.1, 0.8, 1.0]));
    ifc.filler("IFCWINDOW", filled, &[shutter]);

    let [model, picture] = ["wall.ifc", "wall.png"].map(|name| Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    fs::write(&model, ifc.text()).unwrap();
    let status = Command::new(env!("CARGO_BIN_EXE_voidfill-wgpu")).args([&model, &picture]).args(["0", "0"]).status();
    assert!(status.unwrap().success());

    let mut reader = png::Decoder::new(BufReader::new(File::open(&picture).unwrap())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    let middle_row = &pixels[frame.line_size * frame.height as usize / 2..][..frame.line_size];
    let mut seen: Vec<&str> = middle_row
        .as_chunks()
        .0
        .iter()
        .filter_map(|&pixel| match pixel {
            BACKGROUND => Some("background"),
            [red, green, blue] if red / 3 > green.max(blue) => Some("wall"),
            [red, green, blue] if blue / 3 > red.max(green) => Some("filler"),
            _ => None,
        })
        .collect();
    seen.dedup();
    assert_eq!(seen, ["background", "wall", "background", "wall", "filler", "wall", "background"]);
}
