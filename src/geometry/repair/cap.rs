//! Closes a boundary that lacks some of its faces.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::edges::Edges;
use super::orient::orient;
use super::survey::Survey;
use super::warp::is_warped;
use crate::geometry::{Finish, Plane, Solid};

/// More holes than this are not a few forgotten faces.
const MOST_HOLES: usize = 256;

/// A mended surface with a flat face over each hole. `None` if a hole is not flat, or if no volume results.
pub fn cap(surface: &Solid, flush: f64) -> Option<Solid> {
    // Holes in one plane make one face, so that the end of a hollow tube becomes a ring.
    let mut faces: Vec<(Plane, Vec<Vec<u32>>)> = Vec::new();
    for hole in holes(surface)? {
        let points = || hole.iter().map(|&vertex| surface.vertices[vertex as usize]);
        match faces.iter_mut().find(|(plane, _)| points().all(|point| plane.distance(point).abs() <= flush)) {
            Some((_, loops)) => loops.push(hole),
            None => {
                let first = points().next()?;
                let fan = points().zip(points().skip(1)).map(|(a, b)| (a - first).cross(b - first));
                faces.push((Plane::through(first, fan.sum::<DVec3>().try_normalize()?), vec![hole]));
            }
        }
    }
    let mut solid = surface.clone();
    for (_, loops) in faces {
        loops.into_iter().for_each(|ring| solid.push_loop(ring));
        solid.finish_face(Finish::FLAT);
    }
    let flat = !solid.faces().skip(surface.faces().len()).any(|face| is_warped(face, flush));
    (flat && orient(&mut solid) && Survey::of(&solid).encloses_volume()).then_some(solid)
}

/// The loops that the missing faces would have. `None` if they branch.
fn holes(surface: &Solid) -> Option<Vec<Vec<u32>>> {
    let rim = Edges::of(surface).rim();
    let backwards = rim.iter().map(|side| if side.rising { (side.ends.1, side.ends.0) } else { side.ends });
    let mut next: FxHashMap<u32, u32> = backwards.clone().collect();
    if next.len() != rim.len() {
        return None;
    }
    let mut holes = Vec::new();
    for (start, _) in backwards {
        let hole: Vec<u32> = std::iter::successors(next.remove(&start), |vertex| next.remove(vertex)).collect();
        if hole.last().is_some_and(|&last| last != start) || holes.len() > MOST_HOLES {
            return None;
        }
        holes.extend((!hole.is_empty()).then_some(hole));
    }
    Some(holes)
}
