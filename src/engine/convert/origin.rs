//! Chooses the origin of a scene.

use glam::DVec3;

use crate::engine::context::Context;
use crate::engine::guard::catch_panic;
use crate::engine::options::Origin;
use crate::geometry::parallel::STEPS_PER_TASK;
use crate::geometry::{Bounds, tolerance};
use crate::ifc::Class;
use crate::ifc::relations::Handle;
use crate::ifc::representation::{Representations, Role, shape_attribute};
use crate::pool::prelude::*;
use crate::scene::{Element, Scene};
use crate::sort::Sort;

/// How many products are located to find where a model lies.
const SAMPLES: usize = 31;

pub fn of(scene: &Scene, context: &Context) -> DVec3 {
    let options = &context.options;
    let drawn = || scene.elements().iter().filter(|element| !element.instances.is_empty());
    let centre = |bounds: Bounds| if bounds.is_empty() { DVec3::ZERO } else { bounds.centre() };
    let origin = match options.origin {
        Origin::At(point) => point.into(),
        Origin::CenterOfPlacements => centre(Bounds::of(drawn().map(|element| element.placement.translation))),
        Origin::CenterOfGeometry => {
            let points = drawn().flat_map(Element::instances).flat_map(|instance| {
                let place = |position: &[f32; 3]| instance.placement.transform_point3(position.map(f64::from).into());
                instance.mesh.positions.iter().map(place)
            });
            centre(Bounds::of(points))
        }
        Origin::Automatic if options.include.is_empty() && options.exclude.is_empty() && lies_near_zero(scene) => {
            DVec3::ZERO
        }
        Origin::Automatic => amid_model(context),
    };
    origin - DVec3::from(options.offset)
}

fn is_near_zero(point: &DVec3) -> bool {
    point.length() <= tolerance::NEAR_ORIGIN
}

fn lies_near_zero(scene: &Scene) -> bool {
    let elements = scene.elements().par_iter().with_min_len(STEPS_PER_TASK);
    elements.filter_map(|element| element.instances.first()).all(|first| is_near_zero(&first.bounds().centre()))
}

/// The median of a sample of the model's products, in whole metres, or zero if that is near. A few stray products
/// decide nothing. Of the options, only the frame does.
fn amid_model(context: &Context) -> DVec3 {
    let model = &context.model;
    let has_shape = |&product: &Handle| {
        let entity = model.entity(product);
        !entity.is_a(Class::IfcFeatureElement) && shape_attribute(entity).optional().is_some()
    };
    let products: Vec<Handle> = model.relations.products().filter(has_shape).collect();
    let runs = products.par_chunks(products.len().div_ceil(SAMPLES).max(1));
    let mut points: Vec<_> = runs.filter_map(|run| run.iter().find_map(|&product| locate(context, product))).collect();
    if points.iter().all(is_near_zero) {
        return DVec3::ZERO;
    }
    let middle = points.len() / 2;
    let median = |axis: usize| {
        points.stable_sort_by(|a, b| a[axis].total_cmp(&b[axis]));
        points[middle][axis]
    };
    let median = DVec3::from([0, 1, 2].map(median));
    // Adding zero turns a negative zero into a positive one.
    if is_near_zero(&median) { DVec3::ZERO } else { median.round() + 0.0 }
}

/// Roughly where a product's geometry is. Its faults are reported only if the scene has it.
fn locate(context: &Context, product: Handle) -> Option<DVec3> {
    let record = context.record(product);
    let shapes = shape_attribute(record.entity);
    let work = || {
        let found = Representations::read(shapes);
        let standing_in = |role| Representations::standing_in(shapes, role).body;
        let drawn = found.body.or(found.fallback).or(found.mesh);
        let drawn = drawn.or_else(|| standing_in(Role::Surface)).or_else(|| standing_in(Role::Box))?;
        Some(context.world(&record).ok()?.transform_point3(context.shapes.locate(drawn)?))
    };
    catch_panic(record.entity, work).ok()?
}
