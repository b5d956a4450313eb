//! Checks a model's openings and fillers, and measures its hosts.

mod assembly;
mod fillers;
mod finding;
mod highlight;
mod layers;
mod lining;
mod measure;
mod misses;
mod openings;
mod oriented_box;
mod quantities;
mod remark;
mod rules;
mod voids;

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

pub use finding::{Audit, Finding, FindingCode, Identity};
pub use layers::LayerQuantities;
pub use quantities::{HostQuantities, Quantities};
pub use remark::Remark;

use self::assembly::{Assembly, closed};
use self::misses::Survey;
use self::openings::OpeningChecker;
use crate::engine::select::parts;
use crate::engine::{Context, Model, Options};
use crate::geometry::raycast::RayCaster;
use crate::ifc::relations::Handle;
use crate::ifc::{Class, Entity};
use crate::pool::prelude::*;
use crate::sort::Sort;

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
        let check = |&host: &Handle| {
            let mut survey = Survey::default();
            (Audit::of_element(self.entity(host), |audit| check_host(&context, host, &mut survey, audit)), survey)
        };
        let (of_hosts, surveys): (Vec<_>, Vec<_>) = hosts.par_iter().map(check).unzip();
        audits.extend(of_hosts);
        audits.push(Survey::merged(surveys).report(&context));
        audits.push(fillers::check_without_opening(&context));
        if let Some(refusal) = context.refusal() {
            return Audit { diagnostics: self.diagnostics(options, vec![refusal]), ..Audit::default() };
        }

        // An opening in several hosts, or a part of several wholes, is checked more than once.
        let mut audit = Audit::merged(audits);
        let key = |finding: &Finding| (Reverse(finding.severity), finding.code, finding.elements[0].step_id);
        audit.findings.stable_sort_by_key(key);
        let mut seen = FxHashSet::default();
        audit.findings.retain(|finding| seen.insert((finding.code, finding.elements[0].step_id)));
        Audit { diagnostics: self.diagnostics(options, audit.diagnostics), ..audit }
    }
}

fn check_host(context: &Context, host: Handle, survey: &mut Survey, audit: &mut Audit) {
    let (model, tolerance) = (&context.model, context.options.tolerance);
    let mut assembly = Assembly::of(context, &parts::cut_by(&model.relations, host));
    audit.diagnostics.append(&mut assembly.diagnostics);
    let cut_host = RayCaster::new(closed(&assembly.cut), tolerance);
    let openings: Vec<Entity> = model.relations.openings(host).iter().map(|&opening| model.entity(opening)).collect();
    let misses = OpeningChecker::new(model.entity(host), &assembly, &cut_host, tolerance).check(
        &openings,
        context.budget(),
        audit,
    );
    *survey = Survey::of_host(context, host, &assembly, &misses);
    fillers::check(context, host, &assembly, &cut_host, audit);
}
