//! Finds the records in a stretch of the file.

use encoding_rs::Encoding;
use fearless_simd::{Level, Simd, dispatch};
use memchr::{memchr_iter, memchr3};

use super::blocks::{Ends, find_in_block};
use super::value::{after_comment, closing_quote, digits, keyword, skip_blank};

/// A record as the scan finds it: its id, and its class number above the offset of its parameter list.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub id: u64,
    pub place: u64,
}

impl Found {
    #[inline(always)]
    fn new(id: u64, class: u16, offset: usize) -> Found {
        Found { id, place: u64::from(class) << OFFSET_BITS | offset as u64 }
    }
}

/// Gives each keyword a number. Unlike a closure, this is sure to be inlined into the scan.
pub trait Classes: Copy + Sync {
    /// The number of a keyword, in any letter case, or else [`UNKNOWN_CLASS`].
    fn number(self, keyword: &[u8]) -> u16;
}

/// The class number of a keyword that the caller does not know.
pub const UNKNOWN_CLASS: u16 = u16::MAX;

/// Bits of [`Found::place`] that hold the offset.
pub(super) const OFFSET_BITS: u32 = 48;

/// Something wrong with the file's structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// The text ends inside the statement that starts at `offset`.
    CutOff { offset: usize },
    /// The statement at `offset` is neither a record nor a header entry or section mark.
    Unreadable { offset: usize },
    /// The next record starts before this one has had its semicolon.
    Unended { id: u64 },
    /// A second record has this id. The first one is used.
    RepeatedId { id: u64 },
}

/// What lies in one stretch of the file.
#[derive(Default)]
pub(super) struct Stretch {
    pub start: usize,
    /// Where the first statement of the next stretch starts.
    pub end: usize,
    pub records: Vec<Found>,
    /// The class of each record again, packed so that a search by class reads little.
    pub classes: Vec<u16>,
    pub is_utf8: bool,
    /// Offsets of header entries and section marks.
    pub marks: Vec<usize>,
    pub damage: Vec<Damage>,
    /// The least and the greatest id.
    pub ids: [u64; 2],
    /// Whether the closing line was met, after which nothing is read.
    pub closed: bool,
}

/// The length of the statement at the start of `text`, with its semicolon. If it lacks one, it ends where the next
/// record starts.
#[inline]
pub fn end_of_statement(text: &[u8]) -> Option<usize> {
    let mut rest = text;
    loop {
        let at = memchr3(b';', b'\'', b'/', rest)?;
        let (done, between) = (text.len() - rest.len(), &rest[..at]);
        let next =
            memchr_iter(b'=', between).filter_map(|equals| id_before(&between[..equals])).find(|&id| done + id > 0);
        if let Some(next) = next {
            return Some(done + next);
        }
        rest = match &rest[at..] {
            [b';', after @ ..] => return Some(text.len() - after.len()),
            [b'\'', after @ ..] => &after[closing_quote(after)? + 1..],
            [b'/', b'*', after @ ..] => after_comment(after),
            _ => &rest[at + 1..],
        };
    }
}

/// Where the `#id` starts that `text` ends with.
fn id_before(text: &[u8]) -> Option<usize> {
    let text = text.trim_ascii_end();
    text.iter().rposition(|byte| !byte.is_ascii_digit()).filter(|&at| text[at] == b'#')
}

/// Reads `#id = KEYWORD`, and gives the id, the keyword and the text from the parenthesis that must follow.
#[inline]
fn record_head(text: &[u8]) -> Option<(u64, &[u8], &[u8])> {
    let (id, rest) = digits(text.strip_prefix(b"#")?)?;
    let (name, rest) = keyword(skip_blank(skip_blank(rest).strip_prefix(b"=")?));
    let parameters = skip_blank(rest);
    parameters.starts_with(b"(").then_some((id, name, parameters))
}

/// A likely start of a record at or after `from`. It may lie in a string or a comment, so the caller must check
/// that the stretch before it ends there.
pub(super) fn guess_start(bytes: &[u8], from: usize, before: usize) -> Option<usize> {
    memchr_iter(b';', &bytes[from..before])
        .map(|at| bytes[from + at + 1..before].trim_ascii_start())
        .find(|rest| record_head(rest).is_some())
        .map(|rest| before - rest.len())
}

