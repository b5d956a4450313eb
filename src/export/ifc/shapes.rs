//! Carries out a plan: it rewrites the representations of hosts and openings.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::Edit;
use super::items::ItemRecords;
use super::plan::{Action, Plan, WriteMode};
use super::text::{RecordText, list};
use crate::ifc::representation::Representations;
use crate::ifc::{Attr, Class, Entity};
use crate::shape::Piece;

/// The product definition shape of one product, which no other product shares.
struct OwnShape<'e, 'd> {
    edit: &'e mut Edit<'d>,
    product: u64,
    id: u64,
}

impl<'e, 'd> OwnShape<'e, 'd> {
    fn of(edit: &'e mut Edit<'d>, product: Entity) -> Option<Self> {
        let id = edit.unshared(*edit.targets(product.id, Attr::Representation).first()?);
        edit.set(product.id, Attr::Representation, format!("#{id}"));
        Some(OwnShape { edit, product: product.id, id })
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

    /// Gives a representation its identifier, after copying it if it is shared, and removes any other that has it.
    fn set_identifier(&mut self, representation: Entity, identifier: &str) -> u64 {
        self.remove(identifier, Some(representation));
        let own = self.edit.unshared(representation.id);
        self.update(|all| {
            let mut is_first = true;
            all.retain(|&id| id != representation.id || std::mem::take(&mut is_first));
            all.iter_mut().filter(|id| **id == representation.id).for_each(|id| *id = own);
        });
        self.edit.set(own, Attr::RepresentationIdentifier, format!("'{identifier}'"));
        own
    }

    /// Removes the representations that have this identifier, except `spared`.
    fn remove(&mut self, identifier: &str, spared: Option<Entity>) {
        let edit = &*self.edit;
        let has_it = |&id: &u64| {
            let Some(record) = edit.record(id) else { return false };
            let label = record.get(edit.document.schema, Attr::RepresentationIdentifier).and_then(|v| v.raw_text());
            label.is_some_and(|label| label.trim_ascii().eq_ignore_ascii_case(identifier.as_bytes()))
        };
        let removed: Vec<u64> = edit.targets(self.id, Attr::Representations).into_iter().filter(has_it).collect();
        self.update(|all| all.retain(|id| !removed.contains(id) || spared.is_some_and(|spared| spared.id == *id)));
    }

    /// Makes `kept` the Body, and removes what stood for the uncut shape.
    fn make_body(&mut self, kept: Option<Entity>, old: &Representations) -> Option<u64> {
        let body = kept.map(|kept| self.set_identifier(kept, "Body"));
        let uncut = old.body.map(|old| old.id).filter(|&old| Some(old) != body);
        self.update(|all| all.retain(|&id| Some(id) != uncut));
        ["Mesh", "Body-Fallback"].into_iter().for_each(|identifier| self.remove(identifier, None));
        if kept.is_none() {
            self.remove("Body", None);
        }
        body
    }

    /// Points each `IfcShapeAspect` that refers to old items at the items that were cut from them.
    fn update_aspects(&mut self, items: &ItemRecords) {
        let mut replacements: FxHashMap<u64, Vec<u64>> = FxHashMap::default();
        items.items.iter().for_each(|&(new, old)| replacements.entry(old).or_default().push(new));
        let aspects: Vec<Entity> = self.edit.annotations(self.id, Class::IfcShapeAspect).collect();
        for aspect in aspects {
            for representation in self.edit.targets(aspect.id, Attr::ShapeRepresentations) {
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
pub fn store(edit: &mut Edit, plan: &Plan, mode: WriteMode) -> bool {
    let old = &plan.representations;
    let Some(action) = &plan.action else { return false };
    if let (Action::Store { pieces, .. }, WriteMode::Add, Some(mesh)) = (action, mode, old.mesh)
        && is_up_to_date(edit, mesh, pieces)
    {
        return false;
    }
    let Some(mut shape) = OwnShape::of(edit, plan.host) else { return false };
    match (action, mode) {
        (Action::DropMesh, _) => shape.remove("Mesh", None),
        (Action::Promote, _) => _ = shape.make_body(old.mesh, old),
        (Action::Store { source, pieces }, WriteMode::Add) => {
            let items = add_items(shape.edit, *source, old, pieces);
            let context = source.get(Attr::ContextOfItems).value.source();
            let rest = format!(",'Mesh',{},{}", items.kind, list(&items.ids()));
            let mesh =
                shape.edit.add(RecordText::new(Class::IfcShapeRepresentation, [context, rest.as_bytes()].concat()));
            shape.edit.put_on_layer(mesh, shape.edit.layer(source.id));
            shape.remove("Mesh", None);
            shape.update(|all| all.push(mesh));
        }
        (Action::Store { source, pieces }, WriteMode::Replace) => {
            let items = add_items(shape.edit, *source, old, pieces);
            if let Some(body) = shape.make_body((!items.items.is_empty()).then_some(*source), old) {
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
/// those with the same `RepresentationType`.
pub fn relabel(edit: &mut Edit, opening: Entity, old: &Representations) {
    let all: Vec<Entity> =
        [old.reference, old.body.or(old.fallback)].iter().flatten().chain(&old.more_bodies).copied().collect();
    let (Some(&first), Some(mut shape)) = (all.first(), OwnShape::of(edit, opening)) else { return };
    let reference = shape.set_identifier(first, "Reference");
    if all.len() > 1 {
        let kind = |representation: Entity| representation.get(Attr::RepresentationType).text().map(String::from);
        let alike = all.iter().filter(|&&other| kind(other) == kind(first));
        let mut items: Vec<u64> = alike.flat_map(|other| shape.edit.targets(other.id, Attr::Items)).collect();
        items.sort_unstable();
        items.dedup();
        shape.edit.set(reference, Attr::Items, list(&items));
    }
    ["Body", "Body-Fallback"].into_iter().for_each(|identifier| shape.remove(identifier, None));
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
