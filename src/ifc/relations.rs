//! Indexes the products of a model and their relationships: voiding, filling, projection and the spatial tree.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::representation::{has_faces, listed, shape_attribute};
use super::{Attr, Class, Document, Entity, Field};
use crate::diagnostic::{Code, Fault};
use crate::pool::{self, prelude::*};
use crate::sort::Sort;
use crate::step::Record;

/// Fewer relationships than this are not worth handing to another thread.
const BATCH: usize = 256;

/// A product or the project, numbered in order of STEP id. In a product library, the [`drawn_types`] have one too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(u32);

impl Handle {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The product with each STEP id.
type Handles = FxHashMap<u64, Handle>;

/// A kind of relationship. Those that can give a product its parent come first, in order of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Relation {
    Aggregates,
    Nests,
    Adheres,
    Voids,
    Projects,
    Contains,
    Fills,
}

/// How a kind of relationship is written: its class, its two ends, and the class that the related end must have.
struct Spec(Relation, Class, [Attr; 2], Option<Class>);

#[rustfmt::skip]
const SPECS: [Spec; 7] = [
    Spec(Relation::Aggregates, Class::IfcRelAggregates, [Attr::RelatingObject, Attr::RelatedObjects], None),
    Spec(Relation::Nests, Class::IfcRelNests, [Attr::RelatingObject, Attr::RelatedObjects], None),
    Spec(Relation::Adheres, Class::IfcRelAdheresToElement, [Attr::RelatingElement, Attr::RelatedSurfaceFeatures], None),
    Spec(Relation::Voids, Class::IfcRelVoidsElement, [Attr::RelatingBuildingElement, Attr::RelatedOpeningElement], Some(Class::IfcFeatureElementSubtraction)),
    Spec(Relation::Projects, Class::IfcRelProjectsElement, [Attr::RelatingElement, Attr::RelatedFeatureElement], Some(Class::IfcFeatureElementAddition)),
    Spec(Relation::Contains, Class::IfcRelContainedInSpatialStructure, [Attr::RelatingStructure, Attr::RelatedElements], None),
    Spec(Relation::Fills, Class::IfcRelFillsElement, [Attr::RelatingOpeningElement, Attr::RelatedBuildingElement], Some(Class::IfcProduct)),
];

/// For each product, a sorted set of others, in compressed sparse rows.
struct Adjacency {
    starts: Vec<u32>,
    targets: Vec<Handle>,
}

impl Adjacency {
    fn new(count: usize, pairs: impl Iterator<Item = (Handle, Handle)>) -> Adjacency {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.unstable_sort_by(Ord::cmp);
        pairs.dedup();
        let mut starts = vec![0; count + 1];
        pairs.iter().for_each(|(from, _)| starts[from.index() + 1] += 1);
        (0..count).for_each(|index| starts[index + 1] += starts[index]);
        Adjacency { starts, targets: pairs.into_iter().map(|(_, to)| to).collect() }
    }

    fn of(&self, product: Handle) -> &[Handle] {
        &self.targets[self.starts[product.index()] as usize..self.starts[product.index() + 1] as usize]
    }
}

/// The products of a document and the relationships that affect their geometry.
pub struct Relations {
    records: Vec<Record>,
    handles: Handles,
    openings: Adjacency,
    hosts: Adjacency,
    fillers: Adjacency,
    filled: Adjacency,
    projections: Adjacency,
    children: Adjacency,
    /// The spatial tree, which has no cycles.
    parents: Vec<Option<(Handle, Relation)>>,
    /// For each part, the nearest whole above it that has openings or fills one.
    voided_wholes: Vec<Option<Handle>>,
    top_down: Vec<Handle>,
    pub faults: Vec<Fault>,
}

