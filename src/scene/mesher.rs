//! Faces in `f64` to triangles in `f32`, with normals.

use glam::DVec3;
use rayon::prelude::*;

use super::Mesh;
use crate::geometry::{Face, Solid, Triangulator, tolerance};

/// The end of a list of vertices.
const NONE: u32 = u32::MAX;

/// How many of a position's normals are searched for one to share, so that the tip of a cone stays linear.
const MAX_SEARCHED: usize = 12;

/// A face with this many corners is worth triangulating on another thread.
const LARGE_FACE: usize = 2048;

/// What is kept of a vertex while its solid is meshed. Until the end, its normal is that of the first face to use it.
struct Vertex {
    /// The vertex made before it for the same vertex of the solid.
    previous: u32,
    /// Its place among the blends; `NONE` on a flat face.
    blend: u32,
}

/// Builds one mesh after another, and keeps its buffers between them.
///
/// Each vertex of a solid is rounded once, however many normals it has, so a closed solid gives a mesh that is closed
/// when equal positions are welded.
pub(crate) struct Mesher {
    mesh: Mesh,
    /// The cosine of the sharpest turn between smooth faces that still share a normal.
    crease: f32,
    triangulator: Triangulator,
    triangles: Vec<[u32; 3]>,
    corners: Vec<u32>,
    vertices: Vec<Vertex>,
    /// For each vertex of smooth faces, the sum of their normals.
    blends: Vec<DVec3>,
    /// For each vertex of the solid, the last of `vertices` made for it. All `NONE` between solids.
    latest: Vec<u32>,
}

impl Mesher {
    /// A mesher for curved surfaces whose facets turn by at most `facet_angle`.
    pub fn new(facet_angle: f64) -> Mesher {
        let mesh =
            Mesh { positions: vec![], normals: vec![], indices: vec![], bounds: [[0.0; 3]; 2], two_sided: false };
        Mesher {
            mesh,
            crease: (facet_angle * tolerance::CREASE_RATIO).clamp(tolerance::MIN_CREASE, tolerance::MAX_CREASE).cos()
                as f32,
            triangulator: Triangulator::default(),
            triangles: Vec::new(),
            corners: Vec::new(),
            vertices: Vec::new(),
            blends: Vec::new(),
            latest: Vec::new(),
        }
    }

