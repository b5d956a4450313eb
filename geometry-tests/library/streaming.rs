//! Threads, streams, progress and cancellation.

use std::ops::ControlFlow::{Break, Continue};

use super::*;

/// Forty different walls, with the same mapped window in each.
fn terrace() -> Model {
    let ifc = Ifc::new();
    let map = ifc.map(&[pane(&ifc)]);
    for step in 0..40 {
        let wall = ifc.wall(ORIGIN, [4.0 + f64::from(step), 0.25, 3.0]);
        ifc.product("IFCWINDOW").placement(None).body(&[ifc.mapped(map, SILL)]).filling(ifc.hole(wall, SILL, HEAD));
    }
    ifc.model()
}

fn on_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(work)
}

#[test]
fn scene_is_the_same_on_any_number_of_threads() {
    let [one, five] = [1, 5].map(|count| on_threads(count, || terrace().scene(&Options::default())));
    assert_eq!((one.elements(), one.meshes()), (five.elements(), five.meshes()));
    assert_eq!(one.report().diagnostics, five.report().diagnostics);
}

#[test]
fn stream_gives_each_element_of_the_scene_once_on_the_callers_pool() {
    let (model, options, mut streamed, mut meshes) = (terrace(), Options::default(), Vec::new(), 0);
    let scene = model.scene(&options);
    let receive = |element: Element, progress: voidfill::Progress| {
        assert_eq!((progress.done, progress.total), (streamed.len() + 1, scene.elements().len()));
        assert_eq!(rayon::current_num_threads(), 3);
        for instance in element.instances() {
            assert!(instance.mesh_index() <= meshes);
            meshes += usize::from(instance.mesh_index() == meshes);
        }
        measure(&element).assert_same(scene.measure(Id(element.step_id())));
        streamed.push(element.step_id());
        Continue(())
    };
    let report = on_threads(3, || model.stream(&options, receive)).unwrap();
    streamed.sort_unstable();
    assert_eq!(streamed, scene.elements().iter().map(Element::step_id).collect::<Vec<_>>());
    assert_eq!((meshes, report.cuts, &report.diagnostics), (41, scene.report().cuts, &scene.report().diagnostics));
}

#[test]
fn cancelled_conversion_makes_no_more_calls() {
    let (model, options, mut calls) = (terrace(), Options::default(), 0);
    let mut stop_at_three = |progress: voidfill::Progress| {
        calls += 1;
        if progress.done == 3 { Break(()) } else { Continue(()) }
    };
    assert!(model.stream(&options, |_, progress| stop_at_three(progress)).is_err());
    assert!(model.scene_with(&options, &mut stop_at_three).is_err());
    assert_eq!(calls, 6);
}

#[test]
fn progress_reaches_the_total() {
    let mut last = None;
    let scene = terrace().scene_with(&Options::default(), |progress| {
        last = Some((progress.done, progress.total));
        Continue(())
    });
    assert_eq!((last, scene.unwrap().elements().len()), (Some((84, 84)), 84));
}
