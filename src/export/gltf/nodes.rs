//! The nodes of a glTF file: one for each element, then one for each mesh use that needs a child node, then the
//! batches. A merged file has only the batches.

use std::ops::Range;

use glam::{DAffine3, DMat3, DVec3};

use super::buffer::{Buffer, InstanceAccessors};
use super::json::Json;
use super::layout::{DrawBatch, MeshUse, SceneLayout};
use super::{GltfOptions, NodeNames};
use crate::geometry::tolerance::{RIGID_SCALE, TRANSLATION_STEPS};
use crate::scene::{Element, Scene};

/// What the node of an element draws.
#[derive(Clone)]
enum NodeContent<'a> {
    Mesh(&'a MeshUse),
    /// A range of [`Nodes::mesh_uses`]. A node with children has no transform, so every transform is to the world.
    Children(Range<usize>),
}

pub struct Nodes<'a> {
    elements: &'a [Element],
    names: NodeNames,
    /// For each element.
    contents: Vec<NodeContent<'a>>,
    /// The mesh uses that have a child node of their own.
    mesh_uses: Vec<&'a MeshUse>,
    layout: &'a SceneLayout<'a>,
    buffer: &'a Buffer<'a>,
    /// The elements, sorted by parent, with those that have none first.
    children: Vec<usize>,
    /// The children of element `i` are `children[starts[i + 1]..starts[i + 2]]`.
    starts: Vec<usize>,
}

