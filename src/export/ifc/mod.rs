//! Writes the cut shapes of hosts back into their IFC file.

mod edit;
mod items;
mod plan;
mod polygons;
mod shapes;
mod text;

use std::io;

use rustc_hash::FxHashSet;

use self::edit::Edit;
use self::plan::{Action, Plan};
use crate::diagnostic::{Code, Fault};
use crate::engine::{Model, Options, Workshop};
use crate::ifc::representation::Representations;
use crate::ifc::{Attr, Schema};
use crate::scene::Diagnostic;
use crate::step::Form;

/// New ids must stay within the nineteen digits that readers take.
const MAX_FIRST_ID: u64 = i64::MAX as u64;

/// Where [`Model::write_back`] puts a host's cut shape.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WriteMode {
    /// In a `Mesh` representation beside its `Body`. Nothing of the model is lost, but some viewers draw both.
    #[default]
    Add,
    /// In its `Body`, with its openings relabelled `Reference`, as in the IFC4 Reference View. The uncut shape is lost.
    Replace,
}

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
        let workshop = Workshop::new(self, options);
        let (plans, mut edit) = rayon::join(|| plan::all(&workshop, mode), || Edit::new(&self.document));
        let (mut hosts, mut faults) = (0, Vec::new());
        if edit.next_id() > MAX_FIRST_ID {
            faults.push(Fault::new(Code::LimitExceeded, 0, "the file's ids are too large to add to; it is unchanged"));
        } else {
            hosts = plans.iter().filter(|plan| shapes::store(&mut edit, plan, mode)).count();
            if mode == WriteMode::Replace {
                self.relabel_openings(&plans, &mut edit, &mut faults);
            }
        }
        let found = plans.into_iter().flat_map(|plan| plan.diagnostics);
        let diagnostics =
            self.diagnostics(options, found.chain(faults.iter().map(|fault| Diagnostic::new(fault, None))));
        let form = self.document.form().clone();
        WrittenIfc { bytes: form.encode(text::splice(&self.document, &edit.finish())), hosts, diagnostics, form }
    }

    /// Relabels each opening whose hole is now in the Body of every host and part that it voids.
    fn relabel_openings(&self, plans: &[Plan], edit: &mut Edit, faults: &mut Vec<Fault>) {
        if self.schema() == Schema::Ifc2x3 {
            if plans.iter().any(|plan| !matches!(plan.action, Action::Leave)) {
                let message = "IFC2X3 has no 'Reference' openings, so they stay 'Body'; cutting again changes nothing";
                faults.push(Fault::new(Code::NotStored, 0, message));
            }
            return;
        }
        let pending: FxHashSet<u64> = plans.iter().flat_map(|plan| plan.uncut.iter().copied()).collect();
        let cut: FxHashSet<u64> = plans.iter().flat_map(|plan| plan.cut.iter().copied()).collect();
        for opening in self.relations.products().map(|product| self.entity(product)) {
            if cut.contains(&opening.id) && !pending.contains(&opening.id) {
                let representation = opening.get(Attr::Representation);
                shapes::relabel(edit, opening, &Representations::read(representation, &mut Vec::new()));
            }
        }
    }
}
