//! Builds the shapes of representations. Each representation map is built once for each [`Scale`], and shared.

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::{DAffine3, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};

use super::item::ItemBuilder;
use super::scale::{self, Scale};
use super::tree::USE_COST;
use super::{Build, MapKey, Piece, Precision, Shape, Use, csg, mapping};
use crate::diagnostic::{Code, Loss, Outcome};
use crate::geometry::Budget;
use crate::geometry::budget::{Allowance, cost};
use crate::ifc::style::Styles;
use crate::ifc::{Attr, Class, Document, Entity, Field, representation};
use crate::sort::Sort;

/// The chords of a shape that is built only to find where it is.
const ROUGH: Precision = Precision { deflection: 0.5, ..Precision::DEFAULT };

/// Builds the representations of one document, on any number of threads.
pub struct Shapes {
    /// What the current call may spend. Once it has stopped, the cached shapes are arbitrary.
    pub allowance: Allowance,
    precision: Precision,
    items: ItemBuilder,
    /// By STEP id.
    maps: Table<u64, CachedMap>,
    /// By [`Scale::octave`].
    magnified: Table<i32, Magnified>,
}

type Table<K, V> = Mutex<FxHashMap<K, Arc<V>>>;

/// The cached results for a representation map. None depends on which thread or item asked first.
#[derive(Default)]
struct CachedMap {
    /// At a scale of one.
    shape: OnceLock<Arc<Shape>>,
    scaled: Table<Scale, OnceLock<Arc<Shape>>>,
    nesting: OnceLock<Outcome<usize>>,
    may_have_booleans: OnceLock<bool>,
}

/// The document in another unit of length, with a builder of its own because a builder caches points.
struct Magnified {
    document: Document,
    items: ItemBuilder,
}

impl Shapes {
    pub fn new(styles: Arc<Styles>, precision: Precision, allowance: Allowance) -> Shapes {
        Shapes {
            allowance,
            precision,
            items: ItemBuilder::new(styles),
            maps: Mutex::default(),
            magnified: Mutex::default(),
        }
    }

    pub fn styles(&self) -> &Styles {
        &self.items.styles
    }

    /// The shape of an `IfcRepresentation`, or that of an `IfcRepresentationMap` where a mapped item with no transform
    /// would put it. An item that cannot be built is left out, and gives a fault.
    pub fn build(&self, source: Entity) -> Shape {
        self.build_within(source, self.allowance.budget())
    }

    /// As [`build`](Self::build), counting against `budget` all but the shared maps.
    pub fn build_within(&self, source: Entity, budget: &Budget) -> Shape {
        let shape = if source.class == Class::IfcRepresentationMap {
            let placed = source.get(Attr::MappingOrigin).axes().and_then(|transform| {
                let (map, shape) = self.shared(source, false, Scale::ONE)?;
                Ok(Shape::of_use(Use { map, shape, transform, style: None }))
            });
            placed.unwrap_or_else(|fault| Shape { faults: vec![fault], ..Shape::default() })
        } else {
            self.assemble(&items(Ok(source)), false, Scale::ONE, budget).inheriting(self.styles().indirect(source.id))
        };
        Shape { budget: budget.clone(), ..shape }
    }

    /// The shape of just the mapped items of an `IfcRepresentation`.
    pub fn mapped_items(&self, representation: Entity) -> Shape {
        let mut items = items(Ok(representation));
        items.retain(|item| item.as_ref().is_ok_and(|item| item.class == Class::IfcMappedItem));
        self.assemble(&items, false, Scale::ONE, self.allowance.budget())
    }

    /// The centre of the first solid or surface in a representation or a map, whatever the precision. It follows
    /// mapped items and first operands, and builds only that one leaf, roughly. `None` if that cannot be built.
    pub fn locate(&self, mut source: Entity) -> Option<DVec3> {
        let mut transform = DAffine3::IDENTITY;
        if source.class == Class::IfcRepresentationMap {
            (transform, source) = (source.get(Attr::MappingOrigin).axes().ok()?, representation::mapped(source).ok()?);
        }
        let mut build = Build::new(ROUGH, Scale::ONE, self.allowance.budget().clone());
        for _ in 0..ROUGH.max_depth {
            let items = items(Ok(source));
            build.work(source, items.len()).ok()?;
            let item = items.into_iter().flatten().find(|&item| !representation::is_wireframe(item))?;
            if item.class != Class::IfcMappedItem {
                let leaf = csg::first_leaf(item, &mut build).ok()?;
                // A builder of its own, so that nothing rough is cached for the others.
                let piece = ItemBuilder::new(self.items.styles.clone()).piece(leaf, &mut build).ok()?;
                return Some(transform.transform_point3(piece.solid.bounds().centre()));
            }
            let (map, inner) = mapping::source(item).ok()?;
            (transform, source) = (transform * inner, representation::mapped(map).ok()?);
        }
        None
    }

