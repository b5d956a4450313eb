//! Formats records as STEP text, and splices them into the bytes of a document.

use std::collections::BTreeMap;
use std::fmt::{Display, Write as _};
use std::io::Write;
use std::ops::Range;

use memchr::{memchr2, memmem, memrchr_iter};

use crate::ifc::{Attr, Class, Document, Entity, Schema};
use crate::sort::Sort;
use crate::step::{Record, Value, end_of_statement};

/// The class and the STEP text of a record, without its id.
#[derive(Clone, Debug, PartialEq)]
pub struct RecordText {
    pub class: Class,
    /// The parameter list, with its parentheses.
    pub parameters: Vec<u8>,
}

impl RecordText {
    /// A record with these attributes, which are separated by commas.
    pub fn new(class: Class, attributes: impl AsRef<[u8]>) -> RecordText {
        RecordText { class, parameters: [b"(", attributes.as_ref(), b")"].concat() }
    }

    pub fn of(entity: Entity) -> RecordText {
        RecordText { class: entity.class, parameters: entity.parameters().source().to_vec() }
    }

    pub fn get(&self, schema: Schema, attr: Attr) -> Option<Value<'_>> {
        let position = schema.attributes(self.class).iter().position(|&found| found == attr)?;
        Value::new(&self.parameters).items()?.nth(position)
    }

    /// A copy in which only the bytes of one attribute differ.
    pub fn with(&self, schema: Schema, attr: Attr, value: &[u8]) -> RecordText {
        let mut copy = self.clone();
        if let Some(old) = self.get(schema, attr).map(Value::source) {
            let start = old.as_ptr().addr() - self.parameters.as_ptr().addr();
            copy.parameters.splice(start..start + old.len(), value.iter().copied());
        }
        copy
    }

    fn write(&self, id: u64, out: &mut Vec<u8>) {
        write!(out, "#{id}=").expect("a Vec takes any bytes");
        out.extend(self.class.name().bytes().map(|letter| letter.to_ascii_uppercase()));
        out.extend_from_slice(&self.parameters);
        out.push(b';');
    }
}

/// A STEP list: `(a,b,c)`.
pub fn tuple(values: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = String::from("(");
    for (index, value) in values.into_iter().enumerate() {
        write!(text, "{}{value}", if index == 0 { "" } else { "," }).expect("a String takes any text");
    }
    text + ")"
}

/// A list of references: `(#1,#2)`.
pub fn list(ids: &[u64]) -> String {
    tuple(ids.iter().map(|id| format!("#{id}")))
}

/// The ids referred to in `text`, up to the end of its first statement.
pub fn references(mut text: &[u8]) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        loop {
            let found = &text[text.iter().position(|byte| matches!(byte, b'#' | b'\'' | b'/' | b';'))?..];
            text = &found[1..];
            match found {
                [b';', ..] => return None,
                [b'\'', ..] => text = &text[Value::new(found).raw_text()?.len() + 1..],
                [b'/', b'*', rest @ ..] => text = &rest[memmem::find(rest, b"*/")? + 2..],
                _ => match Value::new(found).reference() {
                    Some(id) => return Some(id),
                    None => continue,
                },
            }
        }
    })
}

/// The bytes of the record whose parameter list opens at `offset`, from its `#` to its semicolon.
fn extent(bytes: &[u8], offset: usize) -> Range<usize> {
    // A comment may stand between the id and the parameters, and hold a `#` of its own.
    let mut start = offset;
    for at in memrchr_iter(b'#', &bytes[..offset]) {
        start = at;
        let [opens, closes] = [b"/*", b"*/"].map(|mark| memmem::find(&bytes[at..offset], mark).unwrap_or(offset));
        if opens <= closes {
            break;
        }
    }
    start..offset + end_of_statement(&bytes[offset..]).unwrap_or(bytes.len() - offset)
}

/// How the file ends its lines.
fn line_end(bytes: &[u8]) -> &'static [u8] {
    match memchr2(b'\r', b'\n', bytes).map(|at| &bytes[at..]) {
        Some([b'\r', b'\n', ..]) => b"\r\n",
        Some([b'\r', ..]) => b"\r",
        _ => b"\n",
    }
}

/// The document's source with some records rewritten or deleted where they stand, and the new ones after its last.
pub fn splice(document: &Document, changes: &BTreeMap<u64, Option<RecordText>>) -> Vec<u8> {
    let (bytes, index) = (document.source(), document.index());
    let extent = |record: Record| document.source_range(extent(document.bytes(), record.offset));
    let line_end = line_end(bytes);
    let mut in_place: Vec<_> =
        changes.iter().filter_map(|(&id, change)| Some((extent(index.record(id)?), id, change))).collect();
    in_place.stable_sort_by_key(|(extent, ..)| extent.start);

    let (mut out, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for (extent, id, change) in in_place {
        let before = &bytes[copied.min(extent.start)..extent.start];
        match change {
            Some(record) => {
                out.extend_from_slice(before);
                record.write(id, &mut out);
            }
            None => out.extend_from_slice(before.strip_suffix(line_end).unwrap_or(before)),
        }
        copied = extent.end;
    }
    let end = index.records().last().map_or(copied, |last| extent(last).end).max(copied);
    out.extend_from_slice(&bytes[copied..end]);
    for (&id, record) in changes.range(index.highest_id + 1..) {
        if let Some(record) = record {
            out.extend_from_slice(line_end);
            record.write(id, &mut out);
        }
    }
    out.extend_from_slice(&bytes[end..]);
    out
}
