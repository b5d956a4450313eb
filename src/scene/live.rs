//! A scene whose elements can be replaced one at a time.

use std::sync::{Arc, OnceLock};

use glam::DAffine3;
use rustc_hash::FxHashMap;

use super::{Element, Lookups, Mesh, Scene};

/// A scene, and what is needed to change an element of it without renumbering the meshes of the others.
pub(crate) struct LiveScene {
    scene: Scene,
    /// By the address of the mesh.
    numbers: FxHashMap<usize, u32>,
    /// How many instances use each mesh.
    uses: Vec<u32>,
    /// Numbers that have fallen out of use, though one may have come back into it since.
    free: Vec<u32>,
}

impl LiveScene {
    pub fn new(scene: Scene) -> LiveScene {
        let mut uses = vec![0; scene.meshes.len()];
        scene.elements.iter().flat_map(Element::instances).for_each(|instance| uses[instance.mesh_index()] += 1);
        let numbers = scene.meshes.iter().map(|mesh| Arc::as_ptr(mesh).addr()).zip(0..).collect();
        LiveScene { scene, numbers, uses, free: Vec::new() }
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

    /// Whether there was such an element.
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
        let turn = placement.matrix3 * old.matrix3.inverse();
        for instance in &mut element.instances {
            let offset = turn * (instance.placement.translation - old.translation);
            instance.placement =
                DAffine3::from_mat3_translation(turn * instance.placement.matrix3, placement.translation + offset);
        }
        self.scene.lookups.targets = OnceLock::new();
        true
    }

    fn release(&mut self, position: usize) {
        for instance in &self.scene.elements[position].instances {
            self.uses[instance.mesh_index()] -= 1;
            self.free.extend((self.uses[instance.mesh_index()] == 0).then_some(instance.mesh_index));
        }
    }

    fn acquire(&mut self, mesh: &Arc<Mesh>) -> u32 {
        let address = Arc::as_ptr(mesh).addr();
        let number = self.numbers.get(&address).copied().unwrap_or_else(|| self.admit(mesh));
        self.numbers.insert(address, number);
        self.uses[number as usize] += 1;
        number
    }

    fn admit(&mut self, mesh: &Arc<Mesh>) -> u32 {
        let Scene { meshes, ray_trees, .. } = &mut self.scene;
        let Some(number) = std::iter::from_fn(|| self.free.pop()).find(|&number| self.uses[number as usize] == 0)
        else {
            meshes.push(mesh.clone());
            ray_trees.push(OnceLock::new());
            self.uses.push(0);
            return meshes.len() as u32 - 1;
        };
        let old = std::mem::replace(&mut meshes[number as usize], mesh.clone());
        self.numbers.remove(&Arc::as_ptr(&old).addr());
        ray_trees[number as usize] = OnceLock::new();
        number
    }
}
