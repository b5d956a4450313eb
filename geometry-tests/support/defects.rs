//! Finds what volume and closedness do not show in a list of outward triangles: self-intersections and skins.
//!
//! Both test every pair of triangles whose boxes meet, found by a sweep along x, so the worst case is quadratic. This
//! file depends only on `glam`, so that the fuzzer can include it by path.

use glam::DVec3;

/// The greatest angle between the two sides of a skin, in radians. At more, they bound a wedge.
const PARALLEL: f64 = 3e-5;

/// The least area of a skin between two triangles, in square metres.
const SKIN_AREA: f64 = 1e-4;

/// How far the two sides of a skin without thickness may have passed through each other, in metres.
const ROUNDING: f64 = 1e-7;

struct Triangle {
    corners: [DVec3; 3],
    normal: DVec3,
    min: DVec3,
    max: DVec3,
}

impl Triangle {
    /// `None` if it has no area.
    fn new(corners: &[[f64; 3]; 3]) -> Option<Triangle> {
        let corners @ [a, b, c] = corners.map(DVec3::from);
        let normal = (b - a).cross(c - a).try_normalize()?;
        Some(Triangle { corners, normal, min: a.min(b).min(c), max: a.max(b).max(c) })
    }

    fn height(&self, point: DVec3) -> f64 {
        self.normal.dot(point - self.corners[0])
    }

    /// Whether `other` has corners further than `depth` from this triangle's plane on both sides.
    fn separates(&self, other: &Triangle, depth: f64) -> bool {
        let heights = other.corners.map(|corner| self.height(corner));
        heights.iter().any(|&height| height > depth) && heights.iter().any(|&height| height < -depth)
    }

    /// The part of a convex polygon that is over this triangle, and at least `margin` from its edges.
    fn clip(&self, polygon: Vec<DVec3>, margin: f64) -> Vec<DVec3> {
        edges(&self.corners).fold(polygon, |polygon, (from, to)| {
            let inward = self.normal.cross(to - from).normalize();
            let distance = |point: DVec3| inward.dot(point - from) - margin;
            let kept = |(a, b)| [(distance(a) >= 0.0).then_some(a), root(a, b, distance)];
            edges(&polygon).flat_map(kept).flatten().collect()
        })
    }
}

fn edges(polygon: &[DVec3]) -> impl Iterator<Item = (DVec3, DVec3)> {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// Where an affine function changes sign between two points. Zero counts as positive.
fn root(a: DVec3, b: DVec3, function: impl Fn(DVec3) -> f64) -> Option<DVec3> {
    let (at_a, at_b) = (function(a), function(b));
    ((at_a < 0.0) != (at_b < 0.0)).then(|| a.lerp(b, at_a / (at_a - at_b)))
}

/// The first answer of `test` for two triangles whose boxes come within `reach`.
fn find_in_pairs(
    triangles: &[[[f64; 3]; 3]],
    reach: f64,
    test: impl Fn(&Triangle, &Triangle) -> Option<DVec3>,
) -> Option<[f64; 3]> {
    let mut triangles: Vec<_> = triangles.iter().filter_map(Triangle::new).collect();
    triangles.sort_by(|a, b| a.min.x.total_cmp(&b.min.x));
    triangles.iter().enumerate().find_map(|(index, a)| {
        let later = triangles[index + 1..].iter().take_while(|b| b.min.x <= a.max.x + reach);
        let mut near = later.filter(|b| (a.min.max(b.min) - a.max.min(b.max)).max_element() <= reach);
        near.find_map(|b| test(a, b)).map(Into::into)
    })
}

/// A point where two triangles cross properly: each passes the other's plane by more than `depth`, and the point is
/// that far from the edges of both. Touching and coplanar overlap are not crossings, so one that runs only along edges
/// of the mesh is not seen.
pub fn self_intersection(triangles: &[[[f64; 3]; 3]], depth: f64) -> Option<[f64; 3]> {
    find_in_pairs(triangles, 0.0, |a, b| {
        if !(a.separates(b, depth) && b.separates(a, depth)) {
            return None;
        }
        let segment = edges(&b.corners).filter_map(|(from, to)| root(from, to, |point| a.height(point))).collect();
        a.clip(b.clip(segment, depth), depth).first().copied()
    })
}

/// A point of a closed mesh where two parallel triangles have less than `thickness` of material between them, over a
/// real area. A narrow gap is not a skin, nor are two bodies that touch.
///
/// `is_excused` gets each such point with the normal there, and may pass it over.
pub fn skin(
    triangles: &[[[f64; 3]; 3]],
    thickness: f64,
    is_excused: impl Fn(DVec3, DVec3) -> bool,
) -> Option<[f64; 3]> {
    find_in_pairs(triangles, thickness, |a, b| {
        if (a.normal + b.normal).length() > PARALLEL {
            return None;
        }
        let overlap = a.clip(b.corners.to_vec(), 0.0);
        let &first = overlap.first()?;
        let area: f64 = edges(&overlap).map(|(from, to)| (from - first).cross(to - first).length() / 2.0).sum();
        let is_thin = overlap.iter().all(|&corner| (-thickness..ROUNDING).contains(&a.height(corner)));
        let centre = overlap.iter().sum::<DVec3>() / overlap.len() as f64;
        let faces_air = || winding_number(triangles, centre + a.normal * (10.0 * ROUNDING - a.height(centre))) < 0.5;
        (area > SKIN_AREA && is_thin && faces_air() && !is_excused(centre, a.normal)).then_some(centre)
    })
}

/// The sum of solid angles (Van Oosterom and Strackee, 1983), in whole spheres.
pub fn winding_number(triangles: &[[[f64; 3]; 3]], point: DVec3) -> f64 {
    let half_angles = triangles.iter().map(|corners| {
        let [a, b, c] = corners.map(|corner| (DVec3::from(corner) - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    });
    half_angles.sum::<f64>() / std::f64::consts::TAU
}
