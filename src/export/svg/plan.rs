//! Cuts one storey, and draws each element as a path. A plan's x is the world's and its y the opposite of the world's,
//! since SVG's runs down the page.

use glam::DVec2;

use super::label::Label;
use super::markup::Markup;
use super::storeys::{self, Storey};
use crate::engine::Model;
use crate::engine::select::SPACES;
use crate::geometry::Bounds;
use crate::geometry::budget::Allowance;
use crate::ifc::Class;
use crate::scene::{Element, Outlines, Scene, SectionPlane};
use crate::shape::curve::ring::CornerRing;
use crate::sort::Sort;

/// The drawing of one storey.
pub struct Plan<'s> {
    pub storey: Storey<'s>,
    /// Where it is cut, in world coordinates.
    pub height: f64,
    /// From the back to the front.
    pub figures: Vec<Figure>,
    /// The box around everything; empty if nothing is cut.
    pub bounds: Bounds,
}

/// The drawing of one element.
pub struct Figure {
    pub role: Role,
    pub markup: Markup,
    pub label: Option<Label>,
    pub bounds: Bounds,
}

/// What an element is on a plan. Later roles are drawn over earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Terrain,
    Space,
    Other,
    Structure,
    Filler,
}

impl Role {
    fn of(model: &Model, element: &Element) -> Role {
        let entity = model.document.entity(element.step_id());
        let roles: [(&[Class], Role); 4] = [
            (&[Class::IfcWall, Class::IfcColumn], Role::Structure),
            (&[Class::IfcDoor, Class::IfcWindow], Role::Filler),
            (&SPACES, Role::Space),
            (&[Class::IfcSite, Class::IfcGeographicElement], Role::Terrain),
        ];
        let is_a = |&class: &Class| entity.is_some_and(|entity| entity.is_a(class));
        roles.into_iter().find(|(classes, _)| classes.iter().any(is_a)).map_or(Role::Other, |(_, role)| role)
    }
}

impl<'s> Plan<'s> {
    /// Cuts the scene `above` the storey, with the world point `origin` at (0, 0). `None` if that is out of range.
    pub fn draw(
        model: &Model,
        scene: &Scene,
        storey: Storey<'s>,
        above: f64,
        origin: DVec2,
        allowance: &Allowance,
    ) -> Option<Plan<'s>> {
        let height = storey.level + above;
        let plane = SectionPlane::horizontal(height)?;
        let draw = |_: &mut (), element: &Element, outlines: Outlines| {
            let drawn = (!allowance.budget().is_stopped()).then(|| figure(model, element, &outlines, origin));
            drawn.filter(|figure| allowance.budget().spend(figure.markup.0.len()))
        };
        let mut figures: Vec<Figure> = Vec::new();
        if !allowance.budget().is_stopped() && allowance.budget().spend(scene.section_steps(&plane)) {
            figures.extend(scene.map_outlines(&plane, draw).into_iter().flatten());
        }
        figures.stable_sort_by_key(|figure| figure.role);
        let bounds = Bounds::around(figures.iter().map(|figure| figure.bounds));
        Some(Plan { storey, height, figures, bounds })
    }
}

/// One path for the whole element, followed by one for each of its parts if it has several.
fn figure(model: &Model, element: &Element, outlines: &Outlines, origin: DVec2) -> Figure {
    let place = |point: DVec2| (point + (outlines.anchor - origin)) * DVec2::new(1.0, -1.0);
    let placed = |ring: &CornerRing| ring.iter().map(|corner| place(corner.at)).collect::<Vec<_>>();
    let mut rings: Vec<_> = outlines.united().iter().map(placed).collect();
    let role = Role::of(model, element);
    let label = (role == Role::Space).then(|| {
        let mut names: Vec<String> = storeys::names(model, element).collect();
        names.dedup();
        names.reverse();
        Label::new(names, &rings)
    });
    // A line runs there and back, so that it is closed like a ring and has nothing to fill.
    let lines = outlines.parts.iter().flat_map(|part| &part.lines);
    rings.extend(lines.map(|line| line.iter().chain(line.iter().rev().skip(1)).copied().map(place).collect()));

    let mut markup = Markup::default();
    identify(markup.raw("<path"), element).attribute("class", element.class());
    finish_path(&mut markup, &rings);
    let filled = || outlines.parts.iter().filter(|part| !part.rings.is_empty());
    if filled().count() > 1 {
        markup.raw("<g class=\"parts ").raw(element.class()).raw("\">\n");
        for part in filled() {
            markup.raw("<path").attribute("data-material", element.instances[part.instance].material.name());
            finish_path(&mut markup, &part.rings.iter().map(placed).collect::<Vec<_>>());
        }
        markup.raw("</g>\n");
    }
    let bounds = Bounds::of(rings.iter().flatten().map(|point| point.extend(0.0)));
    Figure { role, markup, label: label.flatten(), bounds }
}

/// Adds the attributes that say which element a tag stands for.
pub fn identify<'m>(markup: &'m mut Markup, element: &Element) -> &'m mut Markup {
    markup.attribute("data-step-id", itoa::Buffer::new().format(element.step_id()));
    markup.attribute("data-global-id", element.global_id());
    match element.name() {
        Some(name) => markup.attribute("data-name", name),
        None => markup,
    }
}

fn finish_path(markup: &mut Markup, rings: &[Vec<DVec2>]) {
    markup.raw(" d=\"");
    for ring in rings {
        markup.ring(ring.iter().copied());
    }
    markup.raw("\"/>\n");
}
