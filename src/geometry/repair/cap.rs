//! Fills the planar holes of an open surface.
use rustc_hash::FxHashMap;

use super::orient::orient;
use super::warp::is_warped;
use crate::geometry::topology::{ClosedRuns, EdgeTable};
use crate::geometry::{Appearance, Plane, Solid, polygon};

/// A surface with more holes than this is not a solid with a few faces missing.
const MAX_HOLES: usize = 256;

/// A welded surface with a planar face over each hole. `None` if a hole is not planar, or if no volume results.
pub fn cap_holes(surface: &Solid, flush: f64) -> Option<Solid> {
    // Holes in one plane make one face, so that the end of a hollow tube becomes a ring.
    let mut faces: Vec<(Plane, Vec<Vec<u32>>)> = Vec::new();
    for hole in holes(surface)? {
        let points = || hole.iter().map(|&vertex| surface.vertices[vertex as usize]);
        match faces.iter_mut().find(|(plane, _)| points().all(|point| plane.distance(point).abs() <= flush)) {
            Some((_, loops)) => loops.push(hole),
            None => {
                let plane = Plane::through(points().next()?, polygon::area_vector([points()]).try_normalize()?);
                faces.push((plane, vec![hole]));
            }
        }
    }
    let mut solid = surface.clone();
    for (_, loops) in faces {
        loops.into_iter().for_each(|ring| solid.push_loop(ring));
        solid.finish_face(Appearance::FLAT);
    }
    let flat = !solid.faces().skip(surface.faces().len()).any(|face| is_warped(face, flush));
    (flat && orient(&mut solid) && ClosedRuns::of(&solid).encloses_volume()).then_some(solid)
}

/// The loops that the missing faces would have. `None` if they branch.
fn holes(surface: &Solid) -> Option<Vec<Vec<u32>>> {
    let boundary = EdgeTable::of(surface).boundary_edges();
    let backwards = boundary.iter().map(|each| if each.forward { (each.ends.1, each.ends.0) } else { each.ends });
    let mut next: FxHashMap<u32, u32> = backwards.clone().collect();
    if next.len() != boundary.len() {
        return None;
    }
    let mut holes = Vec::new();
    for (start, _) in backwards {
        let hole: Vec<u32> = std::iter::successors(next.remove(&start), |vertex| next.remove(vertex)).collect();
        if hole.last().is_some_and(|&last| last != start) || holes.len() > MAX_HOLES {
            return None;
        }
        holes.extend((!hole.is_empty()).then_some(hole));
    }
    Some(holes)
}
