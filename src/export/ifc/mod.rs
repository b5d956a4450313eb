//! Writes the cut shapes of hosts back into their IFC file.

mod edit;
mod items;
mod maps;
mod plan;
mod polygons;
mod shapes;
mod text;
mod versions;

use std::collections::BTreeSet;
use std::io;

pub use plan::WriteMode;

use self::edit::Edit;
use self::maps::RelabelledMaps;
use self::plan::Plan;
use crate::diagnostic::{Code, Fault};
use crate::engine::{Context, Model, Options};
use crate::ifc::Schema;
use crate::pool;
use crate::scene::Diagnostic;
use crate::step::Form;

/// New ids must stay within the nineteen digits that readers take.
const MAX_FIRST_ID: u64 = i64::MAX as u64;

/// An IFC file with cut shapes in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WrittenIfc {
    /// The file, in the encoding and with the line ends that it had. It is not zipped.
    pub bytes: Vec<u8>,
    /// How many hosts were changed.
    pub hosts: usize,
    /// What could not be read, built, cut or stored.
    pub diagnostics: Vec<Diagnostic>,
    form: Form,
}

impl WrittenIfc {
    /// The file in a zip archive, as an `.ifczip` is.
    ///
    /// # Errors
    ///
    /// The archive could not be built.
    pub fn zipped(&self) -> io::Result<Vec<u8>> {
        self.form.zip(&self.bytes)
    }
}

impl Model {
    /// The model's file, with each host's cut shape stored in it so that no later tool has to cut.
    ///
    /// Every record that need not change keeps its bytes and its id, and writing the result back again changes
    /// nothing. A stored `Mesh` is trusted unless [`Options::recut`] is set. Of the other options, the tolerance, the
    /// deflections and the limits apply.
    ///
    /// ```
    /// use voidfill::{Model, Options, WriteMode};
    ///
    /// let written = Model::open("assets/house.ifc")?.write_back(WriteMode::Replace, &Options::default());
    /// let scene = Model::from_bytes(written.bytes)?.scene(&Options::default());
    /// assert_eq!(scene.report().openings_cut, 0);
    /// # Ok::<(), voidfill::ReadError>(())
    /// ```
    pub fn write_back(&self, mode: WriteMode, options: &Options) -> WrittenIfc {
        let context = Context::new(self, options);
        let (plans, mut edit) = pool::join(|| plan::all(&context, mode), || Edit::new(&self.document));
        let (mut hosts, mut faults) = (0, Vec::new());
        if edit.next_id() > MAX_FIRST_ID {
            faults.push(Fault::new(Code::LimitExceeded, 0, "the file's ids are too large to add to; it is unchanged"));
        } else {
            let mut maps = RelabelledMaps::default();
            hosts = plans
                .iter()
                .take_while(|_| !context.budget().is_stopped())
                .filter(|plan| shapes::store(&mut edit, &mut maps, plan, mode))
                .count();
            if mode == WriteMode::Replace {
                faults.extend(relabel_openings(&context, &plans, &mut edit, &mut maps));
            }
        }
        if let Some(refusal) = context.refusal() {
            let (form, diagnostics) = (self.document.form().clone(), self.diagnostics(options, vec![refusal]));
            return WrittenIfc { bytes: form.encode(self.document.source().to_vec()), hosts: 0, diagnostics, form };
        }
        let changes = edit.finish();
        if !changes.is_empty() && self.document.index().is_signed(self.document.bytes()) {
            faults.push(Fault::new(
                Code::StaleSignature,
                0,
                "the file was changed, so its SIGNATURE no longer matches",
            ));
        }
        let ineffective = ineffective_openings(&context, &plans);
        let found = plans.into_iter().flat_map(|plan| plan.diagnostics).chain(ineffective);
        let diagnostics = self.diagnostics(options, found.chain(Diagnostic::each(&faults, None)).collect());
        let form = self.document.form().clone();
        WrittenIfc { bytes: form.encode(text::splice(&self.document, &changes)), hosts, diagnostics, form }
    }
}

/// A note for each opening that takes nothing from any host or part that it voids. Once it is a `Reference`, the
/// audit cannot tell.
fn ineffective_openings(context: &Context, plans: &[Plan]) -> Vec<Diagnostic> {
    let effective: BTreeSet<u64> = plans.iter().flat_map(|plan| plan.effective.iter().copied()).collect();
    let ineffective: BTreeSet<u64> = plans.iter().flat_map(|plan| plan.ineffective.iter().copied()).collect();
    let relations = &context.model.relations;
    let note = |&step_id: &u64| {
        let opening = context.record(relations.product(step_id)?);
        let host = context.model.entity(*relations.hosts(opening.handle).first()?);
        let what = format_args!("takes nothing from {host:?}: it misses the Body, or its hole is there already");
        Some(Diagnostic::new(&opening.entity.fault(Code::NothingCut, what), Some(&opening.link())))
    };
    ineffective.difference(&effective).filter_map(note).collect()
}

/// Relabels as `Reference` each opening whose hole is now in the Body of every host and part that it voids.
fn relabel_openings(context: &Context, plans: &[Plan], edit: &mut Edit, maps: &mut RelabelledMaps) -> Option<Fault> {
    if context.model.schema() == Schema::Ifc2x3 {
        let is_changed = plans.iter().any(|plan| plan.action.is_some());
        let message = "IFC2X3 has no 'Reference' openings, so they stay 'Body', and readers will cut the holes again";
        return is_changed.then(|| Fault::new(Code::NotStored, 0, message));
    }
    let uncut: BTreeSet<u64> = plans.iter().flat_map(|plan| plan.uncut.iter().copied()).collect();
    let cut: BTreeSet<u64> = plans.iter().flat_map(|plan| plan.cut.iter().copied()).collect();
    for opening in cut.difference(&uncut).filter_map(|&step_id| context.model.relations.product(step_id)) {
        let opening = context.record(opening);
        shapes::relabel(edit, maps, opening.entity, &opening.representations());
    }
    None
}
