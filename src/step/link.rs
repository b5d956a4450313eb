//! The entries of the `ANCHOR` and `REFERENCE` sections, by which the third edition of the encoding links files.

use memchr::memchr2;

use super::value::{after_comment, closing_quote, digits, skip_whitespace};
use crate::sort::Sort;

/// The ids that a file shares with others.
#[derive(Default)]
pub struct Links {
    /// Records that have a name by which other files may refer to them: `<name>=#1;`.
    pub anchored: Vec<u64>,
    /// Ids that stand for a record at some URI: `#1=<uri>;`.
    pub external: Vec<u64>,
}

/// The text after `<uri>`. A URI may hold apostrophes, semicolons and the marks of a comment.
fn after_uri(text: &[u8]) -> Option<&[u8]> {
    let text = text.strip_prefix(b"<")?;
    text[memchr2(b'<', b'>', text)?..].strip_prefix(b">")
}

fn after_sign(sign: u8, text: &[u8]) -> Option<&[u8]> {
    skip_whitespace(text).strip_prefix(&[sign])
}

impl Links {
    /// The ids of all these, with the external ones sorted.
    pub(super) fn joined<'l>(parts: impl Iterator<Item = &'l Links>) -> Links {
        let mut all = Links::default();
        for part in parts {
            all.anchored.extend(&part.anchored);
            all.external.extend(&part.external);
        }
        all.external.stable_sort();
        all
    }

    /// Reads the anchor or reference at the start of `text`, if there is one, and gives the text after it.
    pub(super) fn read<'t>(&mut self, text: &'t [u8]) -> Option<&'t [u8]> {
        if let [sign @ (b'#' | b'@'), rest @ ..] = text {
            let (id, rest) = digits(rest)?;
            let rest = after_sign(b';', after_uri(skip_whitespace(after_sign(b'=', rest)?))?)?;
            self.external.extend((*sign == b'#').then_some(id));
            return Some(rest);
        }
        let (mut rest, mut ids) = (after_sign(b'=', after_uri(text)?)?, Vec::new());
        loop {
            rest = match rest {
                [] | [b'=', ..] => return None,
                [b';', after @ ..] => {
                    self.anchored.append(&mut ids);
                    return Some(after);
                }
                [b'<', ..] => after_uri(rest)?,
                [b'\'', after @ ..] => &after[closing_quote(after)? + 1..],
                [b'/', b'*', after @ ..] => after_comment(after),
                [b'#', after @ ..] => {
                    ids.extend(digits(after).map(|(id, _)| id));
                    after
                }
                [_, after @ ..] => after,
            };
        }
    }
}
