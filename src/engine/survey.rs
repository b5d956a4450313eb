//! What the audit, the quantities and write-back share: each passes over the hosts, and makes no scene.

use rustc_hash::FxHashSet;

use super::{Model, Options, Workshop};
use crate::diagnostic::Fault;
use crate::ifc::Entity;
use crate::scene::Diagnostic;
use crate::shape::Piece;

impl Model {
    /// The diagnostics of the file and of the options, then each of those `found`, once.
    pub(crate) fn diagnostics(
        &self,
        options: &Options,
        found: impl IntoIterator<Item = Diagnostic>,
    ) -> Vec<Diagnostic> {
        let (mut faults, mut seen) = (self.faults(), FxHashSet::default());
        options.usable(&mut faults);
        let found = found.into_iter().filter(|diagnostic| seen.insert(diagnostic.clone()));
        faults.iter().map(|fault| Diagnostic::new(fault, None)).chain(found).collect()
    }
}

impl Workshop {
    /// The pieces of any one representation, made as those of a Body are before a cut.
    pub(crate) fn pieces_of(&self, representation: Entity, faults: &mut Vec<Fault>) -> Vec<Piece> {
        let mut shape = self.shapes.build(representation);
        faults.append(&mut shape.faults);
        shape.hosts(self.options.tolerance)
    }
}
