//! The data behind one accessor, and how each kind of it is stored.

use std::borrow::Cow;

/// What an array holds. The arrays of one kind share a buffer view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Position,
    /// A mantissa and an exponent for each coordinate, which the decoder turns into `f32`.
    GridPosition,
    Normal,
    /// An octahedral code, which the decoder turns into three bytes.
    OctahedralNormal,
    Feature,
    /// Held as 32 bits, and narrowed as it is written.
    ShortIndex,
    LongIndex,
    InstanceVector,
    InstanceRotation,
    InstanceFeature,
}

/// What a buffer view is bound as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Vertices,
    Indices,
    Instances,
}

/// How the items of a [`Kind`] are stored.
pub struct Format {
    pub role: Role,
    /// Bytes from one item to the next.
    pub stride: usize,
    /// The members of an accessor that give the type.
    pub accessor: &'static str,
    /// The filter of `EXT_meshopt_compression` that decodes it.
    pub filter: Option<&'static str>,
}

impl Kind {
    /// In the order of their discriminants.
    pub const ALL: [Kind; 10] = [
        Kind::Position,
        Kind::GridPosition,
        Kind::Normal,
        Kind::OctahedralNormal,
        Kind::Feature,
        Kind::ShortIndex,
        Kind::LongIndex,
        Kind::InstanceVector,
        Kind::InstanceRotation,
        Kind::InstanceFeature,
    ];

    pub fn format(self) -> Format {
        const FLOAT: &str = r#""componentType":5126,"type":"SCALAR""#;
        const FLOAT_3: &str = r#""componentType":5126,"type":"VEC3""#;
        const FLOAT_4: &str = r#""componentType":5126,"type":"VEC4""#;
        const BYTE_3: &str = r#""componentType":5120,"normalized":true,"type":"VEC3""#;
        const SHORT: &str = r#""componentType":5123,"type":"SCALAR""#;
        const LONG: &str = r#""componentType":5125,"type":"SCALAR""#;
        let (role, stride, accessor, filter) = match self {
            Kind::Position | Kind::Normal => (Role::Vertices, 12, FLOAT_3, None),
            Kind::GridPosition => (Role::Vertices, 12, FLOAT_3, Some("EXPONENTIAL")),
            Kind::OctahedralNormal => (Role::Vertices, 4, BYTE_3, Some("OCTAHEDRAL")),
            Kind::Feature => (Role::Vertices, 4, FLOAT, None),
            Kind::ShortIndex => (Role::Indices, 2, SHORT, None),
            Kind::LongIndex => (Role::Indices, 4, LONG, None),
            Kind::InstanceVector => (Role::Instances, 12, FLOAT_3, None),
            Kind::InstanceRotation => (Role::Instances, 16, FLOAT_4, None),
            Kind::InstanceFeature => (Role::Instances, 4, FLOAT, None),
        };
        Format { role, stride, accessor, filter }
    }
}

/// The data behind one accessor, as 32-bit words. It is borrowed from the scene wherever that has it ready.
pub struct Array<'s> {
    pub kind: Kind,
    pub words: Cow<'s, [u32]>,
}

impl<'s> Array<'s> {
    pub fn of_floats<const N: usize>(kind: Kind, items: Cow<'s, [[f32; N]]>) -> Array<'s> {
        let words = match items {
            Cow::Borrowed(items) => Cow::Borrowed(bytemuck::cast_slice(items.as_flattened())),
            Cow::Owned(items) => items.into_flattened().into_iter().map(f32::to_bits).collect(),
        };
        Array { kind, words }
    }

    /// Indices into `vertices` vertices, as narrow as they can be. glTF reserves the index 65535.
    pub fn indices(indices: Cow<'s, [u32]>, vertices: usize) -> Array<'s> {
        let kind = if vertices <= usize::from(u16::MAX) { Kind::ShortIndex } else { Kind::LongIndex };
        Array { kind, words: indices }
    }

    /// How many items it has.
    pub fn count(&self) -> usize {
        self.words.len() / self.kind.format().stride.div_ceil(4)
    }

    pub fn byte_length(&self) -> u64 {
        self.words.len() as u64 * self.kind.format().stride.min(4) as u64
    }

    /// The bytes that store `words`, which are some of its own. They are made in `buffer` if they have to be made.
    pub fn stored<'a>(&self, words: &'a [u32], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        match self.kind {
            Kind::ShortIndex => convert(words, buffer, |index| (index as u16).to_le_bytes()),
            _ if cfg!(target_endian = "little") => bytemuck::cast_slice(words),
            _ => convert(words, buffer, u32::to_le_bytes),
        }
    }
}

fn convert<'a, const N: usize>(words: &[u32], bytes: &'a mut Vec<u8>, stored: impl Fn(u32) -> [u8; N]) -> &'a [u8] {
    bytes.resize(N * words.len(), 0);
    bytes.as_chunks_mut().0.iter_mut().zip(words).for_each(|(slot, &word)| *slot = stored(word));
    bytes
}

/// The arrays of one primitive.
pub struct VertexArrays<'s> {
    pub positions: Array<'s>,
    /// Of the positions as they decode.
    pub bounds: [[f32; 3]; 2],
    pub normals: Option<Array<'s>>,
    pub features: Option<Array<'s>>,
    pub indices: Array<'s>,
}
