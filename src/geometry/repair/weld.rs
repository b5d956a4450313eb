//! Welds vertices that are close together, by a hashed grid.

use glam::DVec3;
use rustc_hash::FxHashMap;

use crate::geometry::predicates::is_in_range;
use crate::geometry::topology::FaceCopier;
use crate::geometry::{NONE, Solid};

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
    for vertex in candidates.filter(|&vertex| is_in_range(vertices[vertex as usize])) {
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
        *solid = FaceCopier::new(solid).copy_remapped(faces, |vertex| targets[vertex as usize]);
    }
}
