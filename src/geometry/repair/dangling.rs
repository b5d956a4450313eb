//! Removes the *dangling faces* that keep a solid from being closed: inner partitions, fins, loose sheets and second
//! skins.

use super::orient::orient;
use crate::geometry::Solid;
use crate::geometry::topology::{ClosedRuns, EdgeTable, FaceCopier};
use crate::sort::Sort;

/// Splits a welded surface into a closed solid and its dangling faces. `None` if it holds no solid.
pub fn split_off_dangling(surface: &Solid) -> Option<(Solid, Solid)> {
    let is_dangling = find_dangling(surface);
    let mut copier = FaceCopier::new(surface);
    let mut part = |dangling: bool| copier.copy((0..is_dangling.len()).filter(|&face| is_dangling[face] == dangling));
    let mut solid = part(false);
    (orient(&mut solid) && ClosedRuns::of(&solid).encloses_volume()).then(|| (solid, part(true)))
}

/// Which faces dangle. They are removed in *patches*: faces connected across edges that have exactly two.
fn find_dangling(surface: &Solid) -> Vec<bool> {
    let edges = EdgeTable::of(surface);
    let mut sets = edges.components(|uses| uses == 2);
    let patch_of: Vec<usize> = (0..surface.faces().len() as u32).map(|face| sets.find(face) as usize).collect();

    // A *seam* is an edge at which patches end. `counts` has the number of faces that remain at each.
    let seams: Vec<_> = edges.iter().filter(|uses| uses.len() != 2).collect();
    let mut counts: Vec<usize> = seams.iter().map(|uses| uses.len()).collect();
    let mut seams_of = vec![Vec::new(); patch_of.len()];
    let patches_at = |seam: usize| seams[seam].iter().map(|each| patch_of[each.face as usize]);
    (0..seams.len()).for_each(|seam| patches_at(seam).for_each(|patch| seams_of[patch].push(seam)));
    let mut gone = vec![false; patch_of.len()];

    // A patch that is alone at a seam is no part of a solid. Removing it may leave another patch alone at one.
    let mut free: Vec<usize> = (0..seams.len()).filter(|&seam| counts[seam] == 1).collect();
    while let Some(patch) = free.pop().map(|seam| patches_at(seam).find(|&patch| !gone[patch])) {
        let Some(patch) = patch else { continue };
        gone[patch] = true;
        for &seam in &seams_of[patch] {
            counts[seam] -= 1;
            free.extend((counts[seam] == 1).then_some(seam));
        }
    }

    // Then remove, the smallest first, each patch whose seams all have an odd number of faces.
    let mut areas = vec![0.0; patch_of.len()];
    surface.faces().zip(&patch_of).for_each(|(face, &patch)| areas[patch] += face.area_vector().length());
    let mut left: Vec<usize> = (0..gone.len()).filter(|&patch| !gone[patch] && !seams_of[patch].is_empty()).collect();
    left.stable_sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    for patch in left {
        if seams_of[patch].iter().all(|&seam| counts[seam] % 2 == 1) {
            gone[patch] = true;
            seams_of[patch].iter().for_each(|&seam| counts[seam] -= 1);
        }
    }
    patch_of.iter().map(|&patch| gone[patch]).collect()
}
