//! Compares voidfill's kernel with `manifold-rust` on the same solids.
//!
//! Each is timed from operands in its own data structure to a list of triangles. voidfill's time includes alignment and
//! verification. Manifold gets its cutters in the way that suits each load: composed into one solid if they are
//! disjoint, united first if they overlap their neighbours, and in turn if they all overlap. The cutters protrude from the
//! host, since Manifold does not align nearly coplanar faces.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use glam::{DAffine3, DMat4, DVec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::{MeshGL64, OpType};
use voidfill::Solid;

#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// An outline in the xy plane, swept along z around zero, and then moved.
fn prism(outline: &[[f64; 2]], length: f64, pose: DAffine3) -> Solid {
    let count = outline.len() as u32;
    let ring = |z: f64| outline.iter().map(move |&[x, y]| [x, y, z]);
    let points: Vec<_> = ring(-length / 2.0).chain(ring(length / 2.0)).collect();
    let mut faces: Vec<Vec<u32>> = vec![(0..count).rev().collect(), (count..2 * count).collect()];
    faces.extend((0..count).map(|i| [i, (i + 1) % count]).map(|[i, j]| vec![i, j, count + j, count + i]));
    Solid::from_polygons(&points, faces).unwrap().transformed(DMat4::from(pose).to_cols_array_2d()).unwrap()
}

fn circle(radius: f64, sides: u32) -> Vec<[f64; 2]> {
    let angles = (0..sides).map(|i| TAU * f64::from(i) / f64::from(sides));
    angles.map(|angle| [radius * angle.cos(), radius * angle.sin()]).collect()
}

