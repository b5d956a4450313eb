//! What is to be stored for each host.

use rayon::prelude::*;

use super::WriteMode;
use crate::diagnostic::Code;
use crate::engine::host::Host;
use crate::engine::{Workshop, guarded};
use crate::geometry::raycast::{RayCaster, face_samples};
use crate::geometry::{Solid, tolerance};
use crate::ifc::relations::Handle;
use crate::ifc::representation::Representations;
use crate::ifc::{Class, Entity};
use crate::scene::Diagnostic;
use crate::shape::Piece;

/// What becomes of a host's representations.
pub enum Action<'m> {
    Leave,
    /// These pieces were cut from `source`, and become the Mesh or the Body. There may be none.
    Store {
        source: Entity<'m>,
        pieces: Vec<Piece>,
    },
    /// The stored Mesh becomes the Body.
    Promote,
    /// The stored Mesh is stale, and there is nothing to put in its place.
    DropMesh,
}

pub struct Plan<'m> {
    pub host: Entity<'m>,
    pub representations: Representations<'m>,
    pub action: Action<'m>,
    /// The openings whose holes the host will have.
    pub cut: Vec<u64>,
    /// The openings that must go on cutting it.
    pub uncut: Vec<u64>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A plan for each product that is voided or has a Mesh to renew, in order of STEP id.
pub fn all(workshop: &Workshop, mode: WriteMode) -> Vec<Plan<'_>> {
    let products: Vec<Handle> = workshop.model.relations.products().collect();
    products.into_par_iter().filter_map(|product| plan(workshop, product, mode)).collect()
}

fn plan(workshop: &Workshop, product: Handle, mode: WriteMode) -> Option<Plan<'_>> {
    let (relations, recut) = (&workshop.model.relations, workshop.options.recut);
    let openings: Vec<u64> = relations.all_openings(product).into_iter().map(|opening| relations.id(opening)).collect();
    if openings.is_empty() && !recut || workshop.model.entity(product).is_a(Class::IfcFeatureElementSubtraction) {
        return None;
    }
    let subject = workshop.subject(product);
    let representations = Representations::read(subject.representation, &mut Vec::new());
    let Representations { body, fallback, mesh, .. } = representations;
    if openings.is_empty() && mesh.is_none() {
        return None;
    }
    let (cut, diagnostics) = (Vec::new(), Vec::new());
    let mut plan =
        Plan { host: subject.entity, representations, action: Action::Leave, cut, uncut: openings, diagnostics };
    let has_own_openings = !relations.openings(product).is_empty();
    let outcome = guarded(subject.entity, || match mesh.filter(|_| !recut || body.or(fallback).is_none()) {
        None => plan.follow(workshop.host(product), mode, has_own_openings, workshop.options.tolerance),
        Some(mesh) if mode == WriteMode::Replace => plan.promote(workshop, mesh),
        Some(_) => None,
    });
    let fault = match outcome {
        Ok(why) => why.map(|why| subject.entity.fault(Code::NotStored, why)),
        Err(fault) => Some(fault),
    };
    plan.diagnostics.extend(fault.map(|fault| Diagnostic::new(&fault, Some(&subject.link()))));
    Some(plan)
}

/// Why a shape is not stored.
type Excuse = Option<&'static str>;

impl<'m> Plan<'m> {
    fn promote(&mut self, workshop: &Workshop, mesh: Entity) -> Excuse {
        let shape = workshop.shapes.build(mesh);
        if !shape.faults.is_empty() || shape.pieces.is_empty() && shape.uses.is_empty() {
            return Some("has a faulty 'Mesh', so it was left as it is; recut it");
        }
        (self.action, self.cut) = (Action::Promote, std::mem::take(&mut self.uncut));
        None
    }

    fn follow(&mut self, host: Host<'m>, mode: WriteMode, has_own_openings: bool, flush: f64) -> Excuse {
        let Host { representation, body, cutters, cut: mut pieces, complete, diagnostics, .. } = host;
        self.diagnostics = diagnostics;
        if !complete {
            return Some("has a 'Body' that is split in two or could not be built in full, so it was left as it is");
        }
        let ids = |failed| cutters.iter().filter(move |c| c.failed == failed && (failed || !c.solids.is_empty()));
        [self.cut, self.uncut] = [false, true].map(|failed| ids(failed).map(|cutter| cutter.step_id).collect());
        let source = representation?;
        let is_changed = body.iter().zip(&pieces).any(|(before, after)| differs(before, after, flush));
        pieces.retain(|piece| !piece.solid.is_empty());

        let has_mesh = self.representations.mesh.is_some();
        let (stores, excuse) = match mode {
            WriteMode::Replace => (is_changed, None),
            // Whoever reads a Mesh cuts nothing, so one that lacked a hole would hide the failure for good.
            WriteMode::Add if !self.uncut.is_empty() => {
                (false, Some("has an opening that is not cut, so it gets no 'Mesh'"))
            }
            WriteMode::Add if pieces.is_empty() => (false, is_changed.then_some("has nothing left to put in a 'Mesh'")),
            WriteMode::Add => (is_changed || has_mesh || has_own_openings && !self.cut.is_empty(), None),
        };
        if stores {
            self.action = Action::Store { source, pieces };
        } else if has_mesh {
            self.action = Action::DropMesh;
        }
        excuse
    }
}

/// Whether a cut made a difference. Cutting a hole again may move its faces within the tolerance, which is none.
fn differs(before: &Piece, after: &Piece, flush: f64) -> bool {
    let (old, new) = (&before.solid, &after.solid);
    let area = (old.area() - new.area()).abs();
    if !before.closed {
        return area > tolerance::UNCHANGED_AREA;
    }
    if area <= tolerance::UNCHANGED_AREA && (old.volume() - new.volume()).abs() <= tolerance::UNCHANGED_VOLUME {
        return false;
    }
    area > tolerance::DRIFTED_AREA || has_face_apart([old, new], flush)
}

/// Whether some face, other than a sliver or the side of one, is on the boundary of only one of two solids.
fn has_face_apart(solids: [&Solid; 2], flush: f64) -> bool {
    let probes = solids.map(|solid| RayCaster::new([solid], flush));
    let mut faces = solids.into_iter().flat_map(face_samples).filter(|face| face.width > 3.0 * flush);
    faces.any(|face| {
        let bounds =
            |probe: &RayCaster| probe.intervals(face.point, face.normal).iter().any(|span| span.to.abs() <= flush);
        bounds(&probes[0]) != bounds(&probes[1])
    })
}
