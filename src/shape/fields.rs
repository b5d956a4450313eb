//! Attribute readers that only geometry needs.

use crate::diagnostic::{Code, Outcome};
use crate::ifc::Field;

impl<'d> Field<'d> {
    /// A length that must be above zero, in metres.
    #[inline]
    pub fn size(self) -> Outcome<f64> {
        let length = self.length()?;
        if length > 0.0 {
            return Ok(length);
        }
        Err(self.owner.fault(Code::DegenerateGeometry, format_args!("has no positive {:?}", self.attr)))
    }

    /// A length in metres, or `default` if the field is unset.
    pub fn length_or(self, default: f64) -> Outcome<f64> {
        self.optional().map_or(Ok(default), Field::length)
    }

    /// A number, or `default` if the field is unset.
    pub(super) fn real_or(self, default: f64) -> Outcome<f64> {
        self.optional().map_or(Ok(default), Field::real)
    }

    /// The items of a list, or none if the field is unset.
    pub(super) fn list_or_empty(self) -> Outcome<impl Iterator<Item = Field<'d>>> {
        Ok(self.optional().map(Field::list).transpose()?.into_iter().flatten())
    }
}
