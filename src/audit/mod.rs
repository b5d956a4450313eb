//! Findings on a model's openings and fillers, and the quantities of its hosts.

mod assembly;
mod envelope;
mod fillers;
mod finding;
mod highlight;
mod openings;
mod quantities;
mod rules;

use std::cmp::Reverse;

use rayon::prelude::*;

pub use finding::{Audit, Finding, FindingCode, Identity};
pub use quantities::{HostQuantities, Quantities};

use self::assembly::{Assembly, closed};
use self::openings::Examination;
use crate::engine::{Model, Options, Workshop, guarded};
use crate::geometry::raycast::RayCaster;
use crate::ifc::relations::Handle;
use crate::ifc::{Class, Entity};
use crate::scene::Diagnostic;

impl Model {
    /// Checks the model's openings and fillers against the standard's rules, and against their hosts' geometry.
    ///
    /// Each host's `Body` is examined, never a stored `Mesh`. Of the options, the tolerance, the deflections and the
    /// limits apply.
    ///
    /// ```
    /// let audit = voidfill::Model::open("assets/house.ifc")?.check(&voidfill::Options::default());
    /// for finding in &audit.findings {
    ///     println!("{finding}");
    /// }
    /// assert!(!audit.has_errors());
    /// # Ok::<(), voidfill::ReadError>(())
    /// ```
    pub fn check(&self, options: &Options) -> Audit {
        let workshop = Workshop::new(self, options);
        let is_host = |&product: &Handle| {
            !self.relations.openings(product).is_empty()
                && !self.entity(product).is_a(Class::IfcFeatureElementSubtraction)
        };
        let hosts: Vec<Handle> = self.relations.products().filter(is_host).collect();
        let mut audits = vec![Audit { findings: rules::check(&self.document), diagnostics: Vec::new() }];
        let check = |&host: &Handle| examine(self.entity(host), |audit| check_host(&workshop, host, audit));
        audits.par_extend(hosts.par_iter().map(check));
        audits.push(fillers::check_unhoused(&workshop));

        // An opening in several hosts, or a part of several wholes, is met more than once.
        let mut audit = merged(audits);
        let key = |finding: &Finding| (Reverse(finding.severity), finding.code, finding.elements[0].step_id);
        audit.findings.sort_by_key(key);
        audit.findings.dedup_by_key(|finding| key(finding));
        Audit { diagnostics: self.diagnostics(options, audit.diagnostics), ..audit }
    }
}

fn check_host(workshop: &Workshop, host: Handle, audit: &mut Audit) {
    let (model, tolerance) = (&workshop.model, workshop.options.tolerance);
    let mut assembly = Assembly::of(workshop, host);
    audit.diagnostics.append(&mut assembly.diagnostics);
    let left = RayCaster::new(closed(&assembly.cut), tolerance);
    let openings: Vec<Entity> = model.relations.openings(host).iter().map(|&opening| model.entity(opening)).collect();
    Examination::new(model.entity(host), &assembly, &left, tolerance).check(&openings, &mut audit.findings);
    fillers::check(workshop, host, &assembly, &left, audit);
}

/// Runs the checks on one element. A panic costs the rest of them, and nothing else.
fn examine(element: Entity, checks: impl FnOnce(&mut Audit)) -> Audit {
    let mut audit = Audit::default();
    if let Err(fault) = guarded(element, || checks(&mut audit)) {
        audit.diagnostics.push(Diagnostic::new(&fault, None));
    }
    audit
}

fn merged(audits: Vec<Audit>) -> Audit {
    let (findings, diagnostics): (Vec<_>, Vec<_>) = audits.into_iter().map(|a| (a.findings, a.diagnostics)).unzip();
    Audit {
        findings: findings.into_iter().flatten().collect(),
        diagnostics: diagnostics.into_iter().flatten().collect(),
    }
}
