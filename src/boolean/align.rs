//! Stage 1: snaps a cutter's faces to the host's faces that they are flush with, and makes its perturbed copy.
//!
//! This is the one place where coplanarity is decided. Only flush faces move: the others stay in their planes, and
//! the host never moves. Afterwards no face of the perturbed copy is coplanar with a face of the host.

use glam::DVec3;

use super::constraint::VertexMove;
use super::context::{BatchContext, Nearby};
use super::half_edge::HalfEdgeMesh;
use super::handle::{FaceId, IdVec, VertexId};
use super::operation::Keep;
use crate::geometry::{Bounds, Plane, tolerance};

/// Aligns one cutter after another, and keeps its buffers between them.
#[derive(Default)]
pub struct Aligner {
    /// The host's faces that one face is flush with.
    matches: Vec<FlushFace>,
    /// The shifts along its normal that would take one face past the host's faces that it is flush with only in part.
    partial: Vec<f64>,
    /// For each face, how far its perturbed copy lies outward of it; zero if it is not flush.
    offsets: IdVec<FaceId, f64>,
    moves: IdVec<VertexId, VertexMove>,
}

/// A face of the host that a face of the cutter is flush with.
#[derive(Clone, Copy)]
struct FlushFace {
    /// Its plane, oriented as the cutter's face is.
    plane: Plane,
    faces_same_way: bool,
    /// How far its corners are from that plane.
    warp: f64,
    /// A box around where the two faces overlap.
    overlap: Bounds,
}

/// The least and the greatest of some numbers.
#[inline]
fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

/// The least and the greatest distance by which plane `a` lies in front of plane `b`, within `region`.
#[inline]
fn gap_range(a: Plane, b: Plane, region: &Bounds) -> [f64; 2] {
    let centre = region.centre();
    let (middle, spread) =
        (b.distance(centre) - a.distance(centre), (a.normal - b.normal).abs().dot(region.size()) / 2.0);
    [middle - spread, middle + spread]
}

impl Aligner {
    /// Snaps `cutter`, and fills `perturbed`. `nearby` holds the host's faces around the cutter, and `max_coordinate` is
    /// the largest of either operand.
    pub fn align(
        &mut self,
        context: &BatchContext,
        nearby: &Nearby,
        max_coordinate: f64,
        cutter: &mut HalfEdgeMesh,
        perturbed: &mut IdVec<VertexId, DVec3>,
    ) {
        let clearance = tolerance::CLEARANCE + max_coordinate * tolerance::CLEARANCE_PER_METRE;

        self.offsets.clear();
        self.moves.reset(cutter.vertices.len(), VertexMove::default());
        for face in cutter.faces.ids() {
            self.find_flush_faces(context, nearby, cutter, face);
            let Some((plane, offset)) = self.target(context, cutter.plane(face), clearance) else {
                self.offsets.push(0.0);

                continue;
            };
            cutter.faces[face].plane = plane;
            self.offsets.push(offset);
            for half in cutter.half_edges(face) {
                let gap = -plane.distance(cutter.vertices[half.from]);
                self.moves[half.from].constrain(plane.normal, gap, offset, context.flush);
            }
        }
        // A vertex that moves stays in the planes of its other faces.
        for (face, _) in self.offsets.enumerate().filter(|&(_, &offset)| offset == 0.0) {
            for half in cutter.half_edges(face) {
                let step = &mut self.moves[half.from];
                if step.is_constrained() {
                    step.constrain(cutter.plane(face).normal, 0.0, 0.0, 0.0);
                }
            }
        }

        perturbed.refill(cutter.vertices.iter_mut().zip(self.moves.iter()).map(|(vertex, step)| {
            *vertex += step.snap;
            *vertex + step.perturbation + context.perturbation.offset * clearance
        }));
        // Where a vertex ignored a constraint, its perturbed copy must clear that plane all the same.
        for (face, offset) in self.flush_faces() {
            let plane = cutter.plane(face);
            for half in cutter.half_edges(face) {
                let point = &mut perturbed[half.from];
                let shortfall = offset - plane.distance(*point);
                if shortfall * offset.signum() > clearance / 2.0 {
                    *point += plane.normal * shortfall;
                }
            }
        }
    }

    /// The cutter's faces that are flush, each with the offset of its perturbed copy.
    fn flush_faces(&self) -> impl Iterator<Item = (FaceId, f64)> {
        self.offsets.enumerate().map(|(face, &offset)| (face, offset)).filter(|&(_, offset)| offset != 0.0)
    }

