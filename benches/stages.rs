//! Each stage of a conversion, the whole of it, and a live edit, on a generated street of walls.

#[path = "../geometry-tests/support/builder/mod.rs"]
mod builder;

use builder::{BOX_FACES, Id, Ifc, Z, box_corners};
use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use voidfill::{GltfOptions, Model, Options};

#[cfg(feature = "cli")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Distinct walls with filled windows, as extrusions, B-reps and face sets in turn. Also returns one opening's id.
fn street(walls: u32, windows: u32) -> (Vec<u8>, Id) {
    let ifc = Ifc::new();
    let pane = ifc.map(&[ifc.cuboid([0.0, 0.1, 0.0], [1.0, 0.15, 1.2])]);
    let mut openings = Vec::new();
    for number in 0..walls {
        let n = f64::from(number);
        let far = [2.0 * f64::from(windows) + 1.0, 0.3 + 0.1 * n.sin(), 3.0 + 0.2 * n.cos()];
        let body = match number % 3 {
            0 => ifc.cuboid([0.0; 3], far),
            1 => ifc.brep(&box_corners([0.0; 3], far), &BOX_FACES),
            _ => ifc.face_set(&box_corners([0.0; 3], far), &BOX_FACES),
        };
        let wall = ifc.product("IfcWall").axes([0.0, n, 0.0], Z, [n.cos(), n.sin(), 0.0]).body(&[body]).add();
        for x in (0..windows).map(|window| 2.0 * f64::from(window) + 1.0) {
            let void = ifc.cuboid([0.0; 3], [1.0, far[1], 1.2]);
            let opening = ifc.product("IfcOpeningElement").at([x, 0.0, 0.9]).body(&[void]).voiding(wall);
            ifc.filler("IfcWindow", opening, &[ifc.mapped(pane, [0.0; 3])]);
            openings.push(opening);
        }
    }
    (ifc.bytes(), openings[0])
}

fn stages(criterion: &mut Criterion) {
    let (bytes, _) = street(1000, 4);
    let (options, gltf) = (Options::default(), GltfOptions::default());
    let read = |bytes: Vec<u8>| Model::from_bytes(bytes).unwrap();
    let write = |scene: &voidfill::Scene| {
        let mut glb = Vec::new();
        scene.write_glb(&mut glb, &gltf).unwrap();
        glb
    };
    let model = read(bytes.clone());
    let scene = model.scene(&options);
    assert_eq!((scene.report().openings_cut, scene.report().diagnostics.len()), (4000, 0));

    let mut group = criterion.benchmark_group("1000 walls");
    group.throughput(Throughput::Bytes(bytes.len() as u64)).sample_size(30);
    group.bench_function("read", |bencher| bencher.iter_batched(|| bytes.clone(), read, BatchSize::PerIteration));
    group.bench_function("build", |bencher| bencher.iter(|| model.scene(&options)));
    group.bench_function("write", |bencher| bencher.iter(|| write(&scene)));
    group.bench_function("convert", |bencher| {
        bencher.iter_batched(|| bytes.clone(), |bytes| write(&read(bytes).scene(&options)), BatchSize::PerIteration);
    });
}

fn live_edit(criterion: &mut Criterion) {
    let (bytes, opening) = street(1000, 10);
    let mut editor = Model::from_bytes(bytes).unwrap().edit(&Options::default());
    let mut step = 0.1;
    criterion.bench_function("move one of a wall's 10 openings", |bencher| {
        bencher.iter(|| {
            step = -step;
            editor.move_opening(opening.0, [0.0, 0.0, step]).unwrap()
        });
    });
}

criterion_group!(benches, stages, live_edit);
criterion_main!(benches);
