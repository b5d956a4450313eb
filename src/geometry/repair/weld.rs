//! Makes nearby vertices one.

use std::ops::Range;

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::geometry::Solid;
use crate::geometry::tolerance::FARTHEST_POINT;

const NONE: u32 = u32::MAX;

/// The side of a cell in welding distances. Most points are then too far from its walls to look beyond them.
const CELL: f64 = 16.0;

/// Where the origin lies in its cell, so that round coordinates are not on a wall.
const PHASE: f64 = 0.37;

/// Welds all vertices.
pub fn weld(solid: &mut Solid, distance: f64) {
    weld_among(solid, 0..solid.vertices.len() as u32, distance);
}

/// Moves each of the `candidates` onto an earlier one within `distance` that has not itself moved.
pub fn weld_among(solid: &mut Solid, candidates: impl ExactSizeIterator<Item = u32>, distance: f64) {
    let vertices = &solid.vertices;
    let mut targets: Vec<u32> = (0..vertices.len() as u32).collect();
    // The unmoved vertices of a cell form a list, from `latest` through `earlier`.
    let mut latest = FxHashMap::<[i64; 3], u32>::with_capacity_and_hasher(candidates.len(), Default::default());
    let mut earlier = vec![NONE; vertices.len()];
    let scale = (distance * CELL).recip();
    let cell = |point: DVec3| (point * scale + PHASE).floor().to_array().map(|part| part as i64);
    let mut any_moved = false;
    // Points out of range would all fall in one cell.
    for vertex in candidates.filter(|&vertex| vertices[vertex as usize].abs().max_element() <= FARTHEST_POINT) {
        let point = vertices[vertex as usize];
        let (low, high) = (cell(point - distance), cell(point + distance));
        let span = |axis: usize| low[axis]..=high[axis].min(low[axis].saturating_add(1));
        let cells = span(0).flat_map(|x| span(1).flat_map(move |y| span(2).map(move |z| [x, y, z])));
        let before = |&other: &u32| Some(earlier[other as usize]).filter(|&next| next != NONE);
        let mut others = cells.flat_map(|cell| std::iter::successors(latest.get(&cell).copied(), before));
        match others.find(|&other| vertices[other as usize].distance_squared(point) <= distance * distance) {
            Some(other) => (targets[vertex as usize], any_moved) = (other, true),
            None => earlier[vertex as usize] = latest.insert(cell(point), vertex).unwrap_or(NONE),
        }
    }
    if any_moved {
        let faces = 0..solid.faces().len();
        *solid = Copier::new(solid).redirected(faces, |vertex| targets[vertex as usize]);
    }
}

/// Copies faces out of a solid, each time with only the vertices that they use.
pub struct Copier<'s> {
    source: &'s Solid,
    /// The index of each vertex in the copy being made.
    copies: Vec<u32>,
}

impl<'s> Copier<'s> {
    pub fn new(source: &'s Solid) -> Self {
        Copier { source, copies: vec![NONE; source.vertices.len()] }
    }

    pub fn faces(&mut self, faces: Range<usize>) -> Solid {
        self.redirected(faces, |vertex| vertex)
    }

    /// A copy in which each corner is on the `target` of its vertex. What collapses to a point or a line is dropped.
    pub fn redirected(&mut self, faces: impl Iterator<Item = usize>, target: impl Fn(u32) -> u32) -> Solid {
        let (mut copy, mut used, mut ring) = (Solid::default(), Vec::new(), Vec::new());
        for face in faces.map(|index| self.source.face(index)) {
            for corners in face.loops() {
                without_spikes(corners.iter().map(|&corner| target(corner)), &mut ring);
                copy.push_loop(ring.iter().map(|&vertex| {
                    let index = &mut self.copies[vertex as usize];
                    if *index == NONE {
                        *index = used.len() as u32;
                        used.push(vertex as usize);
                    }
                    *index
                }));
            }
            copy.finish_face(face.finish);
        }
        used.iter().for_each(|&vertex| self.copies[vertex] = NONE);
        copy.vertices = used.iter().map(|&vertex| self.source.vertices[vertex]).collect();
        copy
    }
}

/// Fills `ring` with a loop's corners, less repeats and edges that are run out and straight back. Empty if nothing
/// is enclosed.
pub fn without_spikes(corners: impl Iterator<Item = u32>, ring: &mut Vec<u32>) {
    ring.clear();
    for corner in corners {
        match ring[..] {
            [.., last] if last == corner => {}
            [.., base, _] if base == corner => drop(ring.pop()),
            _ => ring.push(corner),
        }
    }
    let mut start = 0;
    loop {
        match ring[start..] {
            [] | [_] | [_, _] => return ring.clear(),
            [first, .., last] if first == last => drop(ring.pop()),
            [first, .., base, _] if first == base => drop(ring.pop()),
            [_, second, .., last] if second == last => start += 1,
            _ => return drop(ring.drain(..start)),
        }
    }
}
