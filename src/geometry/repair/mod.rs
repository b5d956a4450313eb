//! Mends the boundaries that files hold into solids.
//!
//! Every boundary passes through [`tidy`], which for a sound one is a single pass that changes nothing. Only the
//! operands of a cut pay for [`mend`].

mod cap;
mod edges;
mod flatten;
mod junctions;
mod nesting;
mod orient;
mod sets;
mod strays;
mod survey;
mod twins;
mod warp;
mod weld;

pub use cap::cap;
pub use sets::Sets;
pub use strays::part_from_strays;
pub use survey::is_closed;
pub use weld::{Copier, weld};

use super::Solid;
use super::tolerance::WELD;
use survey::Survey;

/// Turns faces outward as far as drawing needs, and tells whether the boundary is closed. A surface that is not
/// `meant_closed`, and is not closed, stays as it is.
pub fn tidy(solid: &mut Solid, meant_closed: bool) -> bool {
    let survey = Survey::of(solid);
    if survey.is_closed() && !survey.has_inward_run() {
        return true;
    }
    if !(meant_closed || survey.is_closed() || survey::has_no_rim(solid)) {
        return false;
    }
    weld(solid, WELD);
    orient::orient(solid)
}

/// Makes a boundary fit to be cut or to cut with: welded, without T-junctions or cracks narrower than `flush`,
/// outward, and with planar faces. Tells whether it is closed.
pub fn mend(solid: &mut Solid, flush: f64) -> bool {
    let fine = WELD.min(flush);
    weld(solid, fine);
    let survey = Survey::of(solid);
    let mut closed = survey.is_closed() && survey.all_runs_are_solid();
    if !closed {
        twins::drop_back_faces(solid);
        for width in [fine, flush] {
            junctions::close_cracks(solid, width);
        }
        closed = orient::orient(solid) || twins::drop_repeats_to_close(solid);
    }
    flatten::flatten(solid, flush);
    warp::split_warped(solid, flush);
    closed
}

/// The separate solids that a boundary lists one after another, if there are several and none is a cavity. They
/// may touch or overlap, which the faces of one operand may not. Faces that are left over come last.
pub fn lumps(solid: &Solid) -> Option<Vec<Solid>> {
    let survey = Survey::of(solid);
    let mut ends: Vec<usize> = survey.run_ends().collect();
    ends.extend((!survey.is_closed()).then_some(solid.faces().len()));
    if ends.len() < 2 || !survey.all_runs_are_solid() {
        return None;
    }
    let mut start = 0;
    let mut copier = Copier::new(solid);
    Some(ends.into_iter().map(|end| copier.faces(std::mem::replace(&mut start, end)..end)).collect())
}
