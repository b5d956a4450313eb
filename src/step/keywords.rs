//! Reads a record's keyword as a class number. A file uses few keywords, each many times and with one spelling, so a
//! vector comparison with an earlier use usually replaces the look-up.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

use super::scan::{ClassLookup, UNKNOWN_CLASS};
use super::simd::BLOCK;

/// A power of two, several times the number of keywords in a typical chunk.
const SLOTS: usize = 256;

/// A direct-mapped cache of the keywords of one text.
pub struct RecentKeywords<'t, C> {
    classes: C,
    /// The text from the start of a keyword, and its class.
    slots: [(&'t [u8; BLOCK], u16); SLOTS],
}

impl<'t, C: ClassLookup> RecentKeywords<'t, C> {
    pub fn new(classes: C) -> Self {
        RecentKeywords { classes, slots: [(&[0; BLOCK], UNKNOWN_CLASS); SLOTS] }
    }

    /// The class of the keyword that `text` starts with, and the offset of the parenthesis after it. `None` if the keyword
    /// is not known, if anything but white space comes between the two, or if `text` is shorter than a block.
    #[inline(always)]
    pub fn read<S: Simd>(&mut self, simd: S, text: &'t [u8]) -> Option<(u16, usize)> {
        let block = text.first_chunk::<BLOCK>()?;
        let bytes = u8x64::from_slice(simd, block);
        let length = bytes.simd_eq(b'(').to_bitmask().trailing_zeros() as usize;
        let with_parenthesis = block.get(..=length)?;
        let (earlier, class) = &mut self.slots[slot_of(with_parenthesis)];
        let common_prefix = bytes.simd_eq(u8x64::from_slice(simd, *earlier)).to_bitmask().trailing_ones() as usize;
        if common_prefix <= length {
            (*earlier, *class) = (block, self.classes.number(block[..length].trim_ascii_end()));
        }
        (*class != UNKNOWN_CLASS).then_some((*class, length))
    }
}

/// Hashes the length and the last bytes: keywords differ least at their start.
#[inline(always)]
fn slot_of(keyword: &[u8]) -> usize {
    const MIX: u64 = 0x9e37_79b9_7f4a_7c15;
    let end = keyword.last_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes));
    (end.wrapping_add(keyword.len() as u64).wrapping_mul(MIX) >> (u64::BITS - SLOTS.ilog2())) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Copy)]
    struct ByFirstLetter;

    impl ClassLookup for ByFirstLetter {
        fn number(self, keyword: &[u8]) -> u16 {
            keyword.first().map_or(UNKNOWN_CLASS, |&letter| letter.into())
        }
    }

    #[test]
    fn keywords_that_share_a_slot_keep_their_own_classes() {
        let texts = ["A_SAME_END(1", "A_SAME_END(2", "B_SAME_END(1", "A_SAME_END(", "A(", "(", "A"]
            .map(|text| format!("{text:BLOCK$}"));
        let mut recent = RecentKeywords::new(ByFirstLetter);
        let found = fearless_simd::dispatch!(fearless_simd::Level::new(), simd => {
            texts.each_ref().map(|text| recent.read(simd, text.as_bytes()))
        });
        let known = |letter: u8, length| Some((u16::from(letter), length));
        assert_eq!(
            found,
            [known(b'A', 10), known(b'A', 10), known(b'B', 10), known(b'A', 10), known(b'A', 1), None, None]
        );
    }
}
