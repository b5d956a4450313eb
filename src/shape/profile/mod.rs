//! Profiles as polygons with holes.
