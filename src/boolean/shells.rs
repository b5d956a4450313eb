//! Takes apart an operand that is several solids in one.
//!
//! Files often hold solids that touch or overlap as a single item. Cut as one, their shared part would count twice.

use super::boundary::{Boundary, refill};
use crate::geometry::topology::FaceCopier;
use crate::geometry::{Solid, tolerance};

#[derive(Default)]
pub struct Shells {
    /// The faces, one shell after another.
    faces: Vec<u32>,
    /// Where each shell starts in `faces`, and then where the last ends.
    starts: Vec<usize>,
    seen: Vec<bool>,
}

impl Shells {
    /// The shells of `solid`, which `boundary` has just loaded and found closed. `None` if there is only one, or if
    /// any is a cavity, which means nothing without the shell around it.
    pub fn separate(&mut self, solid: &Solid, boundary: &Boundary) -> Option<Vec<Solid>> {
        self.find(boundary);
        if self.starts.len() <= 2 {
            return None;
        }
        let mut copier = FaceCopier::new(solid);
        let shells = self.starts.windows(2).map(|span| {
            let faces = &mut self.faces[span[0]..span[1]];
            faces.sort_unstable();
            let shell = copier.copy_remapped(faces.iter().map(|&face| face as usize), |vertex| vertex);
            (shell.volume() >= -tolerance::WELD * shell.area()).then_some(shell)
        });
        shells.collect()
    }

    fn find(&mut self, boundary: &Boundary) {
        refill(&mut self.seen, boundary.facets.len(), false);
        self.faces.clear();
        refill(&mut self.starts, 1, 0);
        for seed in boundary.faces().filter(|&face| !boundary.sides(face).is_empty()) {
            if std::mem::replace(&mut self.seen[seed as usize], true) {
                continue;
            }
            let mut next = self.faces.len();
            self.faces.push(seed);
            while let Some(&face) = self.faces.get(next) {
                let neighbours = boundary.sides(face).iter().map(|side| side.across);
                self.faces.extend(neighbours.filter(|&other| !std::mem::replace(&mut self.seen[other as usize], true)));
                next += 1;
            }
            self.starts.push(next);
        }
    }
}
