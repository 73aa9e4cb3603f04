//! Which regions of a picture meet, and along how much border.

use crate::render::Picture;
use rustc_hash::FxHashMap;

/// That of a pixel with no cluster.
pub(super) const NO_REGION: u32 = u32::MAX;

/// For each of `count` regions, its neighbours with the length of their border in pixels.
/// `region_of` has the region of each of the picture's listed clusters.
pub(super) fn neighbours(
    picture: &Picture,
    region_of: &[u32],
    count: usize,
) -> Vec<Vec<(u32, f32)>> {
    let [width, height] = picture.grid.size().map(|side| side as usize);
    let mut regions = vec![NO_REGION; width * height];
    for patch in picture.patches().filter(|patch| patch.cell_type.is_some()) {
        let columns = patch.pixels.min[0] as usize..patch.pixels.max[0] as usize;
        for row in patch.pixels.range(1) {
            regions[row as usize * width..][columns.clone()]
                .fill(region_of[patch.cluster_index as usize]);
        }
    }
    let mut lengths: FxHashMap<[u32; 2], f32> = FxHashMap::default();
    let mut compare = |these: &[u32], those: &[u32]| {
        for (&a, &b) in these.iter().zip(those).filter(|(a, b)| a != b) {
            *lengths.entry([a.min(b), a.max(b)]).or_default() += 1.0;
        }
    };
    regions.chunks_exact(width).for_each(|row| compare(row, &row[1..]));
    compare(&regions, &regions[width..]);
    let mut neighbours = vec![Vec::new(); count];
    for ([a, b], length) in lengths.into_iter().filter(|([_, b], _)| *b != NO_REGION) {
        neighbours[a as usize].push((b, length));
        neighbours[b as usize].push((a, length));
    }
    neighbours
}
