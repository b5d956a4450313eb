//! A scene whose elements can be replaced one at a time.

use std::sync::{Arc, OnceLock};

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::{Element, Lookups, Mesh, Scene};

/// A scene with reference-counted meshes, so that an element can change without renumbering the meshes of others.
pub(crate) struct LiveScene {
    scene: Scene,
    /// The index of each mesh in the scene, by the mesh's address.
    mesh_indices: FxHashMap<usize, u32>,
    /// How many instances use each mesh.
    use_counts: Vec<u32>,
    /// The free list: indices whose use count fell to zero. An entry may be stale, so check the count again.
    free: Vec<u32>,
}

impl LiveScene {
    pub fn new(scene: Scene) -> LiveScene {
        let mut use_counts = vec![0; scene.meshes.len()];
        scene.elements.iter().flat_map(Element::instances).for_each(|instance| use_counts[instance.mesh_index()] += 1);
        let mesh_indices = scene.meshes.iter().map(|mesh| Arc::as_ptr(mesh).addr()).zip(0..).collect();
        LiveScene { scene, mesh_indices, use_counts, free: Vec::new() }
    }

    pub fn get(&self) -> &Scene {
        &self.scene
    }

    pub fn into_inner(self) -> Scene {
        self.scene
    }

    /// Adds an element, in place of any that has its STEP id.
    pub fn put(&mut self, mut element: Element) {
        let position = self.scene.elements.binary_search_by_key(&element.step_id(), Element::step_id);
        position.into_iter().for_each(|position| self.release(position));
        for instance in &mut element.instances {
            instance.mesh_index = self.acquire(&instance.mesh);
            let materials = &mut self.scene.materials;
            let known = materials.iter().position(|material| Arc::ptr_eq(material, &instance.material));
            instance.material_index = known.unwrap_or(materials.len()) as u32;
            materials.extend(known.is_none().then(|| instance.material.clone()));
        }
        match position {
            Ok(position) => self.scene.elements[position] = element,
            Err(position) => self.scene.elements.insert(position, element),
        }
        self.scene.lookups = Lookups::default();
    }

    /// Removes an element, and returns whether there was one with this STEP id.
    pub fn remove(&mut self, step_id: u64) -> bool {
        let Some(position) = self.scene.index_of(step_id) else { return false };
        self.release(position);
        self.scene.elements.remove(position);
        self.scene.lookups = Lookups::default();
        true
    }

    /// Gives an element a new placement, and says whether there is such an element.
    pub fn place(&mut self, step_id: u64, placement: DAffine3) -> bool {
        let Some(position) = self.scene.index_of(step_id) else { return false };
        let element = &mut self.scene.elements[position];
        let old = std::mem::replace(&mut element.placement, placement);
        let rotation = placement.matrix3 * old.matrix3.inverse();
        for instance in &mut element.instances {
            let offset = rotation * (instance.placement.translation - old.translation);
            instance.placement =
                DAffine3::from_mat3_translation(rotation * instance.placement.matrix3, placement.translation + offset);
        }
        self.scene.lookups.targets = OnceLock::new();
        true
    }

    fn release(&mut self, position: usize) {
        for instance in &self.scene.elements[position].instances {
            self.use_counts[instance.mesh_index()] -= 1;
            self.free.extend((self.use_counts[instance.mesh_index()] == 0).then_some(instance.mesh_index));
        }
    }

    fn acquire(&mut self, mesh: &Arc<Mesh>) -> u32 {
        let address = Arc::as_ptr(mesh).addr();
        let index = self.mesh_indices.get(&address).copied().unwrap_or_else(|| self.insert_mesh(mesh));
        self.mesh_indices.insert(address, index);
        self.use_counts[index as usize] += 1;
        index
    }

    fn insert_mesh(&mut self, mesh: &Arc<Mesh>) -> u32 {
        let Scene { meshes, ray_trees, .. } = &mut self.scene;
        let Some(index) = std::iter::from_fn(|| self.free.pop()).find(|&index| self.use_counts[index as usize] == 0)
        else {
            meshes.push(mesh.clone());
            ray_trees.push(OnceLock::new());
            self.use_counts.push(0);
            return meshes.len() as u32 - 1;
        };
        let old = std::mem::replace(&mut meshes[index as usize], mesh.clone());
        self.mesh_indices.remove(&Arc::as_ptr(&old).addr());
        ray_trees[index as usize] = OnceLock::new();
        index
    }
}
