//! Resolves a closed surface that intersects itself into the boundary of all the points that it winds around.
//!
//! Each triangle is split by the triangles that meet its interior, as in the local arrangements of Trettner, Nehring-
//! Wirxel and Kobbelt, *EMBER* (2022), but in floating point. A fragment is kept if the winding number is zero on
//! exactly one side of it. The cost is O(n log n) in the triangles, plus the number of fragments.

use glam::DVec3;

use super::junctions::split_t_junctions;
use super::weld::weld;
use crate::geometry::polygon::{self, ring_edges};
use crate::geometry::raycast::RayCaster;
use crate::geometry::tolerance::{COPLANAR_COSINE, WELD};
use crate::geometry::topology::EdgeTable;
use crate::geometry::{Bounds, Budget, Face, Plane, Solid, parallel};
use crate::pool::prelude::*;

/// A triangle that would be split into more fragments than this is in a tangle that is not resolved.
const MAX_FRAGMENTS: usize = 4096;

/// A direction along no usual face. Added to a fragment's normal, it gives another such.
const RAY_SKEW: DVec3 = DVec3::new(0.0413, 0.0271, 0.0337);

/// How many triangles are worth handing to another thread.
const TRIANGLES_PER_TASK: usize = 1024;

/// A convex part of a triangle.
type Fragment = Vec<DVec3>;

/// Replaces a closed solid by the points that it winds around, if it intersects or overlaps itself. One that cannot be
/// resolved is only marked as [tangled](Solid::is_tangled).
pub fn unite_with_itself(solid: &mut Solid, budget: &Budget) {
    if is_star_shaped(solid) {
        return;
    }
    let caster = RayCaster::new([&*solid], WELD);
    // Points this near to a plane are on it. It is less than the welding distance, which then closes what it leaves.
    let arrangement = Arrangement { caster: &caster, thickness: WELD / 4.0, budget };
    let indices = || (0..caster.triangles().len()).into_par_iter().with_min_len(TRIANGLES_PER_TASK);
    // Neither loop ends early, since the steps spent would then depend on timing.
    if indices().filter(|&index| arrangement.is_met(index)).count() == 0 {
        return;
    }
    let kept: Vec<_> = indices().map(|index| arrangement.boundary_of(index)).collect();
    let kept: Option<Vec<_>> = kept.into_iter().collect();
    if kept.as_ref().is_some_and(|kept| kept.iter().all(|&(_, is_whole)| is_whole)) {
        return;
    }
    match kept.and_then(|kept| assemble(solid, kept.into_iter().map(|(fragments, _)| fragments))) {
        Some(united) => *solid = united,
        None => solid.is_tangled = true,
    }
}

/// The solid of the fragments that are kept of each triangle of `source`. `None` if they do not close.
fn assemble(source: &Solid, mut kept: impl Iterator<Item = Vec<Fragment>>) -> Option<Solid> {
    let mut united = Solid::default();
    source.for_each_triangle(|face, _| {
        for fragment in kept.next().into_iter().flatten() {
            let first = united.vertices.len() as u32;
            united.vertices.extend(fragment);
            united.push_face(first..united.vertices.len() as u32, source.face(face).appearance);
        }
    });
    weld(&mut united, WELD);
    let unpaired: Vec<_> = EdgeTable::of(&united).unpaired_edges().collect();
    split_t_junctions(&mut united, &unpaired, WELD);
    united.rounding_error = source.rounding_error;
    EdgeTable::of(&united).is_closed().then_some(united)
}

/// Whether every face looks away from the centre, and they cover the view from it once. Such a surface cannot
/// intersect itself, and most cutters are such.
fn is_star_shaped(solid: &Solid) -> bool {
    let centre = solid.bounds().centre().lerp(solid.vertices.iter().sum::<DVec3>() / solid.vertices.len() as f64, 0.5);
    let faces_away = |face: Face| {
        let normal = face.area_vector();
        let is_convex = |ring: &[u32]| {
            let point = |at: usize| solid.vertices[ring[at % ring.len()] as usize];
            let turn = |at| (point(at + 1) - point(at)).cross(point(at + 2) - point(at + 1)).dot(normal);
            ring.len() == 3 || (0..ring.len()).all(|at| turn(at) >= 0.0)
        };
        normal.dot(face.first_point() - centre) > 0.0 && face.loops().all(is_convex)
    };
    let all_face_away = || solid.faces().all(faces_away);
    parallel::join(solid.faces().len(), all_face_away, || fan_crossings(solid, centre)) == (true, 1)
}

