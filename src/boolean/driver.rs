//! Runs one operation: loads the host, prepares the cutters, has them cut, and hands back the result.

use std::borrow::Cow;
use std::cell::Cell;

use glam::DVec3;

use super::arcs::Arcs;
use super::attempt::Workspace;

use super::context::Settings;
use super::job::{CutterState, Job, JobCutter};
use super::operation::Operation;
use super::outcome::{Check, Cut, Kernel, Refusal};
use super::refacet::refaceted;
use super::retry::PERTURBATIONS;
use super::schedule;
use super::shells::ShellSplitter;
use crate::geometry::topology::FaceCopier;
use crate::geometry::{Bounds, BoxTree, Solid, parallel, tolerance};

/// The buffers that each thread keeps from one operation to the next.
#[derive(Default)]
pub struct Driver {
    pub workspace: Workspace,
    splitter: ShellSplitter,
}

thread_local!(static SPARE: Cell<Option<Box<Driver>>> = const { Cell::new(None) });

/// Applies `operation` to `host` and each of `cutters`.
///
/// Operands have outward faces on shared vertices. Cutters may touch and overlap each other, but none may intersect
/// itself unless it is marked as tangled. Faces are flush within `tolerance`, or within the operands' rounding error if that is more. A face that
/// comes from a cutter stays smooth or flat, and except in a union takes the host's style. A host that nothing touches
/// comes back unchanged.
pub fn apply(operation: Operation, host: &Solid, cutters: &[&Solid], tolerance: f64) -> Cut {
    // The buffers are taken out, since rayon may start another operation on this thread while this one waits.
    let mut driver = SPARE.take().unwrap_or_default();
    let mut cut = driver.run(operation, host, cutters, tolerance);
    if driver.workspace.host.mesh.is_worth_keeping() {
        SPARE.set(Some(driver));
    }
    cut.solid.rounding_error = host.rounding_error.max(worst_rounding_error(cutters));
    cut
}

/// The faces of `host` that are within `margin` of some `boxes`, or that a ray through one of them can meet.
fn faces_in_columns(host: &Solid, boxes: impl Iterator<Item = Bounds>, margin: f64) -> Solid {
    let height = host.bounds().size().z;
    let reach = (PERTURBATIONS[0].up.abs() * height).with_z(height) + margin;
    let (mut columns, mut faces) = (BoxTree::default(), Vec::new());
    columns.refill(boxes.map(|bounds| Bounds { min: bounds.min - reach, max: bounds.max + reach }), host.faces().len());
    parallel::flat_map(&mut faces, host.faces().len(), parallel::STEPS_PER_TASK, |range, faces| {
        faces.extend(range.filter(|&face| {
            let mut is_near = false;
            columns.overlapping(&Bounds::of(host.face(face).points()), |_| is_near = true);
            is_near
        }));
    });
    FaceCopier::new(host).copy(faces.into_iter())
}

fn worst_rounding_error(solids: &[&Solid]) -> f64 {
    solids.iter().map(|solid| solid.rounding_error).fold(0.0, f64::max)
}

