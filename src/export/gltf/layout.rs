//! Arranges a scene's instances into glTF meshes, and decides which node draws each.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::GltfOptions;
use crate::geometry::tolerance::BATCH_CELL;
use crate::scene::{Instance, Mesh, Scene};
use crate::sort::Sort;

/// Where the vertices of a primitive come from.
pub enum VertexSource<'s> {
    /// A mesh of the scene as it is, with the square of the greatest scale at which it is drawn.
    Shared { mesh: &'s Mesh, scale_squared: f64 },
    /// Instances, each with its element's index, transformed to world coordinates relative to `centre`.
    Baked { instances: Vec<(&'s Instance, usize)>, centre: DVec3, faces: FaceFilter },
}

/// Which triangles of its meshes a primitive takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum FaceFilter {
    All,
    /// Triangles whose three normals are equal. They are welded and written without normals, which viewers compute.
    Flat,
    Curved,
}

impl FaceFilter {
    pub fn of_triangle(normals: &[[f32; 3]], corners: &[u32; 3]) -> FaceFilter {
        let [a, b, c] = corners.map(|vertex| normals[vertex as usize]);
        if a == b && a == c { FaceFilter::Flat } else { FaceFilter::Curved }
    }

    fn in_mesh(mesh: &Mesh) -> Vec<FaceFilter> {
        let triangles = mesh.indices().as_chunks().0;
        let occurs =
            |&faces: &Self| triangles.iter().any(|corners| Self::of_triangle(mesh.normals(), corners) == faces);
        [FaceFilter::Flat, FaceFilter::Curved].into_iter().filter(occurs).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Primitive {
    pub source: usize,
    pub material: usize,
}

/// One use of a glTF mesh by an element.
pub struct MeshUse {
    pub element: usize,
    /// The material layer that it draws, if the element is sliced.
    pub layer: Option<u32>,
    pub mesh: usize,
    /// The transform to glTF's world coordinates.
    pub transform: DAffine3,
}

/// A root node that draws for many elements, with a merged or an instanced mesh.
pub struct DrawBatch {
    pub mesh: usize,
    pub translation: DVec3,
    /// The material layer that it draws, of all its elements.
    pub layer: Option<u32>,
    /// The uses of the mesh, relative to the node; none if the mesh is a merged one.
    pub instances: Vec<MeshUse>,
}

/// What a glTF file draws, and from which nodes.
#[derive(Default)]
pub struct SceneLayout<'s> {
    pub sources: Vec<VertexSource<'s>>,
    pub primitives: Vec<Primitive>,
    /// The primitives of each mesh.
    pub meshes: Vec<Range<usize>>,
    /// A material of the scene, and whether it is two-sided.
    pub materials: Vec<(usize, bool)>,
    /// The meshes that the elements' own nodes draw, sorted by element.
    pub mesh_uses: Vec<MeshUse>,
    pub batches: Vec<DrawBatch>,
    /// Metres in the unit that is written. Uses and batches are translated in that unit, and sources are in metres.
    pub unit: f64,
}

/// Converts a transform to the z-up IFC world into one to glTF's y-up world, whose origin is the IFC point `centre`.
pub fn y_up(transform: &DAffine3, centre: DVec3) -> DAffine3 {
    let DAffine3 { matrix3, translation } = transform;
    let [x, y, z, w] = [matrix3.x_axis, matrix3.y_axis, matrix3.z_axis, translation - centre].map(z_up_to_y_up);
    DAffine3::from_cols(x, y, z, w)
}

fn z_up_to_y_up(vector: DVec3) -> DVec3 {
    DVec3::new(vector.x, vector.z, -vector.y)
}

/// Instances of one element with one transform and layer. Groups are equal if their meshes and materials are.
#[derive(Clone, Copy)]
struct InstanceGroup<'s> {
    element: usize,
    instances: &'s [Instance],
}

impl InstanceGroup<'_> {
    fn contents(&self) -> impl Iterator<Item = (usize, usize)> {
        self.instances.iter().map(|instance| (instance.mesh_index(), instance.material_index()))
    }

    fn layer(&self) -> Option<u32> {
        self.instances[0].layer
    }

    fn placement(&self) -> &DAffine3 {
        &self.instances[0].placement
    }
}

