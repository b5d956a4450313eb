//! Cuts each host and decides what to store for it. Nothing is written here.

use super::polygons::resolve_contacts;
use super::versions::Versions;
use crate::diagnostic::Code;
use crate::engine::host::{CutStatus, HostCut, cut_in_full};
use crate::engine::select::parts::all_openings;
use crate::engine::select::representation::stored_mesh;
use crate::engine::{Context, ProductRecord, catch_panic};
use crate::geometry::raycast::{RayCaster, face_samples};
use crate::geometry::{Solid, tolerance};
use crate::ifc::relations::Handle;
use crate::ifc::representation::Representations;
use crate::ifc::style::Styles;
use crate::ifc::{Class, Entity};
use crate::pool::prelude::*;
use crate::scene::Diagnostic;
use crate::shape::Piece;

/// Where [`Model::write_back`](crate::Model::write_back) puts a host's cut shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WriteMode {
    /// In a `Mesh` representation beside its `Body`. Nothing of the model is lost, but some viewers draw both.
    #[default]
    Add,
    /// In its `Body`, with its openings relabelled `Reference`, as in the IFC4 Reference View. The uncut shape is lost.
    Replace,
}

/// What becomes of a host's representations.
pub enum Action<'m> {
    /// These pieces were cut from `source`, and become the Mesh or the Body. There may be none.
    Store { source: Entity<'m>, pieces: Vec<Piece> },
    /// The stored Mesh becomes the Body.
    Promote { mesh: Entity<'m> },
    /// The stored Mesh is stale, and there is nothing to put in its place.
    DropMesh,
}

pub struct Plan<'m> {
    pub host: Entity<'m>,
    pub representations: Representations<'m>,
    pub versions: Versions<'m>,
    /// `None` leaves them as they are.
    pub action: Option<Action<'m>>,
    /// The openings whose holes the host will have.
    pub cut: Vec<u64>,
    /// The openings that a reader must still subtract from it.
    pub uncut: Vec<u64>,
    /// The openings that take something from it, or are not known not to.
    pub effective: Vec<u64>,
    /// The openings that have a solid, and take nothing from it.
    pub ineffective: Vec<u64>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A plan for each product that is voided or has a Mesh to renew, in order of STEP id.
pub fn all(context: &Context, mode: WriteMode) -> Vec<Plan<'_>> {
    let products: Vec<Handle> = context.model.relations.products().collect();
    products.into_par_iter().filter_map(|product| plan(context, product, mode)).collect()
}

fn plan(context: &Context, product: Handle, mode: WriteMode) -> Option<Plan<'_>> {
    let (relations, recut) = (&context.model.relations, context.options.recut);
    let openings = all_openings(relations, product);
    if openings.is_empty() && !recut || context.model.entity(product).is_a(Class::IfcFeatureElementSubtraction) {
        return None;
    }
    let record = context.record(product);
    let representations = record.representations();
    let stored = stored_mesh(context, product, &representations);
    if openings.is_empty() && representations.mesh.is_none() {
        return None;
    }
    let (host, uncut) = (record.entity, openings.into_iter().map(|opening| relations.id(opening)).collect());
    let mut plan = Plan {
        host,
        versions: Versions::of(host, &representations),
        representations,
        action: None,
        cut: Vec::new(),
        effective: Vec::clone(&uncut),
        uncut,
        ineffective: Vec::new(),
        diagnostics: Vec::new(),
    };
    let has_own_openings = !relations.openings(product).is_empty();
    let outcome = catch_panic(host, || match stored {
        None => {
            let mut cut = cut_in_full(context, &record);
            cut.shape.pieces.iter_mut().for_each(|piece| resolve_styles(piece, &context.model.styles, host.id));
            plan.diagnostics = cut.diagnostics(&record);
            plan.store_cut(cut, mode, has_own_openings, context.options.tolerance)
        }
        Some(mesh) if mode == WriteMode::Replace => plan.promote(context, &record, mesh),
        Some(_) => None,
    });
    let mut faults = Vec::from_iter(outcome.map_or_else(Some, |reason| Some(host.fault(Code::NotStored, reason?))));
    if mode == WriteMode::Replace && matches!(plan.action, Some(Action::Store { .. } | Action::Promote { .. })) {
        let kept =
            |other: &Entity| host.fault(Code::NotStored, format_args!("keeps its other Body, #{}, uncut", other.id));
        faults.extend(plan.versions.alternatives.iter().map(kept));
    }
    plan.diagnostics.extend(Diagnostic::each(&faults, Some(&record.link())));
    Some(plan)
}

/// Gives a piece the styles that it has through shape aspects and layers, since its new item may be in neither.
fn resolve_styles(piece: &mut Piece, styles: &Styles, host: u64) {
    for style in piece.style.iter_mut().chain(&mut piece.palette) {
        *style = styles.resolve(Some(*style), host, false).unwrap_or(*style);
    }
}

/// Why a shape is not stored, if that needs a diagnostic.
type SkipReason = Option<&'static str>;

