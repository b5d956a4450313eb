//! Colours and transparency, from styles and materials.
