//! Samples the promise against exact answers.

use super::{BoxTree, Diagram};
use crate::Error;
use crate::geometry::{Bounds, Point, add, scaled};
use crate::job::Job;
use crate::trees::SiteId;
use rayon::prelude::*;
use std::array::from_fn;

/// Exact answers are themselves sums of rounded terms.
const ROUNDING: f64 = 1e-11;

pub(crate) struct Verification<const D: usize> {
    pub queries: usize,
    /// Query points where a cluster has less than its cell's guarantee, or the guarantee is too low.
    pub broken: usize,
    /// The least true ratio met, and where.
    pub worst: Option<(f64, Point<D>)>,
}

impl<const D: usize> Diagram<D> {
    /// Checks `cells` seeded random cells, each at a query point inside it and at its corners.
    pub(crate) fn verify(&self, cells: usize, job: &Job) -> Result<Verification<D>, Error> {
        let promise = self.proved_epsilon().map_or(0.0, |epsilon| 1.0 - epsilon);
        let mut result = Verification { queries: 0, broken: 0, worst: None };
        let Some(box_tree) = self.box_tree() else { return Ok(result) };
        let check = |seed: usize| {
            job.check()?;
            job.advance(1.0 / cells as f64);
            Ok(box_tree.check_cell_at(box_tree.random_query(seed as u64)))
        };
        let checked: Vec<_> =
            (0..cells).into_par_iter().map(check).collect::<Result<_, Error>>()?;
        for (ratio, guarantee, query) in checked.into_iter().flatten() {
            let is_kept = ratio >= guarantee - ROUNDING && guarantee >= promise;
            result.queries += 1;
            result.broken += usize::from(!is_kept);
            if result.worst.is_none_or(|(worst, _)| ratio < worst) {
                result.worst = Some((ratio, query));
            }
        }
        Ok(result)
    }
}

impl<const D: usize> BoxTree<D> {
    /// A third of the query points are among the points, a third are beside one at any scale down to
    /// the closest pair's, and a third are out to beyond the root box.
    fn random_query(&self, seed: u64) -> Point<D> {
        let (kd, tree) = (&self.trees.kd, self.distance_tree());
        let mut random = fastrand::Rng::with_seed(seed << 20);
        let site = SiteId(random.u32(..kd.len() as u32));
        let leaf = crate::trees::DistanceNodeId::leaf(site);
        let to_neighbour =
            tree.parent(leaf).and_then(|parent| tree.edge(parent)).map_or(1.0, |e| e.length);
        let extent = kd.root().bounds.side().max(to_neighbour);
        let (centre, least, most) = match seed % 3 {
            0 => (kd.origin(), 0.6 * extent, 0.6 * extent),
            1 => (kd.position(site), 0.01 * to_neighbour, (0.1 * extent).max(to_neighbour)),
            _ => (kd.origin(), extent, self.root().side().max(extent)),
        };
        let reach = (least.ln() + random.f64() * (most.ln() - least.ln())).exp();
        let reach = if reach.is_finite() { reach } else { most };
        add(centre, scaled(from_fn(|_| 2.0 * random.f64() - 1.0), reach))
    }

    /// The true ratio, the guarantee and the query point, for `query` and its cell's corners.
    fn check_cell_at(&self, query: Point<D>) -> Vec<(f64, f64, Point<D>)> {
        let cell = self.locate(query);
        let members = self.sites_of(&cell);
        // The corners of a hole may lie on its cell's own face, where they are not in the cell.
        let cube = cell.bounds.or(cell.hole).filter(|_| !cell.is_limited_by_precision());
        let is_in_cell = |corner: &Point<D>| {
            cell.bounds.is_none()
                || cell.hole.is_none_or(|hole| !hole.encloses(&Bounds::at(*corner)))
        };
        let corners =
            cube.into_iter().flat_map(|cube| (0..1 << D).map(move |index| cube.corner(index)));
        (corners.filter(is_in_cell).chain([query]))
            .map(|query| (self.true_ratio(&members, query), cell.guarantee(), query))
            .collect()
    }
}
