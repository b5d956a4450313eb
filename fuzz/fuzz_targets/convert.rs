//! Any file that can be read is converted, checked and written back without meeting a bug.

#![no_main]

use std::io;

use voidfill::{Code, GltfOptions, Model, Options, ReadOptions, WriteMode};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let (mut reading, mut options) = (ReadOptions::default(), Options::default());
    // Low limits keep each run short, so that a timeout means work that no limit counts.
    (reading.max_unzipped_bytes, options.limits.triangles) = (1 << 20, 20_000);
    let Ok(model) = Model::from_bytes_with(file, &reading) else { return };

    let (scene, audit) = (model.scene(&options), model.check(&options));
    let written = model.write_back(WriteMode::Add, &options);
    for diagnostic in [&scene.report().diagnostics, &audit.diagnostics, &written.diagnostics].into_iter().flatten() {
        assert_ne!(diagnostic.code, Code::InternalError, "{diagnostic}");
    }
    for mesh in scene.elements().iter().flat_map(|element| element.instances()).map(|instance| instance.mesh()) {
        assert!(mesh.positions().iter().chain(mesh.normals()).flatten().all(|value| value.is_finite()));
        assert!(mesh.indices().iter().all(|&index| (index as usize) < mesh.positions().len()));
    }
    scene.write_glb(io::sink(), &GltfOptions::default()).expect("a scene can be written");
    Model::from_bytes(written.bytes).expect("a file that was written back can be read");
});
