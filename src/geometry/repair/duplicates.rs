//! Removes duplicate faces: those on the same vertices as another, in either direction.

use rustc_hash::FxHashMap;

use super::orient::orient;
use crate::geometry::Solid;
use crate::geometry::topology::FaceCopier;

/// If every face of a welded mesh is listed twice, as exporters write a double-sided mesh, keeps one of each.
pub fn drop_back_faces(solid: &mut Solid) {
    let sets = duplicate_sets(solid);
    if sets.iter().all(|&(_, count)| count == 2) {
        *solid = first_of_each(solid, &sets);
    }
}

/// Keeps one of each set of duplicates if that closes the solid, and tells whether it does.
pub fn drop_duplicates_to_close(solid: &mut Solid) -> bool {
    let sets = duplicate_sets(solid);
    if sets.len() == solid.faces().len() {
        return false;
    }
    let mut single = first_of_each(solid, &sets);
    let closed = orient(&mut single);
    if closed {
        *solid = single;
    }
    closed
}

/// The first and the size of each set of faces on the same vertices.
fn duplicate_sets(solid: &Solid) -> Vec<(usize, usize)> {
    let (mut sorted, mut start) = (solid.corners().to_vec(), 0);
    let mut ranges = Vec::with_capacity(solid.faces().len());
    for face in solid.faces() {
        let range = start..start + face.corners().len();
        sorted[range.clone()].sort_unstable();
        start = range.end;
        ranges.push(range);
    }
    let (mut sets, mut set_of) = (Vec::new(), FxHashMap::default());
    for (face, range) in ranges.into_iter().enumerate() {
        let set = *set_of.entry(&sorted[range]).or_insert_with(|| {
            sets.push((face, 0));
            sets.len() - 1
        });
        sets[set].1 += 1;
    }
    sets
}

fn first_of_each(solid: &Solid, sets: &[(usize, usize)]) -> Solid {
    FaceCopier::new(solid).copy(sets.iter().map(|set| set.0))
}
