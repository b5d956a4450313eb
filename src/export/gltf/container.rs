//! The two glTF containers: binary GLB, and JSON text with a base64 buffer.

use std::io::Write;

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;

use super::blocks::BlockWriter;
use super::buffer::Buffer;
use super::json::JsonSegments;
use super::layout::SceneLayout;
use super::nodes::Nodes;
use super::{GltfError, GltfOptions, checked_length, document, primitive};
use crate::pool;
use crate::scene::Scene;

impl Scene {
    /// Writes the scene as binary glTF: Y-up, by default in metres, with the scene's origin at (0, 0, 0).
    ///
    /// The bytes are the same at any thread count. They are written in large blocks, so `out` needs no buffer.
    ///
    /// ```
    /// # let scene = voidfill::Scene::default();
    /// let mut options = voidfill::GltfOptions::default();
    /// options.compress = true;
    /// let mut glb = Vec::new();
    /// scene.write_glb(&mut glb, &options)?;
    /// assert!(glb.starts_with(b"glTF"));
    /// # Ok::<(), voidfill::GltfError>(())
    /// ```
    pub fn write_glb(&self, mut out: impl Write, options: &GltfOptions) -> Result<(), GltfError> {
        glb(self, options, &mut out)
    }

    /// Writes the scene as [`write_glb`](Self::write_glb) does, but as one JSON text with the geometry embedded.
    pub fn write_gltf(&self, mut out: impl Write, options: &GltfOptions) -> Result<(), GltfError> {
        gltf(self, options, &mut out)
    }
}

/// The JSON up to its list of buffers, and the binary data.
fn encode<'s>(scene: &'s Scene, options: &GltfOptions) -> Result<(JsonSegments, Buffer<'s>), GltfError> {
    let layout = SceneLayout::of(scene, options);
    checked_length(primitive::baked_bytes(&layout.sources, options))?;
    let (buffer, nodes) = pool::join(|| Buffer::of(&layout, options), || Nodes::new(scene, &layout, options));
    let buffer = buffer?;
    Ok((document::json_prefix(scene, &layout, &nodes, &buffer, options), buffer))
}

fn glb(scene: &Scene, options: &GltfOptions, out: &mut dyn Write) -> Result<(), GltfError> {
    const VERSION: u32 = 2;
    const FILE_HEADER: u64 = 12;
    const CHUNK_HEADER: u64 = 8;

    let (mut json, buffer) = encode(scene, options)?;
    if buffer.stored_length() > 0 {
        json.push(format!("{}{}", document::buffers_start(&buffer), document::buffers_end(&buffer)));
    }
    json.push("}");
    json.push(" ".repeat((json.length().next_multiple_of(4) - json.length()) as usize));
    let binary_chunk = if buffer.stored_length() > 0 { CHUNK_HEADER + buffer.stored_length() } else { 0 };
    let length = checked_length(FILE_HEADER + CHUNK_HEADER + json.length() + binary_chunk)?;

    let json_length = json.length() as u32;
    let header = [*b"glTF", VERSION.to_le_bytes(), length.to_le_bytes(), json_length.to_le_bytes(), *b"JSON"];
    let mut out = BlockWriter::new(out);
    out.write_all(header.as_flattened())?;
    json.write(&mut out)?;
    if binary_chunk > 0 {
        out.write_all([(buffer.stored_length() as u32).to_le_bytes(), *b"BIN\0"].as_flattened())?;
        buffer.write(&mut out)?;
    }
    Ok(out.flush()?)
}

fn gltf(scene: &Scene, options: &GltfOptions, out: &mut dyn Write) -> Result<(), GltfError> {
    let (json, buffer) = encode(scene, options)?;
    let mut out = BlockWriter::new(out);
    json.write(&mut out)?;
    if buffer.stored_length() > 0 {
        write!(out, r#"{},"uri":"data:application/octet-stream;base64,"#, document::buffers_start(&buffer))?;
        let mut encoder = EncoderWriter::new(&mut out, &STANDARD);
        buffer.write(&mut encoder)?;
        write!(encoder.finish()?, "\"{}", document::buffers_end(&buffer))?;
    }
    writeln!(out, "}}")?;
    Ok(out.flush()?)
}
