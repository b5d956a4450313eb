//! Stage 2: intersects a cutter with the host, and writes the [`Patch`] that it adds.
//!
//! Each edge of one operand is tested against the nearby faces of the other. A crossing makes a vertex, which ends a
//! piece of that edge and two *intersection edges*: those along which a face of the host meets a face of the cutter.
//! The host is only read, so the cutters of a batch are intersected in parallel.

use glam::DVec3;

use super::align::Aligner;
use super::context::{BatchContext, Nearby};
use super::crossing::{Crossing, Operand};
use super::half_edge::{Edge, FaceData};
use super::handle::{FaceId, Id, IdVec, VertexId};
use super::job::JobCutter;
use super::operation::Keep;
use super::outcome::{Check, Failure, Refusal};
use super::patch::{Endpoint, Patch, PatchCutter, Unusable, clip};
use super::shells::ShellSplitter;
use super::simplify::Simplifier;
use super::weld::Welder;
use crate::geometry::{Bounds, Measures, Plane, Solid};

/// A face of the host and a face of the cutter, which name the line that they meet in.
type FacePair = (FaceId, FaceId);

/// Intersects one cutter after another, and keeps its buffers between them.
#[derive(Default)]
pub struct Intersector {
    pub cutter: Operand,
    nearby: Nearby,
    splitter: ShellSplitter,
    aligner: Aligner,
    simplifier: Simplifier,
    welder: Welder,
    /// For each vertex of the cutter, its inclusion in the result and its id there.
    included: IdVec<VertexId, (i32, VertexId)>,
    /// The crossings on one edge of the cutter.
    on_edge: Vec<Endpoint<()>>,
    /// The ends of the intersection edges, which run with the host's face to their left.
    on_faces: Vec<Endpoint<FacePair>>,
}

/// Where an unperturbed edge meets a plane. If the two are so nearly parallel that this is far from where the perturbed
/// ones cross, at the parameter `perturbed`, that parameter is used.
#[inline]
fn crossing_point([start, end]: [DVec3; 2], plane: Plane, perturbed: f64, flush: f64) -> DVec3 {
    let (before, after) = (plane.distance(start), plane.distance(end));
    let (along, span) = (before / (before - after), end - start);
    if (along - perturbed).powi(2) * span.length_squared() > (2.0 * flush).powi(2) || !along.is_finite() {
        return start + span * perturbed;
    }
    let point = start + span * along;
    point - plane.normal * plane.distance(point)
}

/// An endpoint for each time that an edge passes through a face.
#[inline]
fn endpoints<L: Copy>(crossing: Crossing, keep: Keep, line: L, vertex: VertexId) -> impl Iterator<Item = Endpoint<L>> {
    let Crossing { count, along } = crossing;
    std::iter::repeat_n(
        Endpoint { line, along, vertex, is_start: keep.starts(count > 0) },
        count.unsigned_abs() as usize,
    )
}

impl Intersector {
    /// Fills `patch` from the cutters whose indices are in `task`.
    pub fn run(
        &mut self,
        context: &BatchContext,
        cutters: &[JobCutter],
        task: &[usize],
        patch: &mut Patch,
    ) -> Result<(), Failure> {
        patch.reset(&context.host.mesh, task.iter().map(|&index| &*cutters[index].solid));
        for &index in task {
            match self.align(context, &cutters[index].solid) {
                Ok(_) if !self.is_perturbed_clear() => return Err(Check::Unaligned.at(self.cutter.bounds.centre())),
                Ok(volume) => {
                    let (edges, windings) = (patch.edges.len(), patch.windings.len());
                    self.intersect(context, patch).map_err(|check| check.at(self.cutter.bounds.centre()))?;
                    let (face_count, contains_vertex) = (self.cutter.mesh.faces.len(), patch.windings.len() > windings);
                    let touches_host = contains_vertex || patch.edges.len() > edges;
                    patch.cutters.push(PatchCutter { index, volume, face_count, touches_host, contains_vertex });
                }
                Err(why) => patch.unusable.push((index, why)),
            }
        }
        Ok(())
    }

