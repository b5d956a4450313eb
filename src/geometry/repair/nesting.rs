//! Tells cavities from shells that are inside out.

use std::f64::consts::PI;

use glam::DVec3;

use super::survey::Measure;
use crate::geometry::{Bounds, BoxTree, Solid};

/// How many of a shell's corners are tested for lying in another.
const SAMPLES: usize = 4;

/// How many faces and boxes may be visited in those tests, for each face of the boundary. The shells that are then
/// left turn with the largest.
const EFFORT: usize = 256;

/// Faces that enclose a volume together.
pub struct Shell {
    faces: Vec<u32>,
    bounds: Bounds,
    pub measure: Measure,
}

impl Shell {
    pub fn new(solid: &Solid, faces: Vec<u32>) -> Shell {
        let (mut bounds, mut measure) = (Bounds::EMPTY, Measure::default());
        for face in faces.iter().map(|&face| solid.face(face as usize)) {
            bounds = face.points().fold(bounds, Bounds::with);
            measure.add(face);
        }
        Shell { faces, bounds, measure }
    }

    /// How many times it winds around `point`, by the solid angles of van Oosterom and Strackee.
    fn winding(&self, solid: &Solid, point: DVec3) -> f64 {
        let towards = |corner: u32| (solid.vertices[corner as usize] - point).normalize_or_zero();
        let mut half_angles = 0.0;
        for ring in self.faces.iter().flat_map(|&face| solid.face(face as usize).loops()) {
            let a = towards(ring[0]);
            for (b, c) in ring[1..].windows(2).map(|pair| (towards(pair[0]), towards(pair[1]))) {
                half_angles += a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a));
            }
        }
        half_angles / (2.0 * PI)
    }

    /// Whether `inner` lies within it, judged at a few points just inside `inner`, since the two may touch.
    fn holds(&self, solid: &Solid, inner: &Shell) -> bool {
        let depth = inner.measure.volume / inner.measure.area / 16.0;
        inner.faces.iter().step_by(inner.faces.len().div_ceil(SAMPLES)).all(|&face| {
            let face = solid.face(face as usize);
            let middle = face.points().sum::<DVec3>() / face.corners().len() as f64;
            self.winding(solid, middle - face.area_vector().normalize_or_zero() * depth).abs() > 0.5
        })
    }
}

/// Makes each outermost shell outward. The shells within it turn with it, so that its cavities stay cavities.
pub fn turn_outward(solid: &mut Solid, mut shells: Vec<Shell>) {
    shells.retain(|shell| shell.measure.is_inward() || shell.measure.is_outward());
    shells.sort_by(|a, b| b.measure.volume.abs().total_cmp(&a.measure.volume.abs()));
    let inward: Vec<bool> = shells.iter().map(|shell| shell.measure.is_inward()).collect();
    let mut turned = inward.clone();
    if inward.contains(&true) && inward.contains(&false) {
        let tree = BoxTree::new(shells.iter().map(|shell| shell.bounds).collect());
        let (mut effort, mut around) = (EFFORT * solid.faces().len(), Vec::new());
        for (index, shell) in shells.iter().enumerate() {
            if effort == 0 {
                turned[index] = turned[0];
                continue;
            }
            around.clear();
            tree.matching(|bounds| bounds.union(shell.bounds) == *bounds, |other| around.push(other as usize));
            effort = effort.saturating_sub(around.len());
            around.retain(|&other| other < index);
            around.sort_unstable();
            let parent = around.iter().rev().find(|&&other| {
                effort = effort.saturating_sub(shells[other].faces.len());
                shells[other].holds(solid, shell)
            });
            // In a cavity, a shell is outermost again.
            if let Some(&parent) = parent.filter(|&&parent| inward[parent] == turned[parent]) {
                turned[index] = turned[parent];
            }
        }
    }
    for (shell, _) in shells.iter().zip(turned).filter(|(_, turned)| *turned) {
        shell.faces.iter().for_each(|&face| solid.flip_face(face as usize));
    }
}
