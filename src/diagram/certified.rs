//! The certified engine: a quadtree that stops where the model's certificate proves the promise.

use super::{Cell, CellType, Core};
use crate::geometry::{Bounds, larger, power_of_two_above, sub};
use crate::influence::{Choice, Shape};

/// More than rounding can add to a model's far guarantee.
const ROUNDING: f64 = 1e-9;

impl<const D: usize> Core<D> {
    /// The outside cell, whose hole is the smallest root box that lets it keep the promise.
    ///
    /// The root's side is a power of two and its centre a multiple of a quarter of that. Every
    /// corner below is then exact, and most boxes stay where they are when a point moves.
    pub(super) fn certified_outside(&self, epsilon: f64) -> Cell<D> {
        let kd = &self.forest.kd;
        let (middle, radius) = (kd.origin(), kd.enclosing_radius());
        let (mut root, mut guarantee) = (Bounds::at(middle), 1.0);
        if kd.len() > 1 {
            let grain = middle.into_iter().map(f64::abs).fold(1e-280, larger) * f64::EPSILON;
            let mut half = power_of_two_above(radius.max(8.0 * grain));
            loop {
                let centre = middle.map(|along| (along / (half / 2.0)).round() * (half / 2.0));
                let clearance =
                    half - sub(centre, middle).into_iter().map(f64::abs).fold(0.0, larger);
                root = Bounds::around(centre, half);
                guarantee =
                    self.model.far_guarantee((radius / clearance).min(1.0)) * (1.0 - ROUNDING);
                if guarantee >= 1.0 - epsilon {
                    break;
                }
                half *= 2.0;
            }
        }
        let shape = self.model.far_shape();
        let tally = if let Shape::Site(site) = shape { kd.tally(site) } else { kd.root().tally };
        let mut choice = Choice { shape, tally, guarantee, ..self.outside.choice };
        choice.strength =
            self.model.strength(&self.sites_of(&Cell { choice, ..self.outside }), root.max);
        Cell { hole: Some(root), ..self.certified_cell(None, 0, choice) }
    }

    /// A cell is type-1 when its cluster is the whole of one distance-node.
    #[inline]
    pub(super) fn certified_cell(
        &self,
        bounds: Option<Bounds<D>>,
        depth: usize,
        choice: Choice<D>,
    ) -> Cell<D> {
        let is_node = choice.tally.rows == 1
            || self.forest.built_linkage(false).node_with(&choice.tally).is_some();
        let cell_type = if is_node { CellType::One } else { CellType::Two };
        Cell { bounds, hole: None, cell_type, depth, choice }
    }
}
