//! The shapes that the audit compares, each gathered with its parts and brought into one frame.

use glam::DAffine3;
use rustc_hash::FxHashSet;

use crate::engine::host::Cutter;
use crate::engine::{Subject, Workshop};
use crate::geometry::Solid;
use crate::ifc::Class;
use crate::ifc::relations::Handle;
use crate::ifc::representation::Representations;
use crate::scene::Diagnostic;
use crate::shape::Piece;

/// A host together with the parts that its openings cut, in the host's frame.
#[derive(Default)]
pub struct Assembly {
    pub body: Vec<Piece>,
    /// What all openings leave of the `body`.
    pub cut: Vec<Piece>,
    /// The host's own openings, in the order of [`Relations::openings`](crate::ifc::relations::Relations::openings).
    pub cutters: Vec<Cutter>,
    /// The openings that could not be cut from the host or from a part.
    pub failed: FxHashSet<u64>,
    /// Whether some of the `body` could not be built.
    pub has_gaps: bool,
    pub diagnostics: Vec<Diagnostic>,
}

impl Assembly {
    pub fn of(workshop: &Workshop, host: Handle) -> Assembly {
        let (model, frame) = (&workshop.model, workshop.subject(host));
        let is_filler = |part| {
            let entity = model.entity(part);
            !model.relations.filled(part).is_empty() || entity.is_a(Class::IfcDoor) || entity.is_a(Class::IfcWindow)
        };
        let mut assembly = Assembly::default();
        for member in family(workshop, host, |part| !is_filler(part)) {
            let mut built = workshop.host(member);
            assembly.failed.extend(built.cutters.iter().filter(|cutter| cutter.failed).map(|cutter| cutter.step_id));
            assembly.has_gaps |= !built.complete;
            assembly.diagnostics.append(&mut built.diagnostics);
            if member == host {
                built.cutters.truncate(model.relations.openings(host).len());
                assembly.cutters = built.cutters;
            } else if let Ok(transform) = workshop.relative(&workshop.subject(member), &frame) {
                built.body.iter_mut().chain(&mut built.cut).for_each(|piece| piece.solid.transform(&transform));
            } else {
                assembly.has_gaps = true;
                continue;
            }
            assembly.body.append(&mut built.body);
            assembly.cut.append(&mut built.cut);
        }
        assembly
    }
}

/// The solids of those pieces that are closed.
pub fn closed(pieces: &[Piece]) -> impl Iterator<Item = &Solid> {
    pieces.iter().filter(|piece| piece.closed).map(|piece| &piece.solid)
}

/// A product and its parts at every depth, but for those that `wanted` turns down and their parts.
fn family(workshop: &Workshop, whole: Handle, wanted: impl Fn(Handle) -> bool) -> Vec<Handle> {
    let (mut members, mut next) = (vec![whole], 0);
    while let Some(&member) = members.get(next) {
        members.extend(workshop.model.relations.parts(member).filter(|&part| wanted(part)));
        next += 1;
    }
    members
}

/// The Body of a product and those of its parts, in the frame of another. What cannot be built is left out.
pub fn solids(workshop: &Workshop, product: Handle, frame: &Subject, diagnostics: &mut Vec<Diagnostic>) -> Vec<Solid> {
    let mut solids = Vec::new();
    for member in family(workshop, product, |_| true).into_iter().map(|member| workshop.subject(member)) {
        let mut faults = Vec::new();
        let mut choice = Representations::read(member.representation, &mut faults);
        choice.fallback = choice.fallback.or(choice.mesh);
        let Some((_, shape)) = workshop.body(&choice, &mut faults) else { continue };
        match workshop.relative(&member, frame) {
            Ok(transform) => solids.extend(moved(shape.hosts(workshop.options.tolerance), transform)),
            Err(fault) => faults.push(fault),
        }
        diagnostics.extend(faults.iter().map(|fault| Diagnostic::new(fault, Some(&member.link()))));
    }
    solids
}

/// The `Reference` representation of an opening, in the frame of its host.
pub fn reference_solids(workshop: &Workshop, opening: &Subject, frame: &Subject) -> Vec<Solid> {
    let faults = &mut Vec::new();
    let reference = Representations::read(opening.representation, faults).reference;
    let (Some(reference), Ok(transform)) = (reference, workshop.relative(opening, frame)) else { return Vec::new() };
    moved(workshop.pieces_of(reference, faults), transform).collect()
}

fn moved(pieces: Vec<Piece>, transform: DAffine3) -> impl Iterator<Item = Solid> {
    pieces.into_iter().map(move |mut piece| {
        piece.solid.transform(&transform);
        piece.solid
    })
}
