//! Stage 2: intersects a cutter with the host, and writes the [`Patch`] that it adds.
//!
//! Each edge of one operand is tested against the nearby faces of the other. A crossing makes a vertex, which ends a
//! piece of that edge and two *intersection edges*: those along which a face of the host meets a face of the cutter.
//! The host is only read, so the cutters of a batch are intersected in parallel, and so are the edges of a large one.

use std::cell::Cell;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::align::Aligner;
use super::context::BatchContext;
use super::crossing::{Crossing, Operand, Role};
use super::half_edge::{Edge, FaceData};
use super::id::{EdgeId, FaceId, Id, IdVec, VertexId};
use super::job::JobCutter;
use super::nearby::{Nearby, Region};
use super::operation::Keep;
use super::outcome::{Check, Failure, Refusal};
use super::patch::{Endpoint, Patch, PatchCutter, Unusable, clip};
use super::shells::ShellSplitter;
use super::simplify::Simplifier;
use super::weld::Welder;
use super::working_set;
use crate::geometry::budget::cost;
use crate::geometry::topology::UnionFind;
use crate::geometry::{Bounds, Measures, Plane, parallel, tolerance};
use crate::pool::prelude::*;
use crate::sort::Sort;

/// A host with more faces than this is large: a cutter's oriented box is worth finding, and each cutter costs more.
const LARGE_HOST: usize = 64;

/// How many cutters one thread intersects at a time with a small host and with a large one.
const CUTTERS_PER_TASK: [usize; 2] = [32, 4];

/// How many edges one thread tests at a time.
const EDGES_PER_TASK: usize = 512;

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
    /// The crossings of one operand's edges with the other's faces, edge by edge.
    crossings: Vec<(EdgeId, FaceId, Crossing)>,
    /// The vertices that are connected by edges with no crossing. They share a winding number, so one ray finds it.
    connected: UnionFind,
    /// For each vertex of the cutter, its inclusion in the result and its id there.
    included: IdVec<VertexId, (i32, VertexId)>,
    /// The crossings on one edge of the cutter.
    on_edge: Vec<Endpoint<()>>,
    /// The ends of the intersection edges, which run with the host's face to their left.
    on_faces: Vec<Endpoint<FacePair>>,
}

thread_local!(static SPARE: Cell<Option<Box<Intersector>>> = const { Cell::new(None) });

