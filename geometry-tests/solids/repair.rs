//! B-reps and face sets that must be repaired before they are drawn or cut.

use super::*;

const WALL: Point = [3.0, 1.0, 3.0];
const WINDOW: [Point; 2] = [[1.0, 0.0, 1.0], [2.0, 1.0, 2.0]];

/// A wall of these items, with a window through its middle.
fn with_window(ifc: &Ifc, items: &[Id]) -> Converted {
    let wall = ifc.element("IFCWALL", items);
    ifc.hole(wall, WINDOW[0], WINDOW[1]);
    Converted::of(ifc, wall)
}

/// A wall less an opening of these items.
fn cut_by(ifc: &Ifc, items: &[Id]) -> Converted {
    let wall = ifc.wall(ORIGIN, WALL);
    ifc.opening(wall, items);
    Converted::of(ifc, wall)
}

#[track_caller]
fn assert_window(measured: Measured) {
    measured.within(1e-4).assert_solid(8.0, 32.0).assert_genus(1);
}

#[test]
fn any_choice_of_reversed_faces_is_turned_outward() {
    for choice in 0..64 {
        let ifc = Ifc::new();
        let back = reversed(&BOX_FACES);
        let faces: Vec<_> =
            (0..6).map(|face| if choice >> face & 1 == 1 { &back[face] } else { BOX_FACES[face] }).collect();
        let item = ifc.surface(&box_corners(ORIGIN, WALL), &faces);
        Converted::items(&ifc, &[item]).assert_clean().assert_box(ORIGIN, WALL);
        assert_window(with_window(&ifc, &[item]).assert_clean());
    }
}

#[test]
fn cavity_stays_a_cavity_even_when_the_whole_is_inside_out() {
    for outward in [true, false] {
        let ifc = Ifc::new();
        let (points, faces) = boxes(&[([0.25; 3], [0.75; 3], !outward), (ORIGIN, WALL, outward)]);
        let item = ifc.face_set(&points, &slices(&faces));
        Converted::items(&ifc, &[item]).assert_clean().assert_solid(8.875, 31.5);
        with_window(&ifc, &[item]).assert_clean().assert_solid(7.875, 33.5);
    }
}

#[test]
fn inside_out_shell_beside_another_is_no_cavity() {
    let ifc = Ifc::new();
    // The second lies in the box of the first, a tetrahedron, but outside the tetrahedron itself.
    let (mut points, mut faces) = boxes(&[([4.0; 3], [5.0; 3], false)]);
    points.extend([ORIGIN, [6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0]]);
    faces.extend([[8, 10, 9], [8, 9, 11], [9, 10, 11], [10, 8, 11]].map(Vec::from));
    Converted::items(&ifc, &[ifc.face_set(&points, &slices(&faces))])
        .assert_clean()
        .assert_closed()
        .assert_volume(37.0);
}

#[test]
fn faces_whose_corners_miss_each_other_are_welded() {
    for gap in [1e-7, 4e-5] {
        let ifc = Ifc::new();
        let corners = box_corners(ORIGIN, WALL);
        let shifted = |(at, &corner): (usize, &usize)| corners[corner].map(|part| part + gap * (at / 4) as f64 / 5.0);
        let points: Vec<_> = BOX_FACES.concat().iter().enumerate().map(shifted).collect();
        let indices: Vec<_> = (0..24).collect();
        assert_window(with_window(&ifc, &[ifc.brep(&points, &indices.chunks(4).collect::<Vec<_>>())]).assert_clean());
    }
}

#[test]
fn t_junctions_are_closed() {
    let ifc = Ifc::new();
    let points = [&box_corners(ORIGIN, WALL)[..], &[[1.3, 0.0, 3.0], [1.3, 1.0, 3.0 + 2e-5]]].concat();
    let mut faces = BOX_FACES.to_vec();
    faces[1] = &[4, 8, 9, 6];
    faces.push(&[9, 7, 5, 8]);
    assert_window(with_window(&ifc, &[ifc.brep(&points, &faces)]).assert_clean());
}

#[test]
fn solid_spread_over_six_items_is_stitched_as_host_and_as_cutter() {
    let sides = |ifc: &Ifc, min, max| BOX_FACES.map(|face| ifc.surface(&box_corners(min, max), &[face]));
    let (host, cutter) = (Ifc::new(), Ifc::new());
    assert_window(with_window(&host, &sides(&host, ORIGIN, WALL)).assert_clean());
    assert_window(cut_by(&cutter, &sides(&cutter, WINDOW[0], WINDOW[1])).assert_clean());
}

