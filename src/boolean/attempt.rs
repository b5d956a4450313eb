//! One attempt at a batch: align, intersect, assemble, simplify, verify. The host is replaced only if all succeed.

use glam::DVec3;
use rayon::prelude::*;

use super::assemble::Assembler;
use super::context::{BatchContext, Perturbation, Settings};
use super::crossing::Operand;
use super::fallback;
use super::half_edge::HalfEdgeMesh;
use super::handle::{FaceId, Id, VertexId};
use super::intersect::Intersector;
use super::job::{CutterState, Job};
use super::operation::Keep;
use super::outcome::{Check, Failure, Kernel};
use super::patch::{Patch, Unusable};
use super::simplify::Simplifier;
use super::verify::{Expected, verify};
use super::weld::Welder;
use crate::geometry::{Bounds, BoxTree};

/// How many cutters one thread intersects at a time: enough to be worth handing over.
const CUTTERS_PER_TASK: usize = 64;

/// The host as it now is, and the buffers of each stage.
#[derive(Default)]
pub struct Workspace {
    pub host: Operand,
    edge_boxes: BoxTree,
    /// Where the next host is built.
    result: HalfEdgeMesh,
    intersector: Intersector,
    patches: Vec<Patch>,
    assembler: Assembler,
    pub simplifier: Simplifier,
    new_face_boxes: BoxTree,
}

/// Builds the host's search trees for a batch.
fn index_host<'h>(
    (host, edge_boxes): (&'h mut Operand, &'h mut BoxTree),
    job: &Job,
    batch: &[usize],
    perturbation: Perturbation,
) -> BatchContext<'h> {
    host.perturbed.clone_from(&host.mesh.vertices);
    host.build_index(perturbation.up, batch.iter().map(|&cutter| job.cutters[cutter].solid.vertices.len() / 2).sum());
    let mesh = &host.mesh;
    edge_boxes.refill(mesh.edges.iter().map(|edge| Bounds::of(edge.ends.map(|v| mesh.vertices[v]))), batch.len());
    let (settings, flush) = (job.settings, job.settings.tolerance * perturbation.tolerance_scale);
    BatchContext { settings, host, edge_boxes, flush, perturbation }
}

/// What the result of cutters with this `volume` is held to.
fn expected(job: &Job, context: &BatchContext, first_new: FaceId, volume: f64) -> Expected {
    let Settings { operation, tolerance, is_surface, .. } = job.settings;
    let volume = (!is_surface).then(|| operation.volume_range(job.measures.volume, volume));
    let (area, bounds, flush) = (job.measures.area, context.host.bounds, context.flush);
    let is_tangled = job.cutters.iter().any(|cutter| cutter.solid.is_tangled);
    Expected { first_new, is_tangled, volume, area, bounds, tolerance, flush }
}

/// Aligns and intersects each cutter of `batch`, in parallel if there are many.
fn intersect(
    context: &BatchContext,
    job: &Job,
    batch: &[usize],
    intersector: &mut Intersector,
    patches: &mut Vec<Patch>,
) -> Result<(), Failure> {
    patches.resize_with(batch.len().div_ceil(CUTTERS_PER_TASK), Patch::default);
    if let [patch] = &mut patches[..] {
        return intersector.run(context, &job.cutters, batch, patch);
    }
    let tasks = batch.par_chunks(CUTTERS_PER_TASK).zip(patches).with_max_len(1);
    let failures =
        tasks.map_init(Intersector::default, |each, (task, patch)| each.run(context, &job.cutters, task, patch).err());
    failures.find_map_first(|failure| failure).map_or(Ok(()), Err)
}