fn rectangle([x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> [[f64; 2]; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

/// A wall with its windows in rows and columns.
fn wall(windows: u32) -> (Solid, Vec<Solid>) {
    let columns = (windows - 1).isqrt() + 1;
    let size = 2.0 * f64::from(columns) + 1.0;
    let window = |n: u32| {
        let [x, z] = [n % columns, n / columns].map(|step| 2.0 * f64::from(step) + 1.0);
        Solid::cuboid([x, -0.05, z], [x + 1.2, 0.35, z + 1.4]).unwrap()
    };
    (Solid::cuboid([0.0; 3], [size, 0.3, size]).unwrap(), (0..windows).map(window).collect())
}

/// An I-beam along z, with round ducts through its web at odd angles, and a skew cut at one end.
fn beam(ducts: u32) -> (Solid, Vec<Solid>) {
    let half = [[0.15, -0.3], [0.15, -0.275], [0.01, -0.275], [0.01, 0.275], [0.15, 0.275], [0.15, 0.3]];
    let section = [half, half.map(|[x, y]| [-x, -y])].concat();
    let circle = circle(0.12, 16);
    let length = f64::from(ducts) + 2.0;
    let at = |z: f64, yaw: f64, pitch: f64| {
        DAffine3::from_translation(DVec3::Z * z) * DAffine3::from_rotation_y(yaw) * DAffine3::from_rotation_x(pitch)
    };
    let duct =
        |n: f64| prism(&circle, 0.6, at(n + 1.0 - length / 2.0, FRAC_PI_2 + 0.6 * (n + 1.0).sin(), 0.25 * n.cos()));
    let saw = prism(&[[-0.6, -0.6], [0.6, -0.6], [0.6, 0.6], [-0.6, 0.6]], 1.0, at(length / 2.0 + 0.2, 0.4, 0.3));
    (prism(&section, length, DAffine3::IDENTITY), (0..ducts).map(f64::from).map(duct).chain([saw]).collect())
}

/// A block with a pocket of upright cylinders in rows, each overlapping its neighbours and ending at its own depth.
fn pocket(cylinders: u32) -> (Solid, Vec<Solid>) {
    let columns = (cylinders - 1).isqrt() + 1;
    let size = 0.1 * f64::from(columns + 3);
    let cylinder = |n: u32| {
        let [x, y] = [n % columns, n / columns].map(|step| 0.1 * f64::from(step + 2));
        let place = DVec3::new(x, y, 0.4 + 0.01 * f64::from(n % 11));
        prism(&circle(0.09, 12), 0.6, DAffine3::from_translation(place) * DAffine3::from_rotation_z(f64::from(n)))
    };
    (Solid::cuboid([0.0; 3], [size, size, 0.4]).unwrap(), (0..cylinders).map(cylinder).collect())
}

/// A plate whose corner is rounded off by large boxes, which all overlap.
fn rounded_plate(boxes: u32) -> (Solid, Vec<Solid>) {
    let turn = |n: u32| DAffine3::from_rotation_z(FRAC_PI_2 * (f64::from(n) + 0.5) / f64::from(boxes));
    let void = |n: u32| prism(&rectangle([20.0, -25.0], [50.0, 25.0]), 2.0, turn(n));
    (Solid::cuboid([0.0; 3], [24.0, 24.0, 0.05]).unwrap(), (0..boxes).map(void).collect())
}

/// A square grating with diagonal slots, which keep apart though their boxes overlap.
fn grating(slots: u32) -> (Solid, Vec<Solid>) {
    let reach = 0.025 * f64::from(slots) + 0.1;
    let slot = |n: u32| {
        let across = 0.05 * (f64::from(n) - f64::from(slots - 1) / 2.0);
        let along = reach - across.abs() - 0.05;
        prism(&rectangle([-along, across - 0.01], [along, across + 0.01]), 0.1, DAffine3::from_rotation_z(FRAC_PI_4))
    };
    let half = reach * FRAC_PI_4.cos();
    (Solid::cuboid([-half, -half, -0.02], [half, half, 0.02]).unwrap(), (0..slots).map(slot).collect())
}

/// A sphere of about this many triangles, less a moved and turned copy.
fn spheres(triangles: u32) -> (Solid, Vec<Solid>) {
    let rings = (triangles / 4).isqrt();
    let sides = 2 * rings;
    let mut points = vec![[0.0, 0.0, 4.0], [0.0, 0.0, -4.0]];
    for latitude in (1..=rings).map(|ring| PI * f64::from(ring) / f64::from(rings + 1)) {
        points.extend(circle(4.0 * latitude.sin(), sides).into_iter().map(|[x, y]| [x, y, 4.0 * latitude.cos()]));
    }
    let at = |ring: u32, side: u32| 2 + ring * sides + side % sides;
    let mut indices = Vec::new();
    for side in 0..sides {
        indices.extend([0, at(0, side), at(0, side + 1), 1, at(rings - 1, side + 1), at(rings - 1, side)]);
        for ring in 1..rings {
            let [a, b, c, d] = [at(ring - 1, side), at(ring, side), at(ring, side + 1), at(ring - 1, side + 1)];
            indices.extend([a, b, c, a, c, d]);
        }
    }
    let sphere = Solid::from_triangles(&points, &indices).unwrap();
    let pose = DMat4::from_translation(DVec3::new(2.3, 1.7, 1.1)) * DMat4::from_rotation_x(0.7);
    let other = sphere.transformed(pose.to_cols_array_2d()).unwrap();
    (sphere, vec![other])
}

/// A way for Manifold to subtract cutters from a host.
type Subtraction = fn(&Manifold, &[Manifold]) -> Manifold;

fn composed(host: &Manifold, cutters: &[Manifold]) -> Manifold {
    host.difference(&Manifold::compose(cutters))
}

fn united(host: &Manifold, cutters: &[Manifold]) -> Manifold {
    host.difference(&Manifold::batch_boolean(cutters, OpType::Add))
}

fn in_turn(host: &Manifold, cutters: &[Manifold]) -> Manifold {
    cutters[1..].iter().fold(host.difference(&cutters[0]), |rest, cutter| rest.difference(cutter))
}

fn manifold(solid: &Solid) -> Manifold {
    let (points, indices) = solid.to_triangles();
    let (vert_properties, tri_verts) = (points.into_flattened(), indices.into_iter().map(u64::from).collect());
    Manifold::from_mesh_gl64(&MeshGL64 { num_prop: 3, vert_properties, tri_verts, ..MeshGL64::default() })
}

fn compare(
    criterion: &mut Criterion,
    name: &str,
    sizes: &[u32],
    make: fn(u32) -> (Solid, Vec<Solid>),
    way: Subtraction,
) {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut group = criterion.benchmark_group(name);
    // Flat sampling keeps the slow loads to twenty runs each.
    group.sample_size(20).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_secs(1)).measurement_time(Duration::from_secs(3));
    for &size in sizes {
        let (host, cutters) = make(size);
        let ours = || black_box(&host).subtract(&cutters).unwrap();
        let (their_host, their_cutters) = (manifold(&host), cutters.iter().map(manifold).collect::<Vec<_>>());
        let theirs = || way(black_box(&their_host), &their_cutters);
        // Aligning moves faces that happen to be nearly flush, which only overlapping and dense operands have.
        assert!((ours().volume() / theirs().volume() - 1.0).abs() < 1e-6, "the kernels disagree");

        group.bench_function(BenchmarkId::new("voidfill", size), |bencher| {
            bencher.iter_custom(|count| one_thread.install(|| time(count, || ours().to_triangles())));
        });
        group.bench_function(BenchmarkId::new("manifold", size), |bencher| {
            bencher.iter_custom(|count| one_thread.install(|| time(count, || theirs().get_mesh_gl64(-1))));
        });
    }
}

fn time<T>(count: u64, work: impl Fn() -> T) -> Duration {
    let start = Instant::now();
    (0..count).for_each(|_| drop(black_box(work())));
    start.elapsed()
}

fn kernels(criterion: &mut Criterion) {
    compare(criterion, "wall with windows", &[1, 10, 100, 1000], wall, composed);
    compare(criterion, "beam with skew holes", &[1, 6, 60], beam, composed);
    compare(criterion, "pocket of overlapping cylinders", &[50, 500], pocket, united);
    compare(criterion, "plate rounded off by boxes", &[30, 300], rounded_plate, in_turn);
    compare(criterion, "grating with diagonal slots", &[30, 300], grating, composed);
    compare(criterion, "sphere less sphere", &[5_000, 50_000], spheres, in_turn);
}

criterion_group!(benches, kernels);
criterion_main!(benches);