#[test]
fn host_that_stays_open_is_trimmed_with_a_warning() {
    let ifc = Ifc::new();
    let converted = with_window(&ifc, &[ifc.surface(&box_corners(ORIGIN, WALL), &BOX_FACES[1..])]);
    converted.assert_codes(&[Code::OpenHost]).assert_area(25.0);
}

#[test]
fn cutter_without_its_ends_is_capped() {
    let ifc = Ifc::new();
    let tube = ifc.surface(&box_corners(WINDOW[0], WINDOW[1]), &[&BOX_FACES[..2], &BOX_FACES[4..]].concat());
    assert_window(cut_by(&ifc, &[tube]).assert_codes(&[Code::RepairedGeometry]));
}

#[test]
fn cutter_that_is_a_single_face_is_skipped_alone() {
    let ifc = Ifc::new();
    let face = ifc.surface(&box_corners([0.2; 3], [0.6; 3]), &BOX_FACES[..1]);
    assert_window(cut_by(&ifc, &[face, ifc.cuboid(WINDOW[0], WINDOW[1])]).assert_codes(&[Code::UnusableCutter]));
}

#[test]
fn cutter_whose_shells_cross_removes_their_union() {
    let ifc = Ifc::new();
    let (points, faces) = boxes(&[(WINDOW[0], [1.7, 1.0, 2.0], true), ([1.4, -1.0, 1.0], WINDOW[1], true)]);
    assert_window(cut_by(&ifc, &[ifc.face_set(&points, &slices(&faces))]).assert_clean());
}

#[test]
fn mesh_with_a_back_to_each_face_is_one_solid() {
    let ifc = Ifc::new();
    let back = reversed(&BOX_FACES);
    let faces: Vec<&[usize]> = BOX_FACES.iter().zip(&back).flat_map(|(front, back)| [&back[..], front]).collect();
    assert_window(with_window(&ifc, &[ifc.face_set(&box_corners(ORIGIN, WALL), &faces)]).assert_clean());
}

#[test]
fn repeated_face_is_dropped() {
    let ifc = Ifc::new();
    let faces = [&BOX_FACES[2..3], &BOX_FACES[..]].concat();
    assert_window(with_window(&ifc, &[ifc.brep(&box_corners(ORIGIN, WALL), &faces)]).assert_clean());
}

#[test]
fn partition_inside_a_host_does_not_cost_it_its_reveals() {
    let ifc = Ifc::new();
    let (points, mut faces) = boxes(&[(ORIGIN, [3.0, 1.0, 1.5], true), ([0.0, 0.0, 1.5], WALL, true)]);
    faces.remove(1);
    let converted = with_window(&ifc, &[ifc.brep(&points, &slices(&faces))]);
    converted.assert_codes(&[Code::OpenHost]).assert_area(32.0 + 2.0);
}

#[test]
fn fin_on_a_cutter_does_not_keep_it_from_cutting() {
    let ifc = Ifc::new();
    let points = [&box_corners(WINDOW[0], WINDOW[1])[..], &[[0.5, 0.5, 0.5]]].concat();
    let cutter = ifc.brep(&points, &[&[&[0, 2, 8][..]], &BOX_FACES[..]].concat());
    assert_window(cut_by(&ifc, &[cutter]).assert_codes(&[Code::UnusableCutter]));
}

#[test]
fn faces_that_rounding_has_crumpled_are_flattened() {
    let ifc = Ifc::new();
    // The front is a fan of four triangles around a point that stands out by less than the tolerance.
    let points = [&box_corners(ORIGIN, WALL)[..], &[[0.5, -6e-5, 1.5]]].concat();
    let fan: [&[usize]; 4] = [&[0, 1, 8], &[1, 5, 8], &[5, 4, 8], &[4, 0, 8]];
    let measured =
        with_window(&ifc, &[ifc.brep(&points, &[&BOX_FACES[..2], &fan, &BOX_FACES[3..]].concat())]).assert_clean();
    assert_window(measured);
    assert_eq!(measured.triangles, 32);
}

#[test]
fn warped_face_is_split_before_it_is_cut() {
    let ifc = Ifc::new();
    let mut points = box_corners(ORIGIN, WALL);
    points[7][2] += 0.2;
    let item = ifc.brep(&points, &BOX_FACES);
    let whole = Converted::items(&ifc, &[item]).assert_clean();
    let wall = ifc.element("IFCWALL", &[item]);
    ifc.hole(wall, [1.0, 0.25, 1.0], [2.0, 0.75, 4.0]);
    // The shaft's top is somewhere between the lowest and the highest corner.
    let removed = whole.volume - Converted::of(&ifc, wall).assert_clean().assert_closed().assert_genus(0).volume;
    assert!((1.0..1.1).contains(&removed), "{removed}");
}
