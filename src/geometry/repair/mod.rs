//! Makes the faces that a file gives into a solid that can be cut.
