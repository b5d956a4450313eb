//! The solid checker: measures a list of triangles, and asserts on the result. It shares no code with the library, so
//! that it checks it independently.

#[path = "defects.rs"]
pub mod defects;

use std::collections::HashMap;

use glam::DVec3;

use super::Point;

/// The default relative tolerance, which allows for coordinates in `f32`.
const DEFAULT_TOLERANCE: f64 = 1e-5;

/// Volume and area of a box.
pub fn box_measures([x, y, z]: Point) -> (f64, f64) {
    (x * y * z, 2.0 * (x * y + y * z + z * x))
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected} within {tolerance}");
}

/// The measures of a mesh. Assertions chain: `Measured::of(triangles).assert_solid(2.4, 26.8).assert_genus(1)`.
#[derive(Clone, Copy, Debug)]
pub struct Measured {
    /// Negative if the faces are wound inward.
    pub volume: f64,
    pub area: f64,
    pub min: Point,
    pub max: Point,
    pub triangles: usize,
    /// Distinct positions.
    pub vertices: usize,
    /// Edges that are not used equally often in both directions, once equal positions are welded.
    pub unpaired_edges: usize,
    /// Connected components, where triangles are connected by a shared vertex.
    pub components: usize,
    tolerance: f64,
}

impl Measured {
    pub fn of(triangles: impl IntoIterator<Item = [Point; 3]>) -> Measured {
        let mut welded = HashMap::new();
        let mut positions = Vec::new();
        let mut weld = |point: Point| {
            assert!(point.iter().all(|c| c.is_finite()), "a vertex is at {point:?}");
            // Adding zero makes -0 and 0 the same bits.
            *welded.entry(point.map(|c| (c + 0.0).to_bits())).or_insert_with(|| {
                positions.push(DVec3::from(point));
                positions.len() - 1
            })
        };
        let triangles: Vec<[usize; 3]> = triangles.into_iter().map(|corners| corners.map(&mut weld)).collect();
        let (mut volume, mut area) = (0.0, 0.0);
        for triangle in &triangles {
            let [a, b, c] = triangle.map(|corner| positions[corner] - positions[0]);
            volume += a.dot(b.cross(c)) / 6.0;
            area += (b - a).cross(c - a).length() / 2.0;
        }
        Measured {
            volume,
            area,
            min: positions.iter().fold(DVec3::INFINITY, |min, &point| min.min(point)).into(),
            max: positions.iter().fold(DVec3::NEG_INFINITY, |max, &point| max.max(point)).into(),
            triangles: triangles.len(),
            vertices: positions.len(),
            unpaired_edges: unpaired_edges(&triangles),
            components: components(&triangles, positions.len()),
            tolerance: DEFAULT_TOLERANCE,
        }
    }

    pub fn of_indexed(positions: &[Point], triangles: &[[u32; 3]]) -> Measured {
        Measured::of(triangles.iter().map(|triangle| triangle.map(|corner| positions[corner as usize])))
    }

    /// As [`of`](Self::of), and asserts that no two triangles cross by more than `depth`. They may touch.
    #[track_caller]
    pub fn of_embedded(triangles: &[[Point; 3]], depth: f64) -> Measured {
        let measured = Measured::of(triangles.iter().copied());
        assert_eq!(defects::self_intersection(triangles, depth), None, "faces cross in {measured:?}");
        measured
    }

    /// Sets the relative tolerance of the assertions that follow, as for a curved shape.
    pub fn within(self, tolerance: f64) -> Measured {
        Measured { tolerance, ..self }
    }

    pub fn is_closed(self) -> bool {
        self.unpaired_edges == 0
    }

    /// Closed, with this volume and this area.
    #[track_caller]
    pub fn assert_solid(self, volume: f64, area: f64) -> Measured {
        self.assert_closed().assert_volume(volume).assert_area(area)
    }

    /// The whole box between two corners.
    #[track_caller]
    pub fn assert_box(self, min: Point, max: Point) -> Measured {
        let (volume, area) = box_measures((DVec3::from(max) - DVec3::from(min)).into());
        self.assert_solid(volume, area).assert_bounds(min, max)
    }