/// How many triangles of the loops' fans a ray from `origin` crosses or touches. It is no less than the winding number.
fn fan_crossings(solid: &Solid, origin: DVec3) -> usize {
    let is_crossed = |a: u32, b: u32, c: u32| {
        let spoke = |corner: u32| solid.vertices[corner as usize] - origin;
        // The two triangles at an edge compute the same number with opposite signs, so no ray slips between them.
        let is_left = |from, to| RAY_SKEW.dot(spoke(from).cross(spoke(to))) >= 0.0;
        is_left(a, b) && is_left(b, c) && is_left(c, a)
    };
    let crossings = |ring: &[u32]| ring[1..].windows(2).filter(|edge| is_crossed(ring[0], edge[0], edge[1])).count();
    solid.faces().flat_map(Face::loops).map(crossings).sum()
}

struct Arrangement<'a> {
    caster: &'a RayCaster,
    thickness: f64,
    budget: &'a Budget,
}

fn plane_of(polygon: &[DVec3]) -> Option<Plane> {
    Some(Plane::through(polygon[0], polygon::area_vector([polygon.iter().copied()]).try_normalize()?))
}

impl Arrangement<'_> {
    fn is_met(&self, index: usize) -> bool {
        let (triangle, mut is_met) = (self.caster.triangles()[index], false);
        self.for_each_near(index, |other| is_met = is_met || self.meets(&triangle, other));
        is_met
    }

    fn for_each_near(&self, index: usize, mut each: impl FnMut(&[DVec3; 3])) {
        if self.budget.is_stopped() {
            return;
        }
        let (triangles, mut count) = (self.caster.triangles(), 0);
        self.caster.tree().overlapping(&Bounds::of(triangles[index]), |other| {
            if other as usize != index {
                each(&triangles[other as usize]);
                count += 1;
            }
        });
        self.budget.spend(count);
    }

    /// The signed distance of a point from a plane, or zero if it is within the thickness.
    fn height(&self, plane: Plane, point: DVec3) -> f64 {
        let distance = plane.distance(point);
        if distance.abs() > self.thickness { distance } else { 0.0 }
    }

    fn straddles(&self, polygon: &[DVec3], plane: Plane) -> bool {
        let heights = polygon.iter().map(|&point| self.height(plane, point));
        heights.clone().any(|height| height > 0.0) && heights.clone().any(|height| height < 0.0)
    }

    fn is_coplanar(&self, polygon: &[DVec3], plane: Plane) -> bool {
        polygon.iter().all(|&point| self.height(plane, point) == 0.0)
    }

    /// The points at which the outline of a polygon meets a plane.
    fn section<'p>(&'p self, polygon: &'p [DVec3], plane: Plane) -> impl Iterator<Item = DVec3> + 'p {
        ring_edges(polygon).filter_map(move |(a, b)| match (self.height(plane, a), self.height(plane, b)) {
            (0.0, _) => Some(a),
            (from, to) => (from * to < 0.0).then(|| a.lerp(b, from / (from - to))),
        })
    }

    /// Whether `other` meets the interior of a convex polygon, along a segment or over an area.
    fn meets(&self, polygon: &[DVec3], other: &[DVec3; 3]) -> bool {
        let (Some(own), Some(plane)) = (plane_of(polygon), plane_of(other)) else { return false };
        if self.is_coplanar(polygon, plane) || self.is_coplanar(other, own) {
            let separates = |a: &[DVec3], normal, b: &[DVec3]| {
                edge_planes(a, normal).any(|edge| b.iter().all(|&point| self.height(edge, point) >= 0.0))
            };
            return own.normal.dot(plane.normal).abs() > COPLANAR_COSINE
                && !separates(polygon, own.normal, other)
                && !separates(other, plane.normal, polygon);
        }
        if !self.straddles(polygon, plane) {
            return false;
        }
        let line = own.normal.cross(plane.normal).normalize_or_zero();
        let interval = |polygon, plane| {
            let levels = self.section(polygon, plane).map(|point| point.dot(line));
            levels.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], level| [low.min(level), high.max(level)])
        };
        let (a, b) = (interval(polygon, plane), interval(other, own));
        a[1].min(b[1]) - a[0].max(b[0]) > self.thickness
    }

    /// The part of a convex polygon behind a plane.
    fn clipped(&self, polygon: &[DVec3], plane: Plane) -> Fragment {
        let mut part = Vec::with_capacity(polygon.len() + 1);
        for (a, b) in ring_edges(polygon) {
            let (from, to) = (self.height(plane, a), self.height(plane, b));
            part.extend((from <= 0.0).then_some(a));
            part.extend((from * to < 0.0).then(|| a.lerp(b, from / (from - to))));
        }
        part
    }

    /// The fragments of a triangle that bound the union, oriented outward, and whether they are the whole triangle as
    /// it was. `None` if there are too many.
    fn boundary_of(&self, index: usize) -> Option<(Vec<Fragment>, bool)> {
        let triangle = self.caster.triangles()[index];
        let mut fragments = vec![triangle.to_vec()];
        // A triangle with no area is dropped, and closing the T-junctions takes its place.
        let Some(own) = plane_of(&triangle).filter(|_| !self.is_sliver(&triangle)) else { return Some((vec![], true)) };
        self.for_each_near(index, |other| {
            let Some(plane) = plane_of(other).filter(|_| fragments.len() <= MAX_FRAGMENTS) else { return };
            self.budget.spend(fragments.len());
            let is_coplanar = self.is_coplanar(&triangle, plane) || self.is_coplanar(other, own);
            let splitters: Vec<_> = if is_coplanar { edge_planes(other, plane.normal).collect() } else { vec![plane] };
            for splitter in splitters {
                for at in 0..fragments.len() {
                    if self.straddles(&fragments[at], splitter) && self.meets(&fragments[at], other) {
                        let [behind, ahead] =
                            [splitter, splitter.reversed()].map(|by| self.clipped(&fragments[at], by));
                        fragments[at] = behind;
                        fragments.push(ahead);
                    }
                }
            }
        });
        let mut is_whole = true;
        (fragments.len() <= MAX_FRAGMENTS && !self.budget.is_stopped()).then_some(())?;
        fragments.retain_mut(|fragment| {
            let outward = self.outward_sign(index, fragment, own.normal);
            is_whole &= outward > 0;
            if outward < 0 {
                fragment.reverse();
            }
            outward != 0
        });
        Some((fragments, is_whole))
    }

    fn is_sliver(&self, &[a, b, c]: &[DVec3; 3]) -> bool {
        (b - a).cross(c - a).length() <= self.thickness * a.distance(b).max(b.distance(c)).max(c.distance(a))
    }

    /// One if the fragment bounds the union as it is, minus one if it does when reversed, and otherwise zero. Of
    /// coplanar triangles that cover the same place, only the first bounds it.
    fn outward_sign(&self, index: usize, fragment: &[DVec3], normal: DVec3) -> i32 {
        let centre = fragment.iter().sum::<DVec3>() / fragment.len() as f64;
        let direction = (normal + RAY_SKEW).normalize();
        // The winding number just in front of the fragment, and by how much it is greater just behind.
        let (mut in_front, mut step, mut is_first) = (0, 1, true);
        self.caster.for_each_crossing(centre, direction, |other, distance, other_normal| {
            let sign = if other_normal.dot(direction) > 0.0 { 1 } else { -1 };
            let covers = distance.abs() <= 2.0 * self.thickness && other_normal.dot(normal).abs() > COPLANAR_COSINE;
            if other != index && covers {
                (step, is_first) = (step + sign, is_first && other > index);
            } else if other != index && distance > 0.0 {
                in_front += sign;
            }
        });
        if is_first { i32::from(in_front == 0) - i32::from(in_front + step == 0) } else { 0 }
    }
}

/// For each edge of a convex polygon, the plane through it that is perpendicular to the polygon and faces away from it.
fn edge_planes(polygon: &[DVec3], normal: DVec3) -> impl Iterator<Item = Plane> {
    ring_edges(polygon).filter_map(move |(a, b)| Some(Plane::through(a, (b - a).cross(normal).try_normalize()?)))
}
