//! Which pixels of a view are still to be filled, as one bit each.

use crate::geometry::PixelRect;

/// The side of a block, whose pixels are the bits of one `u64`: bit 8 × row + column.
pub(crate) const BLOCK: u32 = 8;

/// The bits of the pixels in `rect`, which is given within a block.
#[inline]
pub(crate) fn bits_of(rect: PixelRect) -> u64 {
    let [width, height] = rect.size();
    if width == 0 || height == 0 {
        return 0;
    }
    let row = (0xff >> (BLOCK - width)) << rect.min[0];
    let rows = 0x0101_0101_0101_0101_u64 >> (BLOCK * (BLOCK - height));
    (row * rows) << (BLOCK * rect.min[1])
}

/// The numbers of the bits that are set, from the lowest.
#[inline(always)]
pub(crate) fn each_bit(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize % 64);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// The pixels that no pass has filled yet.
pub(crate) struct Unfilled {
    blocks_across: usize,
    blocks: Vec<u64>,
    /// It holds all that were wanted.
    bounds: PixelRect,
}

impl Unfilled {
    /// Just `wanted`, in a view of this size.
    pub fn new(size: [u32; 2], wanted: &[PixelRect]) -> Self {
        let [across, up] = size.map(|side| side.div_ceil(BLOCK) as usize);
        let bounds = PixelRect {
            min: [0, 1].map(|axis| wanted.iter().map(|it| it.min[axis]).min().unwrap_or(0)),
            max: [0, 1].map(|axis| wanted.iter().map(|it| it.max[axis]).max().unwrap_or(0)),
        };
        let mut unfilled = Self { blocks_across: across, blocks: vec![0; across * up], bounds };
        for &rect in wanted {
            for (index, bits) in unfilled.parts(rect) {
                unfilled.blocks[index] |= bits;
            }
        }
        unfilled
    }

    /// The index of each block that `rect` meets, with the bits that it has there.
    fn parts(&self, rect: PixelRect) -> impl Iterator<Item = (usize, u64)> + use<> {
        // A rectangle may reach past the view's last block.
        let counts = [self.blocks_across, self.blocks.len() / self.blocks_across.max(1)];
        let blocks = PixelRect {
            min: rect.min.map(|along| along / BLOCK),
            max: [0, 1].map(|axis| rect.max[axis].div_ceil(BLOCK).min(counts[axis] as u32)),
        };
        let across = self.blocks_across;
        blocks.pixels().map(move |block| {
            let within = |pixel: [u32; 2]| {
                [0, 1].map(|axis| pixel[axis].saturating_sub(block[axis] * BLOCK).min(BLOCK))
            };
            let bits = bits_of(PixelRect { min: within(rect.min), max: within(rect.max) });
            (block[1] as usize * across + block[0] as usize, bits)
        })
    }

    /// The part of `rect` that may have any, so that a small part of a large view costs little.
    #[inline]
    pub fn clip(&self, rect: PixelRect) -> PixelRect {
        let PixelRect { min, max } = self.bounds;
        let held = |pixel: [u32; 2]| [0, 1].map(|axis| pixel[axis].max(min[axis]).min(max[axis]));
        PixelRect { min: held(rect.min), max: held(rect.max) }
    }

    pub fn remove(&mut self, rect: PixelRect) {
        for (index, bits) in self.parts(rect) {
            self.blocks[index] &= !bits;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.iter().all(|&bits| bits == 0)
    }

    pub fn has_any(&self, rect: PixelRect) -> bool {
        self.parts(rect).any(|(index, bits)| self.blocks[index] & bits != 0)
    }

    pub fn has_all(&self, rect: PixelRect) -> bool {
        self.parts(rect).all(|(index, bits)| self.blocks[index] & bits == bits)
    }

    pub fn has(&self, pixel: [u32; 2]) -> bool {
        self.block(pixel) >> (pixel[1] % BLOCK * BLOCK + pixel[0] % BLOCK) & 1 == 1
    }

    fn index_of(&self, pixel: [u32; 2]) -> Option<usize> {
        let [column, row] = pixel.map(|along| (along / BLOCK) as usize);
        Some(row * self.blocks_across + column)
            .filter(|&index| column < self.blocks_across && index < self.blocks.len())
    }

    /// The bits of the block that holds `pixel`, and none outside the view.
    pub fn block(&self, pixel: [u32; 2]) -> u64 {
        self.index_of(pixel).map_or(0, |index| self.blocks[index])
    }

    pub fn set_block(&mut self, pixel: [u32; 2], bits: u64) {
        if let Some(index) = self.index_of(pixel) {
            self.blocks[index] = bits;
        }
    }
}