/// Reads the statements that start in `start..limit`.
pub(super) fn scan(bytes: &[u8], start: usize, limit: usize, classes: impl Classes) -> Stretch {
    const TYPICAL_RECORD_BYTES: usize = 40;
    let records = Vec::with_capacity(limit.saturating_sub(start) / TYPICAL_RECORD_BYTES);
    let mut stretch = Stretch { start, end: start, records, ids: [u64::MAX, 0], ..Stretch::default() };
    dispatch!(Level::new(), simd => stretch.read(simd, bytes, limit, classes));
    // Checked here, while the bytes are still in the cache.
    stretch.is_utf8 = Encoding::utf8_valid_up_to(&bytes[start..stretch.end]) == stretch.end - start;
    stretch.classes = stretch.records.iter().map(|found| (found.place >> OFFSET_BITS) as u16).collect();
    stretch
}

impl Stretch {
    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, bytes: &[u8], limit: usize, classes: impl Classes) {
        let mut ends = Ends::NONE;
        loop {
            let ends = ends.after(simd, bytes, self.end);
            if ends.is_empty() && !self.read_statement(bytes, limit, classes) {
                return;
            }
            for &end in ends {
                match usual_record(simd, bytes, self.end, classes).filter(|_| end <= limit) {
                    Some(found) => {
                        self.push(found);
                        self.end = end;
                    }
                    None if self.read_statement(bytes, limit, classes) => {}
                    None => return,
                }
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, found: Found) {
        self.records.push(found);
        self.ids = [self.ids[0].min(found.id), self.ids[1].max(found.id)];
    }

    /// Reads one statement, however it is written, and tells whether there may be another.
    #[inline(never)]
    fn read_statement(&mut self, bytes: &[u8], limit: usize, classes: impl Classes) -> bool {
        let text = skip_blank(&bytes[self.end..]);
        let offset = bytes.len() - text.len();
        self.end = offset;
        if offset >= limit {
            return false;
        }
        let head = record_head(text);
        let body = head.map_or(text, |(_, _, parameters)| parameters);
        if head.is_none() && keyword(text).0.eq_ignore_ascii_case(b"END-ISO-10303-21") {
            self.closed = true;
            return false;
        }
        let Some(length) = end_of_statement(body) else {
            self.damage.push(Damage::CutOff { offset });
            self.end = bytes.len();
            return false;
        };
        let parameters = bytes.len() - body.len();
        match head {
            Some((id, name, _)) => {
                self.push(Found::new(id, classes.number(name), parameters));
                self.damage.extend((body[length - 1] != b';').then_some(Damage::Unended { id }));
            }
            None if text[0].is_ascii_alphabetic() && !is_entity(keyword(text).0) => self.marks.push(offset),
            None if length > 1 => self.damage.push(Damage::Unreadable { offset }),
            None => {}
        }
        self.end = parameters + length;
        true
    }
}

/// The record from `start` on, if it is written as exporters write one: with a keyword that is known, and
/// with at most a space after the equals sign.
#[inline(always)]
fn usual_record<S: Simd>(simd: S, bytes: &[u8], start: usize, classes: impl Classes) -> Option<Found> {
    let text = &bytes[start..];
    let (id, rest) = match text {
        [b'\n', b'#', rest @ ..] | [b'\r', b'\n', b'#', rest @ ..] => digits(rest)?,
        _ => digits(text.trim_ascii_start().strip_prefix(b"#")?)?,
    };
    let ([b'=', b' ', rest @ ..] | [b'=', rest @ ..]) = rest else { return None };
    let (name, parameters) = rest.split_at(find_in_block(simd, b'(', rest)?);
    let class = classes.number(name);
    (class != UNKNOWN_CLASS).then(|| Found::new(id, class, bytes.len() - parameters.len()))
}

/// Whether a keyword is one that only a record may have, as opposed to a header entry or a section mark.
fn is_entity(keyword: &[u8]) -> bool {
    keyword.first_chunk().is_some_and(|start: &[u8; 3]| start.eq_ignore_ascii_case(b"IFC"))
}
