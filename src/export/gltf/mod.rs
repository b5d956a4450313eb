//! The glTF writer. A scene is arranged into nodes and meshes ([`layout`]), the meshes become arrays ([`geometry`],
//! [`compress`]), the arrays are laid end to end ([`buffer`]), and the JSON describes it all ([`document`], [`nodes`]).

mod array;
mod buffer;
mod compress;
mod document;
mod geometry;
mod json;
mod layout;
mod nodes;
mod table;

use std::io::{self, Write};

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;

use self::buffer::Buffer;
use self::json::Pieces;
use self::layout::Layout;
use crate::scene::Scene;

/// How a scene is written as glTF. The default needs no extension. The choices combine freely.
///
/// A feature id is an index into [`Scene::elements`], which is also the index of the element's node, or with `merge`
/// its row in the table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GltfOptions {
    /// Joins the meshes into one primitive for each material, with a feature id on each vertex (`EXT_mesh_features`).
    /// Elements then have no nodes: the scene's `extras.elements` is a table of them.
    pub merge: bool,
    /// Draws each repeated mesh from one node (`EXT_mesh_gpu_instancing`), with a feature id on each instance
    /// (`EXT_instance_features`). These meshes are neither merged nor put in world coordinates.
    pub instancing: bool,
    /// Quantizes and compresses the geometry (`KHR_mesh_quantization`, `EXT_meshopt_compression`). No vertex moves
    /// more than 1 mm. With `merge`, flat faces go without normals, which a viewer then computes.
    pub compress: bool,
    /// Whether vertices have normals. Default: yes.
    pub normals: bool,
    /// Keeps one vertex for each position of a mesh. Such a vertex has no single normal, so none is written.
    pub weld: bool,
    /// Applies the transforms to the vertices, so that nodes have none and meshes are not shared.
    pub world_coordinates: bool,
    /// What nodes are named after.
    pub names: NodeNames,
}

impl Default for GltfOptions {
    fn default() -> GltfOptions {
        GltfOptions {
            merge: false,
            instancing: false,
            compress: false,
            normals: true,
            weld: false,
            world_coordinates: false,
            names: NodeNames::default(),
        }
    }
}

impl GltfOptions {
    fn has_normals(&self) -> bool {
        self.normals && !self.weld
    }
}

/// What the node of an element is named after. Its `extras` hold all three whatever the choice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NodeNames {
    /// The GlobalId.
    #[default]
    GlobalId,
    /// The element's name, or its GlobalId if it has none.
    Name,
    /// The STEP id, as `id-12`.
    StepId,
}

/// Why a scene was not written as glTF.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GltfError {
    /// The destination refused the bytes.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The file, or its geometry once decompressed, would pass 4 GiB. Nothing was written.
    #[error("it would take {:.1} GiB, and a GLB holds at most 4 GiB", *bytes as f64 / f64::from(1 << 30))]
    #[non_exhaustive]
    TooLarge {
        /// About how large it would be.
        bytes: u64,
    },
}

impl Scene {
    /// Writes the scene as binary glTF: Y-up, in metres, with the scene's origin at (0, 0, 0).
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

/// A length as GLB stores it.
fn checked_length(bytes: u64) -> Result<u32, GltfError> {
    u32::try_from(bytes).map_err(|_| GltfError::TooLarge { bytes })
}

/// The JSON up to its list of buffers, and the binary data.
fn encode<'s>(scene: &'s Scene, options: &GltfOptions) -> Result<(Pieces, Buffer<'s>), GltfError> {
    let layout = Layout::of(scene, options);
    checked_length(geometry::baked_bytes(&layout.sources, options))?;
    let buffer = Buffer::of(&layout, options)?;
    Ok((document::opening(scene, &layout, &buffer, options), buffer))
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
    let mut out = io::BufWriter::with_capacity(buffer::BLOCK, out);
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
    let mut out = io::BufWriter::with_capacity(buffer::BLOCK, out);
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
