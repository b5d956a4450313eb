//! From a built model to the measures of its elements.

use glam::{DMat4, DVec3};
use voidfill::{Code, Element, Instance, Model, Options, Scene, Severity, Solid};

use super::{Id, Ifc, Measured};

/// The default options, with some changes: `options(|options| options.recut = true)`.
pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// Converts with the default options, whatever the diagnostics.
#[track_caller]
pub fn scene(ifc: &Ifc) -> Scene {
    ifc.convert_with(&Options::default())
}

/// The measures of a solid's triangles.
pub fn measure_solid(solid: &Solid) -> Measured {
    let (positions, indices) = solid.to_triangles();
    Measured::of_indexed(&positions, indices.as_chunks().0)
}

impl Ifc {
    #[track_caller]
    pub fn model(&self) -> Model {
        Model::from_bytes(self.bytes()).expect("the model is readable")
    }

    /// Converts with the default options, and asserts that there is no warning.
    #[track_caller]
    pub fn convert(&self) -> Scene {
        let scene = self.convert_with(&Options::default());
        scene.assert_no_warnings();
        scene
    }

    /// Converts, whatever the diagnostics.
    #[track_caller]
    pub fn convert_with(&self, options: &Options) -> Scene {
        self.model().scene(options)
    }

    /// One element of a conversion without warnings: `ifc.measure(wall).assert_solid(2.4, 26.8)`.
    #[track_caller]
    pub fn measure(&self, element: Id) -> Measured {
        self.convert().measure(element)
    }
}

/// Look-ups and assertions on a scene.
pub trait Inspect {
    /// The element, which must be there.
    fn get(&self, element: Id) -> &Element;

    /// The code of each diagnostic, in the report's order.
    fn codes(&self) -> Vec<Code>;

    fn assert_no_warnings(&self);

    /// The measures of all an element's instances, in world coordinates.
    #[track_caller]
    fn measure(&self, element: Id) -> Measured {
        Measured::of_instances(self.get(element).instances())
    }
}

impl Inspect for Scene {
    #[track_caller]
    fn get(&self, element: Id) -> &Element {
        let Some(found) = self.element(element.0) else { panic!("{element} is not in the scene") };
        found
    }

    fn codes(&self) -> Vec<Code> {
        self.report().diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
    }

    #[track_caller]
    fn assert_no_warnings(&self) {
        let diagnostics = &self.report().diagnostics;
        assert!(diagnostics.iter().all(|diagnostic| diagnostic.severity == Severity::Note), "{diagnostics:#?}");
    }
}

impl Measured {
    /// In world coordinates.
    pub fn of_instances<'s>(instances: impl IntoIterator<Item = &'s Instance>) -> Measured {
        Measured::of(instances.into_iter().flat_map(|instance| {
            let (mesh, transform) = (instance.mesh(), DMat4::from_cols_array_2d(&instance.transform()));
            let place = move |index: u32| DVec3::from(mesh.positions()[index as usize].map(f64::from));
            let triangles = mesh.indices().as_chunks::<3>().0.iter();
            triangles.map(move |triangle| triangle.map(|index| transform.transform_point3(place(index)).into()))
        }))
    }
}
