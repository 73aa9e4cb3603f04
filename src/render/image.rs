//! Pixels in memory.

use super::Rgba;
use std::io::{self, Write};

/// Rows run from the top down.
#[derive(Clone, PartialEq)]
pub(crate) struct Image {
    pub size: [u32; 2],
    pub pixels: Vec<Rgba>,
}

impl Image {
    pub fn filled(size: [u32; 2], colour: Rgba) -> Self {
        Self { size, pixels: vec![colour; size[0] as usize * size[1] as usize] }
    }

    /// Copies `other` in, with its top left corner at `at`.
    pub(super) fn paste(&mut self, other: &Self, at: [u32; 2]) {
        let rows = self.pixels.chunks_exact_mut(self.size[0] as usize).skip(at[1] as usize);
        for (row, from) in rows.zip(other.pixels.chunks_exact(other.size[0] as usize)) {
            row[at[0] as usize..][..from.len()].copy_from_slice(from);
        }
    }

    pub fn write_png(&self, description: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
        let mut encoder = png::Encoder::new(out, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
        if let Some(text) = description {
            encoder.add_text_chunk("Description".into(), text.into()).map_err(unwrapped)?;
        }
        let mut writer = encoder.write_header().map_err(unwrapped)?;
        writer.write_image_data(self.pixels.as_flattened()).map_err(unwrapped)?;
        writer.finish().map_err(unwrapped)
    }
}

/// Keeps the kind of a failed write, so that a closed pipe is still known for one.
fn unwrapped(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    }
}
