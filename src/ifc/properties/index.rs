//! Indexes the sets, the type and the materials that are assigned to each object, and gathers those of one product.
//!
//! What several objects share is decoded at its first use and kept. The rest is decoded at each use and not kept, so
//! that a stream's memory does not grow with it.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::decode::{self, optional_text};
use super::materials::{self, ProductMaterial};
use super::set::{PropertySet, apply_overrides, drop_repeats, join_namesakes};
use crate::diagnostic::{Code, Fault, Outcome};
use crate::ifc::{Attr, Class, Document, Entity, Field};
use crate::pool::{self, prelude::*};
use crate::sort::Sort;

/// How many relationships one task reads.
const BATCH: usize = 1024;

/// No more sets are read for a product once they have decoded to this much.
const MAX_PRODUCT_BYTES: usize = 64 << 20;

/// The type object of a product, such as an `IfcWallType` or an `IfcDoorStyle`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProductType {
    /// The number after `#` in the file.
    pub step_id: u64,
    /// The GlobalId, or an empty string if the file gives none.
    pub global_id: String,
    /// The class as the standard spells it.
    pub class: &'static str,
    /// The name that its author gave it.
    pub name: Option<String>,
}

/// All that is assigned to a product, itself or through its type.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assigned {
    /// No two have the same name.
    pub sets: Vec<Arc<PropertySet>>,
    pub product_type: Option<Arc<ProductType>>,
    pub materials: Option<Arc<Vec<ProductMaterial>>>,
    /// About how much memory this would take if nothing were shared.
    pub bytes: usize,
}

/// What a relationship assigns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Role {
    Type,
    Set,
    Material,
}

/// What one relationship assigns to one object, or the sets that a type lists.
struct Assignment {
    object: u64,
    role: Role,
    /// STEP ids, which all the objects of the relationship share.
    targets: Arc<[Outcome<u64>]>,
}

/// A decoded record, with its faults.
type Decoded = (Assigned, Vec<Fault>);

/// The assignments of a document.
pub struct PropertyIndex {
    /// By object, and then in file order.
    assignments: Vec<Assignment>,
    /// The records that are assigned more than once.
    shared: FxHashMap<(u64, Role), OnceLock<Box<Decoded>>>,
    /// The faults that belong to no object.
    pub faults: Vec<Fault>,
}

impl PropertyIndex {
    pub fn new(document: &Document) -> PropertyIndex {
        let all = document.select(&[
            Class::IfcTypeObject,
            Class::IfcRelDefinesByProperties,
            Class::IfcRelDefinesByType,
            Class::IfcRelAssociatesMaterial,
        ]);
        let (mut assignments, mut faults) = (Vec::new(), Vec::new());
        for (found, faulty) in all.par_chunks(BATCH).map(read_assignments).collect::<Vec<_>>() {
            assignments.extend(found);
            faults.extend(faulty);
        }
        let mut targets = Vec::with_capacity(assignments.len());
        // Two objects of a relationship are enough to show that its targets are shared.
        for objects in assignments.chunk_by(|a, b| Arc::ptr_eq(&a.targets, &b.targets)) {
            for each in objects.iter().take(2) {
                targets.extend(each.targets.iter().flatten().map(|&target| (target, each.role)));
            }
        }
        pool::join(|| assignments.par_sort_by_key(|each| each.object), || targets.par_sort_unstable());
        let repeated = targets.chunk_by(PartialEq::eq).filter(|uses| uses.len() > 1);
        let shared = repeated.map(|uses| (uses[0], OnceLock::new())).collect();
        PropertyIndex { assignments, shared, faults }
    }

    /// What is assigned to a product. Its own properties and materials override those of its type.
    pub fn of(&self, product: Entity, faults: &mut Vec<Fault>) -> Assigned {
        let (mut inherited, mut types) = (Assigned::default(), self.targets(product, Role::Type));
        if let Some(first) = types.next() {
            self.add(first.clone(), Role::Type, &mut inherited, faults);
            if types.any(|other| other.as_ref().ok().map(|each| each.id) != first.as_ref().ok().map(|each| each.id)) {
                faults.push(product.fault(Code::InvalidAttribute, "has more than one type; the first is used"));
            }
        }
        let own = self.own(product, faults);
        inherited.sets.extend(own.sets);
        join_sets(&mut inherited.sets, |joined| apply_overrides(&mut joined.properties));
        Assigned { materials: own.materials.or(inherited.materials), bytes: own.bytes + inherited.bytes, ..inherited }
    }

    /// The sets and the materials of a product or a type itself.
    fn own(&self, object: Entity, faults: &mut Vec<Fault>) -> Assigned {
        let mut own = Assigned::default();
        for role in [Role::Material, Role::Set] {
            for target in self.targets(object, role) {
                if own.bytes > MAX_PRODUCT_BYTES {
                    let what = format_args!("has over {MAX_PRODUCT_BYTES} bytes of properties; the rest was left out");
                    faults.push(object.fault(Code::LimitExceeded, what));
                    break;
                }
                self.add(target, role, &mut own, faults);
            }
        }
        join_sets(&mut own.sets, |joined| drop_repeats(&mut joined.properties, object.id, faults));
        own
    }

