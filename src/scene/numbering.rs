//! Numbers for the meshes and materials that elements share.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Element, Material, Mesh};

/// Numbers meshes and materials in order of first use.
#[derive(Default)]
pub(crate) struct Numbering {
    pub meshes: Register<Mesh>,
    pub materials: Register<Material>,
}

/// Shared values, told apart by their address.
pub(crate) struct Register<T> {
    pub items: Vec<Arc<T>>,
    numbers: FxHashMap<usize, u32>,
    /// How many numbers were given to values that are not kept in `items`.
    forgotten: u32,
}

impl<T> Default for Register<T> {
    fn default() -> Self {
        Register { items: Vec::new(), numbers: FxHashMap::default(), forgotten: 0 }
    }
}

impl<T> Register<T> {
    fn number(&mut self, item: &Arc<T>) -> u32 {
        *self.numbers.entry(Arc::as_ptr(item).addr()).or_insert_with(|| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1 + self.forgotten
        })
    }

    /// Keeps no hold on a value that has one user, since it cannot come again.
    fn number_passing(&mut self, item: &Arc<T>) -> u32 {
        if Arc::strong_count(item) > 1 {
            return self.number(item);
        }
        self.forgotten += 1;
        self.items.len() as u32 + self.forgotten - 1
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
            instance.mesh_index = self.meshes.number_passing(&instance.mesh);
            instance.material_index = self.materials.number(&instance.material);
        }
    }
}