impl Relations {
    pub fn new(document: &Document) -> Relations {
        let classes: Vec<_> = SPECS.iter().map(|spec| spec.1).chain([Class::IfcProduct, Class::IfcProject]).collect();
        let (mut records, mut relationships) = (Vec::new(), Vec::new());
        for entity in document.select(&classes) {
            match SPECS.iter().find(|spec| spec.1 == entity.class) {
                Some(spec) => relationships.push((entity, spec)),
                None => records.push(record(entity)),
            }
        }
        records.extend(drawn_types(document, &records).into_iter().map(record));
        records.stable_sort_by_key(|record| record.id);
        records.dedup_by_key(|record| record.id);
        let handles: Handles = records.iter().zip(0..).map(|(record, index)| (record.id, Handle(index))).collect();

        let Pairs { by_kind, mut faults } = relationships
            .par_chunks(BATCH)
            .map(|batch| {
                let mut pairs = Pairs::default();
                batch.iter().for_each(|&(relationship, spec)| pairs.read(relationship, spec, &handles));
                pairs
            })
            .reduce_with(Pairs::append)
            .unwrap_or_default();

        let count = records.len();
        let mut parents = vec![None; count];
        for Spec(kind, ..) in SPECS {
            for &(above, below) in &by_kind[kind as usize] {
                parents[below.index()].get_or_insert((above, kind));
            }
        }
        break_cycles(&mut parents, |product| {
            let entity = entity(document, records[product.index()]);
            faults.push(entity.fault(Code::Cycle, "is a part of itself, and was put at the top of the spatial tree"));
        });

        let down = |kind: Relation| Adjacency::new(count, by_kind[kind as usize].iter().copied());
        let up = |kind: Relation| Adjacency::new(count, by_kind[kind as usize].iter().map(|&(a, b)| (b, a)));
        let tree = parents.iter().zip(0..).filter_map(|(parent, child)| Some((parent.as_ref()?.0, Handle(child))));
        let ((openings, hosts, projections), (fillers, filled, children)) = pool::join(
            || (down(Relation::Voids), up(Relation::Voids), down(Relation::Projects)),
            || (down(Relation::Fills), up(Relation::Fills), Adjacency::new(count, tree)),
        );
        let (voided_wholes, top_down) = (vec![None; count], Vec::with_capacity(count));
        let mut relations = Relations {
            records,
            handles,
            openings,
            hosts,
            fillers,
            filled,
            projections,
            children,
            parents,
            voided_wholes,
            top_down,
            faults,
        };
        relations.descend();
        relations
    }

    /// Walks the tree from its roots, to fill `top_down` and `voided_wholes`.
    fn descend(&mut self) {
        self.top_down = self.products().filter(|&product| self.parent(product).is_none()).collect();
        for next in 0..self.records.len() {
            let product = self.top_down[next];
            self.top_down.extend_from_slice(self.children.of(product));
            self.voided_wholes[product.index()] = self.whole(product).and_then(|whole| {
                let plain = self.openings(whole).is_empty() && self.filled(whole).is_empty();
                if plain { self.voided_wholes[whole.index()] } else { Some(whole) }
            });
        }
    }

    /// Every product, in order of STEP id.
    pub fn products(&self) -> impl ExactSizeIterator<Item = Handle> + use<> {
        (0..self.records.len() as u32).map(Handle)
    }

    /// Every product, each after its parent.
    pub fn top_down(&self) -> &[Handle] {
        &self.top_down
    }

    /// The product with this STEP id.
    pub fn product(&self, id: u64) -> Option<Handle> {
        self.handles.get(&id).copied()
    }

    pub fn id(&self, product: Handle) -> u64 {
        self.records[product.index()].id
    }

