//! Finds the storeys of a scene, with their titles and levels.

use crate::engine::Model;
use crate::geometry::tolerance::FLUSH;
use crate::ifc::{Attr, Class};
use crate::scene::{Element, Scene};
use crate::sort::Sort;

/// What one plan is drawn of.
pub struct Storey<'s> {
    /// `None` stands for the whole of a scene that has no storeys.
    pub element: Option<&'s Element>,
    pub title: String,
    /// The height of its floor, in world coordinates.
    pub level: f64,
}

/// The storeys, building by building and from the lowest up. There is at least one.
pub fn of<'s>(model: &Model, scene: &'s Scene) -> Vec<Storey<'s>> {
    let mut elements: Vec<&Element> =
        scene.elements().iter().filter(|element| element.class() == Class::IfcBuildingStorey.name()).collect();
    if elements.is_empty() {
        let level = scene.bounds().map_or(0.0, |[min, _]| min[2]);
        return vec![Storey { element: None, title: "Plan".into(), level }];
    }
    elements.stable_sort_by_key(|storey| storey.parent());
    let has_several_buildings = elements[0].parent() != elements[elements.len() - 1].parent();
    let mut storeys = Vec::new();
    for stack in elements.chunk_by(|a, b| a.parent() == b.parent()) {
        let building = stack[0].parent().filter(|_| has_several_buildings).and_then(|id| scene.element(id));
        let prefix = building.and_then(|building| names(model, building).next()).map(|name| name + ": ");
        let (first, by_elevation) = (storeys.len(), is_placed_at_one_level(model, stack[0]));
        for &storey in stack {
            let name = names(model, storey).next().unwrap_or_else(|| format!("Storey #{}", storey.step_id()));
            let rise = if by_elevation { elevation(model, storey.step_id()) } else { 0.0 };
            let title = prefix.clone().unwrap_or_default() + &name;
            storeys.push(Storey { element: Some(storey), title, level: storey.placement.translation.z + rise });
        }
        storeys[first..].stable_sort_by(|a, b| a.level.total_cmp(&b.level));
    }
    storeys
}

/// The `Name` and the `LongName` of a spatial element, without any that is blank.
pub fn names(model: &Model, element: &Element) -> impl Iterator<Item = String> + use<> {
    let long = model.document.entity(element.step_id()).and_then(|entity| entity.get(Attr::LongName).text());
    [element.name().map(String::from), long.map(String::from)]
        .into_iter()
        .flatten()
        .filter(|name| !name.trim().is_empty())
}

/// A storey's `Elevation`, or zero if it has none that can be read: the attribute is optional.
fn elevation(model: &Model, storey: u64) -> f64 {
    model.document.entity(storey).and_then(|entity| entity.get(Attr::Elevation).length().ok()).unwrap_or(0.0)
}

/// Whether the building of `storey` has several storeys whose placements are all at one level, so that only their
/// `Elevation` tells them apart. Storeys that a filter has left out of the scene count too.
fn is_placed_at_one_level(model: &Model, storey: &Element) -> bool {
    let Some(building) = model.product(storey.step_id()).and_then(|storey| storey.parent()) else { return false };
    let stack = building.children().filter(|child| child.class() == storey.class());
    let (levels, elevations): (Vec<f64>, Vec<f64>) =
        stack.map(|storey| (placed_level(model, storey.step_id()), elevation(model, storey.step_id()))).unzip();
    let are_equal = |values: &[f64]| values.iter().all(|value| (value - values[0]).abs() <= FLUSH);
    are_equal(&levels) && !are_equal(&elevations)
}

/// The height of a storey's placement in the project; zero if that is missing or faulty, which the scene reports.
fn placed_level(model: &Model, storey: u64) -> f64 {
    let placement = model.document.entity(storey).and_then(|entity| entity.get(Attr::ObjectPlacement).entity().ok());
    placement.and_then(|placement| model.placements.world(placement).ok()).map_or(0.0, |world| world.translation.z)
}
