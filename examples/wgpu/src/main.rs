//! Renders an IFC model to a PNG: `cargo run -- MODEL.ifc PICTURE.png [AZIMUTH [ELEVATION]]`.
//!
//! The angles are in degrees. At azimuth 0 the camera looks along y, and at 90 against x.

mod buffers;
mod render;
mod stage;

use std::error::Error;
use std::fs::File;
use std::io::BufWriter;
use std::process::ExitCode;

use voidfill::{Model, Options};

use crate::stage::Stage;

const WIDTH: u32 = 1280;
const HEIGHT: u32 = 768;

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> Result<(), Box<dyn Error>> {
    let [input, output, angles @ ..] = arguments else {
        return Err("expected MODEL.ifc PICTURE.png [AZIMUTH [ELEVATION]]".into());
    };
    let angle = |at: usize, default: f32| angles.get(at).map_or(Ok(default), |text| text.parse()).map(f32::to_radians);

    let scene = Model::open(input)?.scene(&Options::default());
    let stage = Stage::around(&scene, angle(0, 32.0)?, angle(1, 15.0)?).ok_or("the model has nothing to draw")?;
    let rgba = pollster::block_on(render::picture(&scene, &stage))?;

    let rgb: Vec<u8> = rgba.chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(output)?), WIDTH, HEIGHT);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rgb)?;
    Ok(writer.finish()?)
}