impl PartialEq for InstanceGroup<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.contents().eq(other.contents())
    }
}

impl Eq for InstanceGroup<'_> {}

impl Hash for InstanceGroup<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.contents().for_each(|pair| pair.hash(state));
    }
}

/// Groups values by key, in order of each key's first occurrence.
fn grouped<K: Hash + Eq + Copy, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let (mut groups, mut numbers) = (Vec::<(K, Vec<V>)>::new(), FxHashMap::default());
    for (key, value) in pairs {
        let number = *numbers.entry(key).or_insert_with(|| {
            groups.push((key, Vec::new()));
            groups.len() - 1
        });
        groups[number].1.push(value);
    }
    groups
}

impl<'s> SceneLayout<'s> {
    pub fn of(scene: &'s Scene, options: &GltfOptions) -> SceneLayout<'s> {
        let mut groups = Vec::with_capacity(scene.elements().len());
        for (element, drawn) in scene.elements().iter().enumerate() {
            let chunks = drawn.instances().chunk_by(|a, b| a.placement == b.placement && a.layer == b.layer);
            groups.extend(chunks.map(|instances| InstanceGroup { element, instances }));
        }
        let mut builder = LayoutBuilder {
            layout: SceneLayout { unit: options.unit(scene), ..SceneLayout::default() },
            origin: scene.origin().into(),
            meshes: FxHashMap::with_capacity_and_hasher(scene.meshes().len(), Default::default()),
            sources: vec![None; scene.meshes().len()],
            materials: vec![[None; 2]; scene.materials().len()],
        };
        if options.instancing {
            groups = builder.instance_repeated(&groups);
        }
        if options.merge && options.compress && options.has_normals() {
            // Merging copies every shared mesh. To stay small, flat faces are split off and written without normals.
            let faces: Vec<_> = scene.meshes().iter().map(|mesh| FaceFilter::in_mesh(mesh)).collect();
            builder.merge(&groups, |instance| &faces[instance.mesh_index()]);
        } else if options.merge {
            builder.merge(&groups, |_| &[FaceFilter::All]);
        } else if options.world_coordinates {
            builder.bake_each_element(&groups);
        } else {
            builder.layout.mesh_uses = groups.iter().map(|&group| builder.shared_use(group, builder.origin)).collect();
        }
        builder.layout
    }
}

/// A layout under construction, with the glTF indices given so far to the scene's meshes and materials.
struct LayoutBuilder<'s> {
    layout: SceneLayout<'s>,
    origin: DVec3,
    meshes: FxHashMap<InstanceGroup<'s>, usize>,
    sources: Vec<Option<usize>>,
    materials: Vec<[Option<usize>; 2]>,
}

impl<'s> LayoutBuilder<'s> {
    /// Makes an instanced batch of each mesh that is used more than once, and returns the other groups.
    fn instance_repeated(&mut self, groups: &[InstanceGroup<'s>]) -> Vec<InstanceGroup<'s>> {
        let mut single = Vec::new();
        let keyed = groups.iter().map(|&group| ((group, self.cell(&group.instances[0]), group.layer()), group));
        for ((_, cell, layer), uses) in grouped(keyed) {
            if let [group] = uses[..] {
                single.push(group);
                continue;
            }
            let (centre, translation) = self.centre_of(cell);
            let instances: Vec<MeshUse> = uses.into_iter().map(|group| self.shared_use(group, centre)).collect();
            self.layout.batches.push(DrawBatch { mesh: instances[0].mesh, translation, layer, instances });
        }
        single.stable_sort_by_key(|group| group.element);
        single
    }

    fn merge<'f>(&mut self, groups: &[InstanceGroup<'s>], faces: impl Fn(&Instance) -> &'f [FaceFilter]) {
        let keyed = Self::instances(groups).map(|pair| ((self.cell(pair.0), pair.0.layer), pair));
        for ((cell, layer), instances) in grouped(keyed) {
            let (centre, translation) = self.centre_of(cell);
            let mesh = self.baked_mesh(instances.into_iter(), centre, &faces);
            self.layout.batches.push(DrawBatch { mesh, translation, layer, instances: Vec::new() });
        }
    }

