//! Turns what boolean operations return into faults. Every caller of the kernel that has a report goes through it.

use std::fmt::Display;

use crate::boolean::{Cut, Effort, Kernel, Refusal};
use crate::diagnostic::{Code, Fault};
use crate::ifc::Entity;

/// What the booleans of one host or item needed, added up so that each kind of effort gives one note.
#[derive(Clone, Copy, Default)]
pub struct CutLog {
    effort: Effort,
    pub used_fallback: bool,
}

impl CutLog {
    /// Adds the effort of `cut`, and returns the index and the fault of each operand that it left out.
    ///
    /// `step_id` names an operand by its index. `consequence` ends the message, as in "was not cut from #7".
    #[must_use]
    pub fn record(
        &mut self,
        cut: &Cut,
        step_id: impl Fn(usize) -> u64,
        consequence: impl Display,
    ) -> Vec<(usize, Fault)> {
        self.effort.add(cut.effort);
        self.used_fallback |= cut.kernel == Kernel::Fallback;
        let fault = |&(operand, refusal): &(usize, Refusal)| {
            let is_unusable = matches!(refusal, Refusal::Open | Refusal::InsideOut);
            let (code, id) = (if is_unusable { Code::UnusableCutter } else { Code::CutFailed }, step_id(operand));
            (operand, Fault::new(code, id, format!("#{id} {refusal}, and {consequence}")))
        };
        cut.skipped.iter().map(fault).collect()
    }

    /// Adds a note on `subject` for each kind of effort. `purpose` is as in "to cut its openings".
    pub fn add_notes(&self, subject: Entity, purpose: &str, faults: &mut Vec<Fault>) {
        if let Some((count, first)) = self.effort.failures {
            let attempts = if count == 1 { "attempt" } else { "attempts" };
            let what = format_args!("had {count} failed {attempts} {purpose}; at first, {first}");
            faults.push(subject.fault(Code::CutRetried, what));
        }
        if let Some(tolerance) = self.effort.widened_tolerance {
            let what = format_args!("needed a tolerance of {:.4} mm {purpose}", tolerance * 1000.0);
            faults.push(subject.fault(Code::ToleranceWidened, what));
        }
        if self.used_fallback {
            faults.push(subject.fault(Code::FallbackKernel, format_args!("needed the fallback kernel {purpose}")));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;
    use crate::diagnostic::Severity;

    #[test]
    fn effort_of_several_cuts_gives_one_note_of_each_kind_and_loses_nothing() {
        let model = Model::open("assets/house.ifc").unwrap();
        let subject = model.entity(model.relations.products().next().unwrap());
        let (mut log, mut notes) = (CutLog::default(), Vec::new());
        for (kernel, tolerance) in [(Kernel::Fallback, 2e-4), (Kernel::Polygon, 1.5e-4)] {
            let effort = Effort { widened_tolerance: Some(tolerance), ..Effort::default() };
            let cut = Cut { kernel, effort, skipped: vec![(1, Refusal::OutOfRange)], ..Cut::default() };
            let [(1, fault)] = &log.record(&cut, |operand| 40 + operand as u64, "was left out")[..] else { panic!() };
            assert_eq!((fault.code, fault.step_id, fault.loses_geometry()), (Code::CutFailed, 41, true));
        }
        log.add_notes(subject, "to cut", &mut notes);
        let codes: Vec<_> = notes.iter().map(|note| note.code).collect();
        assert_eq!(codes, [Code::ToleranceWidened, Code::FallbackKernel]);
        assert!(notes[0].message.contains("0.2000 mm"), "{notes:?}");
        assert!(notes.iter().all(|note| note.code.severity() == Severity::Note && !note.loses_geometry()));
    }
}
