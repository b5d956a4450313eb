//! Faces in `f64` to triangles in `f32`, with normals.

use glam::DVec3;

use super::Mesh;
use crate::geometry::{Face, Solid, Triangulator, tolerance};

/// The end of a list of vertices.
const NONE: u32 = u32::MAX;

/// How many of a position's normals are searched for one to share, so that the tip of a cone stays linear.
const MOST_SEARCHED: usize = 12;

/// A vertex of the mesh being built.
struct Vertex {
    /// The vertex of the solid that it stands for.
    source: u32,
    /// The vertex made before it for the same source.
    previous: u32,
    /// The normal of the first face to use it.
    facing: DVec3,
    /// The sum of the normals of the smooth faces that use it; `None` on a flat face.
    blend: Option<DVec3>,
}

/// Builds one mesh after another, and keeps its buffers between them.
///
/// Each vertex of a solid is rounded once, however many normals it has, so a closed solid gives a mesh that is closed
/// when equal positions are welded.
pub(crate) struct Mesher {
    mesh: Mesh,
    /// The cosine of the sharpest turn between smooth faces that still share a normal.
    crease: f64,
    triangulator: Triangulator,
    triangles: Vec<[u32; 3]>,
    corners: Vec<u32>,
    vertices: Vec<Vertex>,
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
            crease: (facet_angle * tolerance::CREASE_RATIO)
                .clamp(tolerance::LEAST_CREASE, tolerance::MOST_CREASE)
                .cos(),
            triangulator: Triangulator::default(),
            triangles: Vec::new(),
            corners: Vec::new(),
            vertices: Vec::new(),
            latest: Vec::new(),
        }
    }

    /// Adds some faces of `solid`, with the point `anchor` moved to the origin.
    pub fn add<'s>(&mut self, solid: &Solid, faces: impl Iterator<Item = Face<'s>>, anchor: DVec3) {
        if self.latest.len() < solid.vertices.len() {
            self.latest.resize(solid.vertices.len(), NONE);
        }
        let first = self.mesh.positions.len() as u32;
        for face in faces {
            let area = face.area_vector();
            // A face without area may still close the surface, and no one sees its normal.
            let normal = area.try_normalize();
            self.corners.clear();
            for &source in face.corners() {
                let vertex = self.share(source, normal, face.finish.smooth).unwrap_or_else(|| {
                    self.mesh.positions.push(narrow(solid.vertices[source as usize] - anchor));
                    self.push(source, normal.unwrap_or(DVec3::Z), face.finish.smooth)
                });
                self.corners.push(first + vertex);
            }
            self.triangulator.face(face, area, &mut self.triangles);
            for triangle in self.triangles.drain(..) {
                let triangle = triangle.map(|corner| self.corners[corner as usize]);
                let [a, b, c] = triangle.map(|vertex| self.mesh.positions[vertex as usize]);
                if a != b && b != c && c != a {
                    self.mesh.indices.extend_from_slice(&triangle);
                }
            }
        }
        self.mesh.normals.extend(self.vertices.drain(..).map(|vertex| {
            self.latest[vertex.source as usize] = NONE;
            narrow(vertex.blend.and_then(DVec3::try_normalize).unwrap_or(vertex.facing))
        }));
    }

    /// A vertex made for `source` that a face with this normal can use too.
    #[inline]
    fn share(&mut self, source: u32, normal: Option<DVec3>, smooth: bool) -> Option<u32> {
        let least_cosine = if smooth { self.crease } else { tolerance::SAME_NORMAL };
        let mut number = self.latest[source as usize];
        for _ in 0..MOST_SEARCHED {
            let vertex = self.vertices.get_mut(number as usize)?;
            let Some(normal) = normal else { return Some(number) };
            if vertex.blend.is_some() == smooth && vertex.facing.dot(normal) >= least_cosine {
                vertex.blend = vertex.blend.map(|sum| sum + normal);
                return Some(number);
            }
            number = vertex.previous;
        }
        None
    }

    #[inline]
    fn push(&mut self, source: u32, facing: DVec3, smooth: bool) -> u32 {
        let number = self.vertices.len() as u32;
        let previous = std::mem::replace(&mut self.latest[source as usize], number);
        self.vertices.push(Vertex { source, previous, facing, blend: smooth.then_some(facing) });
        number
    }

    /// Hands the mesh to `keep`, unless it has no triangles, and starts a new one.
    pub fn finish<T>(&mut self, two_sided: bool, keep: impl FnOnce(&Mesh) -> T) -> Option<T> {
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

/// Adding zero turns -0 into 0, so that equal values have equal bits.
#[inline]
fn narrow(vector: DVec3) -> [f32; 3] {
    [vector.x as f32 + 0.0, vector.y as f32 + 0.0, vector.z as f32 + 0.0]
}
