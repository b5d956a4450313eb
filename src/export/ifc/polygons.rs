//! Splits faces into the simple polygons that IFC requires: planar, with one outline each.

use rustc_hash::FxHashMap;

use crate::geometry::repair::{split_t_junctions, weld};
use crate::geometry::topology::EdgeTable;
use crate::geometry::{Face, Solid, Triangulator, polygon, tolerance};
use crate::sort::Sort;

/// Makes each contact between the loops of a face a shared vertex, and removes the strips of no width between loops
/// that run along each other. A hole that reaches the outline thus becomes a notch. Left as a hole, it makes a face
/// that other readers cannot sew to its neighbours. Points within `distance` are in contact.
///
/// A manifold solid stays as it is if it would cease to be one, as when two of its lumps share part of a face.
pub fn resolve_contacts(solid: &mut Solid, distance: f64) {
    let mut split = solid.clone();
    weld(&mut split, distance);
    let may_touch = |face: u32| split.face(face as usize).corners().len() > 4;
    let table = EdgeTable::of(&split);
    let edges: Vec<_> =
        table.iter().filter_map(|uses| uses.iter().find(|each| may_touch(each.face)).copied()).collect();
    split_t_junctions(&mut split, &edges, distance);
    if !split.faces().any(touches_itself) {
        return;
    }
    let mut resolved = Solid::with_vertices(split.vertices.clone());
    for face in split.faces() {
        loops_without_strips(face).into_iter().for_each(|ring| resolved.push_loop(ring));
        resolved.finish_face(face.appearance);
    }
    if EdgeTable::of(&resolved).is_manifold() || !EdgeTable::of(solid).is_manifold() {
        *solid = resolved;
    }
}

/// The loops of a face, without each edge that it runs in both directions, and joined up across the gaps.
fn loops_without_strips(face: Face) -> Vec<Vec<u32>> {
    let (mut edges, mut next, mut previous) = (Vec::new(), Vec::new(), Vec::new());
    for ring in face.loops() {
        let (start, count) = (edges.len(), ring.len());
        edges.extend((0..count).map(|at| Some((ring[at], ring[(at + 1) % count]))));
        next.extend((0..count).map(|at| start + (at + 1) % count));
        previous.extend((0..count).map(|at| start + (at + count - 1) % count));
    }
    let mut unpaired = FxHashMap::default();
    for edge in 0..edges.len() {
        let Some((from, to)) = edges[edge] else { continue };
        let Some(twin) = unpaired.remove(&(to, from)) else {
            unpaired.insert((from, to), edge);
            continue;
        };
        for (before, after) in [(previous[edge], next[twin]), (previous[twin], next[edge])] {
            (next[before], previous[after]) = (after, before);
        }
        (edges[edge], edges[twin]) = (None, None);
    }
    let ring_from = |mut edge: usize| {
        let corners = std::iter::from_fn(|| {
            let (corner, _) = edges[edge].take()?;
            edge = next[edge];
            Some(corner)
        });
        corners.collect::<Vec<_>>()
    };
    (0..next.len()).map(ring_from).filter(|ring| !ring.is_empty()).collect()
}

/// The same boundary, in faces that are planar, repeat no vertex, and list one outline and then its holes.
/// A face that cannot be written that way is triangulated.
pub fn simple_faces(solid: &Solid) -> Solid {
    let mut simple = Solid::with_vertices(solid.vertices.clone());
    let (mut triangulator, mut triangles) = (Triangulator::default(), Vec::new());
    for face in solid.faces() {
        let normal = face.area_vector().normalize_or_zero();
        let is_hole = |ring: &&[u32]| {
            polygon::area_vector([ring.iter().map(|&corner| solid.vertices[corner as usize])]).dot(normal) < 0.0
        };
        let (holes, outlines): (Vec<_>, Vec<_>) = face.loops().partition(is_hole);
        if (holes.is_empty() || outlines.len() == 1)
            && face.thickness(normal) <= tolerance::WELD
            && !touches_itself(face)
        {
            for outline in outlines {
                [outline].iter().chain(&holes).for_each(|ring| simple.push_loop(ring.iter().copied()));
                simple.finish_face(face.appearance);
            }
        } else {
            triangles.clear();
            triangulator.face(face, normal, &mut triangles);
            for triangle in &triangles {
                simple.push_face(triangle.map(|corner| face.corners()[corner as usize]), face.appearance);
            }
        }
    }
    simple
}

fn touches_itself(face: Face) -> bool {
    let mut corners = face.corners().to_vec();
    corners.stable_sort();
    corners.windows(2).any(|pair| pair[0] == pair[1])
}
