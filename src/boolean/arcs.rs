//! Recovers the arcs that the host's smooth faces are chords of.
//!
//! A surface that is curved one way, such as a cylinder or a cone, is a strip of facets. Each facet has two straight
//! *sides*, and shares a side with each of its neighbours. Three consecutive sides determine a circle in any section
//! across the strip. If the next three determine the same circle, the arc is known exactly.

use glam::DVec3;

use super::half_edge::HalfEdgeMesh;
use super::id::{FaceId, Id, IdVec};
use crate::geometry::{Bounds, BoxTree, Plane, tolerance};

/// A straight side of a facet.
#[derive(Clone, Copy)]
struct Side {
    point: DVec3,
    direction: DVec3,
    /// The facet beyond it, or `NONE` at the end of a strip.
    neighbour: FaceId,
}

/// The circle in which a curved surface meets a plane across it.
#[derive(Clone, Copy)]
struct Circle {
    centre: DVec3,
    radius: f64,
}

impl Circle {
    /// The circle through the points where three sides meet `section`.
    fn through(sides: &[Side; 3], section: Plane) -> Option<Circle> {
        let meet = |side: Side| {
            side.point - side.direction * (section.distance(side.point) / section.normal.dot(side.direction))
        };
        let [a, b, c] = sides.map(meet);
        let (u, v) = (a - b, c - b);
        let normal = u.cross(v);
        let spoke = (v * u.length_squared() - u * v.length_squared()).cross(normal) / (2.0 * normal.length_squared());
        spoke.is_finite().then(|| Circle { centre: b + spoke, radius: spoke.length() })
    }
}

/// A facet of the host, with the arc that it stands for.
pub struct Facet {
    pub plane: Plane,
    /// The direction of its sides.
    pub axis: DVec3,
    /// The planes through its sides that are perpendicular to the arc. The facet's *sector* lies behind both.
    pub sector: [Plane; 2],
    /// The sides that determine its arc.
    arc: [Side; 3],
    /// Positive if the arc bulges outward.
    pub curvature: f64,
    pub width: f64,
    /// How far the true curve may be from the circle.
    pub uncertainty: f64,
}

impl Facet {
    /// How far a chord of this width is from the arc at its middle.
    pub fn sag(&self, width: f64) -> f64 {
        let radius = self.curvature.abs().recip();
        radius - (radius * radius - width * width / 4.0).max(0.0).sqrt()
    }

    /// How far `point` lies outside the material that the arc bounds.
    pub fn offset(&self, point: DVec3) -> f64 {
        let circle = Circle::through(&self.arc, Plane::through(point, self.axis));
        circle.map_or(f64::INFINITY, |circle| (point.distance(circle.centre) - circle.radius) * self.curvature.signum())
    }

    /// How far `point` lies outside the sector; negative within it.
    pub fn distance_from_sector(&self, point: DVec3) -> f64 {
        self.sector[0].distance(point).max(self.sector[1].distance(point))
    }
}

/// The facets of a host's curved surfaces.
pub struct Arcs {
    pub facets: Vec<Facet>,
    /// The box of each facet, with room for its arc.
    pub tree: BoxTree,
}

impl Arcs {
    /// Finds the strips of a mesh whose coplanar faces are merged. Facets that are in none are left out.
    pub fn of(mesh: &HalfEdgeMesh) -> Arcs {
        let mut sides = IdVec::default();
        sides.extend(mesh.faces.ids().map(|face| sides_of(mesh, face)));
        let with_box = |face| {
            let facet = facet(mesh, &sides, face)?;
            let bounds = Bounds::of(mesh.points(face)).grown(facet.sag(facet.width));
            Some((facet, bounds))
        };
        let (facets, boxes) = mesh.faces.ids().filter_map(with_box).unzip();
        Arcs { facets, tree: BoxTree::new(boxes) }
    }
}