    /// Loads a cutter, finds the part of the host near it, and runs the align stage. Gives the cutter's volume.
    pub fn align(&mut self, context: &BatchContext, solid: &Solid) -> Result<f64, Unusable> {
        let (Operand { mesh, perturbed, .. }, settings) = (&mut self.cutter, context.settings);
        let Measures { volume, area } = mesh.load(solid, settings.origin);
        if !mesh.is_closed() {
            return Err(Unusable::Refused(Refusal::Open));
        } else if volume < -settings.weld * area {
            return Err(Unusable::Refused(Refusal::InsideOut));
        }
        if let Some(shells) = self.splitter.split(solid, mesh).filter(|_| settings.operation.takes_unions()) {
            return Err(Unusable::Shells(shells));
        }
        self.simplifier.merge_coplanar(mesh, settings.weld);
        let around = Bounds::of(mesh.vertices.iter().copied()).grown(2.0 * context.flush);
        self.nearby.gather(context, &around, mesh.edges.len());
        let max_coordinate = around.union(context.host.bounds).max_coordinate();
        self.aligner.align(context, &self.nearby, max_coordinate, mesh, perturbed);
        self.cutter.build_index(context.perturbation.up, self.nearby.edges.len());
        if !around.encloses(&self.cutter.bounds) {
            self.nearby.gather(context, &self.cutter.bounds.grown(context.flush), self.cutter.mesh.edges.len());
        }
        Ok(volume)
    }

    /// Whether the perturbed copy of the cutter last aligned is clear of every face that it is flush with.
    pub fn is_perturbed_clear(&self) -> bool {
        self.aligner.is_clear(&self.cutter.mesh, &self.cutter.perturbed)
    }

    fn intersect(&mut self, context: &BatchContext, patch: &mut Patch) -> Result<(), Check> {
        let (first_vertex, first_face, operation) =
            (patch.next_vertex(), patch.next_face(), context.settings.operation);
        self.on_faces.clear();
        self.clip_cutter_edges(context, first_face, patch)?;
        self.cross_host_edges(context, patch);
        self.add_intersection_edges(context, first_face, patch)?;

        patch.faces.extend(self.cutter.mesh.faces.iter().map(|&FaceData { plane, appearance }| FaceData {
            plane: if operation.flips_cutter() { plane.reversed() } else { plane },
            appearance: operation.appearance(appearance),
        }));
        let old = self.nearby.vertices.iter().map(|&vertex| (vertex, context.host.mesh.vertices[vertex]));
        let new = (first_vertex.0..patch.next_vertex().0).map(VertexId).map(|vertex| (vertex, patch.point(vertex)));
        let welds = self.welder.find(old.chain(new), first_vertex, context.settings.weld);
        patch.welds.extend_from_slice(welds);
        Ok(())
    }

