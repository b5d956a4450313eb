//! The report of a conversion: diagnostics, counts and times.

use std::fmt;

use rustc_hash::FxHashSet;

use super::{Element, Link};
use crate::boolean::Kernel;
use crate::diagnostic::{Code, Fault, Severity};
use crate::sort::Sort;

/// What was wrong with a model, how its hosts were cut, and how long it took.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Those of the file as a whole, then those of each element in order of STEP id.
    pub diagnostics: Vec<Diagnostic>,
    /// How many elements have something to draw.
    pub elements: usize,
    /// How the hosts were finished.
    pub cuts: Cuts,
    /// How many openings took something from at least one host.
    pub openings_cut: usize,
    /// How many elements with something to draw fill an opening.
    pub fillers_placed: usize,
    /// The time of each stage.
    pub seconds: Seconds,
    /// Why the options select nothing that has a shape, if that is so.
    pub(crate) empty_selection: Option<String>,
}

impl Report {
    /// Adds the warning [`Code::EmptyScene`] with the likely cause, if no element has anything to draw and no
    /// other warning gives the cause.
    ///
    /// A conversion has done this already unless a cut consumed a host, since an empty result of a cut is no fault.
    /// Call it where an empty output is a fault whatever its cause, as the command does.
    pub fn warn_if_empty(&mut self) {
        if self.elements == 0
            && let Some(cause) = self.unreported_cause()
        {
            let fault = Fault::new(Code::EmptyScene, 0, format!("no element has anything to draw: {cause}"));
            self.diagnostics.insert(0, Diagnostic::new(&fault, None));
        }
    }

    fn unreported_cause(&self) -> Option<&str> {
        let has = |code| self.diagnostics.iter().any(|diagnostic| diagnostic.code == code);
        match &self.empty_selection {
            _ if has(Code::EmptyScene) || has(Code::FilterMatchesNothing) => None,
            Some(cause) => Some(cause),
            None if self.diagnostics.iter().any(|diagnostic| diagnostic.severity > Severity::Note) => None,
            None if has(Code::HostConsumed) => Some("openings or booleans leave nothing"),
            None if has(Code::NotDrawn) => Some("the only shapes are in representations that are not drawn"),
            None => Some("no product has a solid or a surface"),
        }
    }
}

/// Hosts, counted by how they were finished.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cuts {
    /// By the polygon kernel alone.
    pub polygon: usize,
    /// With the help of the fallback kernel: for an opening, a projection or a boolean item. An element without
    /// openings counts too.
    pub fallback: usize,
    /// Trimmed as a surface, since the host is not closed.
    pub surface: usize,
    /// With at least one opening left uncut.
    pub failed: usize,
}

/// The wall-clock time of each stage of a conversion, in seconds. It is zero on a platform that has no clock.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Seconds {
    /// Reading and indexing the file.
    pub read: f64,
    /// Finding the products and their relationships.
    pub relate: f64,
    /// Building, cutting and triangulating the elements.
    pub build: f64,
}

/// One thing that was wrong with a model, and what was done about it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// The element or opening affected, or else the record at fault; `None` for the file as a whole.
    pub step_id: Option<u64>,
    /// The GlobalId of the element or opening affected.
    pub global_id: Option<String>,
    /// The cause, naming the record at fault. It may quote the file, so escape it for a terminal or a page.
    pub message: String,
}

impl Diagnostic {
    /// A fault that affects `product`, or else no product in particular.
    pub(crate) fn new(fault: &Fault, product: Option<&Link>) -> Diagnostic {
        Diagnostic {
            code: fault.code,
            severity: fault.severity(),
            step_id: Some(product.map_or(fault.step_id, Link::step_id)).filter(|&id| id != 0),
            global_id: product.map(|product| product.global_id().into()),
            message: fault.message.clone(),
        }
    }

    /// As [`new`](Self::new), for each of `faults`.
    pub(crate) fn each(faults: &[Fault], product: Option<&Link>) -> impl Iterator<Item = Diagnostic> {
        faults.iter().map(move |fault| Diagnostic::new(fault, product))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.severity, self.code)?;
        if let (Some(step_id), Some(global_id)) = (self.step_id, &self.global_id) {
            write!(f, " in #{step_id} ({global_id})")?;
        }
        write!(f, ": {}", self.message)
    }
}

/// Accumulates elements into a report, which does not depend on their order.
#[derive(Default)]
pub(crate) struct ReportBuilder {
    counts: Report,
    openings: Vec<u64>,
    /// Each with the STEP id of its element.
    diagnostics: Vec<(u64, Diagnostic)>,
}

impl ReportBuilder {
    pub fn add(&mut self, element: &Element) {
        let Report { elements, cuts, fillers_placed, .. } = &mut self.counts;
        let drawn = !element.instances.is_empty();
        *elements += usize::from(drawn);
        *fillers_placed += usize::from(drawn && element.filling.is_some());
        if let Some(subtraction) = &element.subtraction {
            *match subtraction.kernel {
                _ if subtraction.failed => &mut cuts.failed,
                Kernel::Polygon => &mut cuts.polygon,
                Kernel::Fallback => &mut cuts.fallback,
                Kernel::Surface => &mut cuts.surface,
            } += 1;
            self.openings.extend_from_slice(&subtraction.openings);
        }
        self.diagnostics.extend(element.diagnostics.iter().map(|diagnostic| (element.step_id(), diagnostic.clone())));
    }

    /// Whether no element so far has anything to draw.
    pub fn is_empty(&self) -> bool {
        self.counts.elements == 0
    }

    /// Completes a report that has the file's diagnostics and the times. An opening's fault is listed once, however
    /// many hosts it affects.
    pub fn finish(mut self, file_report: Report) -> Report {
        self.openings.sort_unstable();
        self.openings.dedup();
        self.diagnostics.stable_sort_by_key(|&(element, _)| element);
        let (mut diagnostics, mut seen) = (file_report.diagnostics, FxHashSet::default());
        diagnostics.extend(self.diagnostics.iter().map(|(_, each)| each).filter(|&each| seen.insert(each)).cloned());
        let Report { seconds, empty_selection, .. } = file_report;
        let mut report =
            Report { diagnostics, openings_cut: self.openings.len(), seconds, empty_selection, ..self.counts };
        if report.diagnostics.iter().all(|diagnostic| diagnostic.code != Code::HostConsumed) {
            report.warn_if_empty();
        }
        report
    }
}
