//! The products of a model, and how they void, fill, add to and hold one another.

use rayon::prelude::*;

use super::{Attr, Class, Document, Entity, Field};
use crate::diagnostic::{Code, Fault};
use crate::step::Record;

/// Fewer relationships than this are not worth handing to another thread.
const BATCH: usize = 256;

/// A product or the project, numbered in order of STEP id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(u32);

impl Handle {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A kind of relationship. Those that can give a product its parent come first, the strongest claim leading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Aggregates,
    Nests,
    Adheres,
    Voids,
    Projects,
    Contains,
    Fills,
}

/// How a kind of relationship is written: its class, its two ends, and the class that the related end must have.
struct Form(Kind, Class, [Attr; 2], Option<Class>);

#[rustfmt::skip]
const FORMS: [Form; 7] = [
    Form(Kind::Aggregates, Class::IfcRelAggregates, [Attr::RelatingObject, Attr::RelatedObjects], None),
    Form(Kind::Nests, Class::IfcRelNests, [Attr::RelatingObject, Attr::RelatedObjects], None),
    Form(Kind::Adheres, Class::IfcRelAdheresToElement, [Attr::RelatingElement, Attr::RelatedSurfaceFeatures], None),
    Form(Kind::Voids, Class::IfcRelVoidsElement, [Attr::RelatingBuildingElement, Attr::RelatedOpeningElement], Some(Class::IfcFeatureElementSubtraction)),
    Form(Kind::Projects, Class::IfcRelProjectsElement, [Attr::RelatingElement, Attr::RelatedFeatureElement], Some(Class::IfcFeatureElementAddition)),
    Form(Kind::Contains, Class::IfcRelContainedInSpatialStructure, [Attr::RelatingStructure, Attr::RelatedElements], None),
    Form(Kind::Fills, Class::IfcRelFillsElement, [Attr::RelatingOpeningElement, Attr::RelatedBuildingElement], Some(Class::IfcProduct)),
];

/// For each product, a sorted set of others.
struct Adjacency {
    starts: Vec<u32>,
    targets: Vec<Handle>,
}

