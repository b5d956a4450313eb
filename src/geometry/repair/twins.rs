//! Faces that a file lists more than once.

use rustc_hash::FxHashMap;

use super::orient::orient;
use super::weld::Copier;
use crate::geometry::Solid;

/// Of a welded mesh that has each face once for either side, as exporters of double-sided meshes write it, keeps one.
pub fn drop_back_faces(solid: &mut Solid) {
    let sets = twins(solid);
    if sets.iter().all(|&(_, count)| count == 2) {
        *solid = first_of_each(solid, &sets);
    }
}

/// Keeps one of each repeated face if that closes the boundary, and tells whether it does.
pub fn drop_repeats_to_close(solid: &mut Solid) -> bool {
    let sets = twins(solid);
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
fn twins(solid: &Solid) -> Vec<(usize, usize)> {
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
    Copier::new(solid).redirected(sets.iter().map(|set| set.0), |vertex| vertex)
}
