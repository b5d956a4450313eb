//! Triangulates `f64` faces into an `f32` mesh. A vertex is split into one copy for each normal that it needs.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::Mesh;
use crate::geometry::topology::edge_key;
use crate::geometry::{Face, Flaws, NONE, Solid, Triangulator, tolerance};
use crate::pool::{self, prelude::*};
use crate::sort::Sort;

/// How many copies of a vertex are searched for a matching normal. The limit keeps the apex of a cone linear in time.
/// Past it the vertex gets one more copy, which changes no position and no triangle, so it is not reported.
const MAX_NORMALS_SEARCHED: usize = 12;

/// Faces with this many corners between them are worth meshing on another thread.
const MIN_PORTION_CORNERS: usize = 2048;

/// Coplanar faces in different portions share no vertex, so there are only so many. Their number must not depend on that
/// of the threads.
const MAX_PORTIONS: usize = 32;

const EMPTY: Mesh = Mesh {
    positions: Vec::new(),
    normals: Vec::new(),
    indices: Vec::new(),
    edges: Vec::new(),
    bounds: [[0.0; 3]; 2],
    two_sided: false,
};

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
        Mesher::with_crease_cosine(tolerance::crease_angle(facet_angle).cos() as f32)
    }

    fn with_crease_cosine(crease_cosine: f32) -> Mesher {
        Mesher {
            mesh: EMPTY,
            crease_cosine,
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
        if solid.corners().len() < 2 * MIN_PORTION_CORNERS {
            return self.add_in_order(solid, faces, anchor);
        }
        let portions = Portion::split(faces, MIN_PORTION_CORNERS.max(solid.corners().len() / MAX_PORTIONS));
        let mesh_of = |mesher: &mut Mesher, portion: Portion<_>| {
            mesher.reserve(portion.corners);
            let flaws = mesher.add_in_order(solid, portion.into_faces(), anchor);
            (std::mem::replace(&mut mesher.mesh, EMPTY), flaws)
        };
        let new_mesher = || Mesher::with_crease_cosine(self.crease_cosine);
        let (meshes, flaws): (Vec<_>, Vec<_>) = portions.into_par_iter().map_init(new_mesher, mesh_of).unzip();
        append(&mut self.mesh, &meshes);
        flaws.into_iter().fold(Flaws::default(), |mut all, more| {
            all.add(more);
            all
        })
    }

    /// As [`add`](Self::add), on this thread.
    fn add_in_order<'s>(
        &mut self,
        solid: &Solid,
        faces: impl Iterator<Item = Face<'s>> + Clone,
        anchor: DVec3,
    ) -> Flaws {
        self.corners.clear();
        self.triangles.clear();
        if self.latest.len() < solid.vertices.len() {
            self.latest.resize(solid.vertices.len(), NONE);
        }
        let first = self.mesh.positions.len();
        for face in faces.clone() {
            let area = face.area_vector();
            triangulate(&mut self.triangulator, face, area, self.corners.len() as u32, &mut self.triangles);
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
        push_triangles(&mut self.mesh, &self.corners, &self.triangles);
        self.triangulator.take_flaws()
    }

    /// Reserves capacity in advance, so that a large mesh is not copied as it grows.
    fn reserve(&mut self, corners: usize) {
        self.corners.reserve(corners);
        self.vertices.reserve(corners);
        self.mesh.positions.reserve(corners);
        self.mesh.normals.reserve(corners);
        self.mesh.indices.reserve(3 * corners);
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

    /// Gives the mesh its edges, once it has all its faces. Those that round to the same two positions become one.
    ///
    /// An end that is no corner of this mesh gets a vertex of its own. That happens where a face of another mesh meets
    /// an edge part of the way along.
    pub fn set_edges(&mut self, edges: &[[DVec3; 2]], anchor: DVec3) {
        let Mesh { positions, normals, edges: pairs, .. } = &mut self.mesh;
        let mut vertex_at = FxHashMap::with_capacity_and_hasher(positions.len(), Default::default());
        vertex_at.extend(positions.iter().map(|position| position.map(f32::to_bits)).zip(0u32..));
        let mut vertex = |end: DVec3| {
            let position = to_f32(end - anchor);
            *vertex_at.entry(position.map(f32::to_bits)).or_insert_with(|| {
                positions.push(position);
                normals.push(to_f32(DVec3::Z));
                positions.len() as u32 - 1
            })
        };
        let ends = edges.iter().map(|&[a, b]| edge_key(vertex(a), vertex(b)));
        pairs.extend(ends.filter(|(a, b)| a != b).map(<[u32; 2]>::from));
        pairs.unstable_sort_by_key(|&[a, b]| u64::from(a) << 32 | u64::from(b));
        pairs.dedup();
    }

    /// Hands the mesh to `keep`, unless it has no triangles, and starts a new one.
    pub fn finish<T>(&mut self, two_sided: bool, keep: impl FnOnce(&mut Mesh) -> T) -> Option<T> {
        let mesh = &mut self.mesh;
        (mesh.bounds, mesh.two_sided) = (Mesh::bounds_of(mesh.positions.iter().copied()), two_sided);
        let kept = (!mesh.indices.is_empty()).then(|| keep(mesh));
        mesh.positions.clear();
        mesh.normals.clear();
        mesh.indices.clear();
        mesh.edges.clear();
        kept
    }
}

/// The faces that one task meshes: some consecutive flat ones, or all the smooth ones, which share their normals.
struct Portion<I> {
    /// Its first face, and all that follow.
    faces: I,
    is_smooth: bool,
    count: usize,
    corners: usize,
}

impl<'s, I: Iterator<Item = Face<'s>> + Clone> Portion<I> {
    /// Each portion of flat faces but the last has at least `min_corners`.
    fn split(mut faces: I, min_corners: usize) -> Vec<Portion<I>> {
        let starting_at = |faces: &I, is_smooth| Portion { faces: faces.clone(), is_smooth, count: 0, corners: 0 };
        let mut portions = vec![starting_at(&faces, true), starting_at(&faces, false)];
        while let Some(face) = faces.next() {
            let at = if face.appearance.smooth { 0 } else { portions.len() - 1 };
            portions[at].count += 1;
            portions[at].corners += face.corners().len();
            if at > 0 && portions[at].corners >= min_corners {
                portions.push(starting_at(&faces, false));
            }
        }
        portions.retain(|portion| portion.count > 0);
        portions
    }

    fn into_faces(self) -> impl Iterator<Item = Face<'s>> + Clone {
        self.faces.filter(move |face| face.appearance.smooth == self.is_smooth).take(self.count)
    }
}

/// Appends the vertices and triangles of `others`.
fn append(mesh: &mut Mesh, others: &[Mesh]) {
    let Mesh { positions, normals, indices, .. } = mesh;
    let mut first = positions.len() as u32;
    let concatenate = |list: &mut Vec<[f32; 3]>, of: fn(&Mesh) -> &[[f32; 3]]| {
        list.reserve(others.iter().map(|other| of(other).len()).sum());
        others.iter().for_each(|other| list.extend_from_slice(of(other)));
    };
    let renumber = || {
        indices.reserve(others.iter().map(|other| other.indices.len()).sum());
        for other in others {
            indices.extend(other.indices.iter().map(|index| index + first));
            first += other.positions.len() as u32;
        }
    };
    pool::join(
        || concatenate(positions, Mesh::positions),
        || pool::join(|| concatenate(normals, Mesh::normals), renumber),
    );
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
