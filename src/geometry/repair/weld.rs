//! Welds vertices that are close together, by a hashed grid.

use std::hash::BuildHasher;

use glam::DVec3;
use rustc_hash::FxBuildHasher;

use crate::geometry::predicates::is_in_range;
use crate::geometry::topology::FaceCopier;
use crate::geometry::{NONE, Solid};

/// The side of a cell in welding distances. Most points are then too far from its walls to look beyond them.
const CELL: f64 = 16.0;

/// Where the origin lies in its cell, so that round coordinates are not on a wall.
const PHASE: f64 = 0.37;

/// Welds all vertices, and tells whether any moved.
pub fn weld(solid: &mut Solid, distance: f64) -> bool {
    weld_among(solid, 0..solid.vertices.len() as u32, distance)
}

/// Moves each of the `candidates` onto an earlier one within `distance` that has not itself moved. Tells whether any
/// moved.
pub fn weld_among(solid: &mut Solid, candidates: impl ExactSizeIterator<Item = u32>, distance: f64) -> bool {
    let vertices = &solid.vertices;
    let mut targets: Vec<u32> = (0..vertices.len() as u32).collect();
    // The unmoved vertices of a bucket form a list, from `latest` through `earlier`. Cells may share a bucket.
    let buckets = (2 * candidates.len()).next_power_of_two();
    let (mut latest, mut earlier) = (vec![NONE; buckets], vec![NONE; vertices.len()]);
    let bucket = |cell: [i64; 3]| FxBuildHasher.hash_one((cell[0], cell[1], cell[2])) as usize & (buckets - 1);
    let scale = (distance * CELL).recip();
    // Truncation makes the cells at the origin twice as wide, which does no harm.
    let cell = |point: DVec3| {
        let DVec3 { x, y, z } = point * scale + PHASE;
        [x as i64, y as i64, z as i64]
    };
    let mut any_moved = false;
    // Points out of range would all fall in one cell.
    for vertex in candidates.filter(|&vertex| is_in_range(vertices[vertex as usize])) {
        let point = vertices[vertex as usize];
        let near_in = |cell: [i64; 3]| {
            let mut other = latest[bucket(cell)];
            while other != NONE && vertices[other as usize].distance_squared(point) > distance * distance {
                other = earlier[other as usize];
            }
            (other != NONE).then_some(other)
        };
        let (low, high) = (cell(point - distance), cell(point + distance));
        let span = |axis: usize| low[axis]..=high[axis].min(low[axis].saturating_add(1));
        let near_in_any = || span(0).find_map(|x| span(1).find_map(|y| span(2).find_map(|z| near_in([x, y, z]))));
        match if low == high { near_in(low) } else { near_in_any() } {
            Some(other) => (targets[vertex as usize], any_moved) = (other, true),
            None => earlier[vertex as usize] = std::mem::replace(&mut latest[bucket(cell(point))], vertex),
        }
    }
    if any_moved {
        let faces = 0..solid.faces().len();
        *solid = FaceCopier::new(solid).copy_remapped(faces, |vertex| targets[vertex as usize]);
    }
    any_moved
}