    /// Adds some faces of `solid`, with the point `anchor` moved to the origin.
    pub fn add<'s>(&mut self, solid: &Solid, faces: impl Iterator<Item = Face<'s>> + Clone + Send, anchor: DVec3) {
        if solid.corners().len() < LARGE_FACE {
            self.add_vertices_and_small_faces(solid, faces, anchor);
            return;
        }
        self.reserve(faces.clone());
        let large: Vec<_> = faces.clone().filter(|face| face.corners().len() >= LARGE_FACE).collect();
        let add_the_rest = || self.add_vertices_and_small_faces(solid, faces, anchor);
        let (corners, triangles) =
            rayon::join(add_the_rest, || large.into_par_iter().map(triangulate).collect::<Vec<_>>());
        corners
            .iter()
            .zip(&triangles)
            .for_each(|(corners, triangles)| push_triangles(&mut self.mesh, corners, triangles));
    }

    /// Gives the vertices at the corners of each large face, whose triangles are still to be added.
    fn add_vertices_and_small_faces<'s>(
        &mut self,
        solid: &Solid,
        faces: impl Iterator<Item = Face<'s>> + Clone,
        anchor: DVec3,
    ) -> Vec<Vec<u32>> {
        if self.latest.len() < solid.vertices.len() {
            self.latest.resize(solid.vertices.len(), NONE);
        }
        let (first, mut large) = (self.mesh.positions.len(), Vec::new());
        for face in faces.clone() {
            let area = face.area_vector();
            // A face without area may still close the surface, and no one sees its normal.
            let normal = area.try_normalize();
            self.corners.clear();
            for &source in face.corners() {
                let vertex = self.share(first, source, normal, face.appearance.smooth).unwrap_or_else(|| {
                    self.mesh.positions.push(narrow(solid.vertices[source as usize] - anchor));
                    self.push(source, normal.unwrap_or(DVec3::Z), face.appearance.smooth)
                });
                self.corners.push(first as u32 + vertex);
            }
            if face.corners().len() < LARGE_FACE {
                self.triangles.clear();
                self.triangulator.face(face, area, &mut self.triangles);
                push_triangles(&mut self.mesh, &self.corners, &self.triangles);
            } else {
                large.push(std::mem::take(&mut self.corners));
            }
        }

        for (vertex, normal) in self.vertices.drain(..).zip(&mut self.mesh.normals[first..]) {
            *normal =
                self.blends.get(vertex.blend as usize).and_then(|sum| sum.try_normalize()).map_or(*normal, narrow);
        }
        self.blends.clear();
        faces.for_each(|face| face.corners().iter().for_each(|&source| self.latest[source as usize] = NONE));
        large
    }

    /// Makes room at once, so that a large mesh is not copied as it grows.
    fn reserve<'s>(&mut self, faces: impl Iterator<Item = Face<'s>>) {
        let (mut corners, mut triangles) = (0, 0);
        for face in faces {
            corners += face.corners().len();
            triangles += face.corners().len() + 2 * face.loops().len() - 4;
        }
        self.vertices.reserve(corners);
        self.mesh.positions.reserve(corners);
        self.mesh.normals.reserve(corners);
        self.mesh.indices.reserve(3 * triangles);
    }

    /// A vertex made for `source` that a face with this normal can use too, counted from the solid's `first`.
    #[inline(always)]
    fn share(&mut self, first: usize, source: u32, normal: Option<DVec3>, smooth: bool) -> Option<u32> {
        let least_cosine = if smooth { self.crease } else { tolerance::SAME_NORMAL };
        let mut number = self.latest[source as usize];
        for _ in 0..MAX_SEARCHED {
            let vertex = self.vertices.get(number as usize)?;
            let Some(normal) = normal else { return Some(number) };
            let [x, y, z] = self.mesh.normals[first + number as usize];
            let cosine = x * normal.x as f32 + y * normal.y as f32 + z * normal.z as f32;
            if (vertex.blend != NONE) == smooth && cosine >= least_cosine {
                if smooth {
                    self.blends[vertex.blend as usize] += normal;
                }
                return Some(number);
            }
            number = vertex.previous;
        }
        None
    }

    #[inline]
    fn push(&mut self, source: u32, normal: DVec3, smooth: bool) -> u32 {
        let number = self.vertices.len() as u32;
        let previous = std::mem::replace(&mut self.latest[source as usize], number);
        self.vertices.push(Vertex { previous, blend: if smooth { self.blends.len() as u32 } else { NONE } });
        self.mesh.normals.push(narrow(normal));
        if smooth {
            self.blends.push(normal);
        }
        number
    }

    /// Hands the mesh to `keep`, unless it has no triangles, and starts a new one.
    pub fn finish<T>(&mut self, two_sided: bool, keep: impl FnOnce(&mut Mesh) -> T) -> Option<T> {
        let mesh = &mut self.mesh;
        let (mut min, mut max) = ([f32::INFINITY; 3], [f32::NEG_INFINITY; 3]);
        for position in &mesh.positions {
            for axis in 0..3 {
                min[axis] = if position[axis] < min[axis] { position[axis] } else { min[axis] };
                max[axis] = if position[axis] > max[axis] { position[axis] } else { max[axis] };
            }
        }
        (mesh.bounds, mesh.two_sided) = ([min, max], two_sided);
        let kept = (!mesh.indices.is_empty()).then(|| keep(mesh));
        mesh.positions.clear();
        mesh.normals.clear();
        mesh.indices.clear();
        kept
    }
}

fn triangulate(face: Face) -> Vec<[u32; 3]> {
    let mut triangles = Vec::new();
    Triangulator::default().face(face, face.area_vector(), &mut triangles);
    triangles
}

/// Adds the triangles of a face that has these vertices at its `corners`, less those that rounding has collapsed.
#[inline]
fn push_triangles(mesh: &mut Mesh, corners: &[u32], triangles: &[[u32; 3]]) {
    for triangle in triangles.iter().map(|triangle| triangle.map(|corner| corners[corner as usize])) {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        if a != b && b != c && c != a {
            mesh.indices.extend_from_slice(&triangle);
        }
    }
}

/// Adding zero turns -0 into 0, so that equal values have equal bits.
#[inline]
fn narrow(vector: DVec3) -> [f32; 3] {
    [vector.x as f32 + 0.0, vector.y as f32 + 0.0, vector.z as f32 + 0.0]
}
