//! Changes to a document's records, kept apart from its bytes until they are spliced in.
//!
//! References to each record are counted, so that a shared one can be copied before it is changed, and one that has
//! lost its last user can be deleted.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::text::{RecordText, list, references};
use crate::ifc::{Attr, Class, Document};
use crate::pool::prelude::*;
use crate::step::{Damage, Value};

/// Attributes by which a record annotates another. They do not count as a use, and it is deleted with its target.
const ANNOTATIONS: [(Class, Attr); 6] = [
    (Class::IfcStyledItem, Attr::Item),
    (Class::IfcPresentationLayerAssignment, Attr::AssignedItems),
    (Class::IfcShapeAspect, Attr::PartOfProductDefinitionShape),
    (Class::IfcIndexedColourMap, Attr::MappedTo),
    (Class::IfcIndexedTextureMap, Attr::MappedTo),
    (Class::IfcTextureMap, Attr::MappedTo),
];

/// A document with changes.
pub struct Edit<'d> {
    pub document: &'d Document,
    /// Records that are new or changed, and `None` for those deleted.
    changes: BTreeMap<u64, Option<RecordText>>,
    /// The target of every use in the document, sorted.
    uses: Vec<u64>,
    /// How the changes have altered the number of uses of each record.
    gained: FxHashMap<u64, isize>,
    /// The records that annotate each record.
    annotations: FxHashMap<u64, Vec<u64>>,
    /// The items to add to each layer. Layers are long lists, so each is rewritten once, at the end.
    layer_gains: BTreeMap<u64, Vec<u64>>,
    /// Records that have lost a use.
    released: Vec<u64>,
    next_id: u64,
}

impl<'d> Edit<'d> {
    pub fn new(document: &'d Document) -> Edit<'d> {
        let (index, bytes) = (document.index(), document.bytes());
        let records = index.select(|_| true);
        let mut uses: Vec<u64> =
            records.par_iter().flat_map_iter(|record| references(&bytes[record.offset..])).collect();
        // Deleting a record whose id is repeated would make readers use the other record with that id.
        uses.extend(index.damage.iter().filter_map(|damage| match damage {
            Damage::RepeatedId { id } => Some(id),
            _ => None,
        }));
        // Other files may use a record by its anchor, and the id of a link is taken.
        uses.extend(index.links.anchored.iter().chain(&index.links.external));
        uses.par_sort_unstable();
        let mut edit = Edit {
            document,
            // New ids start above every dangling reference, so that none resolves to a new record.
            next_id: index.highest_id.max(uses.last().copied().unwrap_or(0)) + 1,
            uses,
            changes: BTreeMap::new(),
            gained: FxHashMap::default(),
            annotations: FxHashMap::default(),
            layer_gains: BTreeMap::new(),
            released: Vec::new(),
        };
        for annotation in document.select(&ANNOTATIONS.map(|(class, _)| class)) {
            let targets = edit.annotating(annotation.class).map(|attr| annotation.get(attr).value.source());
            for target in references(targets.unwrap_or_default()) {
                *edit.gained.entry(target).or_default() -= 1;
                edit.annotations.entry(target).or_default().push(annotation.id);
            }
        }
        edit
    }

    fn annotating(&self, class: Class) -> Option<Attr> {
        ANNOTATIONS.iter().find(|(kind, _)| self.document.schema.is_a(class, *kind)).map(|&(_, attr)| attr)
    }

    /// The id that the next new record will get.
    pub fn next_id(&self) -> u64 {
        self.next_id
    }

    /// A record as it now stands; `None` if it is deleted, missing or of no known class.
    pub fn record(&self, id: u64) -> Option<Cow<'_, RecordText>> {
        match self.changes.get(&id) {
            Some(change) => change.as_ref().map(Cow::Borrowed),
            None => self.document.entity(id).map(|entity| Cow::Owned(RecordText::of(entity))),
        }
    }

    /// The records that an attribute now refers to.
    pub fn targets(&self, id: u64, attr: Attr) -> Vec<u64> {
        let read =
            |record: Cow<RecordText>| Some(references(record.get(self.document.schema, attr)?.source()).collect());
        self.record(id).and_then(read).unwrap_or_default()
    }

    /// Whether a record is now of this class or a subtype.
    pub fn is_a(&self, id: u64, class: Class) -> bool {
        let found = match self.changes.get(&id) {
            Some(change) => change.as_ref().map(|record| record.class),
            None => self.document.entity(id).map(|entity| entity.class),
        };
        found.is_some_and(|found| self.document.schema.is_a(found, class))
    }

    /// The records of a class that annotate `id`, if it is in the original document or is a [copy](Self::copy).
    pub fn annotations(&self, id: u64, class: Class) -> impl Iterator<Item = u64> {
        self.annotations.get(&id).into_iter().flatten().copied().filter(move |&annotation| self.is_a(annotation, class))
    }

    /// The layer that a representation or item is on.
    pub fn layer(&self, id: u64) -> Option<u64> {
        self.annotations(id, Class::IfcPresentationLayerAssignment).next()
    }

    pub fn put_on_layer(&mut self, id: u64, layer: Option<u64>) {
        if let Some(layer) = layer {
            self.layer_gains.entry(layer).or_default().push(id);
            self.annotations.entry(id).or_default().push(layer);
        }
    }

