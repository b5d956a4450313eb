//! Property tests on seeded random solids: in general position, and on a lattice where faces are coplanar.

use proptest::array::{uniform2, uniform3};
use proptest::collection::vec;
use proptest::prelude::*;
use voidfill::Kernel;

use super::faceted::{Faceted, convert, measure_embedded_element};
use super::*;
use crate::support::{Inspect, assert_near};

/// Cells along each side of the lattice.
const CELLS: i32 = 4;

/// A prism on a star-shaped outline, most often concave, in any pose near the origin.
fn star() -> impl Strategy<Value = Solid> {
    (vec(0.3..1.0, 3..10), 0.1..1.0, rigid_motion(0.6)).prop_map(|(radii, height, pose): (Vec<f64>, f64, _)| {
        let corners = disc(1.0, radii.len() as u32).into_iter().zip(&radii);
        let outline: Vec<_> = corners.map(|(corner, radius)| corner.map(|c| c * radius)).collect();
        moved(&prism(&outline, -height, height), pose)
    })
}

/// The first and last cell of a box on the lattice, along each axis.
type Block = [[i32; 2]; 3];

fn block() -> impl Strategy<Value = Block> {
    uniform3(uniform2(0..CELLS).prop_map(|[a, b]| [a.min(b), a.max(b)]))
}

fn solid_of(block: &Block, shrunk_by: f64) -> Solid {
    cuboid(block.map(|[first, _]| f64::from(first) + shrunk_by), block.map(|[_, last]| f64::from(last + 1) - shrunk_by))
}

/// The volume and area of the lattice's cells that are `filled`.
fn count_cells(filled: impl Fn([i32; 3]) -> bool) -> (f64, f64) {
    let filled = |cell: [i32; 3]| cell.iter().all(|c| (0..CELLS).contains(c)) && filled(cell);
    let cells =
        (0..CELLS.pow(3)).map(|n| [n % CELLS, n / CELLS % CELLS, n / CELLS / CELLS]).filter(|&cell| filled(cell));
    let neighbours = |[x, y, z]: [i32; 3]| [-1, 1].map(|d| [[x + d, y, z], [x, y + d, z], [x, y, z + d]]).concat();
    (cells.clone().count() as f64, cells.flat_map(neighbours).filter(|&cell| !filled(cell)).count() as f64)
}

fn holds(block: &Block, cell: [i32; 3]) -> bool {
    block.iter().zip(cell).all(|(&[first, last], at)| (first..=last).contains(&at))
}

#[track_caller]
fn assert_measures(solid: &Solid, (volume, area): (f64, f64), tolerance: f64) {
    let found = measure_embedded(solid).assert_closed();
    assert_near(found.volume, volume, tolerance);
    assert_near(found.area, area, tolerance);
}

fn measures(solid: &Solid) -> (f64, f64) {
    (solid.volume(), solid.area())
}

#[test]
fn seeds_of_the_fuzzer_are_cut_soundly() {
    let seeds = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds/kernel")).unwrap();
    let checked = seeds.map(|seed| prisms::check(&std::fs::read(seed.unwrap().path()).unwrap())).count();
    assert!(checked >= 6);
}

proptest! {
    #![proptest_config(seeded(ProptestConfig::default().cases))]

    #[test]
    fn difference_and_intersection_add_up_to_the_host(a in star(), b in star()) {
        let [rest, common, both] = [a.subtract([&b]), a.intersect(&b), a.unite([&b])].map(|s| measure_embedded(&s.unwrap()).assert_closed());
        assert_near(rest.volume + common.volume, a.volume(), 1e-6);
        assert_near(both.volume + common.volume, a.volume() + b.volume(), 1e-6);
        assert_near(both.area + common.area, a.area() + b.area(), 1e-4);
    }

    #[test]
    fn prisms_on_either_side_of_the_tolerance_are_cut_soundly(bytes in vec(any::<u8>(), 20..80)) {
        prisms::check(&bytes);
    }

    #[test]
    fn order_of_cutters_changes_nothing(host in star(), cutters in vec(star(), 2..5)) {
        let forward = host.subtract(&cutters).unwrap();
        assert_measures(&host.subtract(cutters.iter().rev()).unwrap(), measures(&forward), 1e-4);
    }

    #[test]
    fn rigid_motion_changes_nothing(host in star(), cutters in vec(star(), 1..4), pose in rigid_motion(5000.0)) {
        let elsewhere: Vec<_> = cutters.iter().map(|cutter| moved(cutter, pose)).collect();
        let expected = measures(&host.subtract(&cutters).unwrap());
        assert_measures(&moved(&host, pose).subtract(&elsewhere).unwrap(), expected, 1e-4);
    }

    #[test]
    fn second_cut_changes_nothing(host in star(), cutters in vec(star(), 1..4)) {
        let once = host.subtract(&cutters).unwrap();
        assert_measures(&once.subtract(&cutters).unwrap(), measures(&once), 1e-4);
    }

    #[test]
    fn manifold_agrees_in_general_position(host in star(), cutters in vec(star(), 1..4)) {
        let theirs = cutters.iter().fold(manifold(&host), |rest, cutter| rest.difference(&manifold(cutter)));
        assert_measures(&host.subtract(&cutters).unwrap(), (theirs.volume(), theirs.surface_area()), 1e-4);

        // The fallback kernel is Manifold, which would agree with itself. Only an element tells which kernel cut it.
        let openings: Vec<_> = cutters.iter().map(Faceted::of).collect();
        let (scene, id) = convert(&Faceted::of(&host), &openings, Faceted::face_set);
        if !theirs.is_empty() {
            let found = measure_embedded_element(&scene, id, CROSSING_DEPTH).assert_closed();
            assert_near(found.volume, theirs.volume(), 1e-4);
            assert_near(found.area, theirs.surface_area(), 1e-4);
            let (kernel, is_cut) = (scene.get(id).kernel(), theirs.volume() < host.volume() - 1e-6);
            assert!(kernel == Some(Kernel::Polygon) || (kernel.is_none() && !is_cut), "cut by {kernel:?}");
        }
    }

    #[test]
    fn lattice_boxes_remove_their_cells_despite_an_exporters_errors(
        blocks in vec(block(), 1..9),
        pose in rigid_motion(50.0),
        short in prop::sample::select(vec![0.0, 1e-9, 1e-6, 2e-5]),
    ) {
        let write = |solid: Solid| exported(&moved(&solid, pose));
        let cutters: Vec<_> = blocks.iter().map(|block| write(solid_of(block, short))).collect();
        let rest = write(solid_of(&[[0, CELLS - 1]; 3], 0.0)).subtract(&cutters).unwrap();
        assert_measures(&rest, count_cells(|cell| !blocks.iter().any(|block| holds(block, cell))), 1e-2);
    }

    #[test]
    fn lattice_boxes_unite_and_intersect_as_their_cells(blocks in vec(block(), 2..7), last in block(), pose in rigid_motion(50.0)) {
        let place = |block: &Block| moved(&solid_of(block, 0.0), pose);
        let solids: Vec<_> = blocks.iter().map(place).collect();
        let united = solids[0].unite(&solids[1..]).unwrap();
        let in_any = |cell| blocks.iter().any(|block| holds(block, cell));
        assert_measures(&united, count_cells(in_any), 1e-6);
        assert_measures(&united.intersect(&place(&last)).unwrap(), count_cells(|cell| in_any(cell) && holds(&last, cell)), 1e-6);
    }
}
