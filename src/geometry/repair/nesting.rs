//! Tells cavities from shells that are inside out.

use crate::geometry::topology::winding_number;
use crate::geometry::{Bounds, BoxTree, Face, Measures, Solid};
use crate::sort::Sort;

/// How many points of a shell are tested for lying in another.
const SAMPLES: usize = 4;

/// How many faces and boxes those tests may visit, for each face of the solid. Once that is spent, the remaining
/// shells are flipped if the largest is.
const EFFORT: usize = 256;

/// Faces that enclose a volume together.
pub struct Shell {
    faces: Vec<u32>,
    bounds: Bounds,
    pub measures: Measures,
}

impl Shell {
    pub fn new(solid: &Solid, faces: Vec<u32>) -> Shell {
        let each = || faces.iter().map(|&face| solid.face(face as usize));
        Shell { bounds: Bounds::of(each().flat_map(Face::points)), measures: Measures::of(each()), faces }
    }

    /// Whether `inner` lies within it, judged at a few points just inside `inner`, since the two may touch.
    fn contains(&self, solid: &Solid, inner: &Shell) -> bool {
        let depth = inner.measures.volume / inner.measures.area / 16.0;
        inner.faces.iter().step_by(inner.faces.len().div_ceil(SAMPLES)).all(|&face| {
            let face = solid.face(face as usize);
            let point = face.mean_point() - face.area_vector().normalize_or_zero() * depth;
            winding_number(self.faces.iter().map(|&face| solid.face(face as usize)), point).abs() > 0.5
        })
    }
}

/// Makes each outermost shell outward. The shells within it are flipped if it is, so that its cavities stay cavities.
pub fn turn_outward(solid: &mut Solid, mut shells: Vec<Shell>) {
    shells.retain(|shell| shell.measures.is_inward() || shell.measures.is_outward());
    shells.stable_sort_by(|a, b| b.measures.volume.abs().total_cmp(&a.measures.volume.abs()));
    let inward: Vec<bool> = shells.iter().map(|shell| shell.measures.is_inward()).collect();
    let mut flipped = inward.clone();
    if inward.contains(&true) && inward.contains(&false) {
        let tree = BoxTree::new(shells.iter().map(|shell| shell.bounds).collect());
        let (mut effort, mut around) = (EFFORT * solid.faces().len(), Vec::new());
        for (index, shell) in shells.iter().enumerate() {
            if effort == 0 {
                flipped[index] = flipped[0];
                continue;
            }
            around.clear();
            tree.matching(|bounds| bounds.encloses(&shell.bounds), |other| around.push(other as usize));
            effort = effort.saturating_sub(around.len());
            around.retain(|&other| other < index);
            around.sort_unstable();
            let parent = around.iter().rev().find(|&&other| {
                effort = effort.saturating_sub(shells[other].faces.len());
                shells[other].contains(solid, shell)
            });
            // A shell inside a cavity is treated as outermost.
            if let Some(&parent) = parent.filter(|&&parent| inward[parent] == flipped[parent]) {
                flipped[index] = flipped[parent];
            }
        }
    }
    for (shell, _) in shells.iter().zip(flipped).filter(|(_, flipped)| *flipped) {
        shell.faces.iter().for_each(|&face| solid.flip_face(face as usize));
    }
}