    fn assemble(&self, items: &[Outcome<Entity>], within_map: bool, scale: Scale, budget: &Budget) -> Shape {
        let mut shape = Shape::default();
        if !budget.spend(cost::ITEM * items.len()) {
            return shape;
        }
        let mut reported = FxHashSet::default();
        for item in items {
            let mut build = Build::new(self.precision, scale, budget.clone());
            build.may_fork = !within_map;
            let (pieces, uses) = (shape.pieces.len(), shape.uses.len());
            let (triangles, use_count) = (shape.triangles, shape.use_count);
            let added = item.clone().and_then(|item| self.add(item, within_map, &mut shape, &mut build));
            if !build.finish(shape.pieces[pieces..].iter().map(Piece::triangles).sum()) {
                return Shape::default();
            }
            shape.used_fallback |= build.used_fallback;
            shape.faults.extend(build.notes.into_iter().chain(added.err()));
            for used in shape.uses[uses..].iter().filter(|used| !used.shape.faults.is_empty()) {
                if reported.insert(used.map) {
                    budget.spend(cost::ITEM * used.shape.faults.len());
                    shape.faults.extend_from_slice(&used.shape.faults);
                }
            }
            shape.uses.pop_if(|used| used.shape.is_empty());
            if let (true, Ok(item)) = (shape.triangles > self.precision.max_triangles, item) {
                let limit = self.precision.max_triangles;
                let what = format!("takes its shape past {limit} triangles; it and later items are left out");
                // Nested maps may have exceeded the limit too, one at each level. Only the outermost is reported.
                shape.faults.retain(|fault| !fault.message.ends_with(&what));
                shape.faults.push(item.fault(Code::LimitExceeded, what));
                shape.pieces.truncate(pieces);
                shape.uses.truncate(uses);
                (shape.triangles, shape.use_count) = (triangles, use_count);
                break;
            }
        }
        shape.faults.stable_sort_by(|a, b| (a.step_id, a.code, &a.message).cmp(&(b.step_id, b.code, &b.message)));
        shape.faults.dedup();
        shape
    }

    fn add(&self, item: Entity, within_map: bool, shape: &mut Shape, build: &mut Build) -> Outcome<()> {
        if item.class == Class::IfcMappedItem {
            let (map, transform) = mapping::source(item)?;
            let (map, shared) = self.shared(map, within_map, build.scale.within(transform.matrix3))?;
            shape.used_fallback |= shared.used_fallback;
            shape.has_emptied_item |= shared.has_emptied_item;
            shape.triangles = shape.triangles.saturating_add(shared.triangles).saturating_add(USE_COST);
            shape.use_count = shape.use_count.saturating_add(shared.use_count).saturating_add(1);
            let style = self.styles().of_item(item.id).or(self.styles().indirect(item.id));
            shape.uses.push(Use { map, shape: shared, transform, style });
            return Ok(());
        }
        match self.piece(item, build) {
            Ok(piece) if piece.solid.is_empty() => {
                shape.has_emptied_item = true;
                build.notes.push(item.fault(Code::HostConsumed, "leaves nothing"));
            }
            Ok(mut piece) => {
                piece.inherit(self.styles().indirect(item.id));
                shape.triangles += piece.triangles();
                shape.pieces.push(piece);
            }
            Err(fault) if representation::is_wireframe(item) => return Err(fault.with_loss(Loss::Wireframe)),
            Err(fault) => return Err(fault),
        }
        Ok(())
    }