impl<'a> Nodes<'a> {
    pub fn new(scene: &'a Scene, layout: &'a SceneLayout, buffer: &'a Buffer, options: &GltfOptions) -> Nodes<'a> {
        let elements = if options.merge { &[] } else { scene.elements() };
        let (children, starts) = sorted_by_parent(scene, elements);
        let (mut contents, mut mesh_uses) = (vec![NodeContent::Children(0..0); elements.len()], Vec::new());
        for own in layout.mesh_uses.chunk_by(|a, b| a.element == b.element) {
            let element = own[0].element;
            contents[element] = match own {
                [mesh_use] if starts[element + 1] == starts[element + 2] => NodeContent::Mesh(mesh_use),
                _ => {
                    mesh_uses.extend(own);
                    NodeContent::Children(mesh_uses.len() - own.len()..mesh_uses.len())
                }
            };
        }
        Nodes { elements, names: options.names, contents, mesh_uses, layout, buffer, children, starts }
    }

    pub fn count(&self) -> usize {
        self.first_batch() + self.layout.batches.len()
    }

    fn first_batch(&self) -> usize {
        self.elements.len() + self.mesh_uses.len()
    }

    pub fn roots(&self) -> impl Iterator<Item = usize> {
        self.children[..self.starts[1]].iter().copied().chain(self.first_batch()..self.count())
    }

    pub fn write<'j>(&self, json: &'j mut Json, node: usize) -> &'j mut Json {
        json.raw("{");
        if node < self.elements.len() {
            self.write_element(json, node);
        } else if let Some(batch) = node.checked_sub(self.first_batch()) {
            write_batch(json, &self.layout.batches[batch], self.buffer.batches[batch].as_ref());
        } else {
            write_mesh_use(json, self.mesh_uses[node - self.elements.len()]);
        }
        json.raw("}")
    }

    fn write_element(&self, json: &mut Json, index: usize) {
        let element = &self.elements[index];
        json.raw(r#""name":"#);
        match self.names {
            NodeNames::GlobalId => json.string(element.global_id()),
            NodeNames::Name => json.string(element.name().filter(|n| !n.is_empty()).unwrap_or(element.global_id())),
            NodeNames::StepId => json.raw("\"id-").integer(element.step_id()).raw("\""),
        };
        match &self.contents[index] {
            NodeContent::Mesh(mesh_use) => write_mesh_use(json.raw(","), mesh_use),
            NodeContent::Children(mesh_uses) => {
                let elements = &self.children[self.starts[index + 1]..self.starts[index + 2]];
                if !mesh_uses.is_empty() || !elements.is_empty() {
                    let mesh_uses = mesh_uses.clone().map(|mesh_use| self.elements.len() + mesh_use);
                    json.raw(r#","children":"#).list(mesh_uses.chain(elements.iter().copied()), Json::integer);
                }
            }
        }
        write_extras(json, element);
    }
}

/// A counting sort of the elements by parent. Returns [`Nodes::children`] and [`Nodes::starts`].
fn sorted_by_parent(scene: &Scene, elements: &[Element]) -> (Vec<usize>, Vec<usize>) {
    let mut last = (None, 0);
    let slot_of = |element: &Element| {
        if element.parent() != last.0 {
            last = (element.parent(), element.parent().and_then(|id| scene.index_of(id)).map_or(0, |index| index + 1));
        }
        last.1
    };
    let slots: Vec<usize> = elements.iter().map(slot_of).collect();
    let mut starts = vec![0; slots.len() + 2];
    slots.iter().for_each(|&slot| starts[slot] += 1);
    (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
    let mut children = vec![0; slots.len()];
    for (element, &slot) in slots.iter().enumerate().rev() {
        starts[slot] -= 1;
        children[starts[slot]] = element;
    }
    (children, starts)
}

fn write_extras(json: &mut Json, element: &Element) {
    json.raw(r#","extras":{"stepId":"#).integer(element.step_id());
    json.raw(r#","globalId":"#).string(element.global_id());
    json.raw(r#","ifcClass":"#).string(element.class());
    json.raw(r#","name":"#).string(element.name().unwrap_or_default());
    if !element.openings().is_empty() {
        json.raw(r#","openings":"#).list(element.openings(), |json, opening| json.string(opening.global_id()));
    }
    if let Some(filling) = element.filling() {
        json.raw(r#","fillsOpening":"#).string(filling.opening().global_id());
        if let Some(host) = filling.host() {
            json.raw(r#","host":"#).string(host.global_id());
        }
    }
    json.raw("}");
}

fn write_mesh_use(json: &mut Json, mesh_use: &MeshUse) {
    write_transform(json.raw(r#""mesh":"#).integer(mesh_use.mesh), &mesh_use.transform);
}

fn write_batch(json: &mut Json, batch: &DrawBatch, instances: Option<&InstanceAccessors>) {
    write_transform(json.raw(r#""mesh":"#).integer(batch.mesh), &DAffine3::from_translation(batch.translation));
    if let Some(&InstanceAccessors { translations, rotations, scales, features: (features, count) }) = instances {
        json.raw(r#","extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":"#).integer(translations);
        json.raw(r#","ROTATION":"#).integer(rotations);
        if let Some(scales) = scales {
            json.raw(r#","SCALE":"#).integer(scales);
        }
        json.raw(r#","_FEATURE_ID_0":"#).integer(features);
        write_feature_ids(json.raw(r#"}},"EXT_instance_features":"#), count).raw("}");
    }
}

/// The JSON object of `EXT_mesh_features` or `EXT_instance_features`.
pub fn write_feature_ids(json: &mut Json, count: usize) -> &mut Json {
    json.raw(r#"{"featureIds":[{"featureCount":"#).integer(count).raw(r#","attribute":0,"label":"element"}]}"#)
}

/// Writes a rigid transform as a matrix, which keeps right angles exact, and a scaled one as translation, rotation and
/// scale. A glTF matrix must decompose to within a fixed error, which rounding exceeds at a large scale.
fn write_transform(json: &mut Json, transform: &DAffine3) {
    let axes = [transform.matrix3.x_axis, transform.matrix3.y_axis, transform.matrix3.z_axis];
    let translation = (transform.translation * TRANSLATION_STEPS).round() / TRANSLATION_STEPS;
    if axes.iter().any(|axis| (axis.length_squared() - 1.0).abs() > RIGID_SCALE) {
        let (scale, rotation, _) = transform.to_scale_rotation_translation();
        json.raw(r#","scale":"#).numbers(scale.to_array());
        json.raw(r#","rotation":"#).numbers(rotation.normalize().to_array());
    } else if transform.matrix3 != DMat3::IDENTITY {
        json.raw(r#","matrix":["#);
        for DVec3 { x, y, z } in axes {
            json.number(x as f32).raw(",").number(y as f32).raw(",").number(z as f32).raw(",0,");
        }
        json.number(translation.x).raw(",").number(translation.y).raw(",").number(translation.z).raw(",1]");
        return;
    }
    if translation != DVec3::ZERO {
        json.raw(r#","translation":"#).numbers(translation.to_array());
    }
}
