//! The file's units of length and plane angle.

use super::{Attr, Class, Document, Entity, Units};
use crate::diagnostic::{Code, Fault, Outcome};

/// The longest chain of conversion-based units, such as a yard defined in feet, which are defined in inches.
const MAX_CHAIN_LENGTH: usize = 16;

#[rustfmt::skip]
const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18), ("PETA", 15), ("TERA", 12), ("GIGA", 9), ("MEGA", 6), ("KILO", 3), ("HECTO", 2), ("DECA", 1),
    ("DECI", -1), ("CENTI", -2), ("MILLI", -3), ("MICRO", -6), ("NANO", -9), ("PICO", -12), ("FEMTO", -15), ("ATTO", -18),
];

impl Units {
    /// The units of the project, or else of the first `IfcUnitAssignment`. A missing or unreadable unit is taken as SI
    /// and adds a fault, except that a missing unit of angle is too common to report.
    pub fn of(document: &Document, faults: &mut Vec<Fault>) -> Units {
        let project = document.first(Class::IfcProject);
        let field = project.and_then(|project| project.get(Attr::UnitsInContext).optional());
        let assigned =
            field.and_then(|field| field.entity_of(Class::IfcUnitAssignment).map_err(|f| faults.push(f)).ok());
        let assignment = assigned.or_else(|| document.first(Class::IfcUnitAssignment));
        let listed = assignment.and_then(|assignment| assignment.get(Attr::Units).list().ok()).into_iter().flatten();
        let units: Vec<Entity> =
            listed.filter_map(|unit| unit.entity().map_err(|fault| faults.push(fault)).ok()).collect();
        let find = |kind: &str| units.iter().copied().find(|unit| unit.get(Attr::UnitType).is(kind));
        let (length, angle) = (find("LENGTHUNIT"), find("PLANEANGLEUNIT"));
        if length.is_none() {
            let owner = assignment.or(project).map_or(0, |owner| owner.id);
            faults.push(Fault::new(Code::MissingUnits, owner, "the file gives no unit of length; metres are assumed"));
        }
        let mut size = |unit| factor(unit).map_err(|fault| faults.push(fault)).unwrap_or(1.0);
        Units { metres: length.map_or(1.0, &mut size), radians: angle.map_or(1.0, &mut size) }
    }
}

/// The size of a named unit in the SI unit of its kind.
pub fn factor(named: Entity) -> Outcome<f64> {
    let (mut unit, mut factor) = (named, 1.0);
    for _ in 0..MAX_CHAIN_LENGTH {
        if unit.class == Class::IfcSIUnit {
            let prefix = unit.get(Attr::Prefix);
            factor *= PREFIXES.iter().find(|(name, _)| prefix.is(name)).map_or(1.0, |&(_, power)| 10f64.powi(power));
            let usable = factor.is_normal() && factor > 0.0;
            return usable.then_some(factor).ok_or_else(|| named.fault(Code::InvalidAttribute, "has no positive size"));
        }
        let measure = unit.get(Attr::ConversionFactor).entity_of(Class::IfcMeasureWithUnit)?;
        factor *= measure.get(Attr::ValueComponent).real()?;
        unit = measure.get(Attr::UnitComponent).entity()?;
    }
    Err(named.fault(Code::Cycle, "is defined in terms of itself"))
}