    fn use_count(&self, id: u64) -> isize {
        let original = self.uses.partition_point(|&used| used <= id) - self.uses.partition_point(|&used| used < id);
        original as isize + self.gained.get(&id).unwrap_or(&0)
    }

    /// Adds `step`, which is 1 or -1, to the use count of each record that `record` uses.
    fn count_uses(&mut self, record: &RecordText, step: isize) {
        let annotating = self.annotating(record.class).and_then(|attr| record.get(self.document.schema, attr));
        let annotated = references(annotating.map(Value::source).unwrap_or_default()).map(|id| (id, -step));
        for (id, step) in references(&record.parameters).map(|id| (id, step)).chain(annotated) {
            *self.gained.entry(id).or_default() += step;
        }
        if step < 0 {
            self.released.extend(references(&record.parameters));
        }
    }

    /// Adds a record, and gives its id.
    pub fn add(&mut self, record: RecordText) -> u64 {
        self.count_uses(&record, 1);
        self.changes.insert(self.next_id, Some(record));
        self.next_id += 1;
        self.next_id - 1
    }

    fn change(&mut self, id: u64, change: impl FnOnce(&RecordText) -> Option<RecordText>) {
        let Some(old) = self.record(id).map(Cow::into_owned) else { return };
        let new = change(&old);
        if new.as_ref() != Some(&old) {
            self.count_uses(&old, -1);
            new.iter().for_each(|new| self.count_uses(new, 1));
            self.changes.insert(id, new);
        }
    }

    /// Rewrites one attribute of a record.
    pub fn set(&mut self, id: u64, attr: Attr, value: impl AsRef<[u8]>) {
        let schema = self.document.schema;
        self.change(id, |old| Some(old.with(schema, attr, value.as_ref())));
    }

    pub fn set_class(&mut self, id: u64, class: Class) {
        self.change(id, |old| Some(RecordText { class, ..old.clone() }));
    }

    /// `id` if it has one user. Otherwise a [copy](Self::copy), which the caller must put in its place.
    pub fn unshared(&mut self, id: u64) -> u64 {
        if self.use_count(id) > 1 { self.copy(id) } else { id }
    }

    /// Adds a copy of a record, on the same layer and with copies of its styled items and shape aspects. A record
    /// that cannot be read is its own copy.
    pub fn copy(&mut self, id: u64) -> u64 {
        let Some(copy) = self.copy_onto_layer(id) else { return id };
        for (class, target) in
            [(Class::IfcStyledItem, Attr::Item), (Class::IfcShapeAspect, Attr::PartOfProductDefinitionShape)]
        {
            for annotation in self.annotations(id, class).collect::<Vec<_>>() {
                let Some(own) = self.copy_onto_layer(annotation) else { continue };
                self.set(own, target, format!("#{copy}"));
                self.copy_representations(own, Attr::ShapeRepresentations);
                self.annotations.entry(copy).or_default().push(own);
            }
        }
        copy
    }

    fn copy_onto_layer(&mut self, id: u64) -> Option<u64> {
        let copy = self.add(self.record(id)?.into_owned());
        self.put_on_layer(copy, self.layer(id));
        Some(copy)
    }

    /// Replaces each representation that `owner` lists by a copy with the same items, since the rule WR11 allows a
    /// representation one owner. Gives the copy of each.
    pub fn copy_representations(&mut self, owner: u64, attr: Attr) -> FxHashMap<u64, u64> {
        let (mut listed, mut copies) = (self.targets(owner, attr), FxHashMap::default());
        for id in &mut listed {
            *id = *copies.entry(*id).or_insert_with(|| self.copy_onto_layer(*id).unwrap_or(*id));
        }
        if !listed.is_empty() {
            self.set(owner, attr, list(&listed));
        }
        copies
    }

    /// Deletes what the changes have left unused, brings the layers up to date, and gives every change by id.
    pub fn finish(mut self) -> BTreeMap<u64, Option<RecordText>> {
        while let Some(id) = self.released.pop() {
            let is_kept = |class| KEPT.iter().any(|&kept| self.document.schema.is_a(class, kept));
            let is_geometry = |class| !is_kept(class) && self.annotating(class).is_none();
            if self.use_count(id) == 0 && self.record(id).is_some_and(|record| is_geometry(record.class)) {
                self.delete(id);
            }
        }
        for (layer, gains) in std::mem::take(&mut self.layer_gains) {
            let mut items = self.targets(layer, Attr::AssignedItems);
            items.extend(gains);
            items.retain(|item| !matches!(self.changes.get(item), Some(None)));
            if items.is_empty() {
                self.changes.insert(layer, None);
            } else {
                self.set(layer, Attr::AssignedItems, list(&items));
            }
        }
        self.changes
    }

    fn delete(&mut self, id: u64) {
        self.change(id, |_| None);
        for annotation in self.annotations.remove(&id).unwrap_or_default() {
            if self.is_a(annotation, Class::IfcPresentationLayerAssignment) {
                self.layer_gains.entry(annotation).or_default();
            } else if self.use_count(annotation) == 0 {
                self.change(annotation, |_| None);
            }
        }
    }
}

/// Classes whose records are kept even when nothing refers to them.
const KEPT: [Class; 3] = [Class::IfcRoot, Class::IfcRepresentationContext, Class::IfcPresentationStyle];
