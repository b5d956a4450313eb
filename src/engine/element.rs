//! One product to one element.

use glam::{DAffine3, DVec3};

use super::draw::Bench;
use super::material::Look;
use super::selection::Member;
use super::{Subject, Workshop, guarded};
use crate::diagnostic::{Code, Fault};
use crate::geometry::tolerance;
use crate::ifc::Class;
use crate::ifc::representation::Representations;
use crate::scene::{Diagnostic, Element, Filling, Instance};
use crate::shape::Shape;

impl Workshop {
    /// Builds an element. A panic costs its geometry, and nothing else.
    pub(super) fn element(&self, member: Member, bench: &mut Bench) -> Element {
        let subject = self.subject(member.product);
        let mut element =
            Element::bare(subject.link(), subject.entity.class.name(), subject.name.text().map(Into::into));
        element.parent = member.parent.map(|parent| self.model.relations.id(parent));
        let mut faults = Vec::new();
        let build = || self.complete(&subject, member.drawn, &mut element, bench, &mut faults);
        if let Err(fault) = guarded(subject.entity, build) {
            bench.reset();
            (element.instances, element.subtraction) = (Vec::new(), None);
            faults.push(fault);
        }
        element.diagnostics.splice(0..0, faults.iter().map(|fault| Diagnostic::new(fault, Some(&element.link))));
        element
    }

    fn complete(
        &self,
        subject: &Subject,
        drawn: bool,
        element: &mut Element,
        bench: &mut Bench,
        faults: &mut Vec<Fault>,
    ) {
        element.filling = self.filling(subject, faults).map(Box::new);
        let placement = self.world(subject).map_err(|fault| faults.push(fault)).ok();
        element.placement = placement.unwrap_or(DAffine3::IDENTITY);
        let (mut shape, uncut) =
            if drawn && placement.is_some() { self.shape(subject, faults) } else { Default::default() };
        if uncut && self.options.subtract_openings && !shape.is_empty() {
            self.subtract(subject, &mut shape, element, faults);
        } else {
            element.openings = self.opening_links(subject.handle);
        }
        let style = self.model.styles.of_product(subject.entity.id);
        let plain = style.map_or(Look::Unstyled(subject.entity.class), Look::Styled);
        element.instances = bench.instances(&shape, &element.placement, plain);
        drop_out_of_range(subject, &mut element.instances, faults);
    }

    /// A product's stored Mesh, or else its Body and projections; and whether its openings have yet to be cut.
    fn shape(&self, subject: &Subject, faults: &mut Vec<Fault>) -> (Shape, bool) {
        let mut choice = Representations::read(subject.representation, faults);
        let stale = !self.options.subtract_openings || self.options.recut || self.edits.stale.contains(&subject.handle);
        if let Some(stored) = choice.mesh.filter(|_| !stale || choice.body.or(choice.fallback).is_none()) {
            let mut shape = self.shapes.build(stored);
            faults.append(&mut shape.faults);
            return (shape, false);
        }
        if subject.entity.is_a(Class::IfcFeatureElementSubtraction) {
            choice.body = choice.body.or(choice.reference);
        }
        let mut shape = self.body(&choice, faults).map_or_else(Shape::default, |(_, shape)| shape);
        self.add_projections(subject, &mut shape, faults);
        (shape, true)
    }

    fn filling(&self, filler: &Subject, faults: &mut Vec<Fault>) -> Option<Filling> {
        let relations = &self.model.relations;
        let opening = self.subject(*relations.filled(filler.handle).first()?);
        if filler.borrows_placement() {
            let message = format_args!("has no placement, and was put at that of its opening #{}", opening.entity.id);
            faults.push(filler.entity.fault(Code::FillerWithoutPlacement, message));
        }
        Some(Filling {
            opening: opening.link(),
            host: relations.hosts(opening.handle).first().map(|&host| self.link(host)),
            // A faulty placement is reported for the product that has it.
            relative: self.relative(filler, &opening).unwrap_or(DAffine3::IDENTITY),
        })
    }
}

fn drop_out_of_range(subject: &Subject, instances: &mut Vec<Instance>, faults: &mut Vec<Fault>) {
    let (count, near) =
        (instances.len(), |corner: DVec3| corner.abs().cmplt(DVec3::splat(tolerance::MAX_COORDINATE)).all());
    instances.retain(|instance| {
        let bounds = instance.bounds();
        near(bounds.min) && near(bounds.max)
    });
    if instances.len() < count {
        faults.push(subject.entity.fault(Code::InvalidAttribute, "has geometry out of range, which was left out"));
    }
}