impl<'m> Plan<'m> {
    /// Plans to make a stored Mesh the Body.
    fn promote(&mut self, context: &Context, record: &ProductRecord, mesh: Entity<'m>) -> SkipReason {
        let shape = context.shapes.build(mesh);
        if shape.faults.iter().any(|fault| fault.code.severity() > crate::Severity::Note) || shape.is_empty() {
            return Some("has a faulty 'Mesh', so it was left as it is; recut it");
        }
        if self.representations.has_body() {
            // This is the last chance to see what the Body has that the Mesh lacks, and which openings miss it.
            let cut = cut_in_full(context, record);
            if cut.has_wireframe() {
                return Some("has a curve or a point in its 'Body', which its 'Mesh' lacks, so it was left as it is");
            } else if cut.is_complete {
                self.sort_openings(&cut, is_changed(&cut, context.options.tolerance));
            }
        }
        (self.action, self.cut) = (Some(Action::Promote { mesh }), std::mem::take(&mut self.uncut));
        None
    }

    /// Finds out which openings are [effective](Self::effective), from a cut of the whole Body.
    fn sort_openings(&mut self, cut: &HostCut, is_changed: bool) {
        self.effective.clear();
        for opening in &cut.openings {
            match opening.status {
                CutStatus::Subtracted if is_changed => self.effective.push(opening.step_id()),
                CutStatus::Subtracted | CutStatus::NotReached => self.ineffective.push(opening.step_id()),
                CutStatus::Failed => self.effective.push(opening.step_id()),
                CutStatus::NoSolid => {}
            }
        }
    }

    /// Plans to store the result of a cut, or to drop a Mesh that it has made stale.
    fn store_cut(&mut self, cut: HostCut<'m>, mode: WriteMode, has_own_openings: bool, flush: f64) -> SkipReason {
        if !cut.is_complete || mode == WriteMode::Replace && cut.has_wireframe() {
            return Some("has a 'Body' that is split in two or could not be built in full, so it was left as it is");
        }
        let is_changed = is_changed(&cut, flush);
        self.sort_openings(&cut, is_changed);
        let is_consumed = is_changed && cut.shape.pieces.iter().all(|piece| piece.solid.is_empty());
        if is_consumed && mode == WriteMode::Replace && !self.versions.alternatives.is_empty() {
            return Some("has nothing left, but another Body would be drawn in its place, so it was left as it is");
        }
        self.uncut.clear();
        for opening in &cut.openings {
            match opening.status {
                CutStatus::Subtracted | CutStatus::NotReached => self.cut.push(opening.step_id()),
                CutStatus::Failed => self.uncut.push(opening.step_id()),
                CutStatus::NoSolid => {}
            }
        }
        let (source, mut pieces) = (cut.representation?, cut.shape.pieces);
        pieces.retain(|piece| !piece.solid.is_empty());

        let has_mesh = self.representations.mesh.is_some();
        let (stores, reason) = match mode {
            WriteMode::Replace => (is_changed, None),
            // A reader does not cut a Mesh, so one that lacked a hole would hide the failure from every later tool.
            WriteMode::Add if !self.uncut.is_empty() => {
                (false, Some("has an opening that is not cut, so it gets no 'Mesh'"))
            }
            WriteMode::Add if pieces.is_empty() => (false, is_changed.then_some("has nothing left to put in a 'Mesh'")),
            WriteMode::Add => (is_changed || has_mesh || has_own_openings && !self.cut.is_empty(), None),
        };
        if stores {
            let contact = tolerance::WELD.min(flush * tolerance::WELD_FRACTION);
            pieces.iter_mut().for_each(|piece| resolve_contacts(&mut piece.solid, contact));
            self.action = Some(Action::Store { source, pieces });
        } else if has_mesh {
            self.action = Some(Action::DropMesh);
        }
        reason
    }
}

fn is_changed(cut: &HostCut, flush: f64) -> bool {
    cut.uncut.iter().zip(&cut.shape.pieces).any(|(before, after)| differs(before, after, flush))
}

/// Whether a cut changed a piece. Cutting an existing hole may move its faces within the tolerance, which is no change.
fn differs(before: &Piece, after: &Piece, flush: f64) -> bool {
    let (old, new) = (&before.solid, &after.solid);
    let area = (old.area() - new.area()).abs();
    if !before.closed {
        return area > tolerance::UNCHANGED_AREA;
    }
    if area <= tolerance::UNCHANGED_AREA && (old.volume() - new.volume()).abs() <= tolerance::UNCHANGED_VOLUME {
        return false;
    }
    area > tolerance::DRIFTED_AREA || has_unshared_face([old, new], flush)
}

/// Whether some face, other than a sliver or the side of one, is on the boundary of only one of two solids.
fn has_unshared_face(solids: [&Solid; 2], flush: f64) -> bool {
    let casters = solids.map(|solid| RayCaster::new([solid], flush));
    let mut faces = solids.into_iter().flat_map(face_samples).filter(|face| face.width > 3.0 * flush);
    faces.any(|face| {
        let is_on_boundary =
            |caster: &RayCaster| caster.intervals(face.point, face.normal).iter().any(|span| span.to.abs() <= flush);
        is_on_boundary(&casters[0]) != is_on_boundary(&casters[1])
    })
}
