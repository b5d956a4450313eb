//! The sample house.

use voidfill::{Kernel, Model, Options};

use crate::support as builder;
use crate::support::{Inspect, Measured};

#[path = "../../examples/house/house.rs"]
mod generator;

const ASSET: &str = include_str!("../../assets/house.ifc");

#[test]
fn asset_is_what_its_generator_writes() {
    let is_current = ASSET.lines().eq(generator::model().text().lines());
    assert!(is_current, "run `cargo run --example house > assets/house.ifc`");
}

#[test]
fn house_converts_without_diagnostics_and_every_host_is_closed() {
    let scene = Model::from_bytes(ASSET).unwrap().scene(&Options::default());
    assert_eq!(scene.codes(), []);
    let hosts: Vec<_> = scene.elements().iter().filter(|element| element.kernel().is_some()).collect();
    assert_eq!((hosts.len(), scene.report().fillers_placed), (15, 22));
    for host in hosts {
        assert_eq!(host.kernel(), Some(Kernel::Polygon), "{:?}", host.name());
        Measured::of_instances(host.instances()).assert_closed();
    }
}

#[test]
fn house_has_no_findings() {
    assert_eq!(Model::from_bytes(ASSET).unwrap().check(&Options::default()), Default::default());
}
