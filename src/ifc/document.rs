//! An indexed IFC file, with its schema version and units.

use std::borrow::Cow;

use super::schema::CLASS_COUNT;
use super::{Attr, Class, Entity, Schema, Units};
use crate::diagnostic::Fault;
use crate::step::Index;

/// The class number of a keyword that no supported schema has.
const UNKNOWN_CLASS: u16 = u16::MAX;

/// The bytes of a file and the index of its records.
pub struct Document {
    bytes: Vec<u8>,
    index: Index,
    pub schema: Schema,
    pub units: Units,
    /// What was wrong with the file as a whole, though it could be read.
    pub faults: Vec<Fault>,
}

impl Document {
    /// Indexes a file in the STEP encoding.
    pub fn parse(bytes: Vec<u8>) -> Document {
        let index = Index::build(&bytes, 0, |name| Class::named(name).map_or(UNKNOWN_CLASS, |class| class as u16));
        let declared = index.header(&bytes, "FILE_SCHEMA").and_then(|v| v.items()?.next()?.items()?.next()?.raw_text());
        let schema = match declared.unwrap_or_default().to_ascii_uppercase().as_slice() {
            [b'I', b'F', b'C', b'2', ..] => Schema::Ifc2x3,
            [b'I', b'F', b'C', b'4', b'X', ..] => Schema::Ifc4x3,
            _ => Schema::Ifc4,
        };
        let mut document = Document { bytes, index, schema, units: Units::SI, faults: Vec::new() };
        let mut faults = Vec::new();
        let project = document.index.records().find(|record| record.class == Class::IfcProject as u16);
        let assignment =
            project.and_then(|record| Entity::new(&document, record)?.get(Attr::UnitsInContext).entity().ok());
        document.units = assignment.map_or(Units::SI, |assignment| Units::assigned(assignment, &mut faults));
        document.faults = faults;
        document
    }

    /// An IFC4 document in metres and radians that holds these records.
    #[cfg(test)]
    pub fn of_records(records: &str) -> Document {
        let header = "ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;";
        Document::parse(format!("{header}{records}ENDSEC;END-ISO-10303-21;").into_bytes())
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// The entity with this id.
    #[inline]
    pub fn entity(&self, id: u64) -> Option<Entity<'_>> {
        Entity::new(self, self.index.record(id)?)
    }

    /// The entities of any of these classes or their subtypes, in file order. Each call passes over the whole
    /// index, so ask for everything at once.
    pub fn select(&self, classes: &[Class]) -> Vec<Entity<'_>> {
        let mut wanted = [false; CLASS_COUNT];
        for class in Class::all() {
            wanted[class as usize] = self.schema.lineage(class).iter().any(|ancestor| classes.contains(ancestor));
        }
        let records = self.index.select(|class| wanted.get(class as usize) == Some(&true));
        records.into_iter().filter_map(|record| Entity::new(self, record)).collect()
    }

    /// The text of a string as its author typed it.
    pub fn decode<'a>(&self, raw: &'a [u8]) -> Cow<'a, str> {
        String::from_utf8_lossy(raw)
    }
}
