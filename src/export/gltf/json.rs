//! JSON written straight to bytes, with long lists written in parallel.

use std::io::{self, Write};

use crate::pool::prelude::*;

/// How many items of a list one task writes.
const ITEMS_PER_TASK: usize = 128;

/// The typical length of a node or accessor, reserved so that a task's buffer is seldom reallocated.
const BYTES_PER_ITEM: usize = 192;

/// A buffer of JSON text.
#[derive(Default)]
pub struct Json(pub Vec<u8>);

impl Json {
    /// Text that is JSON already.
    #[inline]
    pub fn raw(&mut self, text: &str) -> &mut Json {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    pub fn string(&mut self, text: &str) -> &mut Json {
        // Every byte is tested, with no early exit, so that the loop is vectorised.
        if text.bytes().fold(false, |found, byte| found | (byte < b' ') | (byte == b'"') | (byte == b'\\')) {
            self.raw(&serde_json::Value::from(text).to_string())
        } else {
            self.raw("\"").raw(text).raw("\"")
        }
    }

    pub fn integer(&mut self, value: impl itoa::Integer) -> &mut Json {
        self.raw(itoa::Buffer::new().format(value))
    }

    /// The shortest text that reads back as `value`. JSON has no infinity or NaN: they are cast to `i32`.
    pub fn number<F: zmij::Float + Into<f64>>(&mut self, value: F) -> &mut Json {
        let wide: f64 = value.into();
        if wide == f64::from(wide as i32) || !wide.is_finite() {
            self.integer(wide as i32)
        } else {
            self.raw(zmij::Buffer::new().format_finite(value))
        }
    }

    pub fn numbers<F: zmij::Float + Into<f64>>(&mut self, values: impl IntoIterator<Item = F>) -> &mut Json {
        self.list(values, Json::number)
    }

    /// The value, or `null`.
    pub fn nullable<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Json, T) -> &mut Json) -> &mut Json {
        if let Some(value) = value { write(self, value) } else { self.raw("null") }
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Json, T) -> &mut Json,
    ) -> &mut Json {
        let mut separator = "";
        self.raw("[");
        for item in items {
            write(self.raw(separator), item);
            separator = ",";
        }
        self.raw("]")
    }
}

/// A member of an object that is a list: its key, its length, and what writes the item with an index.
pub struct List<'a>(pub &'a str, pub usize, pub &'a (dyn Fn(&mut Json, usize) -> &mut Json + Sync));

/// A JSON text in separately written segments, which are output in order without being concatenated.
#[derive(Default)]
pub struct JsonSegments(Vec<Vec<u8>>);

impl JsonSegments {
    pub fn push(&mut self, text: impl Into<Vec<u8>>) {
        self.0.push(text.into());
    }

    /// Adds `,"key":[…]` for each list that has items: glTF allows no empty list.
    pub fn lists(&mut self, lists: &[List]) {
        let tasks: Vec<(&List, usize)> =
            lists.iter().flat_map(|list| (0..list.1).step_by(ITEMS_PER_TASK).map(move |first| (list, first))).collect();
        self.0.par_extend(tasks.into_par_iter().with_max_len(1).map(|(&List(key, count, write), first)| {
            let items = first..count.min(first + ITEMS_PER_TASK);
            let mut json = Json(Vec::with_capacity(items.len() * BYTES_PER_ITEM));
            if first == 0 {
                json.raw(",").string(key).raw(":[");
            }
            for item in items {
                write(&mut json, item).raw(if item + 1 < count { "," } else { "]" });
            }
            json.0
        }));
    }

    pub fn length(&self) -> u64 {
        self.0.iter().map(|segment| segment.len() as u64).sum()
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.0.iter().try_for_each(|segment| out.write_all(segment))
    }
}
