//! A whole model to a scene, or to a stream of elements.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Instant;

use glam::DVec3;

use super::cache::EqualMeshes;
use super::selection::{self, Member};
use super::{Model, Options, Origin, Workshop, schedule};
use crate::diagnostic::{Code, Fault, Severity};
use crate::geometry::{Bounds, tolerance};
use crate::ifc::georeference;
use crate::scene::{Diagnostic, Element, Numbering, Report, Scene, Tally};

/// How far a conversion has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many elements are finished.
    pub done: usize,
    /// How many there are.
    pub total: usize,
}

/// The caller stopped a conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the conversion was cancelled")]
#[non_exhaustive]
pub struct Cancelled;

impl Model {
    /// Converts the model: every host cut, every filler placed, and equal meshes shared.
    ///
    /// Within the [limits](crate::Limits), a fault costs one item or one element, and is listed in the scene's
    /// [`report`](Scene::report). The work runs on the current [rayon](https://docs.rs/rayon) pool, so call it inside
    /// `ThreadPool::install` to choose one. The result is the same on any number of threads.
    pub fn scene(&self, options: &Options) -> Scene {
        Conversion::new(self, options).scene(|| ControlFlow::Continue(()))
    }

    /// As [`scene`](Self::scene), telling `progress` as elements are finished. It is called from the working threads,
    /// one call at a time.
    ///
    /// # Errors
    ///
    /// `progress` returned `Break`. The elements in hand are finished first.
    pub fn scene_with(
        &self,
        options: &Options,
        mut progress: impl FnMut(Progress) -> ControlFlow<()> + Send,
    ) -> Result<Scene, Cancelled> {
        let conversion = Conversion::new(self, options);
        let relay = Relay::new(conversion.members.len(), |(), so_far| progress(so_far));
        let scene = conversion.scene(|| relay.send(()));
        relay.finish().map(|()| scene)
    }

    /// Hands each element to `receive` as soon as it is finished, and keeps only the meshes of mapped items.
    ///
    /// Elements come in no fixed order, from the working threads, one call at a time. Meshes and materials are
    /// numbered in order of arrival. A stream has no origin, so take one from the first element that is drawn.
    ///
    /// # Errors
    ///
    /// `receive` returned `Break`, after which it is not called again.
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
        let conversion = Conversion::new(self, options);
        let (mut numbering, mut tally) = (Numbering::default(), Tally::default());
        let relay = Relay::new(conversion.members.len(), |mut element: Element, progress| {
            numbering.number_passing(&mut element);
            tally.add(&element);
            receive(element, progress)
        });
        schedule::run(&conversion.workshop, &conversion.members, None, |element| relay.send(element));
        relay.finish()?;
        Ok(tally.finish(conversion.preface()))
    }
}

/// What is known of a conversion before any element is built.
pub(super) struct Conversion {
    pub workshop: Workshop,
    pub members: Vec<Member>,
    diagnostics: Vec<Diagnostic>,
    start: Instant,
}

impl Conversion {
    pub fn new(model: &Model, options: &Options) -> Conversion {
        let start = Instant::now();
        let (workshop, mut faults) = (Workshop::new(model, options), model.faults());
        faults.extend_from_slice(&workshop.ignored);
        let members = selection::members(model, options, &mut faults);
        let diagnostics = faults.iter().map(|fault| Diagnostic::new(fault, None)).collect();
        Conversion { workshop, members, diagnostics, start }
    }

    fn preface(&self) -> Report {
        let mut seconds = self.workshop.model.seconds;
        seconds.build = self.start.elapsed().as_secs_f64();
        Report { diagnostics: self.diagnostics.clone(), seconds, ..Report::default() }
    }

    /// The scene of a model that is too large. Which elements were finished is a matter of timing, so none is kept.
    fn refusal(&self) -> Scene {
        let message =
            format!("the model's geometry takes more than {} bytes", self.workshop.options.limits.scene_bytes);
        let diagnostic = Diagnostic::new(&Fault::new(Code::LimitExceeded, 0, message), None);
        let mut scene = Scene::of(Vec::new());
        scene.preface = self.preface();
        scene.preface.diagnostics.push(Diagnostic { severity: Severity::Error, ..diagnostic });
        scene
    }

