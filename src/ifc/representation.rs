//! Sorts the representations of a product, or the representation maps of a type, by role.

use rustc_hash::FxHashSet;

use super::{Attr, Class, Entity, Field};
use crate::diagnostic::{Fault, Outcome};
use crate::sort::Sort;

/// The identifiers that the standard defines, and some of older files.
const ROLES: [(&str, Role); 17] = [
    ("Body", Role::Body),
    ("Axis", Role::Other),
    ("Box", Role::Box),
    ("BoundingBox", Role::Box),
    ("FootPrint", Role::Other),
    ("Body-Fallback", Role::Fallback),
    ("Mesh", Role::Mesh),
    ("Reference", Role::Reference),
    ("Surface", Role::Surface),
    ("Clearance", Role::Other),
    ("Profile", Role::Other),
    ("CoG", Role::Other),
    ("Lighting", Role::Other),
    ("Annotation", Role::Other),
    ("Plan", Role::Other),
    ("SurveyPoints", Role::Other),
    ("Outline", Role::Other),
];

/// Prefixes of the `RepresentationType`s that have no faces in space.
const FACELESS_TYPES: [&str; 8] =
    ["Curve", "GeometricCurveSet", "Annotation", "Point", "FillArea", "Text", "Segment", "Surface2D"];

/// The classes of item that have no surface to draw.
const WIREFRAME: [Class; 10] = [
    Class::IfcCurve,
    Class::IfcPoint,
    Class::IfcGeometricCurveSet,
    Class::IfcCurveSegment,
    Class::IfcCartesianPointList,
    Class::IfcPlacement,
    Class::IfcVertex,
    Class::IfcEdge,
    Class::IfcTextLiteral,
    Class::IfcAnnotationFillArea,
];

/// What a representation is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Body,
    /// It has no identifier, or an obsolete one such as `Facetation`.
    Unnamed,
    Fallback,
    Mesh,
    Reference,
    Surface,
    Box,
    /// An axis, a footprint, a clearance or the like, which is never drawn.
    Other,
}

/// What a representation's context is for, in order of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum View {
    Model,
    /// A simplified model.
    Sketch,
    /// A plan, a section or an elevation.
    Drawing,
}

/// The representation of a product in each role. For a type, each is an `IfcRepresentationMap`.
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
    /// Reads a [`shape_attribute`]. A fault in one representation leaves the others usable. Of several in one role,
    /// the [`preferred`] one counts.
    pub fn read(attribute: Field<'d>) -> Representations<'d> {
        let (mut found, mut unnamed) = (Representations::default(), None);
        for entry in listed(attribute) {
            let Ok(entry) = entry.map_err(|fault| found.faults.push(fault)) else { continue };
            let slot = match role(entry) {
                Role::Body if found.body.is_some() => {
                    found.more_bodies.push(entry);
                    continue;
                }
                Role::Body => &mut found.body,
                Role::Unnamed => &mut unnamed,
                Role::Fallback => &mut found.fallback,
                Role::Mesh => &mut found.mesh,
                Role::Reference => &mut found.reference,
                Role::Surface | Role::Box | Role::Other => continue,
            };
            *slot = slot.map_or(Some(entry), |first| preferred(&[first, entry]));
        }
        if !found.more_bodies.is_empty() {
            found.set_bodies(found.body.iter().chain(&found.more_bodies).copied().collect());
        }
        let named = found.fallback.or(found.mesh).or(found.reference);
        if named.or(unnamed).is_some() && !found.body.is_some_and(has_faces) {
            (found.body, found.more_bodies) = (unnamed.filter(|_| named.is_none()), Vec::new());
        }
        found
    }

    /// The 3D representations of a [`shape_attribute`] that have this role, as if they were its Body.
    pub fn standing_in(attribute: Field<'d>, wanted: Role) -> Representations<'d> {
        let fits = |&entry: &Entity| role(entry) == wanted && view(entry) != View::Drawing && has_faces(entry);
        let mut found = Representations::default();
        // `read` reports the entries that are faulty.
        found.set_bodies(listed(attribute).flatten().filter(fits).collect());
        found
    }

    /// Whether there is an uncut shape: a `Body` or a `Body-Fallback`.
    pub fn has_body(&self) -> bool {
        self.body.or(self.fallback).is_some()
    }

    fn set_bodies(&mut self, mut candidates: Vec<Entity<'d>>) {
        self.body = preferred(&candidates);
        let Some(body) = self.body else { return };
        let context_id = |entry| content(entry).get(Attr::ContextOfItems).value.reference();
        candidates.retain(|&other| other.id != body.id && context_id(other) == context_id(body));
        candidates.stable_sort_by_key(|other| other.id);
        candidates.dedup_by_key(|other| other.id);
        self.more_bodies = candidates;
    }
}

/// The `Representation` of a product, or the `RepresentationMaps` of a type.
pub fn shape_attribute(owner: Entity) -> Field {
    owner.get(if owner.is_a(Class::IfcTypeProduct) { Attr::RepresentationMaps } else { Attr::Representation })
}

/// The entries of a [`shape_attribute`]: representations, or maps whose representations can be read.
pub fn listed<'d>(attribute: Field<'d>) -> impl Iterator<Item = Outcome<Entity<'d>>> {
    let is_type = attribute.attr == Attr::RepresentationMaps;
    let list = attribute.optional().map(|attribute| match is_type {
        true => attribute.list(),
        false => attribute.entity_of(Class::IfcProductRepresentation)?.get(Attr::Representations).list(),
    });
    let (list, fault) = list.transpose().map_or_else(|fault| (None, Some(Err(fault))), |list| (list, None));
    let entry = move |field: Field<'d>| match is_type {
        true => field.entity_of(Class::IfcRepresentationMap).and_then(|map| mapped(map).map(|_| map)),
        false => field.entity_of(Class::IfcRepresentation),
    };
    list.into_iter().flatten().map(entry).chain(fault)
}

