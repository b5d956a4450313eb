//! Arranges a scene's instances into glTF meshes, and decides which node draws each.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::GltfOptions;
use crate::geometry::tolerance::BATCH_CELL;
use crate::scene::{Instance, Mesh, Scene};

/// Where the vertices of a primitive come from.
pub enum Source<'s> {
    /// A mesh of the scene as it is, with the square of the greatest scale at which it is drawn.
    Shared { mesh: &'s Mesh, scale_squared: f64 },
    /// Instances, each with its element, whose transforms are applied about the world point `centre`.
    Baked { instances: Vec<(&'s Instance, usize)>, centre: DVec3, faces: Faces },
}

/// Which triangles of its meshes a primitive takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Faces {
    All,
    /// Those with one normal. They are welded and go without it, as a viewer takes it from the triangle.
    Flat,
    Curved,
}

impl Faces {
    pub fn of_triangle(mesh: &Mesh, corners: &[u32; 3]) -> Faces {
        let [a, b, c] = corners.map(|vertex| mesh.normals()[vertex as usize]);
        if a == b && a == c { Faces::Flat } else { Faces::Curved }
    }

    fn in_mesh(mesh: &Mesh) -> Vec<Faces> {
        let triangles = mesh.indices().as_chunks().0;
        let occurs = |&faces: &Faces| triangles.iter().any(|corners| Faces::of_triangle(mesh, corners) == faces);
        [Faces::Flat, Faces::Curved].into_iter().filter(occurs).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Primitive {
    pub source: usize,
    pub material: usize,
}

/// A glTF mesh, drawn for an element.
pub struct Part {
    pub element: usize,
    pub mesh: usize,
    /// To glTF's world.
    pub transform: DAffine3,
}

/// A node outside the tree of elements, which draws for many of them.
pub struct Batch {
    pub mesh: usize,
    pub translation: DVec3,
    /// The uses of the mesh, relative to the node; none if the mesh is a merged one.
    pub instances: Vec<Part>,
}

/// What a glTF file draws, and from which nodes.
#[derive(Default)]
pub struct Layout<'s> {
    pub sources: Vec<Source<'s>>,
    pub primitives: Vec<Primitive>,
    /// The primitives of each mesh.
    pub meshes: Vec<Range<usize>>,
    /// A material of the scene, and whether it is two-sided.
    pub materials: Vec<(usize, bool)>,
    /// What is drawn within the tree of elements, in order of element.
    pub parts: Vec<Part>,
    pub batches: Vec<Batch>,
}

/// A transform to the IFC world, as one to glTF's world with the IFC point `centre` at its origin.
pub fn y_up(transform: &DAffine3, centre: DVec3) -> DAffine3 {
    let DAffine3 { matrix3, translation } = transform;
    let [x, y, z, w] = [matrix3.x_axis, matrix3.y_axis, matrix3.z_axis, translation - centre].map(turn_up);
    DAffine3::from_cols(x, y, z, w)
}

fn turn_up(vector: DVec3) -> DVec3 {
    DVec3::new(vector.x, vector.z, -vector.y)
}

/// Instances of one element with one transform. Two runs are equal if they draw the same, wherever they are.
#[derive(Clone, Copy)]
struct Run<'s> {
    element: usize,
    instances: &'s [Instance],
}

impl Run<'_> {
    fn contents(&self) -> impl Iterator<Item = (usize, usize)> {
        self.instances.iter().map(|instance| (instance.mesh_index(), instance.material_index()))
    }

    fn placement(&self) -> &DAffine3 {
        &self.instances[0].placement
    }
}

impl PartialEq for Run<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.contents().eq(other.contents())
    }
}

impl Eq for Run<'_> {}

impl Hash for Run<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.contents().for_each(|pair| pair.hash(state));
    }
}

/// Values by key, in order of first use.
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

impl<'s> Layout<'s> {
    pub fn of(scene: &'s Scene, options: &GltfOptions) -> Layout<'s> {
        let mut runs = Vec::with_capacity(scene.elements().len());
        for (element, drawn) in scene.elements().iter().enumerate() {
            let chunks = drawn.instances().chunk_by(|a, b| a.placement == b.placement);
            runs.extend(chunks.map(|instances| Run { element, instances }));
        }
        let mut arranger = Arranger {
            layout: Layout::default(),
            origin: scene.origin().into(),
            meshes: FxHashMap::with_capacity_and_hasher(scene.meshes().len(), Default::default()),
            sources: vec![None; scene.meshes().len()],
            materials: vec![[None; 2]; scene.materials().len()],
        };
        if options.instancing {
            runs = arranger.instance_repeated(&runs);
        }
        if options.merge && options.compress && options.has_normals() {
            // Merging repeats every shared mesh, so the smallest file cannot afford a vertex for each normal.
            let faces: Vec<_> = scene.meshes().iter().map(|mesh| Faces::in_mesh(mesh)).collect();
            arranger.merge(&runs, |instance| &faces[instance.mesh_index()]);
        } else if options.merge {
            arranger.merge(&runs, |_| &[Faces::All]);
        } else if options.world_coordinates {
            arranger.bake_each_element(&runs);
        } else {
            arranger.layout.parts = runs.iter().map(|&run| arranger.shared_part(run, arranger.origin)).collect();
        }
        arranger.layout
    }
}

/// A layout being filled, with the numbers that it has given to the scene's meshes and materials.
struct Arranger<'s> {
    layout: Layout<'s>,
    origin: DVec3,
    meshes: FxHashMap<Run<'s>, usize>,
    sources: Vec<Option<usize>>,
    materials: Vec<[Option<usize>; 2]>,
}