    /// The piece of an item that is not mapped, in the item's own frame. Only that of a boolean may be empty.
    fn piece(&self, item: Entity, build: &mut Build) -> Outcome<Piece> {
        let scale = build.scale;
        let mut piece = |item: Entity, items: &ItemBuilder| match csg::handles(item) {
            true => csg::evaluate(item, items, build),
            false => items.piece(item, build),
        };
        if scale == Scale::ONE {
            return piece(item, &self.items);
        }
        let magnified = entry(&self.magnified, scale.octave(), || Magnified {
            document: item.document.magnified(scale.magnification()),
            items: ItemBuilder::new(self.items.styles.clone()),
        });
        let mut piece = piece(Entity { document: &magnified.document, ..item }, &magnified.items)?;
        scale::stretch(&mut piece.solid, DVec3::splat(scale.magnification().recip()));
        Ok(piece)
    }

    /// The shape of a map. Within another map its nesting is checked first, which bounds the recursion and breaks each
    /// cycle at the same items whichever of its maps is built first.
    fn shared(&self, map: Entity, within_map: bool, mut scale: Scale) -> Outcome<(MapKey, Arc<Shape>)> {
        let known = entry(&self.maps, map.id, CachedMap::default);
        if within_map {
            let uses = known.nesting.get_or_init(|| mapping::check_nesting(map, self.precision.max_depth)).clone()?;
            // It exceeds the limit at any scale, and the paths through it may have exponentially many scales.
            if uses > self.precision.max_triangles / USE_COST {
                scale = Scale::ONE;
            }
        }
        let items = || items(representation::mapped(map));
        // Only a boolean depends on more than the largest factor of a scale.
        if scale != scale.uniform() && !known.may_have_booleans.get_or_init(|| may_have_booleans(&items())) {
            scale = scale.uniform();
        }
        let scaled = (scale != Scale::ONE).then(|| entry(&known.scaled, scale, OnceLock::new));
        let (key, slot) = (MapKey { step_id: map.id, scale }, scaled.as_deref().unwrap_or(&known.shape));
        if let Some(shape) = slot.get() {
            return Ok((key, shape.clone()));
        }
        let items = items();
        let style = representation::mapped(map).ok().and_then(|mapped| self.styles().indirect(mapped.id));
        let budget = self.allowance.budget();
        let assemble = |budget: &Budget| Arc::new(self.assemble(&items, true, scale, budget).inheriting(style));
        // A boolean may fork on the thread pool, and a thread that blocked here could deadlock its tasks.
        // So threads that need such a map at the same moment each build it, and the first result is kept.
        let tentative = may_have_booleans(&items).then(|| budget.tentative());
        let built = tentative.map(|tentative| (assemble(&tentative), tentative));
        let keep = |(shape, tentative)| {
            budget.commit(&tentative);
            shape
        };
        Ok((key, slot.get_or_init(|| built.map_or_else(|| assemble(budget), keep)).clone()))
    }
}

/// The value for a key. `make` runs under the table's lock, so it must be quick.
fn entry<K: Hash + Eq, V>(table: &Table<K, V>, key: K, make: impl FnOnce() -> V) -> Arc<V> {
    table.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(|| Arc::new(make())).clone()
}

/// A revolution has one if its profile crosses its axis.
fn may_have_booleans(items: &[Outcome<Entity>]) -> bool {
    let may_have = |item: Entity| matches!(item.class, Class::IfcMappedItem | Class::IfcRevolvedAreaSolid);
    items.iter().flatten().any(|&item| may_have(item) || csg::handles(item))
}

/// The items of a representation, with the surfaces of a geometric set as items of their own.
fn items(representation: Outcome<Entity>) -> Vec<Outcome<Entity>> {
    let listed = match representation.and_then(|representation| representation.get(Attr::Items).list()) {
        Ok(listed) => listed,
        Err(fault) => return vec![Err(fault)],
    };
    let (mut items, mut opened) = (Vec::new(), FxHashSet::default());
    for item in listed.map(Field::entity) {
        match item {
            Ok(set) if set.class == Class::IfcGeometricSet => match set.get(Attr::Elements).list() {
                Ok(elements) if opened.insert(set.id) => items.extend(elements.map(Field::entity)),
                Ok(_) => {}
                Err(fault) => items.push(Err(fault)),
            },
            // Some files list an item's style beside it.
            Ok(style) if style.is_a(Class::IfcStyledItem) => {}
            item => items.push(item),
        }
    }
    items
}
