//! Checks a model's openings and fillers, and measures its hosts.

mod assembly;
mod fillers;
mod finding;
mod highlight;
mod openings;
mod oriented_box;
mod quantities;
mod rules;

use std::cmp::Reverse;

use rayon::prelude::*;

pub use finding::{Audit, Finding, FindingCode, Identity};
pub use quantities::{HostQuantities, Quantities};

use self::assembly::{Assembly, closed};
use self::openings::OpeningChecker;
use crate::engine::select::parts;
use crate::engine::{Context, Model, Options};
use crate::geometry::raycast::RayCaster;
use crate::ifc::relations::Handle;
use crate::ifc::{Class, Entity};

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
        let context = Context::new(self, options);
        let is_host = |&product: &Handle| {
            !self.relations.openings(product).is_empty()
                && !self.entity(product).is_a(Class::IfcFeatureElementSubtraction)
        };
        let hosts: Vec<Handle> = self.relations.products().filter(is_host).collect();
        let mut audits = vec![Audit { findings: rules::check(&self.document), diagnostics: Vec::new() }];
        let check = |&host: &Handle| Audit::of_element(self.entity(host), |audit| check_host(&context, host, audit));
        audits.par_extend(hosts.par_iter().map(check));
        audits.push(fillers::check_without_opening(&context));

        // An opening in several hosts, or a part of several wholes, is checked more than once.
        let mut audit = Audit::merged(audits);
        let key = |finding: &Finding| (Reverse(finding.severity), finding.code, finding.elements[0].step_id);
        audit.findings.sort_by_key(key);
        audit.findings.dedup_by_key(|finding| key(finding));
        Audit { diagnostics: self.diagnostics(options, audit.diagnostics), ..audit }
    }
}

fn check_host(context: &Context, host: Handle, audit: &mut Audit) {
    let (model, tolerance) = (&context.model, context.options.tolerance);
    let mut assembly = Assembly::of(context, &parts::cut_by(&model.relations, host));
    audit.diagnostics.append(&mut assembly.diagnostics);
    let cut_host = RayCaster::new(closed(&assembly.cut), tolerance);
    let openings: Vec<Entity> = model.relations.openings(host).iter().map(|&opening| model.entity(opening)).collect();
    OpeningChecker::new(model.entity(host), &assembly, &cut_host, tolerance).check(&openings, audit);
    fillers::check(context, host, &assembly, &cut_host, audit);
}
