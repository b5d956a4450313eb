//! The vertices and triangles of one primitive: borrowed from the scene, or baked and welded from it.

use std::borrow::Cow;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::GltfOptions;
use super::array::{Array, Kind, VertexArrays};
use super::layout::{Faces, Source, y_up};
use crate::scene::Instance;

/// The vertices and triangles of one primitive. An attribute that is not written is empty.
pub struct Geometry<'s> {
    pub positions: Cow<'s, [[f32; 3]]>,
    pub normals: Cow<'s, [[f32; 3]]>,
    /// The element of each vertex. glTF has no 32-bit integer attributes.
    pub features: Vec<[f32; 1]>,
    pub indices: Cow<'s, [u32]>,
    pub bounds: [[f32; 3]; 2],
}

/// How many bytes baking will make, so that too many can be refused before they are allocated.
pub fn baked_bytes(sources: &[Source], options: &GltfOptions) -> u64 {
    let vertex = 12 + 12 * u64::from(options.has_normals()) + 4 * u64::from(options.merge);
    let instances = sources.iter().flat_map(|source| match source {
        Source::Shared { .. } => &[][..],
        Source::Baked { instances, .. } => instances,
    });
    let meshes = instances.map(|(instance, _)| instance.mesh());
    meshes.map(|mesh| mesh.positions().len() as u64 * vertex + size_of_val(mesh.indices()) as u64).sum()
}

/// The least and the greatest of some positions, axis by axis.
pub fn bounds_of(positions: impl Iterator<Item = [f32; 3]>) -> [[f32; 3]; 2] {
    positions.fold([[f32::INFINITY; 3], [f32::NEG_INFINITY; 3]], |[min, max], position| {
        [[0, 1, 2].map(|axis| min[axis].min(position[axis])), [0, 1, 2].map(|axis| max[axis].max(position[axis]))]
    })
}

impl<'s> Geometry<'s> {
    pub fn of(source: &Source<'s>, options: &GltfOptions) -> Geometry<'s> {
        let geometry = match source {
            Source::Shared { mesh, .. } => Geometry {
                positions: mesh.positions().into(),
                normals: if options.has_normals() { mesh.normals().into() } else { Cow::default() },
                features: Vec::new(),
                indices: mesh.indices().into(),
                bounds: mesh.bounds(),
            },
            Source::Baked { instances, centre, faces } => Geometry::baked(instances, *centre, *faces, options),
        };
        if options.weld || matches!(source, Source::Baked { faces: Faces::Flat, .. }) {
            geometry.welded()
        } else {
            geometry
        }
    }

    /// Unless it has all faces, some of its vertices may be unused until it is [renumbered](Self::with_triangles).
    fn baked(instances: &[(&Instance, usize)], centre: DVec3, faces: Faces, options: &GltfOptions) -> Geometry<'s> {
        let with_normals = options.has_normals() && faces != Faces::Flat;
        let vertices = instances.iter().map(|(instance, _)| instance.mesh().positions().len()).sum();
        let mut positions = Vec::with_capacity(vertices);
        let mut normals = Vec::with_capacity(if with_normals { vertices } else { 0 });
        let mut features = Vec::with_capacity(if options.merge { vertices } else { 0 });
        let mut indices = Vec::with_capacity(instances.iter().map(|pair| pair.0.mesh().indices().len()).sum());
        let widen = |vector: &[f32; 3]| DVec3::from(vector.map(f64::from));
        let narrow = |vector: DVec3| vector.to_array().map(|value| value as f32);
        for &(instance, element) in instances {
            let (mesh, transform) = (instance.mesh(), y_up(&instance.placement, centre));
            let first = positions.len() as u32;
            let triangles = mesh.indices().as_chunks().0.iter();
            let taken = triangles.filter(|corners| faces == Faces::All || Faces::of_triangle(mesh, corners) == faces);
            indices.extend(taken.flatten().map(|index| first + index));
            positions.extend(mesh.positions().iter().map(|point| narrow(transform.transform_point3(widen(point)))));
            if with_normals {
                let turn = transform.matrix3.inverse().transpose();
                normals
                    .extend(mesh.normals().iter().map(|normal| narrow((turn * widen(normal)).normalize_or(DVec3::Y))));
            }
            if options.merge {
                features.resize(positions.len(), [element as f32]);
            }
        }
        let bounds = bounds_of(positions.iter().copied());
        Geometry { positions: positions.into(), normals: normals.into(), features, indices: indices.into(), bounds }
    }

    /// With one vertex for each position of each element.
    fn welded(&self) -> Geometry<'s> {
        let mut firsts = FxHashMap::with_capacity_and_hasher(self.positions.len(), Default::default());
        let first_at: Vec<u32> = (0..self.positions.len())
            .map(|vertex| {
                // Adding zero makes the two zeros one.
                let position = self.positions[vertex].map(|value| (value + 0.0).to_bits());
                let feature = self.features.get(vertex).map_or(0, |[feature]| feature.to_bits());
                *firsts.entry((position, feature)).or_insert(vertex as u32)
            })
            .collect();
        self.with_triangles(self.indices.iter().map(|&index| first_at[index as usize]).collect())
    }

    /// With other triangles on the same vertices, which are renumbered in order of first use.
    pub fn with_triangles(&self, mut indices: Vec<u32>) -> Geometry<'s> {
        fn gather<T: Copy>(values: &[T], order: &[u32]) -> Vec<T> {
            if values.is_empty() { Vec::new() } else { order.iter().map(|&vertex| values[vertex as usize]).collect() }
        }
        let (mut order, mut numbers) = (Vec::new(), vec![None; self.positions.len()]);
        for index in &mut indices {
            *index = *numbers[*index as usize].get_or_insert_with(|| {
                order.push(*index);
                order.len() as u32 - 1
            });
        }
        let positions = gather(&self.positions, &order);
        Geometry {
            bounds: bounds_of(positions.iter().copied()),
            positions: positions.into(),
            normals: gather(&self.normals, &order).into(),
            features: gather(&self.features, &order),
            indices: indices.into(),
        }
    }

    pub fn into_arrays(self) -> VertexArrays<'s> {
        VertexArrays {
            indices: Array::indices(self.indices, self.positions.len()),
            positions: Array::of_floats(Kind::Position, self.positions),
            bounds: self.bounds,
            normals: (!self.normals.is_empty()).then(|| Array::of_floats(Kind::Normal, self.normals)),
            features: (!self.features.is_empty()).then(|| Array::of_floats(Kind::Feature, self.features.into())),
        }
    }
}