    fn bake_each_element(&mut self, groups: &[InstanceGroup<'s>]) {
        for groups in groups.chunk_by(|a, b| a.element == b.element && a.layer() == b.layer()) {
            let mesh = self.baked_mesh(Self::instances(groups), self.origin, |_| &[FaceFilter::All]);
            let (element, layer) = (groups[0].element, groups[0].layer());
            self.layout.mesh_uses.push(MeshUse { element, layer, mesh, transform: DAffine3::IDENTITY });
        }
    }

    fn instances(groups: &[InstanceGroup<'s>]) -> impl Iterator<Item = (&'s Instance, usize)> {
        groups.iter().flat_map(|group| group.instances.iter().map(|instance| (instance, group.element)))
    }

    /// The [`BATCH_CELL`] grid cell that holds an instance's centre. A single building lies in one cell.
    fn cell(&self, instance: &Instance) -> [i64; 3] {
        ((instance.bounds().centre() - self.origin) / BATCH_CELL).round().to_array().map(|step| step as i64)
    }

    /// The centre of a cell in the IFC world, and in glTF's.
    fn centre_of(&self, cell: [i64; 3]) -> (DVec3, DVec3) {
        let offset = DVec3::from(cell.map(|step| step as f64)) * BATCH_CELL;
        (self.origin + offset, z_up_to_y_up(offset) / self.layout.unit)
    }

    /// A use of the mesh that all equal groups share, placed relative to the world point `centre`.
    fn shared_use(&mut self, group: InstanceGroup<'s>, centre: DVec3) -> MeshUse {
        let next = self.layout.meshes.len();
        let mesh = *self.meshes.entry(group).or_insert(next);
        if mesh == next {
            let first = self.layout.primitives.len();
            for instance in group.instances {
                let primitive = Primitive { source: self.shared_source(instance), material: self.material(instance) };
                self.layout.primitives.push(primitive);
            }
            self.layout.meshes.push(first..self.layout.primitives.len());
        }
        let axes = group.placement().matrix3;
        let largest = axes.x_axis.length_squared().max(axes.y_axis.length_squared()).max(axes.z_axis.length_squared());
        for primitive in &self.layout.primitives[self.layout.meshes[mesh].clone()] {
            if let VertexSource::Shared { scale_squared, .. } = &mut self.layout.sources[primitive.source] {
                *scale_squared = scale_squared.max(largest);
            }
        }
        let mut transform = y_up(group.placement(), centre);
        transform.translation /= self.layout.unit;
        MeshUse { element: group.element, layer: group.layer(), mesh, transform }
    }

    fn shared_source(&mut self, instance: &'s Instance) -> usize {
        *self.sources[instance.mesh_index()].get_or_insert_with(|| {
            self.layout.sources.push(VertexSource::Shared { mesh: instance.mesh(), scale_squared: 0.0 });
            self.layout.sources.len() - 1
        })
    }

    /// A new mesh, with one primitive for each material of `instances` and each kind of `faces` in them.
    fn baked_mesh<'f>(
        &mut self,
        instances: impl Iterator<Item = (&'s Instance, usize)>,
        centre: DVec3,
        faces: impl Fn(&Instance) -> &'f [FaceFilter],
    ) -> usize {
        let first = self.layout.primitives.len();
        let keyed = instances.flat_map(|pair| {
            let material = self.material(pair.0);
            faces(pair.0).iter().map(move |&faces| ((material, faces), pair))
        });
        for ((material, faces), instances) in grouped(keyed) {
            self.layout.primitives.push(Primitive { source: self.layout.sources.len(), material });
            self.layout.sources.push(VertexSource::Baked { instances, centre, faces });
        }
        self.layout.meshes.push(first..self.layout.primitives.len());
        self.layout.meshes.len() - 1
    }

    fn material(&mut self, instance: &Instance) -> usize {
        let (material, two_sided) = (instance.material_index(), instance.mesh().is_two_sided());
        *self.materials[material][usize::from(two_sided)].get_or_insert_with(|| {
            self.layout.materials.push((material, two_sided));
            self.layout.materials.len() - 1
        })
    }
}