    pub fn entity<'d>(&self, document: &'d Document, product: Handle) -> Entity<'d> {
        entity(document, self.records[product.index()])
    }

    /// The openings that void `host` itself.
    pub fn openings(&self, host: Handle) -> &[Handle] {
        self.openings.of(host)
    }

    /// The nearest whole above `part` that has openings or fills one. No other whole affects how it is cut.
    pub fn voided_or_filling_whole(&self, part: Handle) -> Option<Handle> {
        self.voided_wholes[part.index()]
    }

    /// The elements that `opening` voids directly.
    pub fn hosts(&self, opening: Handle) -> &[Handle] {
        self.hosts.of(opening)
    }

    /// The elements that fill `opening`.
    pub fn fillers(&self, opening: Handle) -> &[Handle] {
        self.fillers.of(opening)
    }

    /// The openings that `filler` fills.
    pub fn filled(&self, filler: Handle) -> &[Handle] {
        self.filled.of(filler)
    }

    /// The features that add to `host`.
    pub fn projections(&self, host: Handle) -> &[Handle] {
        self.projections.of(host)
    }

    /// Whether `product` is a feature that adds to a host.
    pub fn is_projection(&self, product: Handle) -> bool {
        matches!(self.parents[product.index()], Some((_, Relation::Projects)))
    }

    /// What is above `product` in the spatial tree: its whole, its host, or the structure that contains it.
    pub fn parent(&self, product: Handle) -> Option<Handle> {
        self.parents[product.index()].map(|(parent, _)| parent)
    }

    pub fn children(&self, product: Handle) -> &[Handle] {
        self.children.of(product)
    }

    /// The aggregate that `part` is a part of.
    pub fn whole(&self, part: Handle) -> Option<Handle> {
        self.parents[part.index()].and_then(|(parent, kind)| (kind == Relation::Aggregates).then_some(parent))
    }

    /// `whole` and its parts at every depth, breadth first. A part that is not `wanted` is left out with its own parts.
    pub fn with_parts(&self, whole: Handle, wanted: impl Fn(Handle) -> bool) -> Vec<Handle> {
        let (mut found, mut next) = (vec![whole], 0);
        while let Some(&product) = found.get(next) {
            found.extend(self.children(product).iter().filter(|&&child| self.whole(child).is_some() && wanted(child)));
            next += 1;
        }
        found
    }

    /// Some products with their children, openings and fillers at every depth, in order of STEP id.
    pub fn with_dependants(&self, mut pending: Vec<Handle>) -> Vec<Handle> {
        let mut found: BTreeSet<Handle> = pending.iter().copied().collect();
        while let Some(product) = pending.pop() {
            let dependants = [self.children(product), self.openings(product), self.fillers(product)];
            pending.extend(dependants.into_iter().flatten().filter(|&&next| found.insert(next)));
        }
        found.into_iter().collect()
    }
}

/// The types that have representation maps, if none of the `products` has a solid or a surface.
fn drawn_types<'d>(document: &'d Document, products: &[Record]) -> Vec<Entity<'d>> {
    let mut entries = products.iter().flat_map(|&product| listed(shape_attribute(entity(document, product))));
    if entries.any(|entry| entry.is_ok_and(has_faces)) {
        return Vec::new();
    }
    let mut types = document.select(&[Class::IfcTypeProduct]);
    types.retain(|&each| listed(shape_attribute(each)).next().is_some());
    types
}

fn record(entity: Entity) -> Record {
    Record { id: entity.id, class: entity.class as u16, offset: entity.offset }
}

fn entity(document: &Document, record: Record) -> Entity<'_> {
    Entity::new(document, record).expect("products are selected by their class")
}

/// Pairs of a relating and a related product, in file order.
#[derive(Default)]
struct Pairs {
    by_kind: [Vec<(Handle, Handle)>; SPECS.len()],
    faults: Vec<Fault>,
}

impl Pairs {
    fn read(&mut self, relationship: Entity, &Spec(kind, _, ends, required): &Spec, handles: &Handles) {
        // Tasks and groups are aggregated too, so unless a class is required, an end that is no product is no fault.
        let mut resolve = |field: Field, required: Option<Class>| {
            let entity = required.map_or_else(|| field.entity(), |class| field.entity_of(class));
            handles.get(&entity.map_err(|fault| self.faults.push(fault)).ok()?.id).copied()
        };
        let [relating, related] = relationship.fields(ends);
        let Some(above) = resolve(relating, required.and(Some(Class::IfcProduct))) else { return };
        let below = related.one_or_many().filter_map(|related| resolve(related, required));
        self.by_kind[kind as usize].extend(below.map(|below| (above, below)));
    }

    fn append(mut self, mut other: Pairs) -> Pairs {
        self.by_kind.iter_mut().zip(&mut other.by_kind).for_each(|(ours, theirs)| ours.append(theirs));
        self.faults.append(&mut other.faults);
        self
    }
}

/// Makes one product of each cycle a root, and reports it.
fn break_cycles(parents: &mut [Option<(Handle, Relation)>], mut report: impl FnMut(Handle)) {
    let mut first_walk = vec![None; parents.len()];
    for start in (0..parents.len() as u32).map(Handle) {
        let mut next = Some(start);
        while let Some(product) = next.filter(|product| first_walk[product.index()].is_none()) {
            first_walk[product.index()] = Some(start);
            next = parents[product.index()].map(|(parent, _)| parent);
        }
        if let Some(product) = next.filter(|product| first_walk[product.index()] == Some(start)) {
            parents[product.index()] = None;
            report(product);
        }
    }
}
