//! The file's units of length and plane angle.

use super::{Attr, Class, Entity};
use crate::diagnostic::{Code, Fault, Outcome};

/// How many conversion-based units may be defined one on another, such as a yard on a foot on an inch.
const LONGEST_CHAIN: usize = 16;

#[rustfmt::skip]
const PREFIXES: [(&str, i32); 16] = [
    ("EXA", 18), ("PETA", 15), ("TERA", 12), ("GIGA", 9), ("MEGA", 6), ("KILO", 3), ("HECTO", 2), ("DECA", 1),
    ("DECI", -1), ("CENTI", -2), ("MILLI", -3), ("MICRO", -6), ("NANO", -9), ("PICO", -12), ("FEMTO", -15), ("ATTO", -18),
];

/// What the file's numbers are multiplied by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Units {
    /// Metres in one unit of length.
    pub metres: f64,
    /// Radians in one unit of plane angle.
    pub radians: f64,
}

impl Units {
    /// What holds where the file says nothing.
    pub const SI: Units = Units { metres: 1.0, radians: 1.0 };

    /// Reads an `IfcUnitAssignment`. A unit that cannot be read stays SI, and its fault goes to `faults`.
    pub fn assigned(assignment: Entity, faults: &mut Vec<Fault>) -> Units {
        let mut factor_of = |kind: &str| -> f64 {
            let mut units = assignment.get(Attr::Units).list().into_iter().flatten().filter_map(|u| u.entity().ok());
            let unit = units.find(|unit| unit.get(Attr::UnitType).is(kind));
            unit.and_then(|unit| factor(unit).map_err(|fault| faults.push(fault)).ok()).unwrap_or(1.0)
        };
        Units { metres: factor_of("LENGTHUNIT"), radians: factor_of("PLANEANGLEUNIT") }
    }
}

/// The size of a named unit in the SI unit of its kind.
pub fn factor(named: Entity) -> Outcome<f64> {
    let (mut unit, mut factor) = (named, 1.0);
    for _ in 0..LONGEST_CHAIN {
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
