//! Stage 5: checks the result of a batch before it replaces the host, in time linear in the result.

use std::ops::Range;

use super::context::BatchContext;
use super::half_edge::{HalfEdge, HalfEdgeMesh};
use super::handle::{FaceId, Id};
use super::outcome::Check;
use crate::geometry::{Measures, tolerance};

/// More faces than this are checked on two threads.
const FACES_PER_TASK: usize = 4096;

/// The measures of `result`, or the check that it fails. Its faces from `first_new` on come from cutters of this
/// `volume`. An open host is checked only for inverted faces.
pub fn verify(
    context: &BatchContext,
    result: &HalfEdgeMesh,
    first_new: FaceId,
    volume: f64,
) -> Result<Measures, Check> {
    let is_surface = context.settings.is_surface;
    let sliver = context.flush * context.host.bounds.size().element_sum().max(0.0);
    let measures = check_faces(result, 0..result.faces.len(), sliver, (!is_surface).then_some(first_new))?;
    // Aligning moves no face further than the tolerance.
    let slack = context.flush * (context.measures.area + measures.area);
    let [least, most] = context.settings.operation.volume_range(context.measures.volume, volume);
    let is_possible = (least - slack..=most + slack).contains(&measures.volume);
    if is_possible || is_surface { Ok(measures) } else { Err(Check::Volume) }
}

/// Measures some faces, of which none may be inverted by more than a `sliver` of area. With a `first_new` face, they
/// are also checked for boundary edges and skins.
fn check_faces(
    result: &HalfEdgeMesh,
    faces: Range<usize>,
    sliver: f64,
    first_new: Option<FaceId>,
) -> Result<Measures, Check> {
    if faces.len() > FACES_PER_TASK {
        let middle = faces.start.midpoint(faces.end);
        let half = |faces| check_faces(result, faces, sliver, first_new);
        let (first, second) = rayon::join(|| half(faces.start..middle), || half(middle..faces.end));
        let (first, second) = (first?, second?);
        return Ok(Measures { volume: first.volume + second.volume, area: first.area + second.area });
    }
    let mut measures = Measures::default();
    for face in faces.map(FaceId::new) {
        let Some(corner) = result.points(face).next() else { continue };
        let (vector, normal) = (result.area_vector(face), result.plane(face).normal);
        if vector.dot(normal) < -sliver {
            return Err(Check::Inverted);
        }
        measures.add_face(vector, corner);

        let Some(first_new) = first_new else { continue };
        for &HalfEdge { neighbour, .. } in result.half_edges(face) {
            let is_back_to_back = || (normal + result.plane(neighbour).normal).length() < tolerance::SKIN_ANGLE;
            if neighbour == FaceId::NONE {
                return Err(Check::Open);
            } else if neighbour < first_new && first_new <= face && is_back_to_back() {
                return Err(Check::Skin);
            }
        }
    }
    Ok(measures)
}
