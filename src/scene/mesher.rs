//! Triangulates `f64` faces into an `f32` mesh. A vertex is split into one copy for each normal that it needs.

use glam::DVec3;
use rayon::prelude::*;

use super::Mesh;
use crate::geometry::{Face, Flaws, NONE, Solid, Triangulator, tolerance};

/// How many copies of a vertex are searched for a matching normal. The limit keeps the apex of a cone linear in time.
/// Past it the vertex gets one more copy, which changes no position and no triangle, so it is not reported.
const MAX_NORMALS_SEARCHED: usize = 12;

/// A face with this many corners is worth triangulating on another thread.
const MIN_PARALLEL_CORNERS: usize = 2048;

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
        if solid.corners().len() < MIN_PARALLEL_CORNERS {
            self.add_vertices_and_small_faces(solid, faces, anchor);
            return self.triangulator.take_flaws();
        }
        self.reserve(faces.clone());
        let large: Vec<_> = faces.clone().filter(|face| face.corners().len() >= MIN_PARALLEL_CORNERS).collect();
        let add_the_rest = || self.add_vertices_and_small_faces(solid, faces, anchor);
        let (corners, triangles) =
            rayon::join(add_the_rest, || large.into_par_iter().map(triangulate).collect::<Vec<_>>());
        let mut flaws = self.triangulator.take_flaws();
        for (corners, (triangles, more)) in corners.iter().zip(&triangles) {
            push_triangles(&mut self.mesh, corners, triangles);
            flaws.add(*more);
        }
        flaws
    }

    /// Returns the mesh vertices at the corners of each large face, which the caller must triangulate.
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
            // A face of zero area may be needed to close the surface. It is invisible, so any normal will do.
            let normal = area.try_normalize();
            self.corners.clear();
            for &source in face.corners() {
                let vertex = self.reuse_vertex(first, source, normal, face.appearance.smooth).unwrap_or_else(|| {
                    self.mesh.positions.push(to_f32(solid.vertices[source as usize] - anchor));
                    self.push_vertex(source, normal.unwrap_or(DVec3::Z), face.appearance.smooth)
                });
                self.corners.push(first as u32 + vertex);
            }
            if face.corners().len() < MIN_PARALLEL_CORNERS {
                self.triangles.clear();
                self.triangulator.face(face, area, &mut self.triangles);
                push_triangles(&mut self.mesh, &self.corners, &self.triangles);
            } else {
                large.push(std::mem::take(&mut self.corners));
            }
        }

        for (vertex, normal) in self.vertices.drain(..).zip(&mut self.mesh.normals[first..]) {
            let average = self.normal_sums.get(vertex.normal_sum as usize).and_then(|sum| sum.try_normalize());
            *normal = average.map_or(*normal, to_f32);
        }
        self.normal_sums.clear();
        faces.for_each(|face| face.corners().iter().for_each(|&source| self.latest[source as usize] = NONE));
        large
    }

    /// Reserves capacity in advance, so that a large mesh is not copied as it grows.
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

fn triangulate(face: Face) -> (Vec<[u32; 3]>, Flaws) {
    let (mut triangulator, mut triangles) = (Triangulator::default(), Vec::new());
    triangulator.face(face, face.area_vector(), &mut triangles);
    (triangles, triangulator.take_flaws())
}

/// Adds a face's triangles, which index `corners`. Skips those in which two vertices rounded to the same position.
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
fn to_f32(vector: DVec3) -> [f32; 3] {
    [vector.x as f32 + 0.0, vector.y as f32 + 0.0, vector.z as f32 + 0.0]
}
