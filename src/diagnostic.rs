//! What went wrong with one part of a model, without stopping the rest.

/// The kind of a diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Code {
    /// An entity is of a class, or has a form, that cannot be built.
    Unsupported,
    /// An attribute is unset, malformed, out of range or not finite.
    InvalidAttribute,
    /// A reference is to a record that the file lacks.
    DanglingReference,
    /// A reference is to a record of the wrong class.
    WrongType,
    /// An index lies outside its list.
    IndexOutOfRange,
    /// A direction has no length.
    ZeroDirection,
    /// Placements, mappings, curves, booleans or aggregates refer to each other in a circle.
    Cycle,
    /// A limit on size or depth was passed.
    LimitExceeded,
    /// A curve, profile, face or solid has no extent.
    DegenerateGeometry,
    /// Faulty geometry was mended in a way that changes it by more than the tolerance.
    RepairedGeometry,
    /// A shape could only be approximated.
    ApproximatedGeometry,
    /// A host is not closed, so it was trimmed as a surface and has no reveals.
    OpenHost,
    /// A cutter could not be made into a solid, and was left out.
    UnusableCutter,
    /// A cut failed in both kernels, and was left out.
    CutFailed,
    /// Nothing is left of a host after its cuts.
    HostConsumed,
    /// A filler has no placement, and was put at its opening's.
    FillerWithoutPlacement,
    /// Two records have the same id.
    RepeatedId,
    /// A statement of the file is not a record.
    UnreadableRecord,
    /// The file lacks its closing line, so it may be incomplete.
    MissingEnd,
    /// The file does not say how its text is encoded.
    GuessedEncoding,
    /// The file names no schema, or one that is not known.
    UnknownSchema,
    /// The file gives no unit of length.
    MissingUnits,
    /// A filter matches no element.
    FilterMatchesNothing,
    /// Building an element stopped on a fault in this library or one that it uses.
    InternalError,
}

/// A fault of one record, before it is known which elements it affects. Boxed, to keep results small.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault(Box<Details>);

/// The content of a [`Fault`].
#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    pub code: Code,
    /// The record at fault, or zero for the file as a whole.
    pub step_id: u64,
    pub message: String,
}

impl Fault {
    pub fn new(code: Code, step_id: u64, message: impl Into<String>) -> Fault {
        Fault(Box::new(Details { code, step_id, message: message.into() }))
    }
}

impl std::ops::Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

/// A value, or the fault that kept it from being made.
pub type Outcome<T> = Result<T, Fault>;
