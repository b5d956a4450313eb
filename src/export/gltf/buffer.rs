//! Packs arrays into buffer views, and writes them without copying them into one allocation.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::array::{Array, ArrayKind, VertexArrays, ViewTarget};
use super::blocks::BLOCK_BYTES;
use super::layout::{MeshUse, SceneLayout, VertexSource};
use super::primitive::PrimitiveData;
use super::{GltfError, GltfOptions, checked_length, compress};
use crate::pool::prelude::*;

pub struct Accessor<'s> {
    pub array: Array<'s>,
    /// The byte offset within its buffer view.
    pub offset: u64,
    pub bounds: Option<[[f32; 3]; 2]>,
}

/// The accessors of one [`VertexSource`].
pub struct VertexAccessors {
    pub positions: usize,
    pub normals: Option<usize>,
    pub uvs: Option<usize>,
    /// The accessor of the feature ids, and the number of distinct ids.
    pub features: Option<(usize, usize)>,
    pub indices: usize,
    /// The indices of the lines that are drawn on the same vertices.
    pub edges: Option<usize>,
}

/// The accessors of one instanced batch.
pub struct InstanceAccessors {
    pub translations: usize,
    pub rotations: usize,
    pub scales: Option<usize>,
    /// The accessor of the feature ids, and the number of distinct ids.
    pub features: (usize, usize),
}

/// All the arrays of one kind.
pub struct BufferView {
    pub kind: ArrayKind,
    /// Its byte offset in the uncompressed buffer.
    pub offset: u64,
    pub length: u64,
    /// Its byte offset in the compressed buffer, and its compressed bytes.
    pub compressed: Option<(u64, Vec<u8>)>,
}

/// The binary part of a glTF file.
#[derive(Default)]
pub struct Buffer<'s> {
    pub accessors: Vec<Accessor<'s>>,
    /// For each of the layout's sources.
    pub sources: Vec<VertexAccessors>,
    /// For each of the layout's batches, if it is instanced.
    pub batches: Vec<Option<InstanceAccessors>>,
    pub views: Vec<BufferView>,
    /// The total byte length of the arrays of each kind.
    lengths: BTreeMap<ArrayKind, u64>,
}

impl<'s> Buffer<'s> {
    pub fn of(layout: &SceneLayout<'s>, options: &GltfOptions) -> Result<Buffer<'s>, GltfError> {
        let arrays = |source: &VertexSource<'s>| {
            let data = PrimitiveData::of(source, layout.unit, options);
            match source {
                _ if !options.compress => data.into_arrays(),
                VertexSource::Shared { scale_squared, .. } => {
                    compress::quantized(&data, (scale_squared.sqrt() * layout.unit) as f32)
                }
                VertexSource::Baked { .. } => compress::quantized(&data, layout.unit as f32),
            }
        };
        let mut buffer = Buffer { accessors: Vec::with_capacity(3 * layout.sources.len()), ..Buffer::default() };
        let GltfOptions { compress, weld, merge, world_coordinates, uvs, file_units, .. } = *options;
        buffer.sources = if compress || weld || merge || world_coordinates || uvs || file_units {
            let computed: Vec<_> = layout.sources.par_iter().map(arrays).collect();
            computed.into_iter().map(|arrays| buffer.add_vertices(arrays)).collect()
        } else {
            layout.sources.iter().map(|source| buffer.add_vertices(arrays(source))).collect()
        };
        buffer.batches = layout.batches.iter().map(|batch| buffer.add_instances(&batch.instances)).collect();

        for (&kind, &length) in buffer.lengths.iter().filter(|&(_, &length)| length > 0) {
            buffer.views.push(BufferView { kind, offset: buffer.decoded_length(), length, compressed: None });
        }
        checked_length(buffer.decoded_length())?;
        if options.compress {
            buffer.compress();
        }
        Ok(buffer)
    }

    fn add(&mut self, array: Array<'s>, bounds: Option<[[f32; 3]; 2]>) -> usize {
        let length = self.lengths.entry(array.kind).or_default();
        let offset = std::mem::replace(length, *length + array.byte_length());
        self.accessors.push(Accessor { array, offset, bounds });
        self.accessors.len() - 1
    }