    /// Adds the pieces of the cutter's edges that belong to the result. An open host has no inside, and gets none.
    fn clip_cutter_edges(&mut self, context: &BatchContext, first: FaceId, patch: &mut Patch) -> Result<(), Check> {
        let (host, cutter, settings) = (context.host, &self.cutter, context.settings);
        let keep = settings.operation.keep_of_cutter();
        self.included.refill(cutter.mesh.vertices.enumerate().map(|(vertex, &point)| {
            let inclusion = if settings.is_surface { 0 } else { keep.inclusion(host.winding(cutter, vertex)) };
            (inclusion, if inclusion != 0 { patch.push_vertex(point) } else { VertexId::NONE })
        }));
        for &Edge { ends, faces: [left, right] } in cutter.mesh.edges.iter() {
            let segment = cutter.segment(ends);
            self.on_edge.clear();
            let [left, right] = if settings.operation.flips_cutter() { [right, left] } else { [left, right] };
            self.nearby.faces_overlapping(&Bounds::of(segment.ends), |face, _| {
                let Some(crossing) = host.crossing(&segment, face) else { return };
                let (points, plane) = (ends.map(|end| cutter.mesh.vertices[end]), host.mesh.plane(face));
                let vertex = patch.push_vertex(crossing_point(points, plane, crossing.along, context.flush));
                for endpoint @ Endpoint { is_start, .. } in endpoints(crossing, keep, (), vertex) {
                    self.on_edge.push(endpoint);
                    self.on_faces.push(Endpoint { line: (face, left), along: 0.0, vertex, is_start });
                    self.on_faces.push(Endpoint { line: (face, right), along: 0.0, vertex, is_start: !is_start });
                }
            });
            if !settings.is_surface {
                self.on_edge.sort_unstable_by(Endpoint::order);
                let [start, end] = ends.map(|end| self.included[end]);
                let edge = Edge { ends: [start.1, end.1], faces: [left, right].map(|face| first.plus(face.index())) };
                clip(edge, [start.0, end.0], &self.on_edge, &mut patch.edges)?;
            }
        }
        Ok(())
    }

    /// Records where the host's edges cross the cutter. Other cutters may cross them too, so they are clipped later.
    fn cross_host_edges(&mut self, context: &BatchContext, patch: &mut Patch) {
        let (host, cutter, keep) = (context.host, &self.cutter, context.settings.operation.keep_of_host());
        let windings = self.nearby.vertices.iter().map(|&vertex| (vertex, cutter.winding(host, vertex)));
        patch.windings.extend(windings.filter(|&(_, winding)| winding != 0));
        for &edge in &self.nearby.edges {
            let Edge { ends, faces: [left, right] } = host.mesh.edges[edge];
            let (segment, bounds) = (host.segment(ends), &context.edge_boxes.boxes()[edge.index()]);
            cutter.face_boxes.overlapping(bounds, |face| {
                let face = FaceId(face);
                let Some(crossing) = cutter.crossing(&segment, face) else { return };
                let point = crossing_point(segment.ends, cutter.mesh.plane(face), crossing.along, context.flush);
                // Clamping to the edge's box keeps the host from growing, and an axis-aligned edge exactly so.
                let vertex = patch.push_vertex(point.max(bounds.min).min(bounds.max));
                for endpoint in endpoints(crossing, keep, edge, vertex) {
                    patch.host_crossings.push(endpoint);
                    for (side, is_start) in [(left, !endpoint.is_start), (right, endpoint.is_start)] {
                        if side != FaceId::NONE {
                            self.on_faces.push(Endpoint { line: (side, face), along: 0.0, vertex, is_start });
                        }
                    }
                }
            });
        }
    }

    /// Joins the endpoints that each pair of faces shares into edges.
    fn add_intersection_edges(
        &mut self,
        context: &BatchContext,
        first: FaceId,
        patch: &mut Patch,
    ) -> Result<(), Check> {
        self.on_faces.sort_unstable_by_key(|Endpoint { line: (host, cutter), .. }| {
            u64::from(host.0) << 32 | u64::from(cutter.0)
        });
        for on_line in self.on_faces.chunk_by_mut(|a, b| a.line == b.line) {
            if on_line.len() > 2 {
                let axis = Bounds::of(on_line.iter().map(|each| patch.point(each.vertex))).size().max_position();
                on_line.iter_mut().for_each(|each| each.along = patch.point(each.vertex)[axis]);
                on_line.sort_unstable_by(Endpoint::order);
            }
            let (left, right) = on_line[0].line;
            let right = if context.settings.is_surface { FaceId::NONE } else { first.plus(right.index()) };
            clip(Edge { ends: [VertexId::NONE; 2], faces: [left, right] }, [0; 2], on_line, &mut patch.edges)?;
        }
        Ok(())
    }
}
