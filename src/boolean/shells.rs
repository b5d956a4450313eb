//! Splits an operand into its shells: its connected components.
//!
//! Files often hold solids that touch or overlap as a single item. As one operand, their common part would count twice.

use super::half_edge::HalfEdgeMesh;
use super::id::FaceId;
use crate::geometry::topology::{FaceCopier, UnionFind};
use crate::geometry::{Solid, tolerance};

#[derive(Default)]
pub struct ShellSplitter(UnionFind);

impl ShellSplitter {
    /// The shells of `solid`, which `mesh` has just loaded and found closed. `None` if there is only one, or if any is
    /// a cavity, which means nothing without the shell around it.
    pub fn split(&mut self, solid: &Solid, mesh: &HalfEdgeMesh) -> Option<Vec<Solid>> {
        self.0.reset(mesh.faces.len());
        mesh.edges.iter().for_each(|edge| self.0.union(edge.faces[0].0, edge.faces[1].0));
        if self.0.count() < 2 {
            return None;
        }
        let (mut copier, mut sets) = (FaceCopier::new(solid), std::mem::take(&mut self.0).into_sets());
        sets.retain(|faces| !mesh.half_edges(FaceId(faces[0])).is_empty());
        let shells: Vec<_> = sets.iter().map(|faces| copier.copy(faces.iter().map(|&face| face as usize))).collect();

        let is_cavity = |shell: &Solid| shell.volume() < -tolerance::WELD * shell.area();
        (shells.len() > 1 && !shells.iter().any(is_cavity)).then_some(shells)
    }
}