    fn add_features(&mut self, array: Array<'s>) -> (usize, usize) {
        let mut ids: Vec<u32> = array.words.chunk_by(u32::eq).map(|run| run[0]).collect();
        ids.sort_unstable();
        ids.dedup();
        (self.add(array, None), ids.len())
    }

    fn add_vertices(&mut self, arrays: VertexArrays<'s>) -> VertexAccessors {
        VertexAccessors {
            positions: self.add(arrays.positions, Some(arrays.bounds)),
            normals: arrays.normals.map(|array| self.add(array, None)),
            uvs: arrays.uvs.map(|array| self.add(array, None)),
            features: arrays.features.map(|array| self.add_features(array)),
            indices: self.add(arrays.indices, None),
            edges: arrays.edges.map(|array| self.add(array, None)),
        }
    }

    fn add_instances(&mut self, mesh_uses: &[MeshUse]) -> Option<InstanceAccessors> {
        if mesh_uses.is_empty() {
            return None;
        }
        let poses: Vec<_> =
            mesh_uses.iter().map(|mesh_use| mesh_use.transform.to_scale_rotation_translation()).collect();
        let translations = poses.iter().map(|pose| pose.2.as_vec3().to_array()).collect();
        let rotations = poses.iter().map(|pose| pose.1.normalize().as_quat().to_array()).collect();
        let scales: Vec<_> = poses.iter().map(|pose| pose.0.as_vec3().to_array()).collect();
        let scaled = scales.iter().any(|&scale| scale != [1.0; 3]);
        let elements = mesh_uses.iter().map(|mesh_use| [mesh_use.element as f32]).collect();
        Some(InstanceAccessors {
            translations: self.add(Array::of_floats(ArrayKind::InstanceVector, translations), None),
            rotations: self.add(Array::of_floats(ArrayKind::InstanceRotation, rotations), None),
            scales: scaled.then(|| self.add(Array::of_floats(ArrayKind::InstanceVector, scales.into()), None)),
            features: self.add_features(Array::of_floats(ArrayKind::InstanceFeature, elements)),
        })
    }

    fn compress(&mut self) {
        let stream =
            |view: &BufferView| compress::encode_view(&view.kind.format(), &self.arrays(view).collect::<Vec<_>>());
        let streams: Vec<_> = self.views.par_iter().map(stream).collect();
        let mut offset = 0;
        for (view, stream) in self.views.iter_mut().zip(streams) {
            let length = stream.len().next_multiple_of(4) as u64;
            view.compressed = Some((offset, stream));
            offset += length;
        }
    }

    fn arrays(&self, view: &BufferView) -> impl Iterator<Item = &Array<'s>> {
        self.accessors.iter().map(|accessor| &accessor.array).filter(|array| array.kind == view.kind)
    }

    /// The index of the view that holds arrays of this kind.
    pub fn view_of(&self, kind: ArrayKind) -> Option<usize> {
        self.views.iter().position(|view| view.kind == kind)
    }

    pub fn has_edges(&self) -> bool {
        self.views.iter().any(|view| view.kind.format().target == ViewTarget::Lines)
    }

    pub fn is_compressed(&self) -> bool {
        self.views.iter().any(|view| view.compressed.is_some())
    }

    /// The byte length of the uncompressed views, with padding.
    pub fn decoded_length(&self) -> u64 {
        self.views.last().map_or(0, |view| (view.offset + view.length).next_multiple_of(4))
    }

    /// How many bytes [`write`](Self::write) writes: a multiple of four.
    pub fn stored_length(&self) -> u64 {
        match self.views.last().and_then(|view| view.compressed.as_ref()) {
            Some((offset, stream)) => offset + stream.len().next_multiple_of(4) as u64,
            None => self.decoded_length(),
        }
    }

    /// Writes the views. `out` should be buffered, since each array is a separate write.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut narrowed = Vec::new();
        for view in &self.views {
            let length = if let Some((_, stream)) = &view.compressed {
                out.write_all(stream)?;
                stream.len()
            } else {
                for array in self.arrays(view) {
                    for words in array.words.chunks(BLOCK_BYTES) {
                        out.write_all(array.to_bytes(words, &mut narrowed))?;
                    }
                }
                view.length as usize
            };
            out.write_all(&[0; 4][..length.next_multiple_of(4) - length])?;
        }
        Ok(())
    }
}