impl Workspace {
    /// Cuts a batch in the polygon kernel.
    pub fn try_polygons(&mut self, job: &mut Job, batch: &[usize], perturbation: Perturbation) -> Result<(), Failure> {
        let Workspace { host, edge_boxes, intersector, patches, assembler, simplifier, result, new_face_boxes } = self;
        let context = index_host((host, edge_boxes), job, batch, perturbation);
        intersect(&context, job, batch, intersector, patches)?;

        let (old, keep) = (&context.host.mesh, job.settings.operation.keep_of_host());
        let missed = if job.has_changed { CutterState::MissedChangedHost } else { CutterState::Missed };
        let applied = || patches.iter().flat_map(|patch| &patch.cutters);
        if applied().any(|cutter| cutter.touches_host || keep == Keep::Inside) {
            assembler.run(old, keep, patches, result)?;
            debug_assert!(result.has_closed_loops());
            if !assembler.welds.is_empty() {
                simplifier.run(result, &assembler.welds, old.vertices.next_id(), job.settings.weld);
                debug_assert!(result.has_closed_loops());
            }
            result.compact();
            let first_new = FaceId::new(result.kept_faces(0..old.faces.len()));
            let expected = expected(job, &context, first_new, applied().map(|cutter| cutter.volume).sum());
            job.measures = verify(result, &expected, new_face_boxes)?;

            // A cutter that only touches the host leaves nothing that outlasts welding.
            let mut faces = 0..old.faces.len();
            for cutter in applied() {
                faces = faces.end..faces.end + cutter.face_count;
                let trims_surface = job.settings.is_surface && cutter.touches_host;
                let is_hit = trims_surface || cutter.contains_vertex || result.kept_faces(faces.clone()) > 0;
                job.cutters[cutter.index].state = if is_hit { CutterState::Hit } else { missed };
            }
            job.has_changed = true;
            std::mem::swap(&mut host.mesh, result);
        } else {
            applied().for_each(|cutter| job.cutters[cutter.index].state = missed);
        }
        for (cutter, why) in patches.iter_mut().flat_map(|patch| patch.unusable.drain(..)) {
            match why {
                Unusable::Refused(refusal) => job.skip(cutter, refusal),
                Unusable::Shells(shells) => job.replace_by_shells(cutter, shells),
            }
        }
        patches.truncate(1);
        Ok(())
    }

    /// Marks each of `cutters` as hit or missed by whether it enters the host, which is not changed. They may overlap.
    pub fn test_contact(&mut self, job: &mut Job, cutters: &[usize], perturbation: Perturbation) {
        let context = index_host((&mut self.host, &mut self.edge_boxes), job, cutters, perturbation);
        // Only a failed alignment or an exact tie can stop this, and either is a sign of contact.
        let is_known = intersect(&context, job, cutters, &mut self.intersector, &mut self.patches).is_ok();
        cutters.iter().for_each(|&cutter| job.cutters[cutter].state = CutterState::Hit);
        for cutter in self.patches.iter().flat_map(|patch| &patch.cutters).filter(|each| is_known && !each.touches_host)
        {
            job.cutters[cutter.index].state = CutterState::Missed;
        }
        self.patches.truncate(1);
    }

    /// Cuts with one aligned cutter in the fallback kernel, then simplifies and verifies that result like any other.
    pub fn try_fallback(&mut self, job: &mut Job, cutter: usize, perturbation: Perturbation) -> Result<(), Failure> {
        let Workspace { host, edge_boxes, intersector, simplifier, result, new_face_boxes, .. } = self;
        let refused = Check::Fallback.at(job.cutters[cutter].solid.bounds().centre() - job.settings.origin);
        let old = host.mesh.build_solid(DVec3::ZERO).ok_or(refused)?;
        let context = index_host((host, edge_boxes), job, &[cutter], perturbation);
        let volume = intersector.align(&context, &job.cutters[cutter].solid).map_err(|_| refused)?;
        let mut aligned = intersector.cutter.mesh.build_solid(DVec3::ZERO).ok_or(refused)?;
        if intersector.is_perturbed_clear() {
            aligned.vertices.clone_from(&intersector.cutter.perturbed);
        }

        let Settings { operation, weld, .. } = job.settings;
        let (triangles, from_host) = fallback::apply(operation, &old, &aligned).ok_or(refused)?;
        result.load(&triangles, DVec3::ZERO);
        let mut welder = Welder::default();
        let welds = welder.find(result.vertices.enumerate().map(|(id, &point)| (id, point)), VertexId(0), weld);
        simplifier.run(result, welds, VertexId(0), weld);
        debug_assert!(result.has_closed_loops());
        result.compact();
        let expected = expected(job, &context, FaceId::new(result.kept_faces(0..from_host)), volume);
        job.measures = verify(result, &expected, new_face_boxes)?;
        (job.has_changed, job.kernel, job.cutters[cutter].state) = (true, Kernel::Fallback, CutterState::Hit);
        std::mem::swap(&mut host.mesh, result);
        Ok(())
    }
}
