//! The exact sums of a ball. Single precision sorts out the nodes that are clearly in or out, and
//! only the leaves on its edge are tested in doubles.

use super::sites::{Rectangle, SingleSites};
use super::solver::{BallSolver, SummedBall};
use crate::geometry::{Ball, Point, with_simd};
use crate::influence::pixels::each_bit;
use crate::points::Aggregate;
use crate::trees::{KdNodeId, KdTree, RegionSum};
use fearless_simd::prelude::*;

/// The nodes are listed first and read afterwards, so that their waits for memory overlap.
#[derive(Default)]
pub(super) struct Summer {
    inside: Vec<KdNodeId>,
    on_edge: Vec<KdNodeId>,
}

impl Summer {
    pub fn sum_ball(
        &mut self,
        solver: &BallSolver<'_>,
        world_centre: Point<2>,
        radius_squared: f64,
    ) -> SummedBall {
        let ball = Ball { frame: solver.space.frame.moved_to(world_centre), radius_squared };
        let error = solver.distance_error(radius_squared.sqrt());
        SummedBall { ball, aggregate: self.sum(solver, &ball, error) }
    }

    /// Rounding must move no distance from the ball's centre by as much as `error`.
    pub(super) fn sum(
        &mut self,
        solver: &BallSolver<'_>,
        ball: &Ball<2>,
        error: f64,
    ) -> Aggregate<2> {
        let centre = solver.space.frame.local(ball.frame.centre);
        let radius = ball.radius_squared.sqrt();
        with_simd!(simd => {
            self.list(simd, &solver.sites, centre, [radius - error, radius + error]);
            self.add_up(simd, solver.kd, ball)
        })
    }

    /// Rounding leaves in doubt only the sites between the two `radii` from `centre`.
    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, sites: &SingleSites, centre: Point<2>, radii: [f64; 2]) {
        let centre = Rectangle { centre: centre.map(|along| along as f32), half_size: [0.0; 2] };
        let [inner, outer] = radii.map(|radius| radius.max(0.0).powi(2) as f32);
        self.inside.clear();
        self.on_edge.clear();
        let mut search = sites.search();
        while let Some(fork) = search.pop() {
            let [gap, far_gap] = fork.squared_gaps(simd, centre);
            let inside = far_gap.simd_lt(inner).to_bitmask();
            for lane in each_bit(inside) {
                self.inside.push(fork.node(lane));
            }
            for lane in search.open(fork, gap.simd_le(outer).to_bitmask() & !inside) {
                self.on_edge.push(fork.node(lane));
            }
        }
    }

    #[inline(always)]
    fn add_up<S: Simd>(&self, simd: S, kd: &KdTree<2>, ball: &Ball<2>) -> Aggregate<2> {
        let mut sum = RegionSum::new(simd);
        for &id in &self.inside {
            sum.add_whole(kd.node(id));
        }
        for &id in &self.on_edge {
            sum.add_part(kd, kd.node(id), ball);
        }
        sum.total()
    }
}