    /// Closed if and only if `other` is, and with the same volume, area and bounds.
    #[track_caller]
    pub fn assert_same(self, other: Measured) -> Measured {
        assert_eq!(self.is_closed(), other.is_closed(), "only one is closed: {self:?} and {other:?}");
        if other.triangles == 0 {
            return self.assert_empty();
        }
        if other.is_closed() {
            self.assert_volume(other.volume);
        }
        self.assert_area(other.area).assert_bounds(other.min, other.max)
    }

    #[track_caller]
    pub fn assert_closed(self) -> Measured {
        assert!(self.is_closed(), "{} edges are unpaired in {self:?}", self.unpaired_edges);
        self
    }

    #[track_caller]
    pub fn assert_empty(self) -> Measured {
        assert!(self.triangles == 0, "expected nothing, found {self:?}");
        self
    }

    #[track_caller]
    pub fn assert_volume(self, volume: f64) -> Measured {
        self.assert_measure("volume", self.volume, volume)
    }

    #[track_caller]
    pub fn assert_area(self, area: f64) -> Measured {
        self.assert_measure("area", self.area, area)
    }

    #[track_caller]
    fn assert_measure(self, name: &str, found: f64, expected: f64) -> Measured {
        let close = (found - expected).abs() <= self.tolerance * expected.abs();
        assert!(close, "the {name} is {found}, not {expected} (off by {:e}) in {self:?}", found - expected);
        self
    }

    /// The tolerance is relative to the length of the box's diagonal.
    #[track_caller]
    pub fn assert_bounds(self, min: Point, max: Point) -> Measured {
        let slack = self.tolerance * DVec3::from(min).distance(max.into());
        let near = |a: Point, b: Point| DVec3::from(a).abs_diff_eq(b.into(), slack);
        assert!(near(self.min, min) && near(self.max, max), "the bounds are not {min:?} to {max:?} in {self:?}");
        self
    }

    /// The number of holes right through, for a solid that does not touch itself.
    #[track_caller]
    pub fn assert_genus(self, genus: usize) -> Measured {
        let euler = self.assert_closed().vertices as isize - self.triangles as isize / 2;
        assert_eq!(self.components as isize - euler / 2, genus as isize, "the genus of {self:?}");
        self
    }
}

fn unpaired_edges(triangles: &[[usize; 3]]) -> usize {
    let mut balance: HashMap<(usize, usize), i32> = HashMap::new();
    for &[a, b, c] in triangles {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *balance.entry((from.min(to), from.max(to))).or_default() += from.cmp(&to) as i32;
        }
    }
    balance.values().filter(|&&sum| sum != 0).count()
}

fn components(triangles: &[[usize; 3]], vertices: usize) -> usize {
    fn root(parents: &mut [usize], mut vertex: usize) -> usize {
        while parents[vertex] != vertex {
            parents[vertex] = parents[parents[vertex]];
            vertex = parents[vertex];
        }
        vertex
    }
    let mut parents: Vec<usize> = (0..vertices).collect();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| root(&mut parents, corner));
        (parents[b], parents[c]) = (a, a);
    }
    (0..vertices).filter(|&vertex| parents[vertex] == vertex).count()
}

mod tests {
    use super::super::{BOX_FACES, box_corners};
    use super::*;

    fn box_triangles(min: Point, max: Point) -> Vec<[Point; 3]> {
        let corners = box_corners(min, max);
        let halves = BOX_FACES.iter().flat_map(|f| [[f[0], f[1], f[2]], [f[0], f[2], f[3]]]);
        halves.map(|triangle| triangle.map(|corner| corners[corner])).collect()
    }

    /// A unit cube and another box, as they are and in a skew pose.
    fn with_cube(min: Point, max: Point) -> [Vec<[Point; 3]>; 2] {
        let upright = [box_triangles([0.0; 3], [1.0; 3]), box_triangles(min, max)].concat();
        let turn = glam::DQuat::from_scaled_axis(DVec3::new(0.4, -1.1, 0.7));
        let skew = upright.iter().map(|corners| corners.map(|corner| (turn * DVec3::from(corner) + 40.0).into()));
        [skew.collect(), upright]
    }

