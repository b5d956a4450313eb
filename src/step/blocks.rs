//! Finds where statements end, 64 bytes at a time, with the widest vector instructions that the processor has.
//!
//! Strings are masked out by a running parity of quotes, as in Langdale and Lemire, *Parsing gigabytes of JSON per
//! second* (2019). That only holds for *plain* text, with no comment, no quote within a string, and one equals sign
//! to each statement. The search stops at anything else.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;

/// The search stops once it has this many ends, while their statements are still in the nearest cache.
const BATCH: usize = 128;

const BLOCK: usize = 64;

/// Where `byte` first is in the block that `text` starts with. `None` also if `text` is shorter than a block.
#[inline(always)]
pub fn find_in_block<S: Simd>(simd: S, byte: u8, text: &[u8]) -> Option<usize> {
    let found = u8x64::from_slice(simd, text.first_chunk::<BLOCK>()?).simd_eq(byte).to_bitmask();
    (found != 0).then(|| found.trailing_zeros() as usize)
}

/// Each bit becomes the parity of itself and those below it.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}

/// Where some statements end.
pub struct Ends {
    /// There is room for a block of nothing but semicolons after a full batch.
    offsets: [usize; BATCH + BLOCK],
}

impl Ends {
    pub const NONE: Ends = Ends { offsets: [0; BATCH + BLOCK] };

    /// The offsets just past the semicolons of the next few statements, of which the first starts at `start`. None, if
    /// that one is not plain or is among the last few bytes.
    #[inline(always)]
    pub fn after<S: Simd>(&mut self, simd: S, bytes: &[u8], start: usize) -> &[usize] {
        // At the end of the block before: all ones within a string or a record, and one just after a closing quote.
        let (mut in_string, mut in_record, mut after_string) = (0u64, 0u64, 0u64);
        let mut count = 0;
        for (block, offset) in bytes[start..].as_chunks::<BLOCK>().0.iter().zip((start + 1..).step_by(BLOCK)) {
            let block = u8x64::from_slice(simd, block);
            let quotes = block.simd_eq(b'\'').to_bitmask();
            let strings = running_parity(quotes) ^ in_string;
            let closing = quotes & !strings;
            let may_follow = (block.simd_eq(b',') | block.simd_eq(b')')).to_bitmask();
            let (equals, ends) =
                (block.simd_eq(b'=').to_bitmask() & !strings, block.simd_eq(b';').to_bitmask() & !strings);
            let records = running_parity(equals | ends) ^ in_record;
            let unplain = block.simd_eq(b'/').to_bitmask() & !strings
                | (closing << 1 | after_string) & !may_follow
                | equals & !records
                | ends & records;
            let plain = unplain.wrapping_sub(1) & !unplain;
            [in_string, in_record] = [strings, records].map(|bits| ((bits as i64) >> 63) as u64);
            after_string = closing >> 63;

            // Most blocks have under four ends. Writing that many regardless spares a branch that is hard to predict.
            let mut ends = ends & plain;
            let found = ends.count_ones() as usize;
            for slots in self.offsets[count..][..BLOCK].as_chunks_mut::<4>().0 {
                for slot in slots {
                    *slot = offset + ends.trailing_zeros() as usize;
                    ends &= ends.wrapping_sub(1);
                }
                if ends == 0 {
                    break;
                }
            }
            count += found;
            if unplain != 0 || count >= BATCH {
                break;
            }
        }
        &self.offsets[..count]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::scan::end_of_statement;
    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn ends_are_those_that_a_careful_reading_finds(
            plain in prop::collection::vec(prop::sample::select(vec![";#1=A(", "';=/*',", "'its')", "'',"]), 40..400),
            rest in "[;'/*,a#1=]{0,200}",
        ) {
            let text = format!("#1=A({};", plain.concat()) + &rest + &" ".repeat(BLOCK);
            let mut ends = Ends::NONE;
            let found = fearless_simd::dispatch!(fearless_simd::Level::new(), simd => ends.after(simd, text.as_bytes(), 0).to_vec());
            prop_assert!(!found.is_empty());
            let mut start = 0;
            for end in found {
                prop_assert_eq!(end_of_statement(&text.as_bytes()[start..]), Some(end - start));
                start = end;
            }
        }
    }
}