/// The `MappedRepresentation` of a map.
pub fn mapped(map: Entity) -> Outcome<Entity> {
    map.get(Attr::MappedRepresentation).entity_of(Class::IfcRepresentation)
}

/// The representation that a [`listed`] entry is, or maps.
pub fn content(entry: Entity) -> Entity {
    if entry.class == Class::IfcRepresentationMap { mapped(entry).unwrap_or(entry) } else { entry }
}

/// The role of a [`listed`] entry: by its identifier, or else by that of its subcontext.
pub fn role(entry: Entity) -> Role {
    let representation = content(entry);
    if representation.class != Class::IfcShapeRepresentation {
        return Role::Other;
    }
    let [context, identifier, kind] =
        representation.fields([Attr::ContextOfItems, Attr::RepresentationIdentifier, Attr::RepresentationType]);
    let (named, kind) = (role_named(identifier), label(kind));
    let begins = |start: &&str| kind.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start.as_bytes()));
    match named {
        Some(Role::Other) => Role::Other,
        _ if begins(&"BoundingBox") => Role::Box,
        // Some exporters take the type from the first item, so a Body's items overrule it.
        _ if FACELESS_TYPES.iter().any(begins) && !(named == Some(Role::Body) && has_faces(entry)) => Role::Other,
        Some(role) => role,
        None => {
            let subcontext = context.entity_of(Class::IfcGeometricRepresentationSubContext).ok();
            let role = subcontext.and_then(|context| role_named(context.get(Attr::ContextIdentifier)));
            role.filter(|role| matches!(role, Role::Surface | Role::Box | Role::Other)).unwrap_or(Role::Unnamed)
        }
    }
}

fn role_named(identifier: Field) -> Option<Role> {
    let identifier = label(identifier);
    ROLES.iter().find(|(name, _)| identifier.eq_ignore_ascii_case(name.as_bytes())).map(|&(_, role)| role)
}

fn label(field: Field<'_>) -> &[u8] {
    field.value.raw_text().unwrap_or_default().trim_ascii()
}

/// Of some alternatives, the first that has faces in the best [`View`]. If none has faces, the first in that view.
fn preferred<'d>(alternatives: &[Entity<'d>]) -> Option<Entity<'d>> {
    let mut sorted = alternatives.to_vec();
    sorted.sort_by_cached_key(|&entry| view(entry));
    sorted.iter().find(|&&entry| has_faces(entry)).or(sorted.first()).copied()
}

/// Whether a [`listed`] entry is for a plan, a section or an elevation.
pub fn is_drawing(entry: Entity) -> bool {
    view(entry) == View::Drawing
}

fn view(entry: Entity) -> View {
    let Ok(context) = content(entry).get(Attr::ContextOfItems).entity() else { return View::Model };
    let [target, parent] = context.fields([Attr::TargetView, Attr::ParentContext]);
    let is_flat = |context: Entity| context.get(Attr::CoordinateSpaceDimension).value.real() == Some(2.0);
    let targets = |views: &[&str]| views.iter().any(|view| target.is(view));
    if targets(&["PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW"])
        || is_flat(parent.entity().unwrap_or(context))
    {
        View::Drawing
    } else if targets(&["SKETCH_VIEW", "GRAPH_VIEW"]) {
        View::Sketch
    } else {
        View::Model
    }
}

/// Whether an item is a curve, a point, a text or the like, and so has no surface.
pub fn is_wireframe(item: Entity) -> bool {
    WIREFRAME.iter().any(|&class| item.is_a(class))
}

/// Whether a [`listed`] entry has a solid or a surface, in a map or a set at any depth. Nothing is built. An item that
/// cannot be read counts as one, so that building it reports the fault.
pub fn has_faces(entry: Entity) -> bool {
    let (mut next, mut pending, mut seen) = (Some(entry), Vec::new(), FxHashSet::default());
    while let Some(holder) = next {
        let contents = match holder.class {
            Class::IfcMappedItem => Attr::MappingSource,
            Class::IfcRepresentationMap => Attr::MappedRepresentation,
            Class::IfcGeometricSet => Attr::Elements,
            _ => Attr::Items,
        };
        for item in holder.get(contents).one_or_many() {
            let Ok(item) = item.entity() else { return true };
            if matches!(item.class, Class::IfcMappedItem | Class::IfcRepresentationMap | Class::IfcGeometricSet)
                || item.is_a(Class::IfcRepresentation)
            {
                pending.extend(seen.insert(item.id).then_some(item));
            } else if !is_wireframe(item) && item.class != Class::IfcStyledItem {
                return true;
            }
        }
        next = pending.pop();
    }
    false
}
