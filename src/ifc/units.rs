//! The file's units of length and plane angle.

use super::unit_name::{self, Quantity};
use super::{Attr, Class, Document, Entity, Field, Units};
use crate::diagnostic::{Code, Fault, Outcome};
use crate::geometry::tolerance::UNIT_FACTOR_ROUNDING;

/// The longest chain of conversion-based units, such as a yard defined in feet, which are defined in inches.
const MAX_CHAIN_LENGTH: usize = 16;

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
        let mut size = |quantity| assigned_size(&units, quantity, faults);
        let (metres, radians) = (size(Quantity::Length), size(Quantity::PlaneAngle));
        if metres.is_none() {
            let owner = assignment.or(project).map_or(0, |owner| owner.id);
            faults.push(Fault::new(Code::MissingUnits, owner, "the file gives no unit of length; metres are assumed"));
        }
        Units { metres: metres.unwrap_or(1.0), radians: radians.unwrap_or(1.0) }
    }
}

/// The size of the first of these units that measures `quantity`, or 1 if it is unreadable.
fn assigned_size(units: &[Entity], quantity: Quantity, faults: &mut Vec<Fault>) -> Option<f64> {
    let mut candidates = units.iter().copied().filter(|&unit| quantity_of(unit) == Some(quantity));
    let first = candidates.next()?;
    if !first.get(Attr::UnitType).is(quantity.unit_type()) {
        let what = format!("has a misspelt UnitType, and was read as a {}", quantity.unit_type());
        faults.push(first.fault(Code::InvalidAttribute, what));
    }
    let size = size(first, faults).map_err(|fault| faults.push(fault)).unwrap_or(1.0);
    // A second unit is not used, so its own faults do not matter.
    if let Some(other) = candidates.find(|&other| factor(other).is_ok_and(|other| !is_same_size(size, other))) {
        let what = format_args!("is a second {}, of another size; #{} is used", quantity.unit_type(), first.id);
        faults.push(other.fault(Code::InvalidAttribute, what));
    }
    Some(size)
}

/// The size of a named unit in the SI unit of its kind. A misspelt one is read as it was meant.
pub fn factor(named: Entity) -> Outcome<f64> {
    size(named, &mut Vec::new())
}

/// As [`factor`], with a fault for each thing that is wrong with a unit whose size can still be told.
fn size(named: Entity, faults: &mut Vec<Fault>) -> Outcome<f64> {
    let defined = defined_size(named, faults);
    if named.class == Class::IfcSIUnit {
        return defined;
    }
    let name = word(named.get(Attr::Name));
    let Some(usual) = quantity_of(named).and_then(|quantity| quantity.size_of(&name)) else { return defined };
    match defined {
        Ok(size) if !is_same_size(size, usual) => {
            let what = format_args!("is named {name}, which is {usual} in SI units, but is defined and read as {size}");
            faults.push(named.fault(Code::InvalidAttribute, what));
            Ok(size)
        }
        Ok(size) => Ok(size),
        Err(fault) => {
            let message = format!("{}; the unit was read by its name, {name}", fault.message);
            faults.push(Fault::new(fault.code, fault.step_id, message));
            Ok(usual)
        }
    }
}

/// The product of the conversion factors from a unit down to an `IfcSIUnit`, and of that unit's size.
fn defined_size(named: Entity, faults: &mut Vec<Fault>) -> Outcome<f64> {
    let (mut unit, mut factor) = (named, 1.0);
    for _ in 0..MAX_CHAIN_LENGTH {
        if unit.class == Class::IfcSIUnit {
            factor *= si_size(unit, faults);
            let usable = factor.is_normal() && factor > 0.0;
            return usable.then_some(factor).ok_or_else(|| named.fault(Code::InvalidAttribute, "has no positive size"));
        }
        let measure = unit.get(Attr::ConversionFactor).entity_of(Class::IfcMeasureWithUnit)?;
        factor *= measure.get(Attr::ValueComponent).real()?;
        unit = measure.get(Attr::UnitComponent).entity()?;
    }
    Err(named.fault(Code::Cycle, "is defined in terms of itself"))
}

/// The size of an `IfcSIUnit`. A prefix or a name that the standard lacks adds a fault, which gives the size used.
fn si_size(unit: Entity, faults: &mut Vec<Fault>) -> f64 {
    let [prefix, name] = unit.fields([Attr::Prefix, Attr::Name]);
    let (prefix_word, name_word) = (word(prefix), word(name));
    let multiple = unit_name::multiple_of(&prefix_word);
    let Some(quantity) = quantity_of(unit) else { return multiple.unwrap_or(1.0) };
    let named = quantity.size_of(&name_word).filter(|&size| size != 1.0);
    // `.MILLI.,.MILLIMETRE.` says the same thing twice, so a name that is not the base unit's overrides the prefix.
    let size = named.or(multiple).or_else(|| quantity.size_of(&prefix_word)).unwrap_or(1.0);
    let is_standard_prefix = prefix.optional().is_none() || unit_name::PREFIXES.iter().any(|(name, _)| prefix.is(name));
    if !is_standard_prefix || !name.is(quantity.si_name()) {
        let what = format_args!(
            "has the prefix {prefix_word:?} and the name {name_word:?}, which is not standard; it was read as {size} {}",
            quantity.si_name()
        );
        faults.push(unit.fault(Code::InvalidAttribute, what));
    }
    size
}

fn quantity_of(unit: Entity) -> Option<Quantity> {
    Quantity::named(&word(unit.get(Attr::UnitType)))
}

/// The letters of an enumerator or a string, in upper case.
fn word(field: Field) -> String {
    unit_name::letters(&field.text_or_enumerator().unwrap_or_else(|| String::from_utf8_lossy(field.value.source())))
}

fn is_same_size(a: f64, b: f64) -> bool {
    (a / b - 1.0).abs() <= UNIT_FACTOR_ROUNDING
}
