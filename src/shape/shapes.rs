//! Builds the shapes of representations. Each representation map is built once, and shared.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::ItemBuilder;
use super::{Build, Precision, Shape, Use, csg, mapping};
use crate::diagnostic::{Code, Outcome};
use crate::ifc::style::Styles;
use crate::ifc::{Attr, Class, Entity, Field};

/// What a mapped item counts against the triangle limit besides its shape, so that the limit also bounds instances.
const USE_COST: usize = 100;

/// Builds the representations of one document, on any number of threads.
pub struct Shapes {
    precision: Precision,
    items: ItemBuilder,
    maps: Mutex<FxHashMap<u64, Arc<CachedMap>>>,
}

/// The cached results for a representation map. Neither depends on which thread or item asked first.
#[derive(Default)]
struct CachedMap {
    shape: OnceLock<Arc<Shape>>,
    nesting: OnceLock<Outcome<()>>,
}

impl Shapes {
    pub fn new(styles: Arc<Styles>, precision: Precision) -> Shapes {
        Shapes { precision, items: ItemBuilder::new(styles), maps: Mutex::default() }
    }

    pub fn styles(&self) -> &Styles {
        &self.items.styles
    }

    /// The shape of an `IfcRepresentation`. An item that cannot be built is left out, and gives a fault.
    pub fn build(&self, representation: Entity) -> Shape {
        self.assemble(&items(Ok(representation)), false)
    }

    fn assemble(&self, items: &[Outcome<Entity>], within_map: bool) -> Shape {
        let mut shape = Shape::default();
        let mut reported = FxHashSet::default();
        for item in items {
            let mut build = Build::new(self.precision);
            let (pieces, uses, triangles) = (shape.pieces.len(), shape.uses.len(), shape.triangles);
            let added = item.clone().and_then(|item| self.add(item, within_map, &mut shape, &mut build));
            shape.faults.extend(build.notes.into_iter().chain(added.err()));
            for used in shape.uses[uses..].iter().filter(|used| !used.shape.faults.is_empty()) {
                if reported.insert(used.map) {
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
                shape.triangles = triangles;
                break;
            }
        }
        shape.faults.sort_by(|a, b| (a.step_id, a.code, &a.message).cmp(&(b.step_id, b.code, &b.message)));
        shape.faults.dedup();
        shape
    }

    fn add(&self, item: Entity, within_map: bool, shape: &mut Shape, build: &mut Build) -> Outcome<()> {
        if item.class == Class::IfcMappedItem {
            let (map, transform) = mapping::source(item)?;
            let shared = self.shared(map, within_map)?;
            shape.kernel = shape.kernel.max(shared.kernel);
            shape.triangles = shape.triangles.saturating_add(shared.triangles).saturating_add(USE_COST);
            shape.uses.push(Use { map: map.id, shape: shared, transform, style: self.styles().of_item(item.id) });
            return Ok(());
        }
        let piece = if csg::handles(item) {
            let (piece, kernel) = csg::evaluate(item, &self.items, build)?;
            shape.kernel = shape.kernel.max(kernel);
            piece
        } else {
            self.items.piece(item, build)?
        };
        shape.triangles += piece.triangles();
        shape.pieces.push(piece);
        Ok(())
    }

    /// The shape of a map. Within another map its nesting is checked first, which bounds the recursion and breaks each
    /// cycle at the same items whichever of its maps is built first.
    fn shared(&self, map: Entity, within_map: bool) -> Outcome<Arc<Shape>> {
        let known = self.maps.lock().unwrap_or_else(PoisonError::into_inner).entry(map.id).or_default().clone();
        if within_map {
            known.nesting.get_or_init(|| mapping::check_nesting(map, self.precision.max_depth)).clone()?;
        }
        if let Some(shape) = known.shape.get() {
            return Ok(shape.clone());
        }
        let items = items(mapping::representation(map));
        let assemble = || Arc::new(self.assemble(&items, true));
        // A boolean may fork on the thread pool, and a thread that blocked here could deadlock its tasks.
        // So threads that need such a map at the same moment each build it, and the first result is kept.
        let may_fork = items.iter().flatten().any(|&item| item.class == Class::IfcMappedItem || csg::handles(item));
        let built = may_fork.then(assemble);
        Ok(known.shape.get_or_init(|| built.unwrap_or_else(assemble)).clone())
    }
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
            Ok(style) if style.class == Class::IfcStyledItem => {}
            item => items.push(item),
        }
    }
    items
}
