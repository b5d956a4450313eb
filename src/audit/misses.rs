//! Reports the openings that take nothing from their hosts.
//!
//! Exporters that split a wall into pieces give every piece a copy of each opening, and most copies miss their piece.
//! A miss is only a note if another host has an opening that makes the same hole in that host as the miss would.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::assembly::{Assembly, opening_solids};
use super::finding::{Audit, Finding, FindingCode, named};
use super::oriented_box::extent;
use super::voids::{Opening, Voids};
use crate::diagnostic::Severity;
use crate::engine::select::parts;
use crate::engine::{Context, Cutter};
use crate::geometry::{Bounds, BoxTree};
use crate::ifc::relations::Handle;
use crate::pool::prelude::*;
use crate::sort::Sort;

/// How many openings a miss is compared with, those with the most similar boxes first.
const MAX_CANDIDATES: usize = 8;

/// An opening of a host.
#[derive(Clone, Copy)]
struct Placed {
    host: Handle,
    /// Its index among the host's openings.
    index: usize,
    /// Its box in the scene's frame. It is empty if the host cannot be placed.
    bounds: Bounds,
}

/// The openings of some hosts, by whether they miss.
#[derive(Default)]
pub struct Survey {
    /// Each with its solids, in the frame of its host.
    misses: Vec<(Placed, Cutter)>,
    /// Those that neither miss nor failed.
    hits: Vec<Placed>,
}

impl Survey {
    /// `misses` are indices among the openings of `host`, in order.
    pub fn of_host(context: &Context, host: Handle, assembly: &Assembly, misses: &[usize]) -> Survey {
        let (record, mut survey) = (context.record(host), Survey::default());
        let world = context.world(&record).ok();
        for (index, (&opening, cut)) in
            context.model.relations.openings(host).iter().zip(&assembly.openings).enumerate()
        {
            let solids = opening_solids(context, opening, cut, &record);
            let placed = Placed { host, index, bounds: world.map_or(Bounds::EMPTY, |world| extent(&*solids, world)) };
            if misses.binary_search(&index).is_ok() {
                survey.misses.push((placed, cut.cutter.clone()));
            } else if !placed.bounds.is_empty() && !assembly.failed.contains(&cut.step_id()) {
                survey.hits.push(placed);
            }
        }
        survey
    }

    pub fn merged(surveys: Vec<Survey>) -> Survey {
        let (misses, hits): (Vec<_>, Vec<_>) = surveys.into_iter().map(|survey| (survey.misses, survey.hits)).unzip();
        Survey { misses: misses.into_iter().flatten().collect(), hits: hits.concat() }
    }

    /// A finding for each miss.
    pub fn report(&self, context: &Context) -> Audit {
        let compare = |(&host, pairs): (&Handle, &Vec<(usize, Placed)>)| {
            let mut copies = Vec::new();
            let audit = Audit::of_element(context.model.entity(host), |audit| {
                copies = self.copies_in(context, host, pairs, audit);
            });
            (audit, copies)
        };
        let (audits, copies): (Vec<_>, Vec<_>) =
            Vec::from_iter(&self.candidates(context)).into_par_iter().map(compare).unzip();
        let originals: FxHashMap<usize, Placed> = copies.into_iter().flatten().rev().collect();
        let finding = |(index, (miss, _)): (usize, &(Placed, _))| miss.finding(context, originals.get(&index));
        Audit { findings: self.misses.iter().enumerate().map(finding).collect(), ..Audit::merged(audits) }
    }

    /// For each host, pairs of the index of another host's miss and an opening of its own that may be the original.
    fn candidates(&self, context: &Context) -> BTreeMap<Handle, Vec<(usize, Placed)>> {
        let (mut by_host, mut tree) = (BTreeMap::<_, Vec<_>>::new(), BoxTree::default());
        tree.refill(self.hits.iter().map(|hit| hit.bounds), self.misses.len());
        for (index, (miss, _)) in self.misses.iter().enumerate() {
            let (mut near, mut steps) = (Vec::new(), 0);
            tree.overlapping(&miss.bounds, |hit| {
                steps += 1;
                let Placed { host, bounds, .. } = self.hits[hit as usize];
                if host != miss.host && self.hits[hit as usize].opening(context) != miss.opening(context) {
                    near.push((bounds.min.distance(miss.bounds.min) + bounds.max.distance(miss.bounds.max), hit));
                }
            });
            if !context.budget().spend(steps) {
                break;
            }
            near.stable_sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            for hit in near.iter().take(MAX_CANDIDATES).map(|&(_, hit)| self.hits[hit as usize]) {
                by_host.entry(hit.host).or_default().push((index, hit));
            }
        }
        by_host
    }

    /// Those of a host's `pairs` in which both make the same hole in it.
    fn copies_in(
        &self,
        context: &Context,
        host: Handle,
        pairs: &[(usize, Placed)],
        audit: &mut Audit,
    ) -> Vec<(usize, Placed)> {
        // The host is built again, so that no more than one is held for each thread. Its faults are reported already.
        let (record, assembly) =
            (context.record(host), Assembly::of(context, &parts::cut_by(&context.model.relations, host)));
        let mut voids = Voids::new(record.entity, &assembly.body, context.options.tolerance, context.budget());
        let is_copy = |&(miss, hit): &(usize, Placed)| {
            let (miss, cutter) = &self.misses[miss];
            let to_host = context.relative(&context.record(miss.host), &record);
            let (Ok(to_host), Some(cut)) = (to_host, assembly.openings.get(hit.index)) else { return false };
            let moved = Vec::from_iter(cutter.solids.iter().map(|solid| solid.transformed(&to_host)));
            let own = opening_solids(context, hit.opening(context), cut, &record);
            let copy = Opening { link: &cutter.opening, solids: &moved };
            let original = Opening { link: &cut.cutter.opening, solids: &own };
            let makes_hole = voids.of(copy).is_some_and(|void| !void.is_empty() || voids.has_hole_for(copy));
            makes_hole && voids.are_equal_within_body(copy, original)
        };
        let copies = pairs.iter().copied().filter(is_copy).collect();
        audit.diagnostics.extend(voids.into_diagnostics());
        copies
    }
}

impl Placed {
    fn opening(&self, context: &Context) -> Handle {
        context.model.relations.openings(self.host)[self.index]
    }

    /// The finding of a miss, which may be a copy of `original`.
    fn finding(&self, context: &Context, original: Option<&Placed>) -> Finding {
        let entities = |placed: &Placed| [placed.opening(context), placed.host].map(|each| context.model.entity(each));
        let (code, [opening, host]) = (FindingCode::OpeningMissesHost, entities(self));
        let missed = format!("takes nothing from its host {}", named(&[host]));
        let Some([original, neighbour]) = original.map(entities) else {
            return Finding::new(code, opening, &[host], format!("{missed}; move it into the host, or delete it."));
        };
        let [original_name, neighbour_name] = [original, neighbour].map(|entity| named(&[entity]));
        let what = format!("{missed}, but is a copy of {original_name}, which makes that hole in {neighbour_name}.");
        Finding { severity: Severity::Note, ..Finding::new(code, opening, &[host, original, neighbour], what) }
    }
}
