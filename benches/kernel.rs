//! Compares voidfill's kernel with `manifold-rust` on the same solids.
//!
//! Each is timed from operands in its own data structure to a list of triangles. voidfill's time includes alignment and
//! verification. Manifold gets its cutters composed into one solid, which is its fastest way with disjoint cutters. The
//! cutters protrude from the host, since Manifold does not align nearly coplanar faces.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use glam::{DAffine3, DMat4, DVec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::types::MeshGL64;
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
    let circle: Vec<_> =
        (0..16).map(|i| (TAU * f64::from(i) / 16.0).sin_cos()).map(|(y, x)| [0.12 * x, 0.12 * y]).collect();
    let length = f64::from(ducts) + 2.0;
    let at = |z: f64, yaw: f64, pitch: f64| {
        DAffine3::from_translation(DVec3::Z * z) * DAffine3::from_rotation_y(yaw) * DAffine3::from_rotation_x(pitch)
    };
    let duct =
        |n: f64| prism(&circle, 0.6, at(n + 1.0 - length / 2.0, FRAC_PI_2 + 0.6 * (n + 1.0).sin(), 0.25 * n.cos()));
    let saw = prism(&[[-0.6, -0.6], [0.6, -0.6], [0.6, 0.6], [-0.6, 0.6]], 1.0, at(length / 2.0 + 0.2, 0.4, 0.3));
    (prism(&section, length, DAffine3::IDENTITY), (0..ducts).map(f64::from).map(duct).chain([saw]).collect())
}

fn manifold(solid: &Solid) -> Manifold {
    let (points, indices) = solid.to_triangles();
    let (vert_properties, tri_verts) = (points.into_flattened(), indices.into_iter().map(u64::from).collect());
    Manifold::from_mesh_gl64(&MeshGL64 { num_prop: 3, vert_properties, tri_verts, ..MeshGL64::default() })
}

fn compare(criterion: &mut Criterion, name: &str, sizes: &[u32], make: fn(u32) -> (Solid, Vec<Solid>)) {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut group = criterion.benchmark_group(name);
    group.sample_size(20);
    for &size in sizes {
        let (host, cutters) = make(size);
        let ours = || black_box(&host).subtract(&cutters).unwrap();
        let (their_host, their_cutters) = (manifold(&host), cutters.iter().map(manifold).collect::<Vec<_>>());
        let theirs = || black_box(&their_host).difference(&Manifold::compose(&their_cutters));
        assert!((ours().volume() / theirs().volume() - 1.0).abs() < 1e-9, "the kernels disagree");

        group.bench_function(BenchmarkId::new("voidfill", size), |bencher| {
            bencher.iter_custom(|count| one_thread.install(|| time(count, || ours().to_triangles())));
        });
        group.bench_function(BenchmarkId::new("manifold", size), |bencher| {
            bencher.iter_custom(|count| one_thread.install(|| time(count, || theirs().get_mesh_gl64(-1))));
        });
    }
}

fn time<T>(count: u64, work: impl Fn() -> T) -> std::time::Duration {
    let start = std::time::Instant::now();
    (0..count).for_each(|_| drop(black_box(work())));
    start.elapsed()
}

fn kernels(criterion: &mut Criterion) {
    compare(criterion, "wall with windows", &[1, 10, 100, 1000], wall);
    compare(criterion, "beam with skew holes", &[1, 6, 60], beam);
}

criterion_group!(benches, kernels);
criterion_main!(benches);
