//! Checks what each opening does to its host, by casting rays through the host before and after the cut.
//!
//! A *skin* is thin material left across the [void](super::voids) of an opening.

use glam::DVec3;

use super::assembly::{Assembly, closed};
use super::finding::{Audit, Finding, FindingCode, named};
use super::voids::Voids;
use crate::engine::Cutter;
use crate::geometry::raycast::{FaceSample, RayCaster, face_samples};
use crate::geometry::{Bounds, BoxTree, Budget, Solid, tolerance};
use crate::ifc::{Attr, Entity};
use crate::sort::Sort;

/// How many faces of a void have a ray cast through them, the largest first.
const MAX_FACES: usize = 32;

/// A skin is at least this many times thinner than it is wide, and than the opening is deep.
const MIN_SKIN_ASPECT_RATIO: f64 = 5.0;

/// A host, with ray casters for it before and after its cuts.
pub struct OpeningChecker<'a> {
    host: Entity<'a>,
    assembly: &'a Assembly,
    before: RayCaster,
    after: &'a RayCaster,
    tolerance: f64,
}

impl<'a> OpeningChecker<'a> {
    pub fn new(host: Entity<'a>, assembly: &'a Assembly, after: &'a RayCaster, tolerance: f64) -> OpeningChecker<'a> {
        let before = RayCaster::new(closed(&assembly.body), tolerance);
        OpeningChecker { host, assembly, before, after, tolerance }
    }

    /// `openings` are in the order of the assembly's. Returns the indices of those that miss the host, in order. They
    /// have no finding yet, since that depends on other hosts.
    pub fn check(&self, openings: &[Entity], budget: &Budget, audit: &mut Audit) -> Vec<usize> {
        let Assembly { body, cut, is_incomplete, .. } = self.assembly;
        let (findings, mut voids) = (&mut audit.findings, Voids::new(self.host, body, self.tolerance, budget));
        let cutters: Vec<&Cutter> = self.assembly.openings.iter().map(|opening| &opening.cutter).collect();
        let (host, name) = (&[self.host], named(&[self.host]));
        let (mut intersecting, mut misses) = (Vec::new(), Vec::new());
        for (index, (&opening, &cutter)) in
            openings.iter().zip(&cutters).enumerate().take_while(|_| !budget.is_stopped())
        {
            let mut report = |code, what: String| findings.push(Finding::new(code, opening, host, what));
            if self.assembly.failed.contains(&opening.id) {
                report(FindingCode::CutFailed, format!("could not be cut from {name}; make its Body a closed solid."));
                continue;
            }
            let Some(void) = voids.of(cutter.into()).filter(|_| !cutter.solids.is_empty() && !body.is_empty()) else {
                continue;
            };
            let void = largest_faces(&void);
            if !void.is_empty() {
                intersecting.push(opening);
            }
            if void.is_empty() && !is_incomplete && !voids.has_hole_for(cutter.into()) {
                misses.push(index);
            } else if is_recess(opening) && self.goes_through(cutter, &void) {
                let what = format!("is a recess, but goes right through {name}; make it shallower, or an opening.");
                report(FindingCode::RecessGoesThrough, what);
            } else if let Some(skin) = self.skin(&void).filter(|_| !is_recess(opening)) {
                let what = format!("stops {:.1} mm short of the far face of {name}; make it deeper.", skin * 1000.0);
                report(FindingCode::OpeningStopsShort, what);
            }
        }
        if let [first, others @ ..] = &intersecting[..]
            && !is_incomplete
            && cut.iter().all(|piece| piece.solid.is_empty())
        {
            let help = if others.is_empty() { String::new() } else { format!(", with {},", named(others)) };
            let what = format!("leaves{help} nothing of its host {name}; make it smaller, or delete the host.");
            findings.push(Finding::new(FindingCode::OpeningConsumesHost, *first, &[others, host].concat(), what));
        }
        for group in duplicates(&cutters, &mut voids, budget) {
            let (first, copies): (_, Vec<_>) = (openings[group[0]], group[1..].iter().map(|&i| openings[i]).collect());
            let what = format!("cuts the same void from {name} as {}; keep only one.", named(&copies));
            findings.push(Finding::new(FindingCode::DuplicateOpenings, first, &[&copies[..], host].concat(), what));
        }
        audit.diagnostics.extend(voids.into_diagnostics());
        misses
    }

    /// Whether the opening alone pierces two parallel faces of the host, in the direction in which the host is
    /// thinnest there. So a chase that is open at both ends does not go through.
    fn goes_through(&self, cutter: &Cutter, void: &[FaceSample]) -> bool {
        let opening = RayCaster::new(&cutter.solids, self.tolerance);
        void.iter().any(|face| {
            let inward = -face.normal;
            let [wall] = self.before.intervals(face.point, inward)[..] else { return false };
            let middle = face.point + inward * wall.to / 2.0;
            let is_pierced = wall.from.abs() <= self.tolerance
                && wall.exit.dot(inward) >= tolerance::NEARLY_PARALLEL
                && opening
                    .interval_at(middle, inward)
                    .is_some_and(|span| span.to.min(-span.from) >= wall.to / 2.0 - self.tolerance);
            let across = void.iter().map(|other| other.normal).chain(<[_; 2]>::from(inward.any_orthonormal_pair()));
            let across = across.filter(|direction| direction.dot(inward).abs() < tolerance::NEARLY_PARALLEL);
            is_pierced
                && across.filter_map(|way| self.before.interval_at(middle, way)).all(|span| span.length() > wall.to)
        })
    }

    /// The thickness of a skin, if that is the only material on a ray along the normal of one of the void's faces.
    fn skin(&self, void: &[FaceSample]) -> Option<f64> {
        let thin = self.tolerance..=tolerance::MAX_SKIN_THICKNESS;
        void.iter().filter(|face| self.after.is_crossed(face.point, face.normal, thin.clone())).find_map(|face| {
            let [skin] = self.after.intervals(face.point, face.normal)[..] else { return None };
            let min_width = MIN_SKIN_ASPECT_RATIO * skin.length();
            let is_skin = skin.from.abs() <= self.tolerance
                && skin.length() <= tolerance::MAX_SKIN_THICKNESS
                && skin.exit.dot(face.normal) >= tolerance::NEARLY_PARALLEL
                && face.area >= min_width * min_width;
            (is_skin && self.before.interval_at(face.point, face.normal)?.length() >= min_width)
                .then_some(skin.length())
        })
    }
}

/// A sample of each of the largest faces of a void, the largest first.
fn largest_faces(void: &[Solid]) -> Vec<FaceSample> {
    let mut faces: Vec<FaceSample> = void.iter().flat_map(face_samples).collect();
    faces.stable_sort_by(|a, b| b.area.total_cmp(&a.area));
    faces.truncate(MAX_FACES);
    faces
}

/// IFC2X3 has no `PredefinedType` for openings, and says it in `ObjectType`.
fn is_recess(opening: Entity) -> bool {
    let [predefined, named] = opening.fields([Attr::PredefinedType, Attr::ObjectType]);
    match predefined.optional() {
        Some(predefined) => predefined.is("RECESS"),
        None => named.text().is_some_and(|name| name.eq_ignore_ascii_case("Recess")),
    }
}

/// The groups of cutters that have the same shape and place, as indices.
fn duplicates(cutters: &[&Cutter], voids: &mut Voids, budget: &Budget) -> Vec<Vec<usize>> {
    let slack = voids.slack();
    let boxes: Vec<Bounds> = cutters.iter().map(|cutter| cutter.bounds()).collect();
    let corner = |bounds: &Bounds| Bounds::of([if bounds.is_empty() { DVec3::ZERO } else { bounds.min }]);
    let corners = BoxTree::new(boxes.iter().map(corner).collect());
    let (mut groups, mut grouped) = (Vec::new(), boxes.iter().map(Bounds::is_empty).collect::<Vec<_>>());
    for (first, cutter) in cutters.iter().enumerate().take_while(|_| !budget.is_stopped()) {
        if std::mem::replace(&mut grouped[first], true) {
            continue;
        }
        let mut group = vec![first];
        corners.overlapping(&corner(&boxes[first]).grown(slack), |other| {
            let other = other as usize;
            let is_near = !grouped[other] && boxes[other].max.abs_diff_eq(boxes[first].max, slack);
            if is_near && voids.are_equal((*cutter).into(), cutters[other].into()) {
                grouped[other] = true;
                group.push(other);
            }
        });
        group.sort_unstable();
        groups.extend((group.len() > 1).then_some(group));
    }
    groups
}
