//! A map or an image that is drawn with the diagram.

use super::{Crs, Dataset};
use crate::format::short;
use crate::geometry::{Bounds, Point};
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;

/// A scene keeps where its backdrop is, and not what it holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Backdrop {
    #[serde(with = "super::linked_file::saved_path")]
    pub path: PathBuf,
    /// From 0 to 1.
    #[serde(default = "Backdrop::usual_opacity")]
    pub opacity: f32,
    /// `None` if it has not been read, or could not be.
    #[serde(skip)]
    pub content: Option<Arc<BackdropContent>>,
}

impl Backdrop {
    pub fn usual_opacity() -> f32 {
        0.6
    }
}

/// Contents are large and never change, so they are compared by address.
impl PartialEq for Backdrop {
    fn eq(&self, other: &Self) -> bool {
        let address = |backdrop: &Self| backdrop.content.as_ref().map(Arc::as_ptr);
        (&self.path, self.opacity, address(self)) == (&other.path, other.opacity, address(other))
    }
}

/// In the user's coordinates.
#[derive(Debug)]
pub(crate) enum BackdropContent {
    Paths(BackdropPaths),
    Image(PlacedImage),
}

#[derive(Debug, Default)]
pub(crate) struct BackdropPaths {
    pub lines: Vec<Vec<Point<2>>>,
    /// Outer rings run anticlockwise, and holes clockwise.
    pub rings: Vec<Vec<Point<2>>>,
    /// What its file said, even if it has since been moved.
    pub crs: Option<Crs>,
}

#[derive(Debug)]
pub(crate) struct PlacedImage {
    pub size: [u32; 2],
    /// RGBA, from the top row down.
    pub pixels: Vec<[u8; 4]>,
    /// `None` puts it in its own pixel coordinates, with y downward.
    pub placement: Option<Placement>,
}

/// Where an image's top left corner is, and the steps to the next column and the next row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Placement {
    pub corner: Point<2>,
    pub across: Point<2>,
    pub down: Point<2>,
}

impl Placement {
    const PIXELS: Self = Self { corner: [0.0; 2], across: [1.0, 0.0], down: [0.0, 1.0] };

    /// The signed area of one pixel.
    pub fn determinant(&self) -> f64 {
        self.across[0] * self.down[1] - self.across[1] * self.down[0]
    }
}

impl PlacedImage {
    pub fn user_from_pixel(&self, [x, y]: Point<2>) -> Point<2> {
        let Placement { corner, across, down } = self.placement.unwrap_or(Placement::PIXELS);
        [0, 1].map(|axis| corner[axis] + x * across[axis] + y * down[axis])
    }

    /// A position in pixels from the image's top left corner.
    #[inline]
    pub fn pixel_from_user(&self, point: Point<2>) -> Point<2> {
        let placement @ Placement { corner, across, down } =
            self.placement.unwrap_or(Placement::PIXELS);
        let [x, y] = crate::geometry::sub(point, corner);
        [x * down[1] - y * down[0], y * across[0] - x * across[1]]
            .map(|along| along / placement.determinant())
    }
}

impl BackdropContent {
    pub fn bounds(&self) -> Bounds<2> {
        match self {
            Self::Paths(shapes) => {
                Bounds::of(shapes.lines.iter().chain(&shapes.rings).flatten().copied())
            }
            Self::Image(image) => {
                let pixels = Bounds::new([0.0; 2], image.size.map(f64::from));
                Bounds::of((0..4).map(|index| image.user_from_pixel(pixels.corner(index))))
            }
        }
    }

    pub fn has_y_downward(&self) -> bool {
        matches!(self, Self::Image(PlacedImage { placement: None, .. }))
    }

    /// Why it is not in the same coordinates as the points, if that shows.
    pub fn mismatch(&self, points: &Dataset) -> Option<String> {
        let remedy = if self.has_y_downward() {
            "put a world file beside it to place it"
        } else {
            "it is moved only if both name their systems, as --crs does for the points"
        };
        if self.has_y_downward() && points.geographic {
            return Some(format!("it is in pixels, and the points are in degrees; {remedy}"));
        }
        let (own, bulk) = (self.bounds(), Bounds::of(points.bulk()));
        let turns: &[f64] = if points.geographic { &[0.0, -360.0, 360.0] } else { &[0.0] };
        let meets = |turn: &f64| {
            own.touches(&Bounds::new(
                [bulk.min[0] + turn, bulk.min[1]],
                [bulk.max[0] + turn, bulk.max[1]],
            ))
        };
        let is_off_globe = points.geographic && !Bounds::around([0.0; 2], 400.0).encloses(&own);
        let span = |bounds: Bounds<2>| {
            let [x0, y0, x1, y1] =
                [bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]].map(short);
            format!("x {x0} to {x1} and y {y0} to {y1}")
        };
        (!points.is_empty() && (is_off_globe || !turns.iter().any(meets)))
            .then(|| format!("it spans {}, but the points span {}, so it is in other coordinates or of another place; {remedy}", span(own), span(bulk)))
    }
}
