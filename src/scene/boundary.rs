//! The polygons that territories and hot spots are clipped to.

use super::Projection;
use crate::geometry::{Bounds, Grid, Loop, clipped_to_box, intersection};

/// In the user's coordinates. Its polygons may touch or overlap, as districts do.
#[derive(Debug)]
pub(crate) struct Boundary {
    pub rings: Vec<Loop>,
}

impl Boundary {
    /// The outline of its part in a window, both in unwrapped coordinates.
    pub fn within(&self, window: &Bounds<2>, projection: &Projection) -> Vec<Loop> {
        let copies = self.rings.iter().flat_map(|ring| {
            let turned =
                |turn: &f64| -> Loop { ring.iter().map(|[x, y]| [x + turn, *y]).collect() };
            projection.turns().iter().map(turned)
        });
        // Cutting first keeps all the precision for the window, however far in it is zoomed.
        let near = Bounds::around(window.centre(), window.side());
        let is_near = |ring: &Loop| Bounds::of(ring.iter().copied()).touches(window);
        let cut: Vec<Loop> =
            copies.filter(is_near).map(|it| clipped_to_box(it, &near, true)).collect();
        intersection(&cut, &[window.as_loop()]).concat()
    }

    /// Its outline in pixels from a grid's bottom left corner, up to `margin` pixels outside it.
    pub fn on_grid(&self, grid: &Grid, margin: f64, projection: &Projection) -> Vec<Loop> {
        let corners = [[-margin; 2], grid.size().map(|side| f64::from(side) + margin)];
        let view = Bounds::of(corners.map(|corner| grid.world_from_pixel(corner)));
        let pixel = |&at: &[f64; 2]| grid.pixel_from_world(projection.world_from_unwrapped(at));
        let mut loops = self.within(&projection.unwrapped_box(&view), projection);
        for corners in &mut loops {
            *corners = corners.iter().map(pixel).collect();
            // Mirroring would put the inside on the right.
            if projection.has_y_downward() {
                corners.reverse();
            }
        }
        loops
    }
}