    fn crosses_cube(min: Point, max: Point) -> [bool; 2] {
        with_cube(min, max).map(|triangles| defects::self_intersection(&triangles, 1e-5).is_some())
    }

    fn has_skin_with_cube(min: Point, max: Point) -> [bool; 2] {
        with_cube(min, max).map(|triangles| defects::skin(&triangles, 5e-5, |_, _| false).is_some())
    }

    #[test]
    fn boxes_that_pass_through_each_other_cross() {
        assert_eq!(crosses_cube([0.5; 3], [1.5; 3]), [true; 2]);
        assert_eq!(crosses_cube([0.5, 0.5, 0.0], [1.5, 1.5, 1.0]), [true; 2]);
        assert_eq!(crosses_cube([0.2, 0.6, -1.0], [0.21, 0.61, 2.0]), [true; 2]);
    }

    #[test]
    fn boxes_that_touch_or_nest_do_not_cross() {
        for min in [[1.0, 0.0, 0.0], [1.0, 0.3, 0.4], [1.0, 1.0, 0.0], [1.0; 3]] {
            assert_eq!(crosses_cube(min, min.map(|c| c + 1.0)), [false; 2]);
        }
        assert_eq!(crosses_cube([0.2; 3], [0.8; 3]), [false; 2]);
    }

    #[test]
    fn crossing_counts_only_beyond_its_depth() {
        assert_eq!(crosses_cube([1.0 - 5e-6, 0.2, 0.3], [2.0, 0.7, 0.9]), [false; 2]);
        assert_eq!(crosses_cube([1.0 - 5e-5, 0.2, 0.3], [2.0, 0.7, 0.9]), [true; 2]);
    }

    #[test]
    #[should_panic(expected = "faces cross")]
    fn corner_pushed_through_the_far_side_is_not_embedded() {
        let push = |corner: Point| if corner == [1.0; 3] { [0.6, 0.3, -0.5] } else { corner };
        let triangles: Vec<_> = box_triangles([0.0; 3], [1.0; 3]).iter().map(|corners| corners.map(push)).collect();
        Measured::of_embedded(&triangles, 1e-5);
    }

    #[test]
    fn thin_sheet_is_a_skin_down_to_no_thickness() {
        for (thickness, is_skin) in [(0.0, true), (1e-9, true), (4e-5, true), (6e-5, false)] {
            assert_eq!(has_skin_with_cube([2.0, 0.0, 0.0], [3.0, 1.0, thickness]), [is_skin; 2], "{thickness}");
        }
    }

    #[test]
    fn gaps_contacts_and_specks_are_not_skins() {
        for gap in [0.0, 1e-9, 2e-5] {
            assert_eq!(has_skin_with_cube([1.0 + gap, 0.1, 0.2], [2.0, 0.8, 0.7]), [false; 2], "{gap}");
        }
        assert_eq!(has_skin_with_cube([2.0, 0.0, 0.0], [2.005, 0.005, 1e-5]), [false; 2]);
    }

    #[test]
    fn cavity_just_under_a_face_leaves_a_skin() {
        for mut triangles in with_cube([0.2; 3], [0.8, 0.8, 1.0 - 2e-5]) {
            triangles[12..].iter_mut().for_each(|corners| corners.reverse());
            assert!(defects::skin(&triangles, 5e-5, |_, _| false).is_some());
        }
    }

    #[test]
    fn box_is_measured() {
        let (min, max) = ([1.0, 1.0, 1.0], [2.0, 3.0, 4.0]);
        Measured::of(box_triangles(min, max)).assert_solid(6.0, 22.0).assert_box(min, max).assert_genus(0);
    }

    #[test]
    fn missing_or_flipped_triangle_is_not_closed() {
        let mut triangles = box_triangles([0.0; 3], [1.0; 3]);
        assert_eq!(Measured::of(triangles[1..].to_vec()).unpaired_edges, 3);
        triangles[0].reverse();
        assert_eq!(Measured::of(triangles).unpaired_edges, 3);
    }
}
