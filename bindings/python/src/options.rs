//! Reads keyword arguments into the library's options. `_options.py` declares and documents them.

use std::time::Duration;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use voidfill::{CancelToken, Filter, Frame, GltfOptions, Limits, NodeNames, Options, Origin};

use crate::arguments::{extract, one_of};
use crate::errors::invalid;
use crate::records::class;

const FRAMES: [(&str, Frame); 3] = [("world", Frame::World), ("site", Frame::Site), ("building", Frame::Building)];

const ORIGINS: [(&str, Origin); 3] = [
    ("automatic", Origin::Automatic),
    ("center-of-placements", Origin::CenterOfPlacements),
    ("center-of-geometry", Origin::CenterOfGeometry),
];

const NODE_NAMES: [(&str, NodeNames); 4] = [
    ("global-id", NodeNames::GlobalId),
    ("name", NodeNames::Name),
    ("step-id", NodeNames::StepId),
    ("class", NodeNames::Class),
];

/// The options of a conversion, and the token that stops it.
pub fn conversion(keywords: &Bound<'_, PyDict>) -> PyResult<(Options, CancelToken)> {
    let (mut options, token) = (Options::default(), CancelToken::default());
    options.cancel = Some(token.clone());
    for (name, value) in keywords {
        let (name, value) = (&*name.extract::<String>()?, &value);
        match name {
            "include" => options.include = filters(name, value)?,
            "exclude" => options.exclude = filters(name, value)?,
            "openings" => options.openings = extract(name, value)?,
            "spaces" => options.spaces = extract(name, value)?,
            "bounding_boxes" => options.bounding_boxes = extract(name, value)?,
            "subtract_openings" => options.subtract_openings = extract(name, value)?,
            "recut" => options.recut = extract(name, value)?,
            "tolerance" => options.tolerance = extract(name, value)?,
            "linear_deflection" => options.linear_deflection = extract(name, value)?,
            "angular_deflection" => options.angular_deflection = extract(name, value)?,
            "circle_segments" => options.circle_segments = extract(name, value)?,
            "edges" => options.edges = extract(name, value)?,
            "layers" => options.layers = extract(name, value)?,
            "properties" => options.properties = extract(name, value)?,
            "material_names" => options.material_names = extract(name, value)?,
            "first_layer" => options.first_layer = extract(name, value)?,
            "space_transparency" => options.space_transparency = extract(name, value)?,
            "frame" => options.frame = one_of(name, value, &FRAMES)?,
            "rotation" => options.rotation = extract(name, value)?,
            "origin" if value.is_instance_of::<PyString>() => options.origin = one_of(name, value, &ORIGINS)?,
            "origin" => options.origin = Origin::At(extract(name, value)?),
            "offset" => options.offset = extract(name, value)?,
            "limits" => options.limits = limits(value)?,
            _ => return Err(unexpected(name)),
        }
    }
    options.validate().map_err(invalid)?;
    Ok((options, token))
}

pub fn gltf(keywords: &Bound<'_, PyDict>) -> PyResult<GltfOptions> {
    let mut options = GltfOptions::default();
    for (name, value) in keywords {
        let (name, value) = (&*name.extract::<String>()?, &value);
        let flag = match name {
            "merge" => &mut options.merge,
            "instancing" => &mut options.instancing,
            "compress" => &mut options.compress,
            "normals" => &mut options.normals,
            "weld" => &mut options.weld,
            "world_coordinates" => &mut options.world_coordinates,
            "uvs" => &mut options.uvs,
            "file_units" => &mut options.file_units,
            "names" => {
                options.names = one_of(name, value, &NODE_NAMES)?;
                continue;
            }
            _ => return Err(unexpected(name)),
        };
        *flag = extract(name, value)?;
    }
    Ok(options)
}

/// Reads a `Limits`, or `None`. A field that is `None` keeps its default.
pub fn limits(value: &Bound<'_, PyAny>) -> PyResult<Limits> {
    fn field<'py, T: FromPyObjectOwned<'py>>(limits: &Bound<'py, PyAny>, name: &str) -> PyResult<Option<T>> {
        extract(&format!("limits.{name}"), &limits.getattr(name)?)
    }

    let mut limits = Limits::default();
    if value.is_none() {
        return Ok(limits);
    } else if !value.is_instance(&class(value.py(), "Limits")?)? {
        return Err(wrong_type("limits must be a Limits", value));
    }
    limits.depth = field(value, "depth")?.unwrap_or(limits.depth);
    limits.triangles = field(value, "triangles")?.unwrap_or(limits.triangles);
    limits.scene_bytes = field(value, "scene_bytes")?.unwrap_or(limits.scene_bytes);
    limits.work = field(value, "work")?;
    let time = field(value, "time")?.map(Duration::try_from_secs_f64).transpose();
    limits.time = time.map_err(|_| invalid("limits.time must be a finite number of seconds that is not negative"))?;
    Ok(limits)
}

/// Reads a class name, a `Filter`, or an iterable of those. The class names together make one filter.
fn filters(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Vec<Filter>> {
    let items = match value.try_iter() {
        Ok(items) if !value.is_instance_of::<PyString>() => items.collect::<PyResult<_>>()?,
        _ => vec![value.clone()],
    };
    let (mut classes, mut filters) = (Vec::<String>::new(), Vec::new());
    for item in &items {
        if item.is_instance_of::<PyString>() {
            classes.push(extract(name, item)?);
        } else if item.is_instance(&class(item.py(), "Filter")?)? {
            filters.push(filter(name, item)?);
        } else {
            return Err(wrong_type(&format!("{name} takes class names and Filters"), item));
        }
    }
    if !classes.is_empty() {
        filters.push(Filter::classes(classes).map_err(invalid)?);
    }
    Ok(filters)
}

fn filter(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Filter> {
    let values: Vec<String> = extract(name, &value.getattr("_values")?)?;
    let filter = match &*value.getattr("_kind")?.extract::<String>()? {
        "classes" => Filter::classes(values).map_err(invalid)?,
        "layers" => Filter::layers(values),
        _ => {
            let attribute: String = extract(name, &value.getattr("_attribute")?)?;
            Filter::named_attribute(&attribute, values).map_err(invalid)?
        }
    };
    Ok(if extract(name, &value.getattr("_descendants")?)? { filter.with_descendants() } else { filter })
}

fn unexpected(name: &str) -> PyErr {
    PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))
}

fn wrong_type(expectation: &str, value: &Bound<'_, PyAny>) -> PyErr {
    match value.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{expectation}, not {found}")),
        Err(error) => error,
    }
}
