//! How many cells a whole walk would find, from random paths down the box-tree.
//!
//! This is Knuth's estimate: a path stands for all those it might have been, so each cell on it
//! counts for one over the chance of reaching it.

use super::walk::{BoxNode, Decision, Descent, Visitor};
use super::{BoxTree, Diagram};
use crate::Error;
use crate::geometry::{Ball, Bounds, Frame, Point};
use crate::job::Job;
use rayon::prelude::*;

/// 640 paths in all keep the estimate within about a factor of two, in milliseconds.
const PATHS_PER_ROUND: u64 = 8;
pub(super) const ROUNDS: u64 = 80;
const CLOSE_ROUNDS: u64 = 1600;
/// With more sites than this, the paper engine's paths are slow.
const MANY_SITES: usize = 5000;
/// A guess at how many empty boxes' worth of cells a point brings. It only steers the paths.
const BOXES_PER_POINT: f64 = 12.0;

/// When most paths give this many times the limit, no later path can bring the estimate under it.
const FAR_PAST: f64 = 30.0;

struct RandomPath<'a, const D: usize> {
    box_tree: &'a BoxTree<D>,
    view: Option<&'a Bounds<D>>,
    random: fastrand::Rng,
    /// The low corner of the box that was drawn.
    drawn: Option<Point<D>>,
    stands_for: f64,
    cells: f64,
}

impl<const D: usize> RandomPath<'_, D> {
    fn expected_work(&self, cube: &Bounds<D>) -> f64 {
        if self.view.is_some_and(|view| cube.overlap(view).is_none()) {
            return 0.0;
        }
        // The ball through the box's corners, and one that takes in its neighbours.
        let [inside, around] = [0.5, 1.5].map(|share| {
            let ball = Ball { frame: Frame::of(cube), radius_squared: share * D as f64 };
            f64::from(self.box_tree.trees.kd.aggregate_in(&ball).rows)
        });
        // The root keeps many points beside a box from drawing as many paths as those inside it.
        1.0 + BOXES_PER_POINT * (inside + around.sqrt())
    }

    fn draw_child(&mut self, node: &BoxNode<D>) -> bool {
        let children: Vec<(Point<D>, f64)> = node
            .children()
            .map(|child| (child.cube.min, self.expected_work(&child.cube)))
            .collect();
        let total: f64 = children.iter().map(|child| child.1).sum();
        let mut left = self.random.f64() * total;
        let Some(&(corner, work)) = children.iter().find(|child| {
            left -= child.1;
            left < 0.0
        }) else {
            return false;
        };
        self.drawn = Some(corner);
        self.stands_for *= total / work;
        true
    }
}

impl<const D: usize> Visitor<D> for RandomPath<'_, D> {
    fn enters(&mut self, node: &BoxNode<D>, _: &mut Descent<'_, D>) -> bool {
        self.drawn.is_none_or(|corner| corner == node.cube.min)
    }

    fn leaves(&mut self, node: &BoxNode<D>, decision: &Decision<D>) -> Result<bool, Error> {
        if decision.cell().is_some() {
            self.cells += self.stands_for;
        }
        Ok(match decision {
            Decision::Cell(_) => false,
            Decision::Split => self.draw_child(node),
            Decision::Shrink { inner, .. } => {
                self.drawn = Some(inner.min);
                true
            }
        })
    }
}

impl<const D: usize> Diagram<D> {
    /// All the cells, usually within a factor of two. Stops early once far past `enough`.
    pub(crate) fn estimate_cells(&self, enough: f64, job: &Job) -> Result<f64, Error> {
        self.walkable()?.map_or(Ok(0.0), |tree| tree.estimate_cells(ROUNDS, None, enough, job))
    }

    /// The same from twenty times the paths, or `None` if those would take too long. It is for a
    /// figure that is shown, and not just held against a limit.
    pub(crate) fn estimate_cells_closely(&self, job: &Job) -> Result<Option<f64>, Error> {
        let box_tree = self.walkable()?.filter(|box_tree| box_tree.trees.kd.len() <= MANY_SITES);
        box_tree
            .map(|box_tree| box_tree.estimate_cells(CLOSE_ROUNDS, None, f64::INFINITY, job))
            .transpose()
    }
}

impl<const D: usize> BoxTree<D> {
    /// The cells that meet `view`. Stops early once far past `enough`.
    pub(super) fn estimate_cells(
        &self,
        rounds: u64,
        view: Option<&Bounds<D>>,
        enough: f64,
        job: &Job,
    ) -> Result<f64, Error> {
        let path = |seed: u64| {
            let random = fastrand::Rng::with_seed(seed << 20);
            let mut path = RandomPath {
                box_tree: self,
                view,
                random,
                drawn: None,
                stands_for: 1.0,
                cells: 1.0,
            };
            self.walk().in_order(&mut path, job).map(|()| path.cells)
        };
        let mut counts: Vec<f64> = Vec::new();
        for round in 0..rounds {
            let seeds = round * PATHS_PER_ROUND..(round + 1) * PATHS_PER_ROUND;
            counts.extend(seeds.into_par_iter().map(path).collect::<Result<Vec<_>, _>>()?);
            // Paths are slow only for the paper engine on many points, which is far past any limit.
            let far_past = counts.iter().filter(|&&cells| cells > FAR_PAST * enough).count();
            if 2 * far_past > counts.len() && (round >= 7 || self.trees.kd.len() > MANY_SITES) {
                break;
            }
        }
        // One unlikely path can count for more than all the rest, so take a median of means.
        let mean = |counts: &[f64]| counts.iter().sum::<f64>() / counts.len() as f64;
        let mut means: Vec<f64> = counts.chunks(counts.len().div_ceil(5)).map(mean).collect();
        means.sort_by(f64::total_cmp);
        Ok(means[means.len() / 2])
    }
}
