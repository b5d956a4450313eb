//! The entity classes of IFC2X3, IFC4 and IFC4X3: names, supertypes and attribute order.
//!
//! The tables are generated from `schema.txt`. A class that the file's version lacks is read as in the nearest
//! version that has it, since exporters mix versions.
//!
//! IFC4X1, IFC4X2 and the release candidates of IFC4X3 are read as IFC4X3 with a few more classes. Where they give a
//! class other attributes, the length of a record says which it has: see [`Entity::versioned_fields`].

use std::fmt;
use std::ops::Range;
use std::sync::LazyLock;

use super::{Entity, Field};
use crate::step::Value;

include!(concat!(env!("OUT_DIR"), "/schema.rs"));

/// The names of an enum's variants, one after another.
struct Names<const BOUNDS: usize> {
    text: &'static str,
    /// Where each name starts, and then where the last ends.
    bounds: [u16; BOUNDS],
}

impl<const BOUNDS: usize> Names<BOUNDS> {
    #[inline(always)]
    fn span(&self, index: usize) -> Range<usize> {
        self.bounds[index].into()..self.bounds[index + 1].into()
    }

    fn get(&self, index: usize) -> &'static str {
        &self.text[self.span(index)]
    }
}

/// The ranges of a class's ancestors in `LINEAGES`, and of its attributes in `ATTRIBUTES`.
struct ClassSpans {
    lineage: Range<u16>,
    attributes: Range<u16>,
}

/// A version of the IFC schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schema {
    /// IFC2X3 and its predecessors.
    Ifc2x3,
    /// IFC4, with its addenda.
    Ifc4,
    /// IFC4X1 to IFC4X3, with their addenda.
    Ifc4x3,
}

impl Schema {
    /// The name that the standard gives it: `IFC2X3`, `IFC4` or `IFC4X3`.
    pub fn name(self) -> &'static str {
        match self {
            Schema::Ifc2x3 => "IFC2X3",
            Schema::Ifc4 => "IFC4",
            Schema::Ifc4x3 => "IFC4X3",
        }
    }

    fn spans(self, class: Class) -> &'static ClassSpans {
        &CLASS_SPANS[self as usize][class as usize]
    }

    /// The ancestors of `class` from the root down, itself last.
    pub(crate) fn lineage(self, class: Class) -> &'static [Class] {
        let span = &self.spans(class).lineage;
        &LINEAGES[span.start as usize..span.end as usize]
    }

    /// The attributes of `class` in file order, inherited ones first.
    pub(crate) fn attributes(self, class: Class) -> &'static [Attr] {
        let span = &self.spans(class).attributes;
        &ATTRIBUTES[span.start as usize..span.end as usize]
    }

    /// Whether `class` is `ancestor` or one of its subtypes.
    #[inline]
    pub(crate) fn is_a(self, class: Class, ancestor: Class) -> bool {
        class == ancestor || self.lineage(class).contains(&ancestor)
    }
}

impl<'d> Entity<'d> {
    /// As [`fields`](Self::fields), for a class whose attributes changed between IFC4 and IFC4X3. The record is read in
    /// the layout that has its number of attributes, whichever version the file names.
    pub fn versioned_fields<const N: usize>(self, attrs: [Attr; N]) -> [Field<'d>; N] {
        let values = || self.parameters().items().into_iter().flatten();
        let layout = LAYOUTS.iter().find(|(class, span)| *class == self.class && span.len() == values().count());
        let Some((_, span)) = layout else { return self.fields(attrs) };
        let layout = &ATTRIBUTES[span.start as usize..span.end as usize];
        attrs.map(|attr| {
            let value = layout.iter().position(|&other| other == attr).and_then(|position| values().nth(position));
            Field { owner: self, attr, value: value.unwrap_or(Value::UNSET) }
        })
    }
}

/// Slots in the open-addressed hash table of class names: a power of two, large enough that most look-ups probe once.
const SLOTS: usize = 4096;

