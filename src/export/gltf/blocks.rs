//! Buffers output into whole blocks.

use std::io::{self, Write};

/// The size of a block: a power of two, and small enough to stay in the cache.
pub const BLOCK_BYTES: usize = 1 << 17;

/// A buffered writer whose writes all start at a multiple of [`BLOCK_BYTES`], unlike those of [`io::BufWriter`]. Linux
/// then caches the file in a few large folios, which takes half the time.
///
/// Whole blocks of a long slice are passed on without a copy. The last block is written only by `flush`.
pub struct BlockWriter<W> {
    out: W,
    block: Vec<u8>,
}

impl<W: Write> BlockWriter<W> {
    pub fn new(out: W) -> Self {
        BlockWriter { out, block: Vec::with_capacity(BLOCK_BYTES) }
    }

    fn write_block(&mut self) -> io::Result<()> {
        self.out.write_all(&self.block)?;
        self.block.clear();
        Ok(())
    }
}

impl<W: Write> Write for BlockWriter<W> {
    /// Takes all of `bytes`, since the base64 encoder fails after a partial write.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        while let Some((filling, after)) = rest.split_at_checked(BLOCK_BYTES - self.block.len()) {
            if self.block.is_empty() {
                self.out.write_all(filling)?;
            } else {
                self.block.extend_from_slice(filling);
                self.write_block()?;
            }
            rest = after;
        }
        self.block.extend_from_slice(rest);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_block()?;
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Default)]
    struct Writes(Vec<Vec<u8>>);

    impl Write for Writes {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.push(bytes.to_vec());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn slices_of_any_length_are_written_in_order_as_whole_blocks() {
        let slices = [vec![1; 5], vec![], vec![2; 3 * BLOCK_BYTES], vec![3; BLOCK_BYTES - 5], vec![4; 7]];
        let mut writer = BlockWriter::new(Writes::default());
        slices.iter().for_each(|slice| assert_eq!(writer.write(slice).unwrap(), slice.len()));
        writer.flush().unwrap();
        assert!(writer.out.0.iter().eq(slices.concat().chunks(BLOCK_BYTES)));
    }
}
