//! Where the model lies on the map.
