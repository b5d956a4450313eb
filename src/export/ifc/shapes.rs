//! Carries out a plan: it rewrites the representations of hosts and openings.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::Edit;
use super::items::ItemRecords;
use super::maps::RelabelledMaps;
use super::plan::{Action, Plan, WriteMode};
use super::text::{RecordText, list};
use super::versions::Versions;
use crate::ifc::representation::{Representations, Role, is_drawing, role};
use crate::ifc::{Attr, Class, Entity};
use crate::shape::Piece;
use crate::sort::Sort;

/// The product definition shape of one product, which no other product shares.
struct OwnShape<'e, 'd> {
    edit: &'e mut Edit<'d>,
    product: u64,
    id: u64,
    /// What it lists in the place of each representation of the original document that has been copied.
    copies: FxHashMap<u64, u64>,
}

impl<'e, 'd> OwnShape<'e, 'd> {
    fn of(edit: &'e mut Edit<'d>, product: Entity) -> Option<Self> {
        let old = *edit.targets(product.id, Attr::Representation).first()?;
        let id = edit.unshared(old);
        let copies =
            if id == old { FxHashMap::default() } else { edit.copy_representations(id, Attr::Representations) };
        edit.set(product.id, Attr::Representation, format!("#{id}"));
        Some(OwnShape { edit, product: product.id, id, copies })
    }

    /// The id by which it lists a representation.
    fn listed(&self, representation: Entity) -> u64 {
        self.copies.get(&representation.id).copied().unwrap_or(representation.id)
    }

    fn update(&mut self, change: impl FnOnce(&mut Vec<u64>)) {
        let old = self.edit.targets(self.id, Attr::Representations);
        let mut new = old.clone();
        change(&mut new);
        if new.is_empty() {
            self.edit.set(self.product, Attr::Representation, "$");
        } else if new != old {
            self.edit.set(self.id, Attr::Representations, list(&new));
        }
    }

    fn remove<'r>(&mut self, representations: impl IntoIterator<Item = &'r Entity<'r>>) {
        let removed: FxHashSet<u64> = representations.into_iter().map(|&each| self.listed(each)).collect();
        self.update(|all| all.retain(|id| !removed.contains(id)));
    }

    /// Puts `kept` in the place of the first of itself and the `replaced`, and removes the rest. Gives its id, which is
    /// that of a copy if it was shared.
    fn keep(&mut self, kept: Entity, replaced: &[Entity]) -> u64 {
        let removed: FxHashSet<u64> = replaced.iter().chain([&kept]).map(|&each| self.listed(each)).collect();
        let own = self.edit.unshared(self.listed(kept));
        self.copies.insert(kept.id, own);
        self.update(|all| {
            let place = all.iter().position(|id| removed.contains(id)).unwrap_or(all.len());
            all.retain(|id| !removed.contains(id));
            all.insert(place, own);
        });
        own
    }

    /// Points each `IfcShapeAspect` that refers to old items at the items that were cut from them.
    fn update_aspects(&mut self, items: &ItemRecords) {
        let mut replacements: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
        items.items.iter().for_each(|&(new, old)| replacements.entry(old).or_default().push(new));
        let aspects: Vec<u64> = self.edit.annotations(self.id, Class::IfcShapeAspect).collect();
        for aspect in aspects {
            for representation in self.edit.targets(aspect, Attr::ShapeRepresentations) {
                let old = self.edit.targets(representation, Attr::Items);
                let new: Option<Vec<_>> = old.iter().map(|old| replacements.get(old).cloned()).collect();
                if let Some(new) = new.filter(|new| !new.is_empty()) {
                    self.edit.set(representation, Attr::RepresentationType, items.kind);
                    self.edit.set(representation, Attr::Items, list(&new.concat()));
                }
            }
        }
    }
}

/// Carries out a plan, and returns whether that changed anything.
pub fn store(edit: &mut Edit, maps: &mut RelabelledMaps, plan: &Plan, mode: WriteMode) -> bool {
    let old = &plan.representations;
    let Some(action) = &plan.action else { return false };
    if let (Action::Store { pieces, .. }, WriteMode::Add, Some(mesh)) = (action, mode, old.mesh)
        && is_up_to_date(edit, mesh, pieces)
    {
        return false;
    }
    let Some(mut shape) = OwnShape::of(edit, plan.host) else { return false };
    let superseded = &plan.versions.superseded;
    let meshes = superseded.iter().filter(|&&each| role(each) == Role::Mesh);
    match (action, mode) {
        (Action::DropMesh, _) => shape.remove(meshes),
        (Action::Promote { mesh }, _) => {
            let body = shape.keep(*mesh, superseded);
            maps.set_identifier(shape.edit, body, "Body");
        }
        (Action::Store { source, pieces }, WriteMode::Add) => {
            let items = add_items(shape.edit, *source, old, pieces);
            let context = source.get(Attr::ContextOfItems).value.source();
            let rest = format!(",'Mesh',{},{}", items.kind, list(&items.ids()));
            let mesh =
                shape.edit.add(RecordText::new(Class::IfcShapeRepresentation, [context, rest.as_bytes()].concat()));
            shape.edit.put_on_layer(mesh, shape.edit.layer(source.id));
            shape.update(|all| all.push(mesh));
            shape.remove(meshes);
        }
        (Action::Store { source, pieces }, WriteMode::Replace) => {
            let items = add_items(shape.edit, *source, old, pieces);
            if items.items.is_empty() {
                shape.remove(superseded);
            } else {
                let body = shape.keep(*source, superseded);
                shape.edit.set(body, Attr::RepresentationIdentifier, "'Body'");
                shape.edit.set(body, Attr::RepresentationType, items.kind);
                shape.edit.set(body, Attr::Items, list(&items.ids()));
                shape.update_aspects(&items);
            }
        }
    }
    if mode == WriteMode::Replace && !matches!(action, Action::DropMesh) {
        drop_standard_case(edit, plan.host);
    }
    true
}

