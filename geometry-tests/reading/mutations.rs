//! Models with random damage: the fuzzers' seeds, mutated from a fixed seed. None may cause a panic or a hang.

use std::fs;
use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use voidfill::{Code, GltfOptions, Model, Options, WriteMode};

use super::*;

const CASES: u32 = 300;

#[rustfmt::skip]
const ODD_VALUES: [&str; 20] = [
    "$", "*", "()", "((),())", "''", ".T.", ".F.", "#0", "0", "0.", "-1.", "1", "3", "0.5", "1.E-300", "1.E-7", "1.E7",
    "1.E300", "-1.E300", "4294967295",
];

fn seeds() -> Vec<Vec<u8>> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/seeds/convert")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

/// Runs every operation on a file. It may be refused, but must not cause an internal error.
fn exercise(file: Vec<u8>) -> Result<(), TestCaseError> {
    let Ok(model) = Model::from_bytes(file) else { return Ok(()) };
    let mut options = Options::default();
    options.limits.triangles = 20_000;
    let (scene, written) = (model.scene(&options), model.write_back(WriteMode::Add, &options));
    let diagnostics = [&scene.report().diagnostics, &written.diagnostics, &model.check(&options).diagnostics];
    for diagnostic in diagnostics.into_iter().flatten() {
        prop_assert_ne!(diagnostic.code, Code::InternalError, "{}", diagnostic);
    }
    for mesh in scene.elements().iter().flat_map(|element| element.instances()).map(|instance| instance.mesh()) {
        prop_assert!(mesh.positions().iter().chain(mesh.normals()).flatten().all(|value| value.is_finite()));
    }
    prop_assert!(scene.write_glb(Vec::new(), &GltfOptions::default()).is_ok());
    Ok(())
}

/// Applies up to three edits to one of `files`, over and over. An edit is given two random choices.
fn survives(files: &[Vec<u8>], edit: impl Fn(&mut Vec<u8>, Index, Index)) {
    let config = Config { cases: CASES, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let choices = (0..files.len(), prop::collection::vec(any::<(Index, Index)>(), 1..=3));
    let outcome = TestRunner::new(config).run(&choices, |(file, edits)| {
        let mut file = files[file].clone();
        edits.into_iter().for_each(|(place, choice)| edit(&mut file, place, choice));
        exercise(file)
    });
    outcome.unwrap();
}

/// Where the keywords and the single values that pass `wanted` lie.
fn tokens(file: &[u8], wanted: impl Fn(&[u8]) -> bool) -> Vec<Range<usize>> {
    let mut start = 0;
    let spans = file.split(|byte| b"(),;=\n".contains(byte)).map(|token| {
        start += token.len() + 1;
        start - token.len() - 1..start - 1
    });
    spans.filter(|span| !span.is_empty() && file.get(span.end) != Some(&b'=') && wanted(&file[span.clone()])).collect()
}

/// A mutation that overwrites a token with another that has the same prefix.
fn swap_in(prefix: &'static [u8]) -> impl Fn(&mut Vec<u8>, Index, Index) {
    move |file, place, choice| {
        let spans = tokens(file, |token| token.starts_with(prefix));
        let other = file[choice.get(&spans).clone()].to_vec();
        file.splice(place.get(&spans).clone(), other);
    }
}

#[test]
fn every_seed_has_something_to_draw() {
    for (number, seed) in seeds().into_iter().enumerate() {
        assert!(Model::from_bytes(seed).unwrap().scene(&Options::default()).report().elements > 0, "seed {number}");
    }
}

#[test]
fn any_value_may_be_odd() {
    survives(&seeds(), |file, place, choice| {
        let span = place.get(&tokens(file, |token| !token[0].is_ascii_alphabetic())).clone();
        file.splice(span, choice.get(&ODD_VALUES).bytes());
    });
}

#[test]
fn any_reference_may_lead_elsewhere() {
    survives(&seeds(), swap_in(b"#"));
}

#[test]
fn any_record_may_be_of_another_class() {
    survives(&seeds(), swap_in(b"IFC"));
}

#[test]
fn any_byte_of_any_form_may_be_damaged() {
    let plain = named("Tür \\X2\\58C1\\X0\\".as_bytes());
    let wide = str::from_utf8(&plain).unwrap().encode_utf16().flat_map(u16::to_le_bytes).collect();
    let packed = zipped(CompressionMethod::Deflated, &[("model.ifc", &plain)]);
    survives(&[plain, wide, packed], |file, place, choice| {
        let at = place.index(file.len() + 1);
        match choice.index(300) {
            byte @ 0..256 => drop(file.splice(at..file.len().min(at + 1), [byte as u8])),
            256..260 => file.truncate(at),
            _ => file.insert(at, *choice.get(b"'();#/*\\,=$.")),
        }
    });
}
