//! Seeded query points and views at which to check the promise.

use super::{BoxTree, Grid, PixelRect};
use crate::geometry::{Bounds, Point, add, length, scaled};
use crate::influence::pixels::{MAX_DISTANCE, MAX_SIDE, MIN_ASPECT};
use crate::trees::{DistanceNodeId, SiteId};
use fastrand::Rng;
use std::array::from_fn;

/// An A2 page at 300 dots to the inch.
const PRINT_SIZE: [u32; 2] = [7016, 4961];
/// How many parts of a view are solved, their side in pixels, and how many pixels apart they may be.
const PARTS: usize = 8;
const PART_SIDE: u32 = 4;
const MAX_SCATTER: f64 = 300.0;

/// A view that may be too large to solve whole, and some small parts of it.
pub(super) struct RandomView {
    pub grid: Grid,
    pub parts: Vec<PixelRect>,
}

/// Evenly on a log scale.
fn between(least: f64, most: f64, random: &mut Rng) -> f64 {
    let value = (least.ln() + random.f64() * (most.ln() - least.ln())).exp();
    if value.is_finite() { value } else { most }
}

/// A thumbnail, a page, or a strip up to just over the longest that the pixel solvers take.
fn random_size(random: &mut Rng) -> [u32; 2] {
    let mut size = match random.u8(..8) {
        0 | 1 => [64, 64],
        2 | 3 => PRINT_SIZE.map(|side| random.u32(side / 7..=side)),
        4 => [MAX_SIDE + random.u32(..2), 16],
        _ => [between(1000.0, f64::from(MAX_SIDE), random) as u32, random.u32(1..200)],
    };
    random.shuffle(&mut size);
    size
}

impl<const D: usize> BoxTree<D> {
    /// A third of the query points are among the points, a third are beside one at any scale down
    /// to the closest pair's, and a third are out to beyond the root box.
    pub(super) fn random_query(&self, number: usize, random: &mut Rng) -> Point<D> {
        let (kd, tree) = (&self.trees.kd, self.distance_tree());

        let site = SiteId(random.u32(..kd.len() as u32));
        let leaf = DistanceNodeId::leaf(site);
        let to_neighbour =
            tree.parent(leaf).and_then(|parent| tree.edge(parent)).map_or(1.0, |e| e.length);
        let extent = kd.root().bounds.side().max(to_neighbour);
        let (centre, least, most) = match number % 3 {
            0 => (kd.origin(), 0.6 * extent, 0.6 * extent),
            1 => (kd.position(site), 0.01 * to_neighbour, (0.1 * extent).max(to_neighbour)),
            _ => (kd.origin(), extent, self.root().side().max(extent)),
        };
        let reach = between(least, most, random);
        add(centre, scaled(from_fn(|_| 2.0 * random.f64() - 1.0), reach))
    }
}

impl BoxTree<2> {
    /// A view of any size, zoom and shape of pixel, on either side of each edge of the pixel solvers'
    /// domain. Its parts lie round a random query point, which may be anywhere in it.
    pub(super) fn random_view(&self, random: &mut Rng) -> RandomView {
        let (size, points) = (random_size(random), self.trees.kd.root().bounds);
        let mut focus = self.random_query(random.usize(..5) % 3, random);
        let mut aspect = [1.0; 2];
        if random.u8(..5) == 0 {
            let axis = random.usize(..2);
            let edge = MIN_ASPECT * between(0.5, 2.0, random);
            let (slight, extreme) = (between(1e-3, 1.0, random), between(1e-45, 1e-30, random));
            aspect[axis] = [slight, edge, extreme][random.usize(..3)];
            // Only about zero are doubles close enough for such pixels.
            if aspect[axis] < slight {
                focus[axis] = 0.0;
            }
        }
        let to_farthest = length(points.farthest_from(focus)).max(1e-100);
        let to_nearest = self.trees.kd.nearest(focus).1.max(to_farthest / MAX_DISTANCE);
        let pixel = match random.u8(..8) {
            0 => to_farthest / (MAX_DISTANCE * between(0.5, 2.0, random)),
            // Single precision rounds this distance up to a power of two, where tables end.
            1 => to_farthest / (2f64.powi(random.i32(30..40)) * (1.0 - 2e-8)),
            2..5 => to_nearest / between(0.1, 300.0, random),
            _ => to_farthest / between(16.0, 3000.0, random),
        };
        let focus_pixel = size.map(|side| f64::from(side) * random.f64());
        let corner = |at: [u32; 2]| -> Point<2> {
            from_fn(|axis| {
                focus[axis] + (f64::from(at[axis]) - focus_pixel[axis]) * pixel * aspect[axis]
            })
        };
        let part = |_| {
            let scatter = between(4.0, MAX_SCATTER, random);
            let min: [u32; 2] = from_fn(|axis| {
                let along = focus_pixel[axis] + scatter * (2.0 * random.f64() - 1.0);
                (along as u32).min(size[axis] - 1)
            });
            PixelRect { min, max: from_fn(|axis| (min[axis] + PART_SIDE).min(size[axis])) }
        };
        let grid = Grid::new(Bounds::new(corner([0; 2]), corner(size)), size);
        RandomView { grid, parts: (0..PARTS).map(part).collect() }
    }
}