    /// Builds the elements for as long as `tick` allows.
    pub fn scene(&self, tick: impl Fn() -> ControlFlow<()> + Sync) -> Scene {
        let Workshop { model, options, .. } = &self.workshop;
        let (meshes, instance_bytes) = (EqualMeshes::default(), AtomicU64::new(0));
        let is_too_large = || meshes.bytes() + instance_bytes.load(Ordering::Relaxed) > options.limits.scene_bytes;
        let keep = |element: Element| {
            instance_bytes.fetch_add(size_of_val(element.instances()) as u64, Ordering::Relaxed);
            if is_too_large() { ControlFlow::Break(()) } else { tick().map_continue(|()| element) }
        };
        let elements = schedule::run(&self.workshop, &self.members, Some(&meshes), keep);
        if is_too_large() {
            return self.refusal();
        }
        let mut faults = Vec::new();
        let (mut scene, map_conversion) =
            rayon::join(|| Scene::of(elements), || georeference::map_conversion(&model.document, &mut faults));
        scene.origin = (origin(&scene, options.origin) - DVec3::from(options.offset)).into();
        scene.map_conversion = map_conversion;
        scene.preface = self.preface();
        scene.preface.diagnostics.extend(faults.iter().map(|fault| Diagnostic::new(fault, None)));
        scene
    }
}

fn origin(scene: &Scene, choice: Origin) -> DVec3 {
    let drawn = || scene.elements().iter().filter(|element| !element.instances.is_empty());
    let centre = |bounds: Bounds| if bounds.is_empty() { DVec3::ZERO } else { bounds.centre() };
    match choice {
        Origin::At(point) => point.into(),
        Origin::CenterOfPlacements => centre(Bounds::of(drawn().map(|element| element.placement.translation))),
        Origin::CenterOfGeometry => {
            let points = drawn().flat_map(Element::instances).flat_map(|instance| {
                let place = |position: &[f32; 3]| instance.placement.transform_point3(position.map(f64::from).into());
                instance.mesh.positions.iter().map(place)
            });
            centre(Bounds::of(points))
        }
        // The median, so that one stray element at the origin or far from it decides nothing.
        Origin::Automatic => {
            let mut points: Vec<_> = drawn().map(|element| element.instances[0].bounds().centre()).collect();
            let middle = points.len() / 2;
            if points.iter().all(|point| point.length_squared() <= tolerance::NEAR_ORIGIN.powi(2)) {
                return DVec3::ZERO;
            }
            let median =
                |axis: usize| points.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis])).1[axis];
            let median = DVec3::from([0, 1, 2].map(median));
            if median.length() > tolerance::NEAR_ORIGIN { median.round() + 0.0 } else { DVec3::ZERO }
        }
    }
}

/// Passes items from many threads to one callback. A thread that finds the callback busy leaves its item and goes
/// on, so no thread waits on the caller's code, even if that code uses the same pool.
struct Relay<T, F> {
    sender: mpsc::Sender<T>,
    end: Mutex<RelayEnd<T, F>>,
}

struct RelayEnd<T, F> {
    waiting: mpsc::Receiver<T>,
    callback: F,
    progress: Progress,
    flow: ControlFlow<()>,
}

impl<T, F: FnMut(T, Progress) -> ControlFlow<()>> Relay<T, F> {
    fn new(total: usize, callback: F) -> Self {
        let (sender, waiting) = mpsc::channel();
        let end =
            RelayEnd { waiting, callback, progress: Progress { done: 0, total }, flow: ControlFlow::Continue(()) };
        Relay { sender, end: Mutex::new(end) }
    }

    fn send(&self, item: T) -> ControlFlow<()> {
        self.sender.send(item).expect("the relay holds the receiver");
        self.end.try_lock().map_or(ControlFlow::Continue(()), |mut end| end.drain())
    }

    fn finish(self) -> Result<(), Cancelled> {
        self.end.into_inner().unwrap_or_else(PoisonError::into_inner).drain().continue_value().ok_or(Cancelled)
    }
}

impl<T, F: FnMut(T, Progress) -> ControlFlow<()>> RelayEnd<T, F> {
    fn drain(&mut self) -> ControlFlow<()> {
        while self.flow.is_continue()
            && let Ok(item) = self.waiting.try_recv()
        {
            self.progress.done += 1;
            self.flow = (self.callback)(item, self.progress);
        }
        self.flow
    }
}
