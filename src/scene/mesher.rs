//! Triangulates `f64` faces into an `f32` mesh. A vertex is split into one copy for each normal that it needs.

use std::ops::Range;

use glam::DVec3;
use rayon::prelude::*;

use super::Mesh;
use crate::geometry::{Face, Flaws, NONE, Solid, Triangulator, tolerance};

/// How many copies of a vertex are searched for a matching normal. The limit keeps the apex of a cone linear in time.
/// Past it the vertex gets one more copy, which changes no position and no triangle, so it is not reported.
const MAX_NORMALS_SEARCHED: usize = 12;

/// Faces with this many corners between them are worth triangulating on another thread.
const CORNERS_PER_TASK: usize = 2048;

/// One copy of a solid's vertex. Until the solid is finished, its normal is that of the first face to use it.
struct SplitVertex {
    /// The previous copy of the same vertex of the solid, or `NONE`.
    previous: u32,
    /// Its index in `normal_sums`; `NONE` on a flat face.
    normal_sum: u32,
}

/// Builds one mesh after another, and keeps its buffers between them.
///
/// Each vertex of a solid is rounded once, however many normals it has, so a closed solid gives a mesh that is closed
/// when equal positions are welded.
pub(crate) struct Mesher {
    mesh: Mesh,
    /// The cosine of the crease angle: the largest angle between smooth faces that share a vertex normal.
    crease_cosine: f32,
    triangulator: Triangulator,
    triangles: Vec<[u32; 3]>,
    /// The mesh vertex at each corner of the faces being added.
    corners: Vec<u32>,
    vertices: Vec<SplitVertex>,
    /// For each vertex of smooth faces, the sum of their normals.
    normal_sums: Vec<DVec3>,
    /// For each vertex of the solid, the last of `vertices` made for it. All `NONE` between solids.
    latest: Vec<u32>,
}

impl Mesher {
    /// A mesher for curved surfaces whose adjacent facets differ by at most `facet_angle`.
    pub fn new(facet_angle: f64) -> Mesher {
        let mesh =
            Mesh { positions: vec![], normals: vec![], indices: vec![], bounds: [[0.0; 3]; 2], two_sided: false };
        let crease_angle = (facet_angle * tolerance::CREASE_RATIO).clamp(tolerance::MIN_CREASE, tolerance::MAX_CREASE);
        Mesher {
            mesh,
            crease_cosine: crease_angle.cos() as f32,
            triangulator: Triangulator::default(),
            triangles: Vec::new(),
            corners: Vec::new(),
            vertices: Vec::new(),
            normal_sums: Vec::new(),
            latest: Vec::new(),
        }
    }

