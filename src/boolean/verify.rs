//! Checks the result of a round before it replaces the host.

use std::ops::Range;

use super::boundary::{Boundary, Measures, NONE, Side};
use super::round::Round;
use crate::geometry::tolerance;

/// Why a round gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A probe could not be pushed clear of the host.
    Unaligned,
    /// The crossings do not add up, because a predicate met an exact tie.
    Tangled,
    /// An edge has a face on only one side.
    Open,
    /// A face runs the wrong way round.
    Inverted,
    /// A face of a cutter lies back to back with one of the host.
    Skin,
    /// The volume is one that the operation cannot give.
    Volume,
}

/// A result with more faces than this is checked on two threads.
const MANY_FACES: u32 = 4096;

/// Measures `result`, whose faces from `first_new_face` on come from cutters of this `volume`, unless it is unsound.
pub fn verify(round: &Round, result: &Boundary, first_new_face: u32, volume: f64) -> Result<Measures, Flaw> {
    let sliver = round.flush * round.host.bounds.size().element_sum().max(0.0);
    let measures = measure(result, result.faces(), sliver, (!round.is_surface).then_some(first_new_face))?;
    // Aligning moves no face further than the tolerance.
    let slack = round.flush * (round.measures.area + measures.area);
    let [least, most] = round.operation.volume_range(round.measures.volume, volume);
    let is_possible = (least - slack..=most + slack).contains(&measures.volume);
    if is_possible || round.is_surface { Ok(measures) } else { Err(Flaw::Volume) }
}

/// Measures some faces, of which none may be turned over by more than a `sliver` of area. A solid, unlike a surface,
/// has a `first_new_face`, and is checked for rims and skins.
fn measure(result: &Boundary, faces: Range<u32>, sliver: f64, first_new_face: Option<u32>) -> Result<Measures, Flaw> {
    if faces.end - faces.start > MANY_FACES {
        let middle = faces.start.midpoint(faces.end);
        let half = |faces| measure(result, faces, sliver, first_new_face);
        let (first, second) = rayon::join(|| half(faces.start..middle), || half(middle..faces.end));
        let (first, second) = (first?, second?);
        return Ok(Measures { volume: first.volume + second.volume, area: first.area + second.area });
    }
    let mut measures = Measures::default();
    for face in faces {
        let Some(corner) = result.points(face).next() else { continue };
        let (vector, normal) = (result.area_vector(face), result.plane(face).normal);
        if vector.dot(normal) < -sliver {
            return Err(Flaw::Inverted);
        }
        measures.area += vector.dot(normal).abs();
        measures.volume += vector.dot(corner) / 3.0;

        let Some(first_new_face) = first_new_face else { continue };
        for &Side { across, .. } in result.sides(face) {
            let is_seam = across < first_new_face && first_new_face <= face;
            if across == NONE {
                return Err(Flaw::Open);
            } else if is_seam && (normal + result.plane(across).normal).length_squared() < tolerance::SKIN_ANGLE.powi(2)
            {
                return Err(Flaw::Skin);
            }
        }
    }
    Ok(measures)
}