/// Aligns and intersects each cutter of `batch`, and fills `patches`. How the cutters are divided among the patches
/// makes no difference to the result.
pub fn intersect_all(
    context: &BatchContext,
    cutters: &[JobCutter],
    batch: &[usize],
    patches: &mut Vec<Patch>,
) -> Result<(), Failure> {
    let run = |(task, patch): (&[usize], &mut Patch)| {
        let mut intersector = SPARE.take().unwrap_or_default();
        let outcome = intersector.run(context, cutters, task, patch);
        if intersector.cutter.mesh.is_worth_keeping() {
            SPARE.set(Some(intersector));
        }
        outcome
    };
    let per_task = CUTTERS_PER_TASK[usize::from(context.host.mesh.faces.len() > LARGE_HOST)];
    patches.resize_with(batch.len().div_ceil(per_task), Patch::default);
    if let [patch] = &mut patches[..] {
        return run((batch, patch));
    }
    let tasks = batch.par_chunks(per_task).zip(patches).with_max_len(1);
    // Every task runs though an earlier one fails, so that the steps spent do not depend on timing.
    tasks.map(run).reduce_with(Result::and).unwrap_or(Ok(()))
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

/// Connects the ends of each of `edges` that has none of `crossings`, which are in the same order.
#[inline]
fn connect_uncrossed(
    connected: &mut UnionFind,
    edges: impl Iterator<Item = (EdgeId, Edge)>,
    mut crossings: &[(EdgeId, FaceId, Crossing)],
) {
    for (id, Edge { ends, .. }) in edges {
        match crossings.iter().take_while(|crossing| crossing.0 == id).count() {
            0 => connected.union(ends[0].0, ends[1].0),
            count => crossings = &crossings[count..],
        }
    }
}

impl Intersector {
    /// Fills `patch` from the cutters whose indices are in `task`.
    fn run(
        &mut self,
        context: &BatchContext,
        cutters: &[JobCutter],
        task: &[usize],
        patch: &mut Patch,
    ) -> Result<(), Failure> {
        patch.reset(&context.host.mesh);
        for &index in task.iter().take_while(|_| !context.budget.is_stopped()) {
            match self.align(context, &cutters[index]) {
                Ok(_) if !self.is_perturbed_clear() => return Err(Check::Unaligned.at(self.cutter.bounds.centre())),
                Ok(volume) => {
                    let (vertices, edges, windings) = (patch.vertices.len(), patch.edges.len(), patch.windings.len());
                    self.intersect(context, patch).map_err(|check| check.at(self.cutter.bounds.centre()))?;
                    context.budget.spend(cost::NEW_VERTEX * (patch.vertices.len() - vertices));
                    let (face_count, contains_vertex) = (self.cutter.mesh.faces.len(), patch.windings.len() > windings);
                    let touches_host = contains_vertex || patch.edges.len() > edges;
                    let inside = patch.windings[windings..].iter().map(|&(id, _)| context.host.mesh.vertices[id]);
                    let footprint = Bounds::of(patch.vertices[vertices..].iter().copied().chain(inside));
                    // A remote region adds no vertex, but may be added or contained all the same.
                    let regions = context.regions.iter().map(|region| region.bounds);
                    let reach = self.cutter.bounds.grown(context.flush + tolerance::WELD);
                    let footprint = regions.filter(|region| reach.encloses(region)).fold(footprint, Bounds::union);
                    patch.cutters.push(PatchCutter {
                        index,
                        volume,
                        face_count,
                        touches_host,
                        contains_vertex,
                        footprint,
                    });
                }
                Err(why) => patch.unusable.push((index, why)),
            }
        }
        Ok(())
    }

    /// Loads a cutter, finds the part of the host near it, and runs the align stage. Gives the cutter's volume.
    pub fn align(&mut self, context: &BatchContext, cutter: &JobCutter) -> Result<f64, Unusable> {
        let (Operand { mesh, perturbed, .. }, settings, host) = (&mut self.cutter, context.settings, context.host);
        let Measures { volume, area } = working_set::load(&cutter.solid, cutter.working_set, mesh, settings.origin);
        if !mesh.is_closed() {
            return Err(Unusable::Refused(Refusal::Open));
        } else if volume < -settings.weld * area {
            return Err(Unusable::Refused(Refusal::InsideOut));
        }
        // A divided cutter is known to be connected.
        let is_whole = cutter.working_set.is_none();
        let (shells, frame) = parallel::join(
            mesh.faces.len(),
            || is_whole.then(|| self.splitter.split(&cutter.solid, mesh)).flatten(),
            || (is_whole && host.mesh.faces.len() > LARGE_HOST).then(|| cutter.oriented()),
        );
        if let Some(shells) = shells.filter(|_| settings.operation.can_batch()) {
            return Err(Unusable::Shells(shells));
        }
        self.simplifier.merge_coplanar(mesh, settings.weld);
        let remote = cutter.working_set.map_or(Bounds::EMPTY, |working_set| working_set.remote_bounds);
        let region = Region::around(&mesh.vertices, frame, 2.0 * context.flush).with(remote);
        self.nearby.gather(host, &region, mesh.edges.len());
        self.aligner.align(context, &self.nearby, region.bounds.union(host.bounds).max_coordinate(), mesh, perturbed);
        if self.aligner.has_moved() && !perturbed.iter().all(|&point| region.contains(point)) {
            self.nearby.gather(host, &Region::around(perturbed, frame, context.flush).with(remote), mesh.edges.len());
        }
        self.cutter.build_index(context.perturbation.up, self.nearby.edges.len(), None);
        self.cutter.attach(context.regions, Role::Cutter { shift: self.aligner.shift });
        Ok(volume)
    }

    /// Whether the perturbed copy of the cutter last aligned is clear of every face that it is flush with, and still
    /// fits its remote regions.
    pub fn is_perturbed_clear(&self) -> bool {
        let Operand { mesh, perturbed, regions, .. } = &self.cutter;
        self.aligner.is_clear(mesh, perturbed) && (regions.is_empty() || !self.aligner.has_moved_rim(mesh))
    }

    fn intersect(&mut self, context: &BatchContext, patch: &mut Patch) -> Result<(), Check> {
        let (first_vertex, first_face, operation) =
            (patch.next_vertex(), patch.next_face(), context.settings.operation);
        self.on_faces.clear();
        // Most cutters are kept about whole.
        patch.vertices.reserve(self.cutter.mesh.vertices.len());
        patch.edges.reserve(self.cutter.mesh.edges.len());
        self.clip_cutter_edges(context, first_face, patch)?;
        self.cross_host_edges(context, patch);
        self.add_intersection_edges(context, first_face, patch)?;

        patch.faces.extend(self.cutter.mesh.faces.iter().map(|&FaceData { plane, appearance }| FaceData {
            plane: if operation.flips_cutter() { plane.reversed() } else { plane },
            appearance: operation.appearance(appearance),
        }));
        patch.near_faces.extend_from_slice(&self.nearby.faces);
        let old = self.nearby.vertices.iter().map(|&vertex| (vertex, context.host.mesh.vertices[vertex]));
        let new = (first_vertex.0..patch.next_vertex().0).map(VertexId).map(|vertex| (vertex, patch.point(vertex)));
        let welds = self.welder.find(old.chain(new), first_vertex, context.settings.weld);
        patch.welds.extend_from_slice(welds);
        Ok(())
    }

    /// Adds the pieces of the cutter's edges that belong to the result. An open host has no inside, and gets none.
    fn clip_cutter_edges(&mut self, context: &BatchContext, first: FaceId, patch: &mut Patch) -> Result<(), Check> {
        let (host, cutter, settings, nearby) = (context.host, &self.cutter, context.settings, &self.nearby);
        let (edges, keep) = (&cutter.mesh.edges, settings.operation.keep_of_cutter());
        parallel::flat_map(&mut self.crossings, edges.len(), EDGES_PER_TASK, |range, found| {
            for edge in range.map(EdgeId::new) {
                let segment = cutter.segment(edges[edge].ends);
                nearby.faces_overlapping(host, &Bounds::of(segment.ends), |face, _| {
                    found.extend(host.crossing(&segment, face).map(|crossing| (edge, face, crossing)));
                });
            }
        });

        self.connected.reset(cutter.mesh.vertices.len());
        connect_uncrossed(&mut self.connected, edges.enumerate().map(|(id, &edge)| (id, edge)), &self.crossings);
        self.included.clear();
        for (vertex, &point) in cutter.mesh.vertices.enumerate() {
            let inclusion = match self.included.get(VertexId(self.connected.find(vertex.0))) {
                Some(&(inclusion, _)) => inclusion,
                None if settings.is_surface => 0,
                None => keep.inclusion(host.winding(cutter, vertex, context.regions)),
            };
            self.included.push((inclusion, if inclusion != 0 { patch.push_vertex(point) } else { VertexId::NONE }));
        }

        let mut crossings = self.crossings.iter().peekable();
        for (id, &Edge { ends, faces: [left, right] }) in edges.enumerate() {
            self.on_edge.clear();
            let [left, right] = if settings.operation.flips_cutter() { [right, left] } else { [left, right] };
            while let Some(&(_, face, crossing)) = crossings.next_if(|crossing| crossing.0 == id) {
                let (points, plane) = (ends.map(|end| cutter.mesh.vertices[end]), host.mesh.plane(face));
                let vertex = patch.push_vertex(crossing_point(points, plane, crossing.along, context.flush));
                for endpoint @ Endpoint { is_start, .. } in endpoints(crossing, keep, (), vertex) {
                    self.on_edge.push(endpoint);
                    self.on_faces.push(Endpoint { line: (face, left), along: 0.0, vertex, is_start });
                    self.on_faces.push(Endpoint { line: (face, right), along: 0.0, vertex, is_start: !is_start });
                }
            }
            if !settings.is_surface {
                self.on_edge.unstable_sort_by(Endpoint::order);
                let [start, end] = ends.map(|end| self.included[end]);
                let edge =
                    Edge { ends: [start.1, end.1], faces: [left, right].map(|face| face.shifted(first.index())) };
                clip(edge, [start.0, end.0], &self.on_edge, &mut patch.edges)?;
            }
        }
        Ok(())
    }

    /// Records where the host's edges cross the cutter. Other cutters may cross them too, so they are clipped later.
    fn cross_host_edges(&mut self, context: &BatchContext, patch: &mut Patch) {
        let (host, cutter, keep) = (context.host, &self.cutter, context.settings.operation.keep_of_host());
        let Nearby { edges, vertices, .. } = &self.nearby;
        parallel::flat_map(&mut self.crossings, edges.len(), EDGES_PER_TASK, |range, found| {
            for &edge in &edges[range] {
                let segment = host.segment(host.mesh.edges[edge].ends);
                cutter.face_boxes.overlapping(&Bounds::of(segment.ends), |face| {
                    found
                        .extend(cutter.crossing(&segment, FaceId(face)).map(|crossing| (edge, FaceId(face), crossing)));
                });
            }
        });

        let is_inside = |&(_, winding): &(VertexId, i32)| winding != 0;
        if self.nearby.covers_much_of(host) {
            self.connected.reset(host.mesh.vertices.len());
            connect_uncrossed(&mut self.connected, edges.iter().map(|&id| (id, host.mesh.edges[id])), &self.crossings);
            let mut known = FxHashMap::default();
            let mut winding = |id| {
                *known
                    .entry(self.connected.find(id))
                    .or_insert_with(|| cutter.winding(host, VertexId(id), context.regions))
            };
            patch.windings.extend(vertices.iter().map(|&vertex| (vertex, winding(vertex.0))).filter(is_inside));
        } else {
            patch.windings.extend(
                vertices
                    .iter()
                    .map(|&vertex| (vertex, cutter.winding(host, vertex, context.regions)))
                    .filter(is_inside),
            );
        }

        for &(edge, face, crossing) in &self.crossings {
            let Edge { ends, faces: [left, right] } = host.mesh.edges[edge];
            let ends = ends.map(|end| host.mesh.vertices[end]);
            let point = crossing_point(ends, cutter.mesh.plane(face), crossing.along, context.flush);
            // Clamping to the edge's box keeps the host from growing, and an axis-aligned edge exactly so.
            let Bounds { min, max } = Bounds::of(ends);
            let vertex = patch.push_vertex(point.max(min).min(max));
            for endpoint in endpoints(crossing, keep, edge, vertex) {
                patch.host_crossings.push(endpoint);
                for (side, is_start) in [(left, !endpoint.is_start), (right, endpoint.is_start)] {
                    if side != FaceId::NONE {
                        self.on_faces.push(Endpoint { line: (side, face), along: 0.0, vertex, is_start });
                    }
                }
            }
        }
    }

    /// Joins the endpoints that each pair of faces shares into edges.
    fn add_intersection_edges(
        &mut self,
        context: &BatchContext,
        first: FaceId,
        patch: &mut Patch,
    ) -> Result<(), Check> {
        self.on_faces.unstable_sort_by_key(|Endpoint { line: (host, cutter), .. }| {
            u64::from(host.0) << 32 | u64::from(cutter.0)
        });
        for on_line in self.on_faces.chunk_by_mut(|a, b| a.line == b.line) {
            if on_line.len() > 2 {
                let axis = Bounds::of(on_line.iter().map(|each| patch.point(each.vertex))).size().max_position();
                on_line.iter_mut().for_each(|each| each.along = patch.point(each.vertex)[axis]);
                on_line.unstable_sort_by(Endpoint::order);
            }
            let (left, right) = on_line[0].line;
            let right = if context.settings.is_surface { FaceId::NONE } else { first.plus(right.index()) };
            clip(Edge { ends: [VertexId::NONE; 2], faces: [left, right] }, [0; 2], on_line, &mut patch.edges)?;
        }
        Ok(())
    }
}