    /// Adds some faces of `solid`, with the point `anchor` moved to the origin. Returns their triangles' flaws.
    pub fn add<'s>(
        &mut self,
        solid: &Solid,
        faces: impl Iterator<Item = Face<'s>> + Clone + Send,
        anchor: DVec3,
    ) -> Flaws {
        self.corners.clear();
        self.triangles.clear();
        if solid.corners().len() < CORNERS_PER_TASK {
            self.add_vertices(solid, faces, anchor, |mesher, face, area, first_corner| {
                triangulate(&mut mesher.triangulator, face, area, first_corner, &mut mesher.triangles);
            });
            push_triangles(&mut self.mesh, &self.corners, &self.triangles);
            return self.triangulator.take_flaws();
        }
        // Vertices are shared between faces and so are made in order, while other threads triangulate.
        let (batches, corners) = Batch::split(faces.clone());
        self.reserve(corners);
        let add_vertices = || self.add_vertices(solid, faces, anchor, |_, _, _, _| {});
        let triangulate = || batches.into_par_iter().map_init(Triangulator::default, Batch::triangulate).collect();
        let ((), batches): ((), Vec<_>) = rayon::join(add_vertices, triangulate);
        self.mesh.indices.reserve(batches.iter().map(|(triangles, _)| 3 * triangles.len()).sum());
        let mut flaws = Flaws::default();
        for (triangles, more) in batches {
            push_triangles(&mut self.mesh, &self.corners, &triangles);
            flaws.add(more);
        }
        flaws
    }

    /// Finds or makes the mesh vertex at each corner. It calls `each` with each face, its area vector, and the place
    /// of its first corner in `corners`.
    #[inline]
    fn add_vertices<'s>(
        &mut self,
        solid: &Solid,
        faces: impl Iterator<Item = Face<'s>> + Clone,
        anchor: DVec3,
        each: impl Fn(&mut Mesher, Face, DVec3, u32),
    ) {
        if self.latest.len() < solid.vertices.len() {
            self.latest.resize(solid.vertices.len(), NONE);
        }
        let first = self.mesh.positions.len();
        for face in faces.clone() {
            let area = face.area_vector();
            each(self, face, area, self.corners.len() as u32);
            // A face of zero area may be needed to close the surface. It is invisible, so any normal will do.
            let normal = area.try_normalize();
            for &source in face.corners() {
                let vertex = self.reuse_vertex(first, source, normal, face.appearance.smooth).unwrap_or_else(|| {
                    self.mesh.positions.push(to_f32(solid.vertices[source as usize] - anchor));
                    self.push_vertex(source, normal.unwrap_or(DVec3::Z), face.appearance.smooth)
                });
                self.corners.push(first as u32 + vertex);
            }
        }

        if !self.normal_sums.is_empty() {
            for (vertex, normal) in self.vertices.iter().zip(&mut self.mesh.normals[first..]) {
                let average = self.normal_sums.get(vertex.normal_sum as usize).and_then(|sum| sum.try_normalize());
                *normal = average.map_or(*normal, to_f32);
            }
        }
        self.vertices.clear();
        self.normal_sums.clear();
        if self.corners.len() >= solid.vertices.len() {
            self.latest[..solid.vertices.len()].fill(NONE);
        } else {
            faces.for_each(|face| face.corners().iter().for_each(|&source| self.latest[source as usize] = NONE));
        }
    }

    /// Reserves capacity in advance, so that a large mesh is not copied as it grows.
    fn reserve(&mut self, corners: usize) {
        self.corners.reserve(corners);
        self.vertices.reserve(corners);
        self.mesh.positions.reserve(corners);
        self.mesh.normals.reserve(corners);
    }

    /// A copy of vertex `source` whose normal matches this one. The index is relative to `first`, the solid's first.
    #[inline(always)]
    fn reuse_vertex(&mut self, first: usize, source: u32, normal: Option<DVec3>, smooth: bool) -> Option<u32> {
        let min_cosine = if smooth { self.crease_cosine } else { tolerance::SAME_NORMAL };
        let mut index = self.latest[source as usize];
        for _ in 0..MAX_NORMALS_SEARCHED {
            let vertex = self.vertices.get(index as usize)?;
            let Some(normal) = normal else { return Some(index) };
            let [x, y, z] = self.mesh.normals[first + index as usize];
            let cosine = x * normal.x as f32 + y * normal.y as f32 + z * normal.z as f32;
            if (vertex.normal_sum != NONE) == smooth && cosine >= min_cosine {
                if smooth {
                    self.normal_sums[vertex.normal_sum as usize] += normal;
                }
                return Some(index);
            }
            index = vertex.previous;
        }
        None
    }

    #[inline]
    fn push_vertex(&mut self, source: u32, normal: DVec3, smooth: bool) -> u32 {
        let index = self.vertices.len() as u32;
        let previous = std::mem::replace(&mut self.latest[source as usize], index);
        let normal_sum = if smooth { self.normal_sums.len() as u32 } else { NONE };
        self.vertices.push(SplitVertex { previous, normal_sum });
        self.mesh.normals.push(to_f32(normal));
        if smooth {
            self.normal_sums.push(normal);
        }
        index
    }

    /// Hands the mesh to `keep`, unless it has no triangles, and starts a new one.
    pub fn finish<T>(&mut self, two_sided: bool, keep: impl FnOnce(&mut Mesh) -> T) -> Option<T> {
        let mesh = &mut self.mesh;
        (mesh.bounds, mesh.two_sided) = (Mesh::bounds_of(mesh.positions.iter().copied()), two_sided);
        let kept = (!mesh.indices.is_empty()).then(|| keep(mesh));
        mesh.positions.clear();
        mesh.normals.clear();
        mesh.indices.clear();
        kept
    }
}

/// Consecutive faces that one task triangulates.
struct Batch<I> {
    /// Its own faces, and all that follow.
    faces: I,
    /// Its corners, among those of all the batches.
    corners: Range<usize>,
}

impl<'s, I: Iterator<Item = Face<'s>> + Clone> Batch<I> {
    /// The batches of some faces, and the number of their corners.
    fn split(mut faces: I) -> (Vec<Batch<I>>, usize) {
        let (mut batches, mut end) = (Vec::new(), 0);
        loop {
            let (from_here, start) = (faces.clone(), end);
            while end - start < CORNERS_PER_TASK
                && let Some(face) = faces.next()
            {
                end += face.corners().len();
            }
            if end == start {
                return (batches, end);
            }
            batches.push(Batch { faces: from_here, corners: start..end });
        }
    }

    fn triangulate(triangulator: &mut Triangulator, mut batch: Batch<I>) -> (Vec<[u32; 3]>, Flaws) {
        let mut triangles = Vec::with_capacity(batch.corners.len() / 3);
        while !batch.corners.is_empty()
            && let Some(face) = batch.faces.next()
        {
            triangulate(triangulator, face, face.area_vector(), batch.corners.start as u32, &mut triangles);
            batch.corners.start += face.corners().len();
        }
        (triangles, triangulator.take_flaws())
    }
}

/// Appends the triangles of a face, with its corners numbered from `first_corner`.
#[inline]
fn triangulate(triangulator: &mut Triangulator, face: Face, area: DVec3, first_corner: u32, out: &mut Vec<[u32; 3]>) {
    let earlier = out.len();
    triangulator.face(face, area, out);
    out[earlier..].as_flattened_mut().iter_mut().for_each(|corner| *corner += first_corner);
}

/// Adds triangles, which index `corners`. Skips those in which two vertices rounded to the same position.
#[inline]
fn push_triangles(mesh: &mut Mesh, corners: &[u32], triangles: &[[u32; 3]]) {
    for &[a, b, c] in triangles {
        let triangle = [corners[a as usize], corners[b as usize], corners[c as usize]];
        let position = |corner: usize| mesh.positions[triangle[corner] as usize];
        let (a, b, c) = (position(0), position(1), position(2));
        if a != b && b != c && c != a {
            mesh.indices.extend_from_slice(&triangle);
        }
    }
}

/// Adding zero turns -0 into 0, so that equal values have equal bits.
#[inline]
fn to_f32(vector: DVec3) -> [f32; 3] {
    [vector.x as f32 + 0.0, vector.y as f32 + 0.0, vector.z as f32 + 0.0]
}
