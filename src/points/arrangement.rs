//! Points in a regular figure, to add to a scene.

use crate::format::rounded_to;
use crate::geometry::Point;
use std::f64::consts::{PI, TAU};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arrangement {
    /// The corners of a regular polygon that stands on a side.
    Polygon,
    /// Evenly round a circle, from its rightmost point.
    Circle,
    Line,
    /// A square lattice, with `count` points along each side.
    Grid,
}

impl Arrangement {
    pub const ALL: [Self; 4] = [Self::Polygon, Self::Circle, Self::Line, Self::Grid];

    /// They reach `radius` from `centre`, a grid along its axes, and are turned anticlockwise.
    pub fn points(
        self,
        count: usize,
        centre: Point<2>,
        radius: f64,
        degrees: f64,
    ) -> Vec<Point<2>> {
        let along = |index: usize| (2 * index + 1) as f64 - count as f64;
        let across = |index: usize| along(index) / (count as f64 - 1.0).max(1.0);
        let round = |index: usize, start: f64| {
            let (sine, cosine) = (start + TAU * index as f64 / count as f64).sin_cos();
            [cosine, sine]
        };
        let unit: Vec<Point<2>> = match self {
            Self::Polygon => (0..count).map(|it| round(it, PI / count as f64 - 0.5 * PI)).collect(),
            Self::Circle => (0..count).map(|it| round(it, 0.0)).collect(),
            Self::Line => (0..count).map(|it| [across(it), 0.0]).collect(),
            Self::Grid => {
                (0..count * count).map(|it| [across(it % count), across(it / count)]).collect()
            }
        };
        let (sine, cosine) = degrees.to_radians().sin_cos();
        let placed = |[x, y]: Point<2>| {
            let offset = [x * cosine - y * sine, x * sine + y * cosine];
            // Rounded, so that points which should be level or opposite are exactly so.
            [0, 1]
                .map(|axis| centre[axis] + rounded_to(radius * offset[axis], 1e-13 * radius.abs()))
        };
        unit.into_iter().map(placed).collect()
    }
}

#[test]
fn each_arrangement_has_its_exact_shape() {
    let points = |kind: Arrangement, count, degrees| kind.points(count, [1.0, 0.0], 2.0, degrees);
    assert_eq!(
        points(Arrangement::Circle, 4, 0.0),
        [[3.0, 0.0], [1.0, 2.0], [-1.0, 0.0], [1.0, -2.0]]
    );
    assert_eq!(points(Arrangement::Line, 3, 90.0), [[1.0, -2.0], [1.0, 0.0], [1.0, 2.0]]);
    assert_eq!(
        points(Arrangement::Grid, 2, 0.0),
        [[-1.0, -2.0], [3.0, -2.0], [-1.0, 2.0], [3.0, 2.0]]
    );
    let triangle = points(Arrangement::Polygon, 3, 0.0);
    assert!(triangle[1] == [1.0, 2.0] && [triangle[0][1], triangle[2][1]] == [-1.0; 2]);
    assert_eq!(points(Arrangement::Grid, 1, 0.0), [[1.0, 0.0]]);
}
