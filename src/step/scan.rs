//! Finds the records in a stretch of the file.

use memchr::memchr3;

use super::value::{after_comment, closing_quote, digits, keyword, skip_blank};

/// A record as the scan finds it: its id, and its class number above the offset of its parameter list.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub id: u64,
    pub place: u64,
}

/// Bits of [`Found::place`] that hold the offset.
pub(super) const OFFSET_BITS: u32 = 48;

/// Something wrong with the file's structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Damage {
    /// The text ends inside the statement that starts at `offset`.
    CutOff { offset: usize },
    /// The statement at `offset` is neither a record nor a header entry or section mark.
    Unreadable { offset: usize },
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
    /// Offsets of header entries and section marks.
    pub marks: Vec<usize>,
    pub damage: Vec<Damage>,
    pub highest_id: u64,
    /// Whether the closing line was met, after which nothing is read.
    pub closed: bool,
}

/// The length of the statement at the start of `text`, with its semicolon.
#[inline]
pub fn end_of_statement(text: &[u8]) -> Option<usize> {
    let mut rest = text;
    loop {
        let at = memchr3(b';', b'\'', b'/', rest)?;
        rest = match &rest[at..] {
            [b';', after @ ..] => return Some(text.len() - after.len()),
            [b'\'', after @ ..] => &after[closing_quote(after)? + 1..],
            [b'/', b'*', after @ ..] => after_comment(after),
            _ => &rest[at + 1..],
        };
    }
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
    memchr::memchr_iter(b';', &bytes[from..before])
        .map(|at| bytes[from + at + 1..before].trim_ascii_start())
        .find(|rest| record_head(rest).is_some())
        .map(|rest| before - rest.len())
}

/// Reads the statements that start in `start..limit`.
pub(super) fn scan(bytes: &[u8], start: usize, limit: usize, classify: &impl Fn(&[u8]) -> u16) -> Stretch {
    const TYPICAL_RECORD_BYTES: usize = 40;
    let records = Vec::with_capacity(limit.saturating_sub(start) / TYPICAL_RECORD_BYTES);
    let mut stretch = Stretch { start, records, ..Stretch::default() };
    let mut text = &bytes[start..];
    loop {
        text = skip_blank(text);
        let offset = bytes.len() - text.len();
        stretch.end = offset;
        if offset >= limit {
            return stretch;
        }
        let head = record_head(text);
        let body = head.map_or(text, |(_, _, parameters)| parameters);
        if head.is_none() && keyword(text).0.eq_ignore_ascii_case(b"END-ISO-10303-21") {
            stretch.closed = true;
            return stretch;
        }
        let Some(length) = end_of_statement(body) else {
            stretch.damage.push(Damage::CutOff { offset });
            stretch.end = bytes.len();
            return stretch;
        };
        match head {
            Some((id, name, _)) => {
                let place = u64::from(classify(name)) << OFFSET_BITS | (bytes.len() - body.len()) as u64;
                stretch.records.push(Found { id, place });
                stretch.highest_id = stretch.highest_id.max(id);
            }
            None if text[0].is_ascii_alphabetic() => stretch.marks.push(offset),
            None if length > 1 => stretch.damage.push(Damage::Unreadable { offset }),
            None => {}
        }
        text = &body[length..];
    }
}
