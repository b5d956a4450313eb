//! Converts a whole model to a scene, or to a stream of elements.

pub(super) mod element;
mod empty;
mod origin;
mod progress;
mod schedule;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

pub use progress::{Cancelled, Progress};

use self::progress::CallbackQueue;
use super::cache::MeshInterner;
use super::clock::Stopwatch;
use super::context::{Context, Task};
use super::limits;
use super::mesh::{MeshBuilder, MeshCache};
use super::model::Model;
use super::options::Options;
use super::select::products::{self, SceneEntry};
use crate::diagnostic::{Code, Fault};
use crate::ifc::georeference;
use crate::pool;
use crate::scene::{Diagnostic, Element, Numbering, Report, ReportBuilder, Scene};

impl Model {
    /// Converts the model: every host cut, every filler placed, and equal meshes shared.
    ///
    /// Within the [limits](crate::Limits), a fault costs one item or one element, and is listed in the scene's
    /// [`report`](Scene::report). The work runs on the current [rayon](https://docs.rs/rayon) pool, so call it inside
    /// `ThreadPool::install` to choose one. The result is the same on any number of threads.
    pub fn scene(&self, options: &Options) -> Scene {
        Converter::new(self, options).scene(|| ControlFlow::Continue(()))
    }

    /// As [`scene`](Self::scene), telling `progress` as elements are finished. It is called from the working threads,
    /// one call at a time.
    ///
    /// # Errors
    ///
    /// `progress` returned `Break`, or the [token](Options::cancel) was cancelled.
    pub fn scene_with(
        &self,
        options: &Options,
        mut progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Scene, Cancelled> {
        let converter = Converter::new(self, options);
        let queue = CallbackQueue::new(converter.entries.len(), |(), so_far| converter.obey(progress(so_far)));
        let scene = converter.scene(|| queue.send(()));
        queue.finish()?;
        unless_cancelled(&scene.file_report)?;
        Ok(scene)
    }

    /// Hands each element to `receive` as soon as it is finished. Only the meshes of mapped items are cached.
    ///
    /// Elements come in no fixed order, from the working threads, one call at a time. Meshes and materials are
    /// numbered in order of arrival. A stream has no origin, so take one from the first element that is drawn.
    ///
    /// If a [limit](crate::Limits) ends the stream early, the report counts no elements, and has an error.
    ///
    /// # Errors
    ///
    /// `receive` returned `Break`, after which it is not called again, or the [token](Options::cancel) was cancelled.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # let model = voidfill::Model::open("assets/house.ifc")?;
    /// let report = model.stream(&voidfill::Options::default(), |element, progress| {
    ///     println!("{} of {}: {}", progress.done, progress.total, element.class());
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert!(report.openings_cut > 0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stream(
        &self,
        options: &Options,
        mut receive: impl FnMut(Element, Progress) -> ControlFlow<()> + Send,
    ) -> Result<Report, Cancelled> {
        let converter = Converter::new(self, options);
        let (mut numbering, mut report_builder) = (Numbering::default(), ReportBuilder::default());
        let queue = CallbackQueue::new(converter.entries.len(), |mut element: Element, progress| {
            numbering.number_passing(&mut element);
            report_builder.add(&element);
            converter.obey(receive(element, progress))
        });
        let new_builder = || MeshBuilder::new(&converter.context, &converter.mesh_cache, None);
        schedule::run(&converter.context, &converter.entries, new_builder, |element| queue.send(element));
        queue.finish()?;
        let report = match converter.context.refusal() {
            Some(refusal) => converter.refused(refusal),
            None => {
                let is_empty = report_builder.is_empty();
                report_builder.finish(converter.file_report(is_empty))
            }
        };
        unless_cancelled(&report)?;
        Ok(report)
    }
}

fn unless_cancelled(report: &Report) -> Result<(), Cancelled> {
    if report.diagnostics.last().is_some_and(|last| last.code == Code::Cancelled) { Err(Cancelled) } else { Ok(()) }
}

/// A conversion whose products are selected, and whose elements are yet to be built.
pub(super) struct Converter {
    pub context: Context,
    pub mesh_cache: MeshCache,
    pub entries: Vec<SceneEntry>,
    /// The faults of the file, the options and the filters.
    faults: Vec<Fault>,
    start: Stopwatch,
}

impl Converter {
    pub fn new(model: &Model, options: &Options) -> Converter {
        let start = Stopwatch::start();
        let context = Context::for_task(model, options, Task::Scene);
        let (entries, filter_faults) = products::entries(model, options);
        let faults = [model.faults(), context.property_faults(), context.option_faults.clone(), filter_faults].concat();
        Converter { context, mesh_cache: MeshCache::default(), entries, faults, start }
    }

    /// Passes on a callback's answer. A `Break` also stops the elements that other threads are building.
    fn obey(&self, flow: ControlFlow<()>) -> ControlFlow<()> {
        flow.map_break(|()| self.context.shapes.allowance.cancel())
    }

    fn file_report(&self, is_empty: bool) -> Report {
        let Context { model, options, .. } = &self.context;
        let empty_selection = is_empty.then(|| empty::cause(model, options)).flatten();
        let (diagnostics, mut seconds) = (Diagnostic::each(&self.faults, None).collect(), model.seconds);
        seconds.build = self.start.seconds();
        Report { diagnostics, seconds, empty_selection, ..Report::default() }
    }

    /// The report of a call that stopped. Which elements were finished is a matter of timing, so it has none.
    fn refused(&self, refusal: Diagnostic) -> Report {
        let mut report = self.file_report(false);
        report.diagnostics.push(refusal);
        report
    }

    /// Builds the scene. `tick` is called after each element, and may stop the work.
    pub fn scene(&self, tick: impl Fn() -> ControlFlow<()> + Sync) -> Scene {
        let Context { model, options, .. } = &self.context;
        let (meshes, instance_bytes) = (MeshInterner::default(), AtomicU64::new(0));
        let is_too_large = || meshes.bytes() + instance_bytes.load(Ordering::Relaxed) > options.limits.scene_bytes;
        let keep = |element: Element| {
            instance_bytes
                .fetch_add((size_of_val(element.instances()) + element.property_bytes()) as u64, Ordering::Relaxed);
            if is_too_large() { ControlFlow::Break(()) } else { tick().map_continue(|()| element) }
        };
        let new_builder = || MeshBuilder::new(&self.context, &self.mesh_cache, Some(&meshes));
        let mut faults = Vec::new();
        let (elements, map_conversion) = pool::join(
            || schedule::run(&self.context, &self.entries, new_builder, keep),
            || georeference::map_conversion(&model.document, self.context.frame(), &mut faults),
        );
        let refused = |refusal| Scene { file_report: self.refused(refusal), ..Scene::default() };
        if is_too_large() {
            return refused(limits::exceeded(format_args!("{} bytes", options.limits.scene_bytes)));
        }
        if let Some(refusal) = self.context.refusal() {
            return refused(refusal);
        }
        let (mut scene, ()) = pool::join(|| Scene::of(elements), || drop(meshes));
        scene.origin = origin::of(&scene, &self.context).into();
        if let Some(refusal) = self.context.refusal() {
            return refused(refusal);
        }
        scene.map_conversion = map_conversion;
        scene.file_unit = Some(model.document.units.metres);
        scene.file_report = self.file_report(scene.meshes.is_empty());
        scene.file_report.diagnostics.extend(Diagnostic::each(&faults, None));
        scene
    }
}
