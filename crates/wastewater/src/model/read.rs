//! A plant from a TOML file.

use or_core::input::{InputError, Source};

use crate::Plant;

impl Plant {
    /// Reads and checks a model file. The warnings about its encoding are returned too.
    pub fn read(source: Source<'_>) -> Result<(Self, Vec<String>), InputError> {
        let text = source.text()?;
        text.require_version(super::VERSION)?;
        let plant = Self::new(text.toml()?).map_err(|invalid| text.locate(&invalid))?;
        Ok((plant, text.warnings))
    }
}
