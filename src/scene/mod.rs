//! What a renderer gets: elements, shared meshes, materials and diagnostics.

mod element;
mod live;
mod material;
mod mesh;
mod mesher;
mod numbering;
mod pick;
mod properties;
mod report;
mod section;
pub(crate) mod transform;

use std::sync::{Arc, OnceLock};

use parry3d_f64::partitioning::Bvh;
use rustc_hash::FxHashMap;

use crate::sort::Sort;

pub use crate::boolean::Kernel;
pub use crate::ifc::georeference::MapConversion;
pub(crate) use element::Subtraction;
pub use element::{Element, Filling, Instance, Link};
pub(crate) use live::LiveScene;
pub use material::Material;
pub use mesh::Mesh;
pub(crate) use mesher::Mesher;
pub(crate) use numbering::Numbering;
pub use pick::Hit;
pub use properties::Properties;
pub(crate) use report::ReportBuilder;
pub use report::{Cuts, Diagnostic, Report, Seconds};
pub(crate) use section::Outlines;
pub use section::{Section, SectionPart, SectionPlane};
pub use transform::Transform;

/// A converted model: its elements, with the meshes and materials that they share.
///
/// Lengths are in metres and z is up, as in IFC. Transforms are in world coordinates, which may be far too large for
/// `f32`: subtract the [`origin`](Self::origin) first, as [`Instance::transform_from`] does.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) elements: Vec<Element>,
    pub(crate) meshes: Vec<Arc<Mesh>>,
    pub(crate) materials: Vec<Arc<Material>>,
    pub(crate) origin: [f64; 3],
    pub(crate) map_conversion: Option<MapConversion>,
    /// Metres in the file's unit of length, if the scene is of a file.
    pub(crate) file_unit: Option<f64>,
    /// The diagnostics of the file as a whole, and the times.
    pub(crate) file_report: Report,
    pub(crate) lookups: Lookups,
    /// For each of `meshes`, the tree that rays are cast through, once a ray has come near it.
    pub(crate) ray_trees: Vec<OnceLock<Arc<Bvh>>>,
}

/// What follows from [`Scene::elements`], each part built when it is first needed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lookups {
    by_global_id: OnceLock<FxHashMap<Box<str>, usize>>,
    /// Each element's parent and its own position, sorted.
    by_parent: OnceLock<Vec<(Option<u64>, usize)>>,
    report: OnceLock<Report>,
    targets: OnceLock<Arc<pick::Targets>>,
}

impl Scene {
    /// A scene of elements that are in order of STEP id. It numbers their meshes and materials.
    pub(crate) fn of(mut elements: Vec<Element>) -> Scene {
        let mut numbering = Numbering::default();
        elements.iter_mut().for_each(|element| numbering.number(element));
        let (meshes, materials) = (numbering.meshes.items, numbering.materials.items);
        Scene { elements, ray_trees: vec![OnceLock::new(); meshes.len()], meshes, materials, ..Scene::default() }
    }

    /// Every element, in order of STEP id. The project, sites, buildings, storeys and assemblies above them are
    /// elements too, most often without instances.
    pub fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// Where the element with this STEP id is in [`elements`](Self::elements).
    pub fn index_of(&self, step_id: u64) -> Option<usize> {
        self.elements.binary_search_by_key(&step_id, Element::step_id).ok()
    }

    /// The element with this STEP id.
    pub fn element(&self, step_id: u64) -> Option<&Element> {
        self.index_of(step_id).map(|index| &self.elements[index])
    }

    /// The element with this GlobalId: the first, if the file repeats it.
    pub fn element_by_global_id(&self, global_id: &str) -> Option<&Element> {
        let table = self.lookups.by_global_id.get_or_init(|| {
            self.elements.iter().enumerate().rev().map(|(index, element)| (element.global_id().into(), index)).collect()
        });
        table.get(global_id).map(|&index| &self.elements[index])
    }

    /// The top of the spatial tree: the project, and any element that the file leaves outside it.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = &Element> {
        self.under(None)
    }

    /// The elements whose [`parent`](Element::parent) is `element`, in order of STEP id.
    pub fn children<'s>(&'s self, element: &Element) -> impl ExactSizeIterator<Item = &'s Element> + use<'s> {
        self.under(Some(element.step_id()))
    }

    fn under(&self, parent: Option<u64>) -> impl ExactSizeIterator<Item = &Element> {
        let table = self.lookups.by_parent.get_or_init(|| {
            let mut table: Vec<_> = self.elements.iter().map(Element::parent).zip(0..).collect();
            table.stable_sort();
            table
        });
        let span = table.partition_point(|row| row.0 < parent)..table.partition_point(|row| row.0 <= parent);
        table[span].iter().map(|&(_, index)| &self.elements[index])
    }

    /// Each mesh once, in order of first use. [`Instance::mesh_index`] counts in this list.
    pub fn meshes(&self) -> &[Arc<Mesh>] {
        &self.meshes
    }

    /// Each material once, in order of first use. [`Instance::material_index`] counts in this list.
    pub fn materials(&self) -> &[Arc<Material>] {
        &self.materials
    }

    /// The world point to draw at (0, 0, 0). By default it is zero, unless the model lies over 1 km from there.
    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    /// The least and greatest corner of a box around everything, in world coordinates; `None` if there is nothing.
    pub fn bounds(&self) -> Option<[[f64; 3]; 2]> {
        element::corners(self.elements.iter().flat_map(Element::instances))
    }

    /// Where the model lies on a map, in the numbers of the file, if it says.
    pub fn map_conversion(&self) -> Option<&MapConversion> {
        self.map_conversion.as_ref()
    }

    /// The transform from the scene's world coordinates to eastings, northings and height, all in metres. It allows
    /// for the units of the file and of the map, the context's `WorldCoordinateSystem`, and the
    /// [`frame`](crate::Options::frame). `None` if the file has no map conversion, or a faulty one.
    pub fn to_map(&self) -> Option<Transform> {
        self.map_conversion.as_ref()?.to_map.as_ref().map(transform::to_array)
    }

    /// What was wrong with the model, how its hosts were cut, and how long it took.
    pub fn report(&self) -> &Report {
        self.lookups.report.get_or_init(|| {
            let mut builder = ReportBuilder::default();
            self.elements.iter().for_each(|element| builder.add(element));
            builder.finish(self.file_report.clone())
        })
    }
}
