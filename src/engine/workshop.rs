//! What every element of one conversion is built with, and where each product is.

use glam::DAffine3;

use super::cache::Cache;
use super::cutters::Inherited;
use super::draw::{Drawing, Variant};
use super::edits::Edits;
use super::{Frame, Model, Options};
use crate::diagnostic::{Code, Fault, Outcome};
use crate::geometry::tolerance;
use crate::ifc::relations::Handle;
use crate::ifc::representation::Representations;
use crate::ifc::{Attr, Class, Entity, Field};
use crate::scene::{Link, Material};
use crate::shape::{Shape, Shapes};

/// A model with a set of options, and what its elements share.
pub(crate) struct Workshop {
    pub model: Model,
    pub options: Options,
    /// Why any option was not followed.
    pub(super) ignored: Vec<Fault>,
    pub shapes: Shapes,
    pub(super) edits: Edits,
    /// The placement whose frame stands in for the world's.
    root: Option<u64>,
    pub(super) mapped: Cache<Variant, Drawing>,
    pub(super) inherited: Cache<Handle, Inherited>,
    /// By name and by the bits of the colour.
    pub(super) materials: Cache<(String, [u32; 4]), Material>,
}

/// A product's attributes, found in one pass over its record.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'m> {
    pub handle: Handle,
    pub entity: Entity<'m>,
    global_id: Field<'m>,
    pub name: Field<'m>,
    /// Its own, or the opening's for a filler that has none.
    placement: Field<'m>,
    pub representation: Field<'m>,
}

impl Subject<'_> {
    pub fn link(&self) -> Link {
        link(self.global_id)
    }

    /// Whether it is a filler that stands at its opening's placement for want of its own.
    pub fn borrows_placement(&self) -> bool {
        self.placement.owner.id != self.entity.id
    }

    fn placement(&self) -> Outcome<Option<Entity<'_>>> {
        self.placement.optional().map(Field::entity).transpose()
    }
}

impl Workshop {
    pub fn new(model: &Model, options: &Options) -> Workshop {
        let mut ignored = Vec::new();
        let options = options.usable(&mut ignored);
        let root = root(model, options.frame).map_err(|fault| ignored.push(fault)).unwrap_or(None);
        Workshop {
            model: model.clone(),
            shapes: Shapes::new(model.styles.clone(), options.precision()),
            options,
            ignored,
            edits: Edits::default(),
            root,
            mapped: Cache::default(),
            inherited: Cache::default(),
            materials: Cache::default(),
        }
    }

    pub(super) fn link(&self, product: Handle) -> Link {
        link(self.model.entity(product).get(Attr::GlobalId))
    }

    pub fn subject(&self, handle: Handle) -> Subject<'_> {
        let entity = self.model.entity(handle);
        let [global_id, name, mut placement, representation] =
            entity.fields([Attr::GlobalId, Attr::Name, Attr::ObjectPlacement, Attr::Representation]);
        if let (None, Some(&opening)) = (placement.optional(), self.model.relations.filled(handle).first()) {
            placement = self.model.entity(opening).get(Attr::ObjectPlacement);
        }
        Subject { handle, entity, global_id, name, placement, representation }
    }

    /// From a product's frame to the scene's.
    pub fn world(&self, subject: &Subject) -> Outcome<DAffine3> {
        let root = self.root.and_then(|root| self.model.document.entity(root));
        let world = self.edits.moved(subject.handle, self.between(subject.placement()?, root)?);
        if world.translation.abs().max_element() < tolerance::MAX_COORDINATE {
            return Ok(world);
        }
        Err(subject.entity.fault(Code::InvalidAttribute, "is placed out of range"))
    }

    /// From one product's frame to another's, composed from their nearest common placement.
    pub fn relative(&self, from: &Subject, to: &Subject) -> Outcome<DAffine3> {
        let relative = self.edits.moved(from.handle, self.between(from.placement()?, to.placement()?)?);
        Ok(self.edits.motions.get(&to.handle).map_or(relative, |motion| motion.inverse() * relative))
    }

    /// No placement stands for the world.
    fn between(&self, from: Option<Entity>, to: Option<Entity>) -> Outcome<DAffine3> {
        let placements = &self.model.placements;
        match (from, to) {
            (Some(from), Some(to)) => placements.relative(from, to),
            (Some(from), None) => placements.world(from),
            (None, Some(to)) => Ok(placements.world(to)?.inverse()),
            (None, None) => Ok(DAffine3::IDENTITY),
        }
    }

    /// Builds the `Body`, or the `Body-Fallback` if the `Body` is absent or loses an item that the fallback has no
    /// trouble with. Gives the representation used too.
    pub fn body<'m>(&self, choice: &Representations<'m>, faults: &mut Vec<Fault>) -> Option<(Entity<'m>, Shape)> {
        let build = |representation| (representation, self.shapes.build(representation));
        let mut chosen = build(choice.body.or(choice.fallback)?);
        for &body in &choice.more_bodies {
            let (shape, more, limit) = (&mut chosen.1, self.shapes.build(body), self.options.limits.triangles);
            if shape.triangles.saturating_add(more.triangles) > limit {
                shape
                    .faults
                    .push(body.fault(Code::LimitExceeded, format_args!("takes the Body past {limit} triangles")));
                break;
            }
            shape.triangles += more.triangles;
            shape.pieces.extend(more.pieces);
            shape.uses.extend(more.uses);
            shape.faults.extend(more.faults);
        }
        if let (Some(_), Some(fallback)) = (choice.body, choice.fallback)
            && (chosen.1.is_empty() || lost_items(&chosen.1.faults))
        {
            let other = build(fallback);
            if chosen.1.is_empty() || !other.1.is_empty() && !lost_items(&other.1.faults) {
                let replaced = |fault: &Fault| {
                    Fault::new(fault.code, fault.step_id, format!("{}; the Body-Fallback was used", fault.message))
                };
                faults.extend(chosen.1.faults.iter().map(replaced));
                chosen = other;
            }
        }
        faults.append(&mut chosen.1.faults);
        Some(chosen)
    }
}

/// The placement that gives `frame` its coordinates. `None` is the world, where a product without a placement is too.
fn root(model: &Model, frame: Frame) -> Outcome<Option<u64>> {
    let class = match frame {
        Frame::World => return Ok(None),
        Frame::Site => Class::IfcSite,
        Frame::Building => Class::IfcBuilding,
    };
    let ignored = |step_id, why: &str| {
        Fault::new(Code::InvalidOption, step_id, format!("{why}, so the coordinates are the project's"))
    };
    let mut products = model.relations.top_down().iter().map(|&product| model.entity(product));
    let product = products.find(|product| product.is_a(class));
    let product = product.ok_or_else(|| ignored(0, &format!("the model has no {class:?}")))?;
    let resolve = |placement: Field| {
        let placement = placement.entity()?;
        model.placements.world(placement).map(|_| placement.id)
    };
    let root = product.get(Attr::ObjectPlacement).optional().map(resolve).transpose();
    root.map_err(|fault| ignored(product.id, &fault.message))
}

fn link(global_id: Field) -> Link {
    Link { step_id: global_id.owner.id, global_id: global_id.text().unwrap_or_default().into() }
}

/// Whether a fault left something out, rather than only changing it.
pub(super) fn lost_items(faults: &[Fault]) -> bool {
    faults.iter().any(|fault| !matches!(fault.code, Code::RepairedGeometry | Code::ApproximatedGeometry))
}
