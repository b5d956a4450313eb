//! A solid as IFC wants it: faces of one outline each, in connected shells.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::geometry::{Bounds, Face, Solid, Triangulator, tolerance};

/// The same boundary, in faces that are flat, pass through no vertex twice, and have one outline, before their holes.
/// A face that cannot be given so is given as triangles.
pub fn simple_faces(solid: &Solid) -> Solid {
    let mut simple = Solid::with_vertices(solid.vertices.clone());
    let (mut triangulator, mut triangles) = (Triangulator::default(), Vec::new());
    for face in solid.faces() {
        let normal = face.area_vector().normalize_or_zero();
        let is_hole = |ring: &&[u32]| turning(solid, ring).dot(normal) < 0.0;
        let (holes, outlines): (Vec<_>, Vec<_>) = face.loops().partition(is_hole);
        if (holes.is_empty() || outlines.len() == 1) && is_flat(face, normal) && !touches_itself(face) {
            for outline in outlines {
                [outline].iter().chain(&holes).for_each(|ring| simple.push_loop(ring.iter().copied()));
                simple.finish_face(face.finish);
            }
        } else {
            triangles.clear();
            triangulator.face(face, normal, &mut triangles);
            for triangle in &triangles {
                simple.push_face(triangle.map(|corner| face.corners()[corner as usize]), face.finish);
            }
        }
    }
    simple
}

/// Twice the area vector of one loop.
fn turning(solid: &Solid, ring: &[u32]) -> DVec3 {
    let at = |corner: u32| solid.vertices[corner as usize] - solid.vertices[ring[0] as usize];
    ring.windows(2).map(|pair| at(pair[0]).cross(at(pair[1]))).sum()
}

fn is_flat(face: Face, normal: DVec3) -> bool {
    let heights = face.points().map(|point| point.dot(normal));
    heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min) <= tolerance::WELD
}

fn touches_itself(face: Face) -> bool {
    let mut corners = face.corners().to_vec();
    corners.sort_unstable();
    corners.windows(2).any(|pair| pair[0] == pair[1])
}

/// One use of an edge: its ends in rising order, whether the face runs it that way, and the face.
type EdgeUse = ([u32; 2], bool, usize);

fn edge_uses(solid: &Solid) -> Vec<EdgeUse> {
    let of_face = |index| solid.face(index).edges().map(move |(a, b)| ([a.min(b), a.max(b)], a < b, index));
    let mut uses: Vec<EdgeUse> = (0..solid.faces().len()).flat_map(of_face).collect();
    uses.sort_unstable();
    uses
}

/// Whether every edge is used exactly twice, once in each direction.
pub fn is_manifold(solid: &Solid) -> bool {
    edge_uses(solid).chunk_by(|a, b| a.0 == b.0).all(|uses| matches!(uses, [(_, false, _), (_, true, _)]))
}

/// A connected shell, with the shells of the cavities in it.
pub struct Lump {
    pub outer: Solid,
    pub cavities: Vec<Solid>,
}

/// The lumps of a closed solid. Lumps that only touch along an edge or at a corner are separate.
pub fn lumps(solid: &Solid) -> Vec<Lump> {
    let parted = Some(shells(solid, |uses| uses == 2)).filter(|shells| shells.iter().all(Solid::is_closed));
    let (cavities, outers): (Vec<_>, Vec<_>) =
        parted.unwrap_or_else(|| shells(solid, |_| true)).into_iter().partition(|shell| shell.volume() < 0.0);
    let sizes: Vec<(Bounds, f64)> = outers.iter().map(|outer| (outer.bounds(), outer.volume())).collect();
    let mut lumps: Vec<Lump> = outers.into_iter().map(|outer| Lump { outer, cavities: Vec::new() }).collect();
    for cavity in cavities {
        let bounds = cavity.bounds();
        let point = cavity.face(0).points().sum::<DVec3>() / cavity.face(0).corners().len() as f64;
        let around = |&index: &usize| {
            sizes[index].0.union(bounds) == sizes[index].0
                && (sizes.len() == 1 || surrounds(&lumps[index].outer, point))
        };
        match (0..sizes.len()).filter(around).min_by(|&a, &b| sizes[a].1.total_cmp(&sizes[b].1)) {
            Some(smallest) => lumps[smallest].cavities.push(cavity),
            None => lumps.push(Lump { outer: cavity, cavities: Vec::new() }),
        }
    }
    lumps
}

/// Whether a closed shell fills most of the view from `point`, by the solid angle of Van Oosterom and Strackee.
fn surrounds(shell: &Solid, point: DVec3) -> bool {
    let mut half_angle = 0.0;
    shell.for_each_triangle(|_, corners| {
        let [a, b, c] = corners.map(|corner| (shell.vertices[corner as usize] - point).normalize_or_zero());
        half_angle += a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a));
    });
    half_angle > std::f64::consts::PI
}

/// The sets of faces that are joined across edges whose number of uses passes `joins`, each on its own vertices.
pub fn shells(solid: &Solid, joins: impl Fn(usize) -> bool) -> Vec<Solid> {
    fn root(parents: &mut [usize], mut face: usize) -> usize {
        while parents[face] != face {
            parents[face] = parents[parents[face]];
            face = parents[face];
        }
        face
    }
    let mut parents: Vec<usize> = (0..solid.faces().len()).collect();
    for uses in edge_uses(solid).chunk_by(|a, b| a.0 == b.0).filter(|uses| joins(uses.len())) {
        for pair in uses.windows(2) {
            let [a, b] = [pair[0].2, pair[1].2].map(|face| root(&mut parents, face));
            parents[a.max(b)] = a.min(b);
        }
    }
    let mut faces: Vec<(usize, usize)> = (0..parents.len()).map(|face| (root(&mut parents, face), face)).collect();
    faces.sort_unstable();
    faces.chunk_by(|a, b| a.0 == b.0).map(|shell| extract(solid, shell.iter().map(|&(_, face)| face))).collect()
}

/// Some faces of a solid, with just the vertices that they use.
pub fn extract(solid: &Solid, faces: impl Iterator<Item = usize>) -> Solid {
    let (mut part, mut vertices, mut numbers) = (Solid::default(), Vec::new(), FxHashMap::default());
    for face in faces.map(|index| solid.face(index)) {
        for ring in face.loops() {
            part.push_loop(ring.iter().map(|&corner| {
                *numbers.entry(corner).or_insert_with(|| {
                    vertices.push(solid.vertices[corner as usize]);
                    vertices.len() as u32 - 1
                })
            }));
        }
        part.finish_face(face.finish);
    }
    part.vertices = vertices;
    part
}