    fn targets<'a>(&'a self, object: Entity<'a>, role: Role) -> impl Iterator<Item = Outcome<Entity<'a>>> {
        let from = &self.assignments[self.assignments.partition_point(|each| each.object < object.id)..];
        let own = from.iter().take_while(move |each| each.object == object.id).filter(move |each| each.role == role);
        own.flat_map(|each| &*each.targets)
            .filter_map(move |target| target.clone().map(|id| object.document.entity(id)).transpose())
    }

    /// Adds the content of one record to `assigned`.
    fn add(&self, target: Outcome<Entity>, role: Role, assigned: &mut Assigned, faults: &mut Vec<Fault>) {
        let target = match target {
            Ok(target) => target,
            Err(fault) => {
                assigned.bytes += fault.message.len();
                return faults.push(fault);
            }
        };
        let Some(shared) = self.shared.get(&(target.id, role)) else {
            return self.decode(target, role, assigned, faults);
        };
        // Only a type waits for other records, which are never types, so no two threads wait for each other.
        let (content, its_faults) = &**shared.get_or_init(|| {
            let mut decoded = Box::<Decoded>::default();
            self.decode(target, role, &mut decoded.0, &mut decoded.1);
            decoded
        });
        assigned.append(content.clone());
        faults.extend_from_slice(its_faults);
    }

    fn decode(&self, target: Entity, role: Role, assigned: &mut Assigned, faults: &mut Vec<Fault>) {
        let decoded = match role {
            Role::Set => decode::set(target, faults).map(|(set, bytes)| {
                assigned.sets.push(Arc::new(set));
                assigned.bytes += bytes;
            }),
            Role::Material => materials::read(target, faults).map(|materials| {
                let bytes = materials.iter().map(ProductMaterial::bytes).sum();
                assigned.append(Assigned { materials: Some(materials.into()), bytes, ..Assigned::default() });
            }),
            Role::Type => {
                assigned.append(self.own(target, faults));
                product_type(target).map(|product_type| assigned.product_type = Some(Arc::new(product_type)))
            }
        };
        faults.extend(decoded.err());
    }
}

impl Assigned {
    fn append(&mut self, mut other: Assigned) {
        self.sets.append(&mut other.sets);
        self.product_type = self.product_type.take().or(other.product_type);
        match (&mut self.materials, other.materials) {
            (Some(first), Some(more)) if *first != more => Arc::make_mut(first).extend_from_slice(&more),
            (first @ None, more) => *first = more,
            _ => {}
        }
        self.bytes += other.bytes;
    }
}

/// Joins the sets that have the same name. `settle` must leave one property of each name in a joined set.
fn join_sets(sets: &mut Vec<Arc<PropertySet>>, mut settle: impl FnMut(&mut PropertySet)) {
    let mut joined = Vec::new();
    let join = |first: &mut Arc<PropertySet>, later: Arc<PropertySet>| {
        if !Arc::ptr_eq(first, &later) {
            let (first, later) = (Arc::make_mut(first), Arc::unwrap_or_clone(later));
            (first.step_id, first.class) = (later.step_id, later.class);
            first.properties.extend(later.properties);
            joined.push(later.step_id);
        }
    };
    join_namesakes(sets, |set| &set.name, join);
    joined.stable_sort();
    sets.iter_mut().filter(|set| joined.binary_search(&set.step_id).is_ok()).for_each(|set| settle(Arc::make_mut(set)));
}

fn product_type(entity: Entity) -> Outcome<ProductType> {
    let [global_id, name] = entity.fields([Attr::GlobalId, Attr::Name]);
    let global_id = global_id.text().unwrap_or_default().into();
    Ok(ProductType { step_id: entity.id, global_id, class: entity.class.name(), name: optional_text(name)? })
}

/// The assignments of some types and relationships, and the faults of their lists of objects.
fn read_assignments(batch: &[Entity]) -> (Vec<Assignment>, Vec<Fault>) {
    let (mut found, mut faults) = (Vec::with_capacity(batch.len()), Vec::new());
    for &entity in batch {
        let (role, attr) = match entity.class {
            Class::IfcRelDefinesByProperties | Class::IfcRelOverridesProperties => {
                (Role::Set, Attr::RelatingPropertyDefinition)
            }
            Class::IfcRelDefinesByType => (Role::Type, Attr::RelatingType),
            Class::IfcRelAssociatesMaterial => (Role::Material, Attr::RelatingMaterial),
            _ => (Role::Set, Attr::HasPropertySets),
        };
        let [objects, targets] = entity.fields([Attr::RelatedObjects, attr]);
        let resolve = |target: Field| match role {
            _ if entity.class == Class::IfcRelOverridesProperties => Ok(entity.id),
            Role::Set => target.entity_of(Class::IfcPropertySetDefinition).map(|set| set.id),
            Role::Type => target.entity_of(Class::IfcTypeObject).map(|type_object| type_object.id),
            Role::Material => target.entity().map(|material| material.id),
        };
        // Several sets are written as `IFCPROPERTYSETDEFINITIONSET((#1,#2))`.
        let listed = targets.typed().map_or(targets, |(_, list)| list).one_or_many();
        let is_type = attr == Attr::HasPropertySets;
        let targets: Arc<[_]> = listed.filter(|each| !is_type || each.optional().is_some()).map(resolve).collect();
        let mut assign = |object: Entity| found.push(Assignment { object: object.id, role, targets: targets.clone() });
        if is_type {
            assign(entity);
        } else {
            faults.extend(objects.one_or_many().filter_map(|object| object.entity().map(&mut assign).err()));
        }
    }
    (found, faults)
}