/// Whether a stored Mesh is, record for record, what would be written for these pieces.
fn is_up_to_date(edit: &Edit, mesh: Entity, pieces: &[Piece]) -> bool {
    let stored = edit.targets(mesh.id, Attr::Items);
    let Some(fresh) = stored.first().map(|&first| ItemRecords::new(edit, pieces, first)) else { return false };
    let is_stored = |(id, record): (u64, &RecordText)| edit.record(id).as_deref() == Some(record);
    fresh.ids() == stored && (fresh.first_id..).zip(&fresh.records).all(is_stored)
}

/// Writes the items for some pieces, each on the layer of the item that it was cut from.
fn add_items(edit: &mut Edit, source: Entity, old: &Representations, pieces: &[Piece]) -> ItemRecords {
    let mut items = ItemRecords::new(edit, pieces, edit.next_id());
    items.records.drain(..).for_each(|record| _ = edit.add(record));
    let layers = item_layers(edit, source, &old.more_bodies);
    for &(new, old) in &items.items {
        edit.put_on_layer(new, layers.get(&old).copied());
    }
    items
}

/// The layer of each item of a representation and of those merged into it, at any depth of mapping. An item that
/// only inherits the representation's own layer is left out.
fn item_layers(edit: &Edit, representation: Entity, merged: &[Entity]) -> FxHashMap<u64, u64> {
    let (mut layers, mut seen, own) = (FxHashMap::default(), FxHashSet::default(), edit.layer(representation.id));
    let mut pending = vec![(representation, None)];
    pending.extend(merged.iter().map(|&other| (other, edit.layer(other.id).filter(|&layer| Some(layer) != own))));
    while let Some((representation, inherited)) = pending.pop() {
        let items = representation.get(Attr::Items).list().into_iter().flatten();
        for item in items.filter_map(|item| item.entity().ok()).filter(|item| seen.insert(item.id)) {
            let layer = edit.layer(item.id).or(inherited);
            layers.extend(layer.map(|layer| (item.id, layer)));
            let map = item.get(Attr::MappingSource).entity();
            if let Ok(mapped) = map.and_then(|map| map.get(Attr::MappedRepresentation).entity()) {
                pending.push((mapped, layer.or(edit.layer(mapped.id).filter(|_| own.is_none()))));
            }
        }
    }
    layers
}

/// Makes an opening's Body its `Reference`. If it would then have several, the first is kept, and gains the items of
/// those with the same `RepresentationType`. Its other Bodies are relabelled too, or they would cut next.
pub fn relabel(edit: &mut Edit, maps: &mut RelabelledMaps, opening: Entity, old: &Representations) {
    let Some(body) = old.body.or(old.fallback) else { return };
    let Some(mut shape) = OwnShape::of(edit, opening) else { return };
    let Versions { mut superseded, mut alternatives } = Versions::of(opening, old);
    superseded.retain(|&each| role(each) != Role::Mesh);
    let context = |representation: Entity| representation.get(Attr::ContextOfItems).value.reference();
    let reference = old.reference.filter(|&reference| !is_drawing(reference) || context(reference) == context(body));
    let all: Vec<Entity> = reference.iter().chain([&body]).chain(&old.more_bodies).copied().collect();
    let kind = |representation: Entity| representation.get(Attr::RepresentationType).text().map(String::from);
    let alike = all.iter().filter(|&&other| kind(other) == kind(all[0]));
    let mut items: Vec<u64> = alike.flat_map(|&other| shape.edit.targets(shape.listed(other), Attr::Items)).collect();
    if reference.is_none() {
        // These are parts of the shape that the first cannot hold.
        alternatives.extend(superseded.extract_if(.., |each| role(*each) == Role::Body && kind(*each) != kind(body)));
    }
    let own = shape.keep(all[0], &superseded);
    if all.len() > 1 {
        items.stable_sort();
        items.dedup();
        shape.edit.set(own, Attr::Items, list(&items));
    }
    maps.set_identifier(shape.edit, own, "Reference");
    for alternative in alternatives {
        let own = shape.keep(alternative, &[]);
        maps.set_identifier(shape.edit, own, "Reference");
    }
    drop_standard_case(edit, opening);
}

/// Makes a `…StandardCase` its supertype, since that class requires an extruded Body.
fn drop_standard_case(edit: &mut Edit, product: Entity) {
    if let [.., supertype, class] = *edit.document.schema.lineage(product.class)
        && class.name().ends_with("StandardCase")
    {
        edit.set_class(product.id, supertype);
    }
}
