//! Lays arrays end to end in buffer views, and writes them out without first joining them.

use std::io::{self, Write};

use glam::DVec3;
use rayon::prelude::*;

use super::array::{Array, Kind, VertexArrays};
use super::geometry::Geometry;
use super::layout::{Layout, Part, Source};
use super::{GltfError, GltfOptions, checked_length, compress};

/// How many bytes are gathered for one write: few enough to stay in the cache.
pub const BLOCK: usize = 1 << 16;

pub struct Accessor<'s> {
    pub array: Array<'s>,
    /// From the start of its view.
    pub offset: u64,
    pub bounds: Option<[[f32; 3]; 2]>,
}

/// The accessors of one [`Source`].
pub struct VertexAccessors {
    pub positions: usize,
    pub normals: Option<usize>,
    /// With the number of different ids.
    pub features: Option<(usize, usize)>,
    pub indices: usize,
}

/// The accessors of one instanced batch.
pub struct InstanceAccessors {
    pub translations: usize,
    pub rotations: usize,
    pub scales: Option<usize>,
    /// With the number of different ids.
    pub features: (usize, usize),
}

/// All the arrays of one kind.
pub struct View {
    pub kind: Kind,
    /// Where it lies when it is not compressed.
    pub offset: u64,
    pub length: u64,
    /// Where it lies when it is, and its bytes.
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
    pub views: Vec<View>,
    /// The bytes of each kind.
    lengths: [u64; Kind::ALL.len()],
}

impl<'s> Buffer<'s> {
    pub fn of(layout: &Layout<'s>, options: &GltfOptions) -> Result<Buffer<'s>, GltfError> {
        let arrays = |source: &Source<'s>| {
            let geometry = Geometry::of(source, options);
            match source {
                _ if !options.compress => geometry.into_arrays(),
                Source::Shared { scale_squared, .. } => compress::quantized(&geometry, scale_squared.sqrt() as f32),
                Source::Baked { .. } => compress::quantized(&geometry, 1.0),
            }
        };
        let mut buffer = Buffer { accessors: Vec::with_capacity(3 * layout.sources.len()), ..Buffer::default() };
        buffer.sources = if options.compress || options.weld || options.merge || options.world_coordinates {
            let computed: Vec<_> = layout.sources.par_iter().map(arrays).collect();
            computed.into_iter().map(|arrays| buffer.add_vertices(arrays)).collect()
        } else {
            layout.sources.iter().map(|source| buffer.add_vertices(arrays(source))).collect()
        };
        buffer.batches = layout.batches.iter().map(|batch| buffer.add_instances(&batch.instances)).collect();

        for (kind, length) in Kind::ALL.into_iter().zip(buffer.lengths).filter(|&(_, length)| length > 0) {
            buffer.views.push(View { kind, offset: buffer.decoded_length(), length, compressed: None });
        }
        checked_length(buffer.decoded_length())?;
        if options.compress {
            buffer.compress();
        }
        Ok(buffer)
    }

    fn add(&mut self, array: Array<'s>, bounds: Option<[[f32; 3]; 2]>) -> usize {
        let offset = self.lengths[array.kind as usize];
        self.lengths[array.kind as usize] += array.byte_length();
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
            features: arrays.features.map(|array| self.add_features(array)),
            indices: self.add(arrays.indices, None),
        }
    }

    fn add_instances(&mut self, parts: &[Part]) -> Option<InstanceAccessors> {
        if parts.is_empty() {
            return None;
        }
        let poses: Vec<_> = parts.iter().map(|part| part.transform.to_scale_rotation_translation()).collect();
        let narrow = |vector: DVec3| vector.to_array().map(|value| value as f32);
        let translations = poses.iter().map(|pose| narrow(pose.2)).collect();
        let rotations = poses.iter().map(|pose| pose.1.normalize().to_array().map(|value| value as f32)).collect();
        let scales: Vec<_> = poses.iter().map(|pose| narrow(pose.0)).collect();
        let scaled = scales.iter().any(|&scale| scale != [1.0; 3]);
        let elements = parts.iter().map(|part| [part.element as f32]).collect();
        Some(InstanceAccessors {
            translations: self.add(Array::of_floats(Kind::InstanceVector, translations), None),
            rotations: self.add(Array::of_floats(Kind::InstanceRotation, rotations), None),
            scales: scaled.then(|| self.add(Array::of_floats(Kind::InstanceVector, scales.into()), None)),
            features: self.add_features(Array::of_floats(Kind::InstanceFeature, elements)),
        })
    }

    fn compress(&mut self) {
        let stream = |view: &View| compress::stream(&view.kind.format(), &self.arrays(view).collect::<Vec<_>>());
        let streams: Vec<_> = self.views.par_iter().map(stream).collect();
        let mut offset = 0;
        for (view, stream) in self.views.iter_mut().zip(streams) {
            let length = stream.len().next_multiple_of(4) as u64;
            view.compressed = Some((offset, stream));
            offset += length;
        }
    }

    fn arrays(&self, view: &View) -> impl Iterator<Item = &Array<'s>> {
        self.accessors.iter().map(|accessor| &accessor.array).filter(|array| array.kind == view.kind)
    }

    /// The number of the view that holds arrays of this kind.
    pub fn view_of(&self, kind: Kind) -> Option<usize> {
        self.views.iter().position(|view| view.kind == kind)
    }

    pub fn is_compressed(&self) -> bool {
        self.views.iter().any(|view| view.compressed.is_some())
    }

    /// The bytes of the views when they are not compressed, with padding.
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

    /// Writes the views. `out` should gather small writes, since most arrays go to it as they are.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut narrowed = Vec::new();
        for view in &self.views {
            let length = if let Some((_, stream)) = &view.compressed {
                out.write_all(stream)?;
                stream.len()
            } else {
                for array in self.arrays(view) {
                    array
                        .words
                        .chunks(BLOCK)
                        .try_for_each(|words| out.write_all(array.stored(words, &mut narrowed)))?;
                }
                view.length as usize
            };
            out.write_all(&[0; 4][..length.next_multiple_of(4) - length])?;
        }
        Ok(())
    }
}