/// The two sides of a smooth face that has one or two smooth neighbours. The first is shared with a neighbour.
fn sides_of(mesh: &HalfEdgeMesh, face: FaceId) -> Option<[Side; 2]> {
    let (normal, mut shared) = (mesh.plane(face).normal, [None::<Side>; 2]);
    for half in mesh.half_edges(face).iter().filter(|_| mesh.faces[face].appearance.smooth) {
        let Some(other) = mesh.faces.get(half.neighbour).filter(|other| other.appearance.smooth) else { continue };
        if other.plane.normal.dot(normal) > tolerance::FACET_COSINE {
            let slot = shared.iter_mut().find(|side| side.is_none_or(|side| side.neighbour == half.neighbour))?;
            let point = mesh.vertices[half.from];
            let direction = (mesh.vertices[half.to] - point).try_normalize()?;
            slot.get_or_insert(Side { point, direction, neighbour: half.neighbour });
        }
    }
    let first = shared[0]?;
    let across = normal.cross(first.direction);
    let far_side = || {
        let point = mesh.points(face).max_by(|a, b| a.dot(across).total_cmp(&b.dot(across)))?;
        Some(Side { point, neighbour: FaceId::NONE, ..first })
    };
    // Two shared edges that meet at a corner belong to a surface that is curved both ways.
    Some([first, shared[1].or_else(far_side)?])
        .filter(|[a, b]| a.direction.dot(b.direction) < -tolerance::STRIP_COSINE || b.neighbour == FaceId::NONE)
}

fn facet(mesh: &HalfEdgeMesh, sides: &IdVec<FaceId, Option<[Side; 2]>>, face: FaceId) -> Option<Facet> {
    let (own, plane) = (sides[face]?, mesh.plane(face));
    // Up to three more sides on either hand, in order along the strip.
    let beyond = |side: Side| {
        let step = |&(from, side): &(FaceId, Side)| {
            let next = sides.get(side.neighbour)?.as_ref()?.iter().find(|next| next.neighbour != from)?;
            Some((side.neighbour, *next))
        };
        std::iter::successors(Some((face, side)), step).take(4).map(|(_, side)| side)
    };
    let mut strip: Vec<Side> = beyond(own[0]).collect();
    let own_start = strip.len() - 1;
    strip.reverse();
    strip.extend(beyond(own[1]));

    let axis = (own[0].direction + own[1].direction * own[0].direction.dot(own[1].direction).signum()).normalize();
    let section = Plane::through(own[0].point, axis);
    let arc = |start: usize| Some(*strip.get(start..)?.first_chunk::<3>()?);
    let circle = |start: usize| Circle::through(&arc(start)?, section);
    let is_exact = |&start: &usize| {
        let agrees = |(a, b): (Circle, Circle)| a.centre.distance(b.centre) <= tolerance::SAME_CIRCLE * a.radius;
        circle(start).zip(circle(start + 1)).is_some_and(agrees)
    };
    // The runs of four sides that hold both of its own come first. At the end of a strip, its far side may have been
    // cut back from the arc, so the runs that hold only one are tried too.
    let is_last = own[1].neighbour == FaceId::NONE;
    let runs = [1, 2, 0].into_iter().chain(is_last.then_some(3)).filter_map(|back| own_start.checked_sub(back));
    let exact = runs.into_iter().find(is_exact);
    let start = exact.or(own_start.checked_sub(1))?;
    let Circle { centre, radius } = circle(start)?;

    let sector = [0, 1].map(|end| {
        let Side { point, direction, .. } = own[end];
        let radial = (point - centre).reject_from_normalized(axis);
        let side_plane = Plane::through(point, radial.cross(direction).normalize_or_zero());
        if side_plane.distance(own[1 - end].point) > 0.0 { side_plane.reversed() } else { side_plane }
    });
    let width = (own[1].point - own[0].point).reject_from_normalized(axis).length();
    let curvature = radius.recip().copysign(-plane.distance(centre));
    let mut facet = Facet { plane, axis, sector, arc: arc(start)?, curvature, width, uncertainty: 0.0 };
    facet.uncertainty = if exact.is_some() { 0.0 } else { tolerance::ARC_ERROR * facet.sag(width) };
    Some(facet)
}
