//! Tolerances of the audit and the IFC writer.