static BY_NAME: LazyLock<Box<[Option<Class>; SLOTS]>> = LazyLock::new(|| {
    let mut table = Box::new([None; SLOTS]);
    for class in CLASSES {
        let mut slot = slot_of(class.name().as_bytes());
        while table[slot].is_some() {
            slot = (slot + 1) % SLOTS;
        }
        table[slot] = Some(class);
    }
    table
});

/// Eight bytes of a keyword, folded to lower case by setting bit 5 of each.
#[inline(always)]
fn case_folded(word: &[u8; 8]) -> u64 {
    u64::from_le_bytes(*word) | u64::from_le_bytes([0x20; 8])
}

#[inline(always)]
fn slot_of(name: &[u8]) -> usize {
    const MIX: u64 = 0x9e37_79b9_7f4a_7c15;
    let ends = match (name.first_chunk(), name.last_chunk()) {
        (Some(first), Some(last)) => case_folded(first).wrapping_mul(MIX).rotate_left(29) ^ case_folded(last),
        _ => name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte | 0x20)),
    };
    (ends.wrapping_add(name.len() as u64).wrapping_mul(MIX) >> (u64::BITS - SLOTS.ilog2())) as usize
}

/// Compares two keywords in any letter case, eight bytes at a time.
#[inline(always)]
fn same_keyword(a: &[u8], b: &[u8]) -> bool {
    let Some(last) = a.len().checked_sub(8).filter(|_| a.len() == b.len()) else { return a.eq_ignore_ascii_case(b) };
    let word = |name: &[u8], at: usize| name[at.min(last)..].first_chunk().map_or(0, case_folded);
    let differ = |at: usize| word(a, at) ^ word(b, at);
    // Four 8-byte words, which may overlap, cover most names. That avoids a loop whose exit is hard to predict.
    differ(0) | differ(8) | differ(16) | differ(last) == 0 && (24..last).step_by(8).all(|at| differ(at) == 0)
}

impl Class {
    /// The class with this keyword, in any letter case.
    #[inline(always)]
    pub fn named(keyword: &[u8]) -> Option<Class> {
        let table = &**BY_NAME;
        let mut slot = slot_of(keyword);
        loop {
            let class = table[slot]?;
            if same_keyword(&CLASS_NAMES.text.as_bytes()[CLASS_NAMES.span(class as usize)], keyword) {
                return Some(class);
            }
            slot = (slot + 1) % SLOTS;
        }
    }

    /// The class whose discriminant is `number`.
    #[inline]
    pub fn numbered(number: u16) -> Option<Class> {
        CLASSES.get(number as usize).copied()
    }

    /// Every class of every version, in alphabetical order.
    pub fn all() -> impl Iterator<Item = Class> {
        CLASSES.iter().copied()
    }

    /// The name as the standard spells it, such as `IfcWall`.
    pub fn name(self) -> &'static str {
        CLASS_NAMES.get(self as usize)
    }
}

impl Attr {
    /// The name as the standard spells it, such as `GlobalId`.
    pub fn name(self) -> &'static str {
        ATTR_NAMES.get(self as usize)
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Attr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_class_is_found_in_either_letter_case() {
        for class in Class::all() {
            assert_eq!(Class::named(class.name().to_uppercase().as_bytes()), Some(class));
            assert_eq!(Class::named(class.name().to_lowercase().as_bytes()), Some(class));
        }
        assert_eq!(Class::named(b"IFCWALLS"), None);
    }

    #[test]
    fn supertypes_and_attributes_follow_the_version() {
        assert!(Schema::Ifc4x3.is_a(Class::IfcWall, Class::IfcBuiltElement));
        assert!(!Schema::Ifc4.is_a(Class::IfcWall, Class::IfcBuiltElement));
        assert_eq!(Schema::Ifc2x3.attributes(Class::IfcWall).last(), Some(&Attr::Tag));
        assert_eq!(Schema::Ifc4.attributes(Class::IfcWall).last(), Some(&Attr::PredefinedType));
    }
}
