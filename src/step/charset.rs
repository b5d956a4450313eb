//! Which encoding the bytes of a file's strings are in.
//!
//! No encoding here uses a byte of STEP's punctuation inside another character, so records are found in the bytes as
//! they are, and only the strings that are asked for are decoded.

use std::borrow::Cow;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, WINDOWS_1252};

/// The encoding of a file's strings.
#[derive(Clone, Copy)]
pub struct Charset {
    pub encoding: &'static Encoding,
    pub is_guessed: bool,
}

/// Each stretch from a byte beyond ASCII to the end of its string, with the byte before it.
fn foreign_runs(mut text: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        let (ascii, rest) = text.split_at(Encoding::ascii_valid_up_to(text));
        let run;
        (run, text) = rest.split_at(memchr::memchr(b'\'', rest).unwrap_or(rest.len()));
        (!run.is_empty()).then(|| (ascii.last().copied().unwrap_or(b' '), run))
    })
}

/// How many more characters of a run of Shift-JIS are usual in Japanese than are not. Western text is often valid
/// Shift-JIS, but there its accented letters are rare kanji or lone katakana, and its punctuation follows a word.
fn japanese_lead(mut before: u8, mut run: &[u8]) -> isize {
    let mut lead = 0;
    while !run.is_empty() {
        let (length, vote) = match run {
            [0x80..=0x9f, 0..0x80, ..] if before.is_ascii_alphabetic() => (2, -1),
            // Of these bytes, only quotes and dashes follow a number in Western text.
            [0x91..=0x97, 0..0x80, ..] if before.is_ascii_digit() => (2, -1),
            [0x81..=0x98, _, ..] => (2, 1),
            [0x99..=0x9f | 0xe0.., _, ..] => (2, -1),
            [0xa1..=0xdf, 0xa1..=0xdf, 0xa1..=0xdf, ..] => (3, 3),
            [0x80..=0xff, ..] if before.is_ascii() => (1, -1),
            _ => (1, 0),
        };
        (before, run, lead) = (run[0], &run[length..], lead + vote);
    }
    lead
}

impl Charset {
    pub fn known(encoding: &'static Encoding) -> Charset {
        Charset { encoding, is_guessed: false }
    }

    /// A guess between Shift-JIS and Windows-1252, for text that is not UTF-8.
    pub fn guess(text: &[u8]) -> Charset {
        let is_japanese = Charset::known(SHIFT_JIS).fits(text)
            && foreign_runs(text).map(|(before, run)| japanese_lead(before, run)).sum::<isize>() > 0;
        Charset { encoding: if is_japanese { SHIFT_JIS } else { WINDOWS_1252 }, is_guessed: true }
    }

    /// Whether every byte of the text is part of a character.
    pub fn fits(self, text: &[u8]) -> bool {
        foreign_runs(text).all(|(_, run)| !self.encoding.decode_without_bom_handling(run).1)
    }

    /// The characters of one string, with its escapes left in.
    pub fn decode(self, raw: &[u8]) -> Cow<'_, str> {
        match str::from_utf8(raw) {
            // A file that two programs have written to mixes the two, and Western text is not UTF-8 by chance.
            Ok(text) if self.encoding == UTF_8 || (self.is_guessed && self.encoding == WINDOWS_1252) => text.into(),
            _ => self.encoding.decode_without_bom_handling(raw).0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn guess(encoding: &'static Encoding, text: &str) -> &'static Encoding {
        Charset::guess(&encoding.encode(&format!("#1=A('{text}');")).0).encoding
    }

    #[test]
    fn western_text_that_is_also_valid_shift_jis_stays_western() {
        for text in
            ["élément", "Wände", "Übergang", "owner’s", "A–B", "1–A", "90° bend", "Ø20", "fenêtre", "GRÖßE", "m²"]
        {
            assert_eq!(guess(WINDOWS_1252, text), WINDOWS_1252, "{text}");
        }
    }

    #[test]
    fn short_japanese_names_are_recognised() {
        for text in ["壁", "表", "ドア", "1階", "RC壁の表", "ｺﾝｸﾘｰﾄ", "基礎梁"] {
            assert_eq!(guess(SHIFT_JIS, text), SHIFT_JIS, "{text}");
        }
    }
}
