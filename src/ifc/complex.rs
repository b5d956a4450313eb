//! Complex entity instances, which list each class of a record with its own attributes:
//! `#1=(IFCNAMEDUNIT(*,.LENGTHUNIT.)IFCSIUNIT($,.METRE.));`.

use super::{Class, Schema};
use crate::sort::Sort;
use crate::step::Value;

/// The simple form of a complex instance, such as `IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)`, padded to the same length.
///
/// `None` unless the parts that have values are one class and its supertypes, each with all its attributes. IFC has no
/// instance of two unrelated classes.
pub fn simple_form(schema: Schema, instance: Value) -> Option<Vec<u8>> {
    let (parts, length) = instance.parts()?;
    let mut parts: Vec<_> = parts.into_iter().map(|part| (Class::named(part.keyword), part.values)).collect();
    parts.stable_sort_by_key(|(class, _)| class.map(|class| schema.lineage(class).len()));
    let leaf = parts.last()?.0?;
    let mut all = Vec::new();
    for (class, values) in parts.into_iter().filter(|(_, values)| !values.is_empty()) {
        all.extend(values);
        class.filter(|&class| schema.is_a(leaf, class) && schema.attributes(class).len() == all.len())?;
    }
    let mut simple = [leaf.name().as_bytes(), b"(", &all.join(&b','), b")"].concat();
    // It is never longer: each comma that is added takes the place of a part's keyword and parentheses.
    simple.resize(length, b' ');
    Some(simple)
}