impl Driver {
    fn run(&mut self, operation: Operation, host: &Solid, cutters: &[&Solid], tolerance: f64) -> Cut {
        if !host.is_in_range() {
            return Cut::refused(host, cutters.len(), Refusal::OutOfRange);
        }
        let bounds = host.bounds();
        let mut job = self.begin(operation, host, cutters, tolerance);
        let (settings, mesh) = (job.settings, &mut self.workspace.host.mesh);
        if settings.is_surface && operation == Operation::Unite {
            // A surface has no inside, so nothing of the others is removed.
            let mut cut = Cut { solid: host.clone(), kernel: Kernel::Surface, ..Cut::default() };
            for (index, other) in cutters.iter().enumerate() {
                if other.is_in_range() {
                    cut.solid.append(other)
                } else {
                    cut.skipped.push((index, Refusal::OutOfRange))
                }
            }
            return cut;
        }
        if !settings.is_surface
            && operation != Operation::Unite
            && let Some(shells) = self.splitter.split(host, mesh)
        {
            return Cut::joined(shells.iter().map(|shell| self.run(operation, shell, cutters, tolerance)));
        }
        self.workspace.simplifier.merge_coplanar(mesh, settings.weld);
        self.set_aside_distant_cutters(&mut job, &bounds);
        self.refacet_cutters(&mut job);

        schedule::cut_all(&mut self.workspace, &mut job);

        let mesh = &mut self.workspace.host.mesh;
        let solid = if job.has_changed { mesh.build_solid(settings.origin) } else { Some(host.clone()) };
        let Some(solid) = solid else {
            return Cut::refused(host, cutters.len(), Refusal::Failed(Check::Open.at(bounds.centre())));
        };
        // Whether a cutter misses must not depend on the order of the cutters, so these meet the uncut host.
        let undecided: Vec<usize> = job.in_state(CutterState::Undecided).collect();
        if operation == Operation::Subtract && !undecided.is_empty() {
            let boxes = undecided.iter().map(|&cutter| job.cutters[cutter].solid.bounds());
            mesh.load(&faces_in_columns(host, boxes, settings.batch_gap()), settings.origin);
            self.workspace.test_contact(&mut job, &undecided, PERTURBATIONS[0]);
        }
        job.into_cut(solid)
    }

    /// Loads the host. One that is far from the origin is moved there, to keep its precision.
    pub fn begin<'a>(&mut self, operation: Operation, host: &Solid, cutters: &[&'a Solid], asked: f64) -> Job<'a> {
        let (bounds, mesh) = (host.bounds(), &mut self.workspace.host.mesh);
        let is_far = !bounds.is_empty() && bounds.centre().abs().max_element() > tolerance::FAR_FROM_ORIGIN;
        let origin = if is_far { bounds.centre().round() } else { DVec3::ZERO };
        let asked = asked.max(tolerance::CLEARANCE / tolerance::WELD_FRACTION);
        // Two faces that were meant to be flush are each off by an error: the host's or a cutter's, and a cutter's.
        let of_cutters = worst_rounding_error(cutters);
        let tolerance = asked.max(tolerance::ROUNDING_MARGIN * (host.rounding_error.max(of_cutters) + of_cutters));
        let weld = (tolerance * tolerance::WELD_FRACTION).min(tolerance::WELD);
        let measures = mesh.load(host, origin);
        debug_assert!(mesh.has_closed_loops());
        let settings = Settings { operation, origin, tolerance, weld, is_surface: !mesh.is_closed() };
        Job::new(settings, asked, measures, cutters)
    }

    /// Settles the cutters that are out of range, and those of a subtraction that miss the host's `bounds`.
    fn set_aside_distant_cutters(&self, job: &mut Job, bounds: &Bounds) {
        let reach = bounds.grown(2.0 * job.settings.tolerance);
        for cutter in 0..job.cutters.len() {
            let JobCutter { solid, bounds, .. } = &job.cutters[cutter];
            if !solid.is_in_range() {
                job.skip(cutter, Refusal::OutOfRange);
            } else if job.settings.operation == Operation::Subtract && !bounds.overlaps(&reach) {
                job.cutters[cutter].state = CutterState::Missed;
            }
        }
    }

    /// Gives the cutters the host's chords where they follow its arcs.
    fn refacet_cutters(&self, job: &mut Job) {
        let mesh = &self.workspace.host.mesh;
        if !mesh.faces.iter().any(|face| face.appearance.smooth) {
            return;
        }
        let (Settings { origin, tolerance, .. }, mut arcs) = (job.settings, None);
        for cutter in job.cutters.iter_mut().filter(|cutter| cutter.state == CutterState::Pending) {
            if cutter.solid.faces().any(|face| face.appearance.smooth)
                && let Some(solid) =
                    refaceted(&cutter.solid, origin, arcs.get_or_insert_with(|| Arcs::of(mesh)), tolerance)
            {
                *cutter = JobCutter::new(Cow::Owned(solid), cutter.owner);
            }
        }
    }
}
