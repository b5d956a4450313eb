//! Faces that keep a boundary from being closed by being there: partitions, fins, loose sheets and second skins.

use super::edges::Edges;
use super::orient::orient;
use super::sets::Sets;
use super::survey::Survey;
use super::weld::Copier;
use crate::geometry::Solid;

/// Parts a mended surface into a closed solid and the faces that it does not need. `None` if it holds no solid.
pub fn part_from_strays(surface: &Solid) -> Option<(Solid, Solid)> {
    let strays = strays(surface);
    let mut copier = Copier::new(surface);
    let mut part =
        |stray: bool| copier.redirected((0..strays.len()).filter(|&face| strays[face] == stray), |vertex| vertex);
    let mut solid = part(false);
    (orient(&mut solid) && Survey::of(&solid).encloses_volume()).then(|| (solid, part(true)))
}

/// Which faces are strays. They go in *patches*, which are joined across edges that have exactly two faces.
fn strays(surface: &Solid) -> Vec<bool> {
    let edges = Edges::of(surface);
    let mut sets = Sets::new(surface.faces().len());
    edges.iter().filter(|sides| sides.len() == 2).for_each(|sides| sets.join(sides[0].face, sides[1].face));
    let patch_of: Vec<usize> = (0..surface.faces().len() as u32).map(|face| sets.find(face) as usize).collect();

    // The edges at which patches end: how many faces each still has, and those of each patch.
    let seams: Vec<_> = edges.iter().filter(|sides| sides.len() != 2).collect();
    let mut counts: Vec<usize> = seams.iter().map(|sides| sides.len()).collect();
    let mut seams_of = vec![Vec::new(); patch_of.len()];
    let patches_at = |seam: usize| seams[seam].iter().map(|side| patch_of[side.face as usize]);
    (0..seams.len()).for_each(|seam| patches_at(seam).for_each(|patch| seams_of[patch].push(seam)));
    let mut gone = vec![false; patch_of.len()];

    // A patch with a free edge is no part of a solid, and taking it away may free an edge of another.
    let mut free: Vec<usize> = (0..seams.len()).filter(|&seam| counts[seam] == 1).collect();
    while let Some(patch) = free.pop().map(|seam| patches_at(seam).find(|&patch| !gone[patch])) {
        let Some(patch) = patch else { continue };
        gone[patch] = true;
        for &seam in &seams_of[patch] {
            counts[seam] -= 1;
            free.extend((counts[seam] == 1).then_some(seam));
        }
    }

    // Of the patches that are one too many at each of their seams, the smallest go.
    let mut areas = vec![0.0; patch_of.len()];
    surface.faces().zip(&patch_of).for_each(|(face, &patch)| areas[patch] += face.area_vector().length());
    let mut left: Vec<usize> = (0..gone.len()).filter(|&patch| !gone[patch] && !seams_of[patch].is_empty()).collect();
    left.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    for patch in left {
        if seams_of[patch].iter().all(|&seam| counts[seam] % 2 == 1) {
            gone[patch] = true;
            seams_of[patch].iter().for_each(|&seam| counts[seam] -= 1);
        }
    }
    patch_of.iter().map(|&patch| gone[patch]).collect()
}
