//! The cells fill space, with no gap and no overlap.

use super::*;
use crate::Model;
use crate::testing::inputs::{awkward, unweighted, varied};
use crate::testing::{certified, diagram, paper_at_beta};
use std::collections::HashMap;

/// Boxes tile another exactly when their signed corners cancel to its own: summing those signs
/// over a quadrant counts the boxes at its apex. No area is added up, so nothing is rounded.
fn assert_tiles<const D: usize>(diagram: &Diagram<D>) {
    let mut corners: HashMap<[u64; D], i32> = HashMap::new();
    let cells = all_cells(diagram);
    assert_eq!(cells.iter().filter(|cell| cell.bounds().is_none()).count(), 1);
    for cell in cells {
        assert!(cell.bounds().zip(cell.hole()).is_none_or(|(cube, hole)| cube.encloses(&hole)));
        for (cube, sign) in [(cell.bounds(), 1), (cell.hole(), -1)] {
            for (index, corner) in
                cube.iter().flat_map(|c| (0..1usize << D).map(|i| (i, c.corner(i))))
            {
                let sign = if index.count_ones() % 2 == 0 { sign } else { -sign };
                *corners.entry(corner.map(|along| (along + 0.0).to_bits())).or_default() += sign;
            }
        }
    }
    assert!(corners.values().all(|&sum| sum == 0), "{:?}", diagram.settings());
}

#[test]
fn certified_cells_tile() {
    for &model in Model::ALL {
        (0..4)
            .for_each(|seed| assert_tiles(&diagram(&varied::<2>(50, seed), certified(model, 0.2))));
        assert_tiles(&diagram(&varied::<3>(4, 0), certified(model, 0.5)));
        awkward()
            .iter()
            .for_each(|(_, points)| assert_tiles(&diagram(points, certified(model, 0.5))));
    }
}

#[test]
fn the_papers_cells_tile_with_their_holes() {
    let nested = unweighted([[0.0, 0.0], [1.0, 0.3], [1e7, 2e6], [1e7, 2e6 + 0.01]]);
    let with_holes = diagram(&nested, paper_at_beta(Model::Density, 0.4));
    assert!(
        all_cells(&with_holes).iter().any(|cell| cell.bounds().is_some() && cell.hole().is_some())
    );
    assert_tiles(&with_holes);
    assert_tiles(&diagram(&varied::<3>(2, 0), paper_at_beta(Model::Nearest, 0.49)));
    for (_, mut points) in awkward() {
        points.truncate(6);
        assert_tiles(&diagram(&points, paper_at_beta(Model::Density, 0.45)));
    }
}
