//! A view of the diagram: the walk finds its cells, and a pixel solver fills in between them. It
//! costs what its pixels cost, whatever the zoom.

mod crowding;
mod painter;
mod pass;
mod plan;
#[cfg(test)]
mod tests;

use super::{Cell, PixelRect};
use crate::geometry::Bounds;

/// What to find out about each pixel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Sampling {
    /// Its cell.
    Cells,
    /// Its cell, if that is large enough to be seen as one.
    LargeCells,
    /// As `Cells` among a few hundred points, and as `LargeCells` among more.
    CellsIfFew,
    /// Its cell, or its box at this depth.
    ToDepth(usize),
    /// A cluster that keeps the promise at its centre.
    Pixels,
    /// The same, with that cluster's influence there.
    Field,
    /// The best cluster at its centre.
    Exact,
}

/// What a block of pixels shows.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Sample<'a> {
    /// One cell, at least a pixel wide.
    Cell(&'a Cell<2>),
    /// Not a cell: the cluster keeps the promise at the pixels' centres, and no more is known.
    Fine(&'a Cell<2>),
    /// A box that is still to be split.
    Open(&'a Bounds<2>),
}

/// Receives every pixel of a view exactly once, in blocks.
pub(crate) trait Sink: Send {
    /// Whether it reads the cells' types, which may cost a distance-tree.
    const READS_TYPES: bool = true;

    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>);
}

/// Keeps each block with its cluster, and no open box.
pub(super) type Blocks = Vec<(PixelRect, Cell<2>)>;

impl Sink for Blocks {
    const READS_TYPES: bool = false;

    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        if let Sample::Cell(cell) | Sample::Fine(cell) = sample {
            self.push((pixels, *cell));
        }
    }
}
