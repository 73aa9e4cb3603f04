mod agreement;
mod claims;
mod counts;
mod custom;
mod falloff;
mod four_dimensions;
mod lemmas;
mod overlap_groups;
mod promise;
mod search;
mod simd;
mod tiling;
mod verify;

use crate::testing::Weighted;
use crate::testing::inputs::query_near;
use crate::testing::oracle::Oracle;
use crate::{Bounds, Cell, Diagram};
use fastrand::Rng;
use std::array::from_fn;

fn all_cells<const D: usize>(diagram: &Diagram<D>) -> Vec<Cell<D>> {
    let mut cells = Vec::new();
    diagram.for_each_cell(|cell| cells.push(*cell)).unwrap();
    cells
}

/// The corners of the boxes that a cell is made of, and a random query point in each.
fn queries_in<const D: usize>(cell: &Cell<D>, random: &mut Rng) -> Vec<[f64; D]> {
    let beyond = |root: Bounds<D>| Bounds::around(root.centre(), 3.0 * root.side());
    let whole =
        cell.bounds().or(cell.hole().map(beyond)).filter(|_| !cell.is_limited_by_precision());
    let mut queries = Vec::new();
    for piece in whole.iter().flat_map(|whole| whole.without(cell.hole().as_ref())) {
        queries.extend((0..1 << D).map(|corner| piece.corner(corner)));
        queries.push(from_fn(|axis| piece.min[axis] + random.f64() * piece.extent()[axis]));
    }
    queries
}

/// Holds a cell against the oracle at `queries`. Returns how many, or says what is wrong.
fn check_cell<const D: usize>(
    diagram: &Diagram<D>,
    points: &Weighted<D>,
    cell: &Cell<D>,
    queries: &[[f64; D]],
    epsilon: f64,
) -> Result<usize, String> {
    let members = diagram.members(cell);
    if members.len() != cell.cluster_size() {
        return Err(format!("{} members listed for {cell:?}", members.len()));
    }
    for &query in queries {
        let ratio = Oracle::at(query, points, diagram.settings()).ratio(&members);
        if !(ratio >= cell.guarantee() - 1e-10 && cell.guarantee() >= 1.0 - epsilon) {
            return Err(format!(
                "ratio {ratio} at {query:?} in {cell:?}, {:?}",
                diagram.settings()
            ));
        }
    }
    Ok(queries.len())
}

/// Checks the cells at `count` seeded places, at those places and at their corners.
fn check_queries<const D: usize>(
    diagram: &Diagram<D>,
    points: &Weighted<D>,
    count: usize,
    seed: u64,
) -> Result<usize, String> {
    let (mut random, epsilon) = (Rng::with_seed(seed), diagram.settings().epsilon);
    let check = |_| {
        let query = query_near(points, &mut random);
        let cell = diagram.locate(query).unwrap();
        let queries = [queries_in(&cell, &mut random), vec![query]].concat();
        check_cell(diagram, points, &cell, &queries, epsilon)
    };
    (0..count).map(check).sum()
}