    /// Whether every flush face of the perturbed copy is on the intended side of its plane. Where a cutter touches
    /// itself, a vertex may have to go both ways at once, and then one is not.
    pub fn is_clear(&self, cutter: &HalfEdgeMesh, perturbed: &IdVec<VertexId, DVec3>) -> bool {
        self.flush_faces().all(|(face, offset)| {
            cutter.half_edges(face).iter().all(|half| cutter.plane(face).distance(perturbed[half.from]) * offset > 0.0)
        })
    }

    /// Fills `matches` and `partial`. A face of the cutter is flush with a face of the host if it is within the tolerance
    /// of that plane wherever it can be in the result. Any other face of the host that comes within the tolerance is partial.
    fn find_flush_faces(&mut self, context: &BatchContext, nearby: &Nearby, cutter: &HalfEdgeMesh, face: FaceId) {
        let (host, flush) = (context.host, context.flush);
        let (own, bounds) = (cutter.plane(face), Bounds::of(cutter.points(face)).grown(flush));
        let is_clipped = context.settings.operation.keep_of_cutter() == Keep::Inside;
        let may_remain = if is_clipped { bounds.intersection(host.bounds) } else { bounds };
        self.matches.clear();
        self.partial.clear();
        nearby.faces_overlapping(&bounds, |other, other_bounds| {
            let plane = host.mesh.plane(other);
            let cosine = plane.normal.dot(own.normal);
            if cosine.abs() < tolerance::COPLANAR_COSINE {
                return;
            }
            let slab = host.slab(other);
            let warp = slab.half_width + (slab.middle.offset - plane.offset).abs();
            let plane = if cosine > 0.0 { plane } else { plane.reversed() };
            let [least, most] = gap_range(plane, own, &may_remain);
            let (shift, within) = (most.max(-least), |gap: f64| gap.abs() <= flush);
            if within(shift) || cutter.points(face).all(|point| within(plane.distance(point))) {
                let overlap = bounds.intersection(*other_bounds);
                // An open surface may be wound either way. A face of it that reaches beyond the cutter's face is cut
                // through, and only one within it is taken to be an existing reveal.
                let may_be_skin = context.settings.is_surface && !bounds.encloses(other_bounds);
                self.matches.push(FlushFace { plane, faces_same_way: cosine > 0.0 || may_be_skin, warp, overlap });
            } else if least <= flush && most >= -flush && !context.settings.is_surface {
                let outward = context.settings.operation.perturbs_outward(cosine > 0.0, cosine < 0.0);
                let sign = if outward { 1.0 } else { -1.0 };
                // The gap is linear, so where the faces overlap it is within its range on either of them.
                let on_cutter = range(cutter.points(face).map(|point| -sign * plane.distance(point)));
                let on_host = range(host.mesh.points(other).map(|point| sign * own.distance(point)));
                let (thinnest, thickest) = (on_cutter[0].max(on_host[0]), on_cutter[1].min(on_host[1]));
                let drifts = plane.normal.cross(own.normal).length() <= tolerance::MAX_DRIFT_SINE;
                // Steeper faces may overlap only at the tip of their wedge, which verification then finds to be a skin.
                let is_retry = context.perturbation.tolerance_scale > 1.0;
                if thinnest <= thickest.min(flush) && thickest > 0.0 && (thickest <= flush || drifts || is_retry) {
                    self.partial.push(sign * thickest.min(flush));
                }
            }
        });
    }

    /// The plane that a face with these `matches` snaps to, and the offset that takes its perturbed copy past them all.
    /// With only `partial` ones, the face keeps its slope and moves just far enough to leave no skin where it is flush.
    fn target(&self, context: &BatchContext, own: Plane, clearance: f64) -> Option<(Plane, f64)> {
        if self.matches.is_empty() {
            let shift = self.partial.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
            return Some((Plane { offset: own.offset + shift, ..own }, clearance.copysign(shift)));
        }
        let any = |same: bool| self.matches.iter().any(|found| found.faces_same_way == same);
        let outward = context.settings.operation.perturbs_outward(any(true), any(false));
        let sign = if outward { 1.0 } else { -1.0 };
        let ahead = |found: &FlushFace| {
            let centre = found.overlap.centre();
            sign * (own.distance(centre) - found.plane.distance(centre))
        };
        let plane = self.matches.iter().max_by(|a, b| ahead(a).total_cmp(&ahead(b)))?.plane;
        let to_pass =
            |found: &FlushFace| sign * gap_range(found.plane, plane, &found.overlap)[usize::from(outward)] + found.warp;
        let furthest = self.matches.iter().map(to_pass).fold(0.0, f64::max);
        Some((plane, sign * (furthest.min(context.flush) + clearance)))
    }
}
