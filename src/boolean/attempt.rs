//! One attempt at a batch: align, intersect, assemble, simplify, verify. The host is replaced only if all succeed.

use glam::DVec3;
use rayon::prelude::*;

use super::assemble::Assembler;
use super::context::{BatchContext, Perturbation, Settings};
use super::crossing::Operand;
use super::fallback;
use super::half_edge::HalfEdgeMesh;
use super::handle::{FaceId, VertexId};
use super::intersect::Intersector;
use super::operation::{Keep, Operation};
use super::outcome::{Check, Kernel, Refusal};
use super::patch::{Patch, Unusable};
use super::simplify::Simplifier;
use super::verify::verify;
use super::weld::Welder;
use crate::geometry::{Bounds, BoxTree, Measures, Solid, tolerance};

/// How many cutters one thread intersects at a time: enough to be worth handing over.
const CUTTERS_PER_TASK: usize = 64;

/// The inputs of one operation, and what has come of it so far.
pub struct Job<'a> {
    pub settings: Settings,
    pub cutters: &'a [&'a Solid],
    /// Those of the host as it now is.
    measures: Measures,
    pub has_changed: bool,
    pub kernel: Kernel,
    pub skipped: Vec<(usize, Refusal)>,
    /// The shells of cutters that have several, each with its cutter. They may overlap, so they are cut afterwards.
    pub deferred_shells: Vec<(usize, Solid)>,
}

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
}

impl Job<'_> {
    /// Builds the host's search trees for a batch.
    fn context<'h>(
        &self,
        (host, edge_boxes): (&'h mut Operand, &'h mut BoxTree),
        batch: &[usize],
        perturbation: Perturbation,
    ) -> BatchContext<'h> {
        host.perturbed.clone_from(&host.mesh.vertices);
        host.build_index(perturbation.up, batch.iter().map(|&cutter| self.cutters[cutter].vertices.len() / 2).sum());
        let mesh = &host.mesh;
        edge_boxes.refill(mesh.edges.iter().map(|edge| Bounds::of(edge.ends.map(|v| mesh.vertices[v]))), batch.len());
        let has_curves = mesh.faces.iter().any(|face| face.appearance.smooth);
        let (settings, flush) = (self.settings, self.settings.tolerance * perturbation.tolerance_scale);
        BatchContext { settings, host, edge_boxes, measures: self.measures, has_curves, flush, perturbation }
    }
}

impl Workspace {
    /// Loads the host of an operation. One that is far from the origin is moved there, to keep its precision.
    pub fn begin<'a>(&mut self, operation: Operation, host: &Solid, cutters: &'a [&'a Solid], flush: f64) -> Job<'a> {
        let bounds = host.bounds();
        let is_far = !bounds.is_empty() && bounds.centre().abs().max_element() > tolerance::FAR_FROM_ORIGIN;
        let origin = if is_far { bounds.centre().round() } else { DVec3::ZERO };
        let flush = flush.max(tolerance::CLEARANCE / tolerance::WELD_FRACTION);
        let weld = (flush * tolerance::WELD_FRACTION).min(tolerance::WELD);
        let measures = self.host.mesh.load(host, origin);
        debug_assert!(self.host.mesh.has_closed_loops());
        let is_surface = !self.host.mesh.is_closed();
        let settings = Settings { operation, origin, tolerance: flush, weld, is_surface };
        let kernel = if is_surface { Kernel::Surface } else { Kernel::Polygon };
        Job { settings, cutters, measures, has_changed: false, kernel, skipped: vec![], deferred_shells: vec![] }
    }

    /// Cuts a batch in the polygon kernel.
    pub fn try_polygons(&mut self, job: &mut Job, batch: &[usize], perturbation: Perturbation) -> Result<(), Check> {
        let Workspace { host, edge_boxes, intersector, patches, assembler, simplifier, result } = self;
        let context = job.context((host, edge_boxes), batch, perturbation);
        patches.resize_with(batch.len().div_ceil(CUTTERS_PER_TASK), Patch::default);
        if let [patch] = &mut patches[..] {
            intersector.run(&context, job.cutters, batch, patch)?;
        } else {
            let tasks = batch.par_chunks(CUTTERS_PER_TASK).zip(&mut *patches).with_max_len(1);
            tasks.try_for_each_init(Intersector::default, |each, (task, patch)| {
                each.run(&context, job.cutters, task, patch)
            })?;
        }
        let unusable: Vec<_> = patches.iter_mut().flat_map(|patch| patch.unusable.drain(..)).collect();
        let volume = patches.iter().map(|patch| patch.volume).sum();

        let (old, keep) = (&context.host.mesh, job.settings.operation.keep_of_host());
        let is_unchanged =
            unusable.len() == batch.len() || patches.iter().all(Patch::is_empty) && keep == Keep::Outside;
        if !is_unchanged {
            assembler.run(old, keep, patches, result)?;
            debug_assert!(result.has_closed_loops());
            patches.truncate(1);
            if !assembler.welds.is_empty() {
                simplifier.run(result, &assembler.welds, old.vertices.next_id(), job.settings.weld);
                debug_assert!(result.has_closed_loops());
            }
            let first_new_face = result.compact(old.faces.next_id());
            job.measures = verify(&context, result, first_new_face, volume)?;
            job.has_changed = true;
            std::mem::swap(&mut host.mesh, result);
        }
        for (cutter, why) in unusable {
            match why {
                Unusable::Refused(refusal) => job.skipped.push((cutter, refusal)),
                Unusable::Shells(shells) => job.deferred_shells.extend(shells.into_iter().map(|shell| (cutter, shell))),
            }
        }
        Ok(())
    }

    /// Cuts with one aligned and perturbed cutter in the fallback kernel, then simplifies and verifies that result.
    pub fn try_fallback(&mut self, job: &mut Job, cutter: usize, perturbation: Perturbation) -> Result<(), Check> {
        let Workspace { host, edge_boxes, intersector, simplifier, result, .. } = self;
        let old = host.mesh.build_solid(DVec3::ZERO).ok_or(Check::Open)?;
        let context = job.context((host, edge_boxes), &[cutter], perturbation);
        let volume = intersector.align(&context, job.cutters[cutter]).map_err(|_| Check::Fallback)?;
        let mut aligned = intersector.cutter.mesh.build_solid(DVec3::ZERO).ok_or(Check::Open)?;
        if intersector.is_perturbed_clear() {
            aligned.vertices.clone_from(&intersector.cutter.perturbed);
        }

        let Settings { operation, weld, .. } = job.settings;
        result.load(&fallback::apply(operation, &old, &aligned).ok_or(Check::Fallback)?, DVec3::ZERO);
        let mut welder = Welder::default();
        let welds = welder.find(result.vertices.enumerate().map(|(id, &point)| (id, point)), VertexId(0), weld);
        simplifier.run(result, welds, VertexId(0), weld);
        debug_assert!(result.has_closed_loops());
        let first_new_face = result.compact(FaceId(0));
        job.measures = verify(&context, result, first_new_face, volume)?;
        (job.has_changed, job.kernel) = (true, Kernel::Fallback);
        std::mem::swap(&mut host.mesh, result);
        Ok(())
    }
}