impl<'s> Arranger<'s> {
    /// Makes a batch of each mesh that is used more than once, and returns the other runs.
    fn instance_repeated(&mut self, runs: &[Run<'s>]) -> Vec<Run<'s>> {
        let mut single = Vec::new();
        for ((_, cell), uses) in grouped(runs.iter().map(|&run| ((run, self.cell(&run.instances[0])), run))) {
            if let [run] = uses[..] {
                single.push(run);
                continue;
            }
            let (centre, translation) = self.centre_of(cell);
            let instances: Vec<Part> = uses.into_iter().map(|run| self.shared_part(run, centre)).collect();
            self.layout.batches.push(Batch { mesh: instances[0].mesh, translation, instances });
        }
        single.sort_by_key(|run| run.element);
        single
    }

    fn merge<'f>(&mut self, runs: &[Run<'s>], faces: impl Fn(&Instance) -> &'f [Faces]) {
        for (cell, instances) in grouped(Self::instances(runs).map(|pair| (self.cell(pair.0), pair))) {
            let (centre, translation) = self.centre_of(cell);
            let mesh = self.baked_mesh(instances.into_iter(), centre, &faces);
            self.layout.batches.push(Batch { mesh, translation, instances: Vec::new() });
        }
    }

    fn bake_each_element(&mut self, runs: &[Run<'s>]) {
        for runs in runs.chunk_by(|a, b| a.element == b.element) {
            let mesh = self.baked_mesh(Self::instances(runs), self.origin, |_| &[Faces::All]);
            self.layout.parts.push(Part { element: runs[0].element, mesh, transform: DAffine3::IDENTITY });
        }
    }

    fn instances(runs: &[Run<'s>]) -> impl Iterator<Item = (&'s Instance, usize)> {
        runs.iter().flat_map(|run| run.instances.iter().map(|instance| (instance, run.element)))
    }

    /// Which of the cubes around the origin holds an instance. A building lies in one.
    fn cell(&self, instance: &Instance) -> [i64; 3] {
        ((instance.bounds().centre() - self.origin) / BATCH_CELL).round().to_array().map(|step| step as i64)
    }

    /// The centre of a cell in the IFC world, and in glTF's.
    fn centre_of(&self, cell: [i64; 3]) -> (DVec3, DVec3) {
        let offset = DVec3::from(cell.map(|step| step as f64)) * BATCH_CELL;
        (self.origin + offset, turn_up(offset))
    }

    /// A use of the mesh that every equal run shares, placed relative to the world point `centre`.
    fn shared_part(&mut self, run: Run<'s>, centre: DVec3) -> Part {
        let next = self.layout.meshes.len();
        let mesh = *self.meshes.entry(run).or_insert(next);
        if mesh == next {
            let first = self.layout.primitives.len();
            for instance in run.instances {
                let primitive = Primitive { source: self.shared_source(instance), material: self.material(instance) };
                self.layout.primitives.push(primitive);
            }
            self.layout.meshes.push(first..self.layout.primitives.len());
        }
        let axes = run.placement().matrix3;
        let greatest = axes.x_axis.length_squared().max(axes.y_axis.length_squared()).max(axes.z_axis.length_squared());
        for primitive in &self.layout.primitives[self.layout.meshes[mesh].clone()] {
            if let Source::Shared { scale_squared, .. } = &mut self.layout.sources[primitive.source] {
                *scale_squared = scale_squared.max(greatest);
            }
        }
        Part { element: run.element, mesh, transform: y_up(run.placement(), centre) }
    }

    fn shared_source(&mut self, instance: &'s Instance) -> usize {
        *self.sources[instance.mesh_index()].get_or_insert_with(|| {
            self.layout.sources.push(Source::Shared { mesh: instance.mesh(), scale_squared: 0.0 });
            self.layout.sources.len() - 1
        })
    }

    /// A new mesh, with one primitive for each material of `instances` and each kind of `faces` in them.
    fn baked_mesh<'f>(
        &mut self,
        instances: impl Iterator<Item = (&'s Instance, usize)>,
        centre: DVec3,
        faces: impl Fn(&Instance) -> &'f [Faces],
    ) -> usize {
        let first = self.layout.primitives.len();
        let keyed = instances.flat_map(|pair| {
            let material = self.material(pair.0);
            faces(pair.0).iter().map(move |&faces| ((material, faces), pair))
        });
        for ((material, faces), instances) in grouped(keyed) {
            self.layout.primitives.push(Primitive { source: self.layout.sources.len(), material });
            self.layout.sources.push(Source::Baked { instances, centre, faces });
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
