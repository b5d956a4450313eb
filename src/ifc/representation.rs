//! Sorts a product's representations by role: Body, Body-Fallback, Mesh and Reference.

use super::{Attr, Class, Entity, Field};
use crate::diagnostic::Fault;

/// Identifiers of representations that are never the body.
const OTHER_IDENTIFIERS: [&str; 13] = [
    "Axis",
    "Box",
    "BoundingBox",
    "FootPrint",
    "Clearance",
    "Profile",
    "Surface",
    "CoG",
    "Lighting",
    "Annotation",
    "Plan",
    "SurveyPoints",
    "Outline",
];

/// Prefixes of the `RepresentationType`s that have no faces.
const FACELESS_TYPES: [&str; 8] =
    ["BoundingBox", "Curve", "GeometricCurveSet", "Annotation", "Point", "FillArea", "Text", "Segment"];

/// The first representation of a product in each role.
#[derive(Clone, Default)]
pub struct Representations<'d> {
    /// The `Body`, or in an old file a 3D representation with no identifier or an obsolete one.
    pub body: Option<Entity<'d>>,
    /// Further representations named `Body` in the same context. They are parts of the Body, not alternatives.
    pub more_bodies: Vec<Entity<'d>>,
    /// The `Body-Fallback`, which serves when the `Body` is absent or cannot be built.
    pub fallback: Option<Entity<'d>>,
    /// The `Mesh`, in which the openings are cut already.
    pub mesh: Option<Entity<'d>>,
    /// The `Reference`, which shows an opening that is not to be cut.
    pub reference: Option<Entity<'d>>,
    /// Why any representation could not be read.
    pub faults: Vec<Fault>,
}

impl<'d> Representations<'d> {
    /// Reads a product's `Representation` attribute. A fault in one representation leaves the others usable.
    pub fn read(attribute: Field<'d>) -> Representations<'d> {
        let mut found = Representations::default();
        let Some(attribute) = attribute.optional() else { return found };
        let shape = attribute.entity_of(Class::IfcProductRepresentation);
        let list = shape.and_then(|shape| shape.get(Attr::Representations).list());
        let mut unnamed = None;
        for item in list.map_err(|fault| found.faults.push(fault)).into_iter().flatten() {
            let Ok(representation) = item.entity_of(Class::IfcRepresentation).map_err(|fault| found.faults.push(fault))
            else {
                continue;
            };
            let [context, identifier, kind] =
                representation.fields([Attr::ContextOfItems, Attr::RepresentationIdentifier, Attr::RepresentationType]);
            let (identifier, kind) = (label(identifier), label(kind));
            if representation.class != Class::IfcShapeRepresentation || is_faceless(kind) {
                continue;
            }
            let role = match identifier {
                name if name.eq_ignore_ascii_case(b"Body") => {
                    found.add_body(representation, context);
                    continue;
                }
                name if name.eq_ignore_ascii_case(b"Body-Fallback") => &mut found.fallback,
                name if name.eq_ignore_ascii_case(b"Mesh") => &mut found.mesh,
                name if name.eq_ignore_ascii_case(b"Reference") => &mut found.reference,
                name if is_other(name) || is_other_context(context) => continue,
                _ => &mut unnamed,
            };
            role.get_or_insert(representation);
        }
        found.more_bodies.sort_unstable_by_key(|body| body.id);
        found.more_bodies.dedup_by_key(|body| body.id);
        if found.fallback.or(found.mesh).or(found.reference).is_none() {
            found.body = found.body.or(unnamed);
        }
        found
    }

    /// Whether there is an uncut shape: a `Body` or a `Body-Fallback`.
    pub fn has_body(&self) -> bool {
        self.body.or(self.fallback).is_some()
    }

    fn add_body(&mut self, representation: Entity<'d>, context: Field) {
        let first = *self.body.get_or_insert(representation);
        if first.id != representation.id
            && first.get(Attr::ContextOfItems).value.reference() == context.value.reference()
        {
            self.more_bodies.push(representation);
        }
    }
}

fn label(field: Field<'_>) -> &[u8] {
    field.value.raw_text().unwrap_or_default().trim_ascii()
}

fn is_other(identifier: &[u8]) -> bool {
    OTHER_IDENTIFIERS.iter().any(|other| identifier.eq_ignore_ascii_case(other.as_bytes()))
}

fn is_faceless(kind: &[u8]) -> bool {
    let begins = |start: &&str| kind.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start.as_bytes()));
    FACELESS_TYPES.iter().any(begins)
}

/// Whether a representation lies in a subcontext for axes, footprints or the like.
fn is_other_context(context: Field) -> bool {
    let subcontext = context.entity().ok().filter(|context| context.is_a(Class::IfcGeometricRepresentationSubContext));
    subcontext.is_some_and(|context| is_other(label(context.get(Attr::ContextIdentifier))))
}