impl Adjacency {
    fn new(count: usize, pairs: impl Iterator<Item = (Handle, Handle)>) -> Adjacency {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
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

/// The products of a document and the relationships that bear on their geometry.
pub struct Relations {
    records: Vec<Record>,
    openings: Adjacency,
    hosts: Adjacency,
    fillers: Adjacency,
    filled: Adjacency,
    projections: Adjacency,
    children: Adjacency,
    /// The spatial tree, which has no cycles.
    parents: Vec<Option<(Handle, Kind)>>,
    /// For each part, the nearest whole above it that has openings or fills one.
    voided_wholes: Vec<Option<Handle>>,
    top_down: Vec<Handle>,
    pub faults: Vec<Fault>,
}

impl Relations {
    pub fn new(document: &Document) -> Relations {
        let classes: Vec<_> = FORMS.iter().map(|form| form.1).chain([Class::IfcProduct, Class::IfcProject]).collect();
        let (mut records, mut relationships) = (Vec::new(), Vec::new());
        for entity in document.select(&classes) {
            match FORMS.iter().find(|form| form.1 == entity.class) {
                Some(form) => relationships.push((entity, form)),
                None => records.push(Record { id: entity.id, class: entity.class as u16, offset: entity.offset }),
            }
        }
        records.sort_by_key(|record| record.id);
        records.dedup_by_key(|record| record.id);

        let Pairs { by_kind, mut faults } = relationships
            .par_chunks(BATCH)
            .map(|batch| {
                let mut pairs = Pairs::default();
                batch.iter().for_each(|&(relationship, form)| pairs.read(relationship, form, &records));
                pairs
            })
            .reduce(Pairs::default, Pairs::append);

        let count = records.len();
        let mut parents = vec![None; count];
        for Form(kind, ..) in FORMS {
            for &(above, below) in &by_kind[kind as usize] {
                parents[below.index()].get_or_insert((above, kind));
            }
        }
        break_cycles(&mut parents, |product| {
            let entity = entity(document, records[product.index()]);
            faults.push(entity.fault(Code::Cycle, "is a part of itself, and was put at the top of the spatial tree"));
        });

        let down = |kind: Kind| Adjacency::new(count, by_kind[kind as usize].iter().copied());
        let up = |kind: Kind| Adjacency::new(count, by_kind[kind as usize].iter().map(|&(a, b)| (b, a)));
        let tree = parents.iter().zip(0..).filter_map(|(parent, child)| Some((parent.as_ref()?.0, Handle(child))));
        let ((openings, hosts, projections), (fillers, filled, children)) = rayon::join(
            || (down(Kind::Voids), up(Kind::Voids), down(Kind::Projects)),
            || (down(Kind::Fills), up(Kind::Fills), Adjacency::new(count, tree)),
        );
        let (voided_wholes, top_down) = (vec![None; count], Vec::with_capacity(count));
        let mut relations = Relations {
            records,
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

    /// Walks the tree from its roots, and notes what each part inherits.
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
        find(&self.records, id)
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

    /// The wholes whose openings void `part`, nearest first, and whether those are all: no more than `most` are looked
    /// at. A whole's openings spare a part that fills one of them, and the parts of that part.
    pub fn voiding_wholes(&self, part: Handle, most: usize) -> (Vec<Handle>, bool) {
        let (mut wholes, mut filled, mut below) = (Vec::new(), Vec::new(), part);
        for _ in 0..most {
            let Some(whole) = self.voided_wholes[below.index()] else { break };
            filled.extend_from_slice(self.filled(below));
            let openings = self.openings(whole);
            if !openings.is_empty() && !filled.iter().any(|opening| openings.binary_search(opening).is_ok()) {
                wholes.push(whole);
            }
            below = whole;
        }
        (wholes, self.voided_wholes[below.index()].is_none())
    }

    /// The openings that void `host`: its own, then those of its [wholes](Self::voiding_wholes).
    pub fn all_openings(&self, host: Handle) -> Vec<Handle> {
        let (own, (wholes, _)) = (self.openings(host), self.voiding_wholes(host, usize::MAX));
        let inherited = wholes.into_iter().flat_map(|whole| self.openings(whole));
        own.iter().chain(inherited.filter(|opening| own.binary_search(opening).is_err())).copied().collect()
    }

    /// Whether a new opening in `whole` would void `part`, by the rule of [`voiding_wholes`](Self::voiding_wholes).
    pub fn inherits(&self, part: Handle, whole: Handle) -> bool {
        let fills_whole = |below: &Handle| self.filled(*below).iter().any(|&hole| self.hosts(hole).contains(&whole));
        let upward = std::iter::successors(Some(part), |&below| self.whole(below));
        upward.take_while(|below| !fills_whole(below)).any(|above| above == whole)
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
        matches!(self.parents[product.index()], Some((_, Kind::Projects)))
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
        self.parents[part.index()].and_then(|(parent, kind)| (kind == Kind::Aggregates).then_some(parent))
    }

    /// The direct parts of an aggregate.
    pub fn parts(&self, whole: Handle) -> impl Iterator<Item = Handle> {
        self.children(whole).iter().copied().filter(|&child| self.whole(child).is_some())
    }

    /// What goes along with `product`: its children, its openings and its fillers.
    pub fn dependants(&self, product: Handle) -> impl Iterator<Item = Handle> {
        [self.children(product), self.openings(product), self.fillers(product)].into_iter().flatten().copied()
    }
}

fn find(records: &[Record], id: u64) -> Option<Handle> {
    records.binary_search_by_key(&id, |record| record.id).ok().map(|index| Handle(index as u32))
}

fn entity(document: &Document, record: Record) -> Entity<'_> {
    Entity::new(document, record).expect("products are selected by their class")
}

/// Pairs of a relating and a related product, in file order.
#[derive(Default)]
struct Pairs {
    by_kind: [Vec<(Handle, Handle)>; FORMS.len()],
    faults: Vec<Fault>,
}

impl Pairs {
    fn read(&mut self, relationship: Entity, &Form(kind, _, ends, needed): &Form, records: &[Record]) {
        // Tasks and groups are aggregated too, so where no class is needed only a broken reference is a fault.
        let mut resolve = |field: Field, needed: Option<Class>| {
            let entity = needed.map_or_else(|| field.entity(), |class| field.entity_of(class));
            find(records, entity.map_err(|fault| self.faults.push(fault)).ok()?.id)
        };
        let [relating, related] = relationship.fields(ends);
        let Some(above) = resolve(relating, needed.and(Some(Class::IfcProduct))) else { return };
        let mut add = |value| {
            self.by_kind[kind as usize].extend(resolve(Field { value, ..related }, needed).map(|below| (above, below)));
        };
        match related.value.items() {
            Some(items) => items.for_each(add),
            None => add(related.value),
        }
    }

    fn append(mut self, mut other: Pairs) -> Pairs {
        self.by_kind.iter_mut().zip(&mut other.by_kind).for_each(|(ours, theirs)| ours.append(theirs));
        self.faults.append(&mut other.faults);
        self
    }
}

/// Makes one product of each cycle a root, and reports it.
fn break_cycles(parents: &mut [Option<(Handle, Kind)>], mut report: impl FnMut(Handle)) {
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
