//! Stands in for `crc32fast`, whose 16 KB of tables do not compress. `zlib-rs` is in the module anyway, with its own.

#[derive(Clone, Debug, Default)]
pub struct Hasher(u32);

impl Hasher {
    pub fn new() -> Hasher {
        Hasher::default()
    }

    pub fn new_with_initial_len(crc: u32, _length: u64) -> Hasher {
        Hasher(crc)
    }

    pub fn update(&mut self, bytes: &[u8]) {
        self.0 = zlib_rs::crc32::crc32(self.0, bytes);
    }

    pub fn finalize(self) -> u32 {
        self.0
    }
}

pub fn hash(bytes: &[u8]) -> u32 {
    zlib_rs::crc32::crc32(0, bytes)
}
