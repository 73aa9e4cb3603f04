//! Pixels in memory.

use super::Rgba;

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
}
