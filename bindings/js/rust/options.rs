//! Reads the objects that `src/options.ts` has checked. A field that is absent keeps the library's default.

use voidfill::{Filter, Frame, GltfOptions, Limits, NodeNames, Options, Origin, PlanOptions, ReadOptions, WriteMode};
use wasm_bindgen::prelude::*;

use crate::arguments::array;
use crate::errors::{Result, out_of_range};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "object")]
    pub type Fields;

    #[wasm_bindgen(method, indexing_getter)]
    fn flag(this: &Fields, name: &str) -> Option<bool>;
    #[wasm_bindgen(method, indexing_getter)]
    fn number(this: &Fields, name: &str) -> Option<f64>;
    #[wasm_bindgen(method, indexing_getter)]
    fn numbers(this: &Fields, name: &str) -> Option<Vec<f64>>;
    #[wasm_bindgen(method, indexing_getter)]
    fn text(this: &Fields, name: &str) -> Option<String>;
    #[wasm_bindgen(method, indexing_getter)]
    fn texts(this: &Fields, name: &str) -> Option<Vec<String>>;
    #[wasm_bindgen(method, indexing_getter)]
    fn object(this: &Fields, name: &str) -> Option<Fields>;
    #[wasm_bindgen(method, indexing_getter)]
    fn objects(this: &Fields, name: &str) -> Option<Vec<Fields>>;
}

fn set<T>(field: &mut T, value: Option<T>) {
    if let Some(value) = value {
        *field = value;
    }
}

impl Fields {
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.encoding = self.text("encoding");
        set(&mut options.max_unzipped_bytes, self.number("maxUnzippedBytes").map(|bytes| bytes as u64));
        options
    }

    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.include = self.filters("include")?;
        options.exclude = self.filters("exclude")?;
        set(&mut options.openings, self.flag("openings"));
        set(&mut options.spaces, self.flag("spaces"));
        set(&mut options.bounding_boxes, self.flag("boundingBoxes"));
        set(&mut options.subtract_openings, self.flag("subtractOpenings"));
        set(&mut options.recut, self.flag("recut"));
        set(&mut options.tolerance, self.number("tolerance"));
        set(&mut options.linear_deflection, self.number("linearDeflection"));
        set(&mut options.angular_deflection, self.number("angularDeflection"));
        options.circle_segments = self.number("circleSegments").map(|count| count as u32);
        set(&mut options.edges, self.flag("edges"));
        set(&mut options.layers, self.flag("layers"));
        set(&mut options.properties, self.flag("properties"));
        set(&mut options.material_names, self.flag("materialNames"));
        set(&mut options.first_layer, self.flag("firstLayer"));
        options.space_transparency = self.number("spaceTransparency");
        options.frame = self.frame();
        set(&mut options.rotation, self.numbers("rotation").as_deref().map(array));
        set(&mut options.origin, self.object("origin").as_ref().map(Fields::origin));
        set(&mut options.offset, self.numbers("offset").as_deref().map(array));
        options.limits = self.limits();
        options.validate().map_err(out_of_range)?;
        Ok(options)
    }

    pub fn gltf_options(&self) -> GltfOptions {
        let mut options = GltfOptions::default();
        set(&mut options.merge, self.flag("merge"));
        set(&mut options.instancing, self.flag("instancing"));
        set(&mut options.compress, self.flag("compress"));
        set(&mut options.normals, self.flag("normals"));
        set(&mut options.weld, self.flag("weld"));
        set(&mut options.world_coordinates, self.flag("worldCoordinates"));
        set(&mut options.uvs, self.flag("uvs"));
        set(&mut options.file_units, self.flag("fileUnits"));
        options.names = match self.text("names").as_deref() {
            Some("name") => NodeNames::Name,
            Some("step-id") => NodeNames::StepId,
            Some("class") => NodeNames::Class,
            _ => NodeNames::GlobalId,
        };
        options
    }

    pub fn plan_options(&self) -> PlanOptions {
        let mut options = PlanOptions::default();
        set(&mut options.section_height, self.number("sectionHeight"));
        options.limits = self.limits();
        options
    }

    pub fn write_mode(&self) -> WriteMode {
        if self.text("mode").as_deref() == Some("replace") { WriteMode::Replace } else { WriteMode::Add }
    }

    fn filters(&self, name: &str) -> Result<Vec<Filter>> {
        self.objects(name).iter().flatten().map(Fields::filter).collect()
    }

    fn filter(&self) -> Result<Filter> {
        let values = |name| self.texts(name).unwrap_or_default();
        let filter = match (self.texts("classes"), self.text("attribute")) {
            (Some(classes), _) => Filter::classes(classes).map_err(out_of_range)?,
            (_, Some(attribute)) => Filter::named_attribute(&attribute, values("patterns")).map_err(out_of_range)?,
            _ => Filter::layers(values("layers")),
        };
        Ok(if self.flag("descendants") == Some(true) { filter.with_descendants() } else { filter })
    }

    fn frame(&self) -> Frame {
        match self.text("frame").as_deref() {
            Some("site") => Frame::Site,
            Some("building") => Frame::Building,
            _ => Frame::World,
        }
    }

    fn origin(&self) -> Origin {
        match (self.numbers("at"), self.text("rule").as_deref()) {
            (Some(point), _) => Origin::At(array(&point)),
            (_, Some("center-of-placements")) => Origin::CenterOfPlacements,
            (_, Some("center-of-geometry")) => Origin::CenterOfGeometry,
            _ => Origin::Automatic,
        }
    }

    fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        if let Some(fields) = self.object("limits") {
            set(&mut limits.depth, fields.number("depth").map(|count| count as usize));
            set(&mut limits.triangles, fields.number("triangles").map(|count| count as usize));
            set(&mut limits.scene_bytes, fields.number("sceneBytes").map(|count| count as u64));
            limits.work = fields.number("work").map(|count| count as u64);
        }
        limits
    }
}
