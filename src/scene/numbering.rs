//! Assigns indices to the meshes and materials that elements share.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Element, Material, Mesh};

/// Numbers meshes and materials in order of first use.
#[derive(Default)]
pub(crate) struct Numbering {
    pub meshes: Interner<Mesh>,
    pub materials: Interner<Material>,
}

/// Assigns consecutive indices to shared values, which are identified by address.
pub(crate) struct Interner<T> {
    pub items: Vec<Arc<T>>,
    numbers: FxHashMap<usize, u32>,
    /// How many numbers were given to values that are not kept in `items`.
    unretained: u32,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), numbers: FxHashMap::default(), unretained: 0 }
    }
}

impl<T> Interner<T> {
    fn number(&mut self, item: &Arc<T>) -> u32 {
        *self.numbers.entry(Arc::as_ptr(item).addr()).or_insert_with(|| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1 + self.unretained
        })
    }

    /// As `number`, but does not retain a value that has only one owner, since it cannot occur again.
    fn number_streamed(&mut self, item: &Arc<T>) -> u32 {
        if Arc::strong_count(item) > 1 {
            return self.number(item);
        }
        self.unretained += 1;
        self.items.len() as u32 + self.unretained - 1
    }
}

impl Numbering {
    pub fn number(&mut self, element: &mut Element) {
        for instance in &mut element.instances {
            instance.mesh_index = self.meshes.number(&instance.mesh);
            instance.material_index = self.materials.number(&instance.material);
        }
    }

    /// Numbers an element of a stream, whose own meshes are freed when the receiver drops it.
    pub fn number_passing(&mut self, element: &mut Element) {
        for instance in &mut element.instances {
            instance.mesh_index = self.meshes.number_streamed(&instance.mesh);
            instance.material_index = self.materials.number(&instance.material);
        }
    }
}
