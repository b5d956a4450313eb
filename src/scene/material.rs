//! The name and colour that a mesh is drawn with.

/// The appearance of an instance: the file's style for it, or else a default for its element's class.
#[derive(Clone, Debug, PartialEq)]
pub struct Material {
    pub(crate) name: String,
    pub(crate) color: [f32; 4],
}

impl Material {
    /// The name of the style, or of the class whose default it is. It may be empty.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Red, green and blue as the file gives them, and opacity, each from 0 to 1.
    pub fn color(&self) -> [f32; 4] {
        self.color
    }
}
