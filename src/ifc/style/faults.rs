//! Follows the references among styles and materials, and collects their faults.

use crate::diagnostic::{Fault, Loss, Outcome};
use crate::ifc::{Class, Entity, Field};

/// How many faults get a diagnostic each. One missing style may be that of every item, so the rest are only counted.
const MAX_LISTED: usize = 100;

/// Faults of styles and materials, in the order they were found.
#[derive(Clone, Default)]
pub(super) struct Faults(Vec<Fault>);

impl Faults {
    pub fn add(&mut self, fault: Fault) {
        self.0.push(fault);
    }

    /// The value, or `None` and one more fault.
    #[inline]
    pub fn check<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        outcome.map_err(|fault| self.0.push(fault)).ok()
    }

    /// The entity referred to. A value that is no reference, such as `$` or a null style, is no fault.
    #[inline]
    pub fn follow<'d>(&mut self, field: Field<'d>) -> Option<Entity<'d>> {
        field.value.reference().and_then(|_| self.check(field.entity()))
    }

    /// As [`follow`](Self::follow), for an entity that must be a `class`.
    pub fn follow_to<'d>(&mut self, field: Field<'d>, class: Class) -> Option<Entity<'d>> {
        field.value.reference().and_then(|_| self.check(field.entity_of(class)))
    }

    pub fn append(&mut self, mut other: Faults) {
        self.0.append(&mut other.0);
    }

    pub fn finish(mut self) -> Vec<Fault> {
        if let Some(first_unlisted) = self.0.get(MAX_LISTED) {
            let message = format!("styles and materials have {} more faults", self.0.len() - MAX_LISTED);
            let rest = Fault::new(first_unlisted.code, 0, message);
            self.0.splice(MAX_LISTED.., [rest]);
        }
        self.0.into_iter().map(|fault| fault.with_loss(Loss::Nothing)).collect()
    }
}
