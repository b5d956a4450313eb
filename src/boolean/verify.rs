//! Checks the result of a round before it replaces the host.

use super::boundary::{Boundary, Measures, NONE};
use super::workspace::Round;
use crate::geometry::tolerance;

/// Why a round gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A probe could not be pushed clear of the host.
    Unaligned,
    /// The crossings do not add up, because a predicate met an exact tie.
    Tangled,
    /// A face runs the wrong way round.
    Inverted,
    /// A face of a cutter lies back to back with one of the host.
    Skin,
    /// The volume is one that the operation cannot give.
    Volume,
}

/// Measures `result`, whose faces from `first_new_face` on come from cutters of this `volume`, unless it is unsound.
pub fn verify(round: &Round, result: &Boundary, first_new_face: u32, volume: f64) -> Result<Measures, Flaw> {
    let sliver = round.flush * round.host.bounds.size().element_sum().max(0.0);
    let mut measures = Measures::default();
    for face in result.faces() {
        let Some(corner) = result.points(face).next() else { continue };
        let vector = result.area_vector(face);
        let area = vector.dot(result.plane(face).normal);
        if area < -sliver {
            return Err(Flaw::Inverted);
        }
        measures.area += area.abs();
        measures.volume += vector.dot(corner) / 3.0;
    }
    if round.is_surface {
        return Ok(measures);
    }

    for [left, right] in result.edges.iter().map(|edge| edge.faces) {
        if left == NONE || right == NONE {
            return Err(Flaw::Tangled);
        }
        if (left < first_new_face) != (right < first_new_face)
            && (result.plane(left).normal + result.plane(right).normal).length_squared() < tolerance::SKIN_ANGLE.powi(2)
        {
            return Err(Flaw::Skin);
        }
    }

    // Aligning moves no face further than the tolerance.
    let slack = round.flush * (round.measures.area + measures.area);
    let [least, most] = round.operation.volume_range(round.measures.volume, volume);
    if (least - slack..=most + slack).contains(&measures.volume) { Ok(measures) } else { Err(Flaw::Volume) }
}
