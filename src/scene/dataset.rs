//! The user's points, in the user's own coordinates.

use super::strays::strays;
use super::subset::Subset;
use super::{Categories, Crs, Projection, SourceRows};
use crate::geometry::{Bounds, Point};
use crate::points::sum_rounded_up;
use crate::{Error, PointSet};
use std::sync::Arc;

/// Up to this many points are all of interest, however far apart they are.
const MAX_WITHOUT_STRAYS: usize = 10;

/// Columns of equal length. A column that the points do not have is `None`.
#[derive(Debug, Clone)]
pub(crate) struct Dataset {
    pub xy: Vec<Point<2>>,
    pub z: Option<Vec<f64>>,
    pub weights: Option<Vec<f64>>,
    /// Shared, so that dragging a point does not copy them all.
    pub labels: Option<Arc<Vec<String>>>,
    /// The user's own groups.
    pub categories: Option<Arc<Categories>>,
    pub axis_names: [String; 2],
    /// x is a longitude and y a latitude, in degrees.
    pub geographic: bool,
    /// What their file said of its coordinate reference system.
    pub crs: Option<Crs>,
    /// The longitude in the middle of a map. `None` cuts it where there are fewest points.
    pub centre_meridian: Option<f64>,
    /// y counts down, as an image's rows do.
    pub has_y_downward: bool,
    /// The table that they were read from.
    pub source: Option<SourceRows>,
    /// Set if they are only some of the scene's points.
    pub subset: Option<Subset>,
}

/// Compares the points themselves, and not their table.
impl PartialEq for Dataset {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            xy,
            z,
            weights,
            labels,
            categories,
            axis_names,
            geographic,
            crs,
            centre_meridian,
            has_y_downward,
            source: _,
            subset,
        } = other;
        (&self.xy, &self.z, &self.weights, &self.labels) == (xy, z, weights, labels)
            && (&self.categories, &self.subset) == (categories, subset)
            && (self.centre_meridian, self.has_y_downward) == (*centre_meridian, *has_y_downward)
            && (&self.axis_names, &self.geographic, &self.crs) == (axis_names, geographic, crs)
    }
}

impl Default for Dataset {
    fn default() -> Self {
        Self::plain(Vec::new())
    }
}

impl Dataset {
    pub fn plain(xy: Vec<Point<2>>) -> Self {
        let axis_names = ["x", "y"].map(String::from);
        Self {
            xy,
            z: None,
            weights: None,
            labels: None,
            categories: None,
            axis_names,
            geographic: false,
            crs: None,
            centre_meridian: None,
            has_y_downward: false,
            source: None,
            subset: None,
        }
    }

    /// Says what the coordinates are, whatever their file said.
    pub fn set_crs(&mut self, crs: Crs) {
        self.geographic = crs.units() == crate::crs::Units::Degrees;
        self.crs = Some(crs);
    }

    pub fn len(&self) -> usize {
        self.xy.len()
    }

    pub fn is_empty(&self) -> bool {
        self.xy.is_empty()
    }

    pub fn position<const D: usize>(&self, row: usize) -> Point<D> {
        let z = || self.z.as_ref().map_or(0.0, |z| z[row]);
        std::array::from_fn(|axis| if axis < 2 { self.xy[row][axis] } else { z() })
    }

    pub fn weight(&self, row: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[row])
    }

    /// Rounded up, so that as a minimum weight it leaves out no point.
    pub fn total_weight(&self) -> f64 {
        self.weights
            .as_ref()
            .map_or(self.len() as f64, |weights| sum_rounded_up(weights.iter().copied()))
    }

    pub fn label(&self, row: usize) -> Option<&str> {
        self.labels.as_ref().map(|labels| labels[row].as_str()).filter(|label| !label.is_empty())
    }

    /// Every point's label, if any has one.
    pub fn names(&self) -> Option<&[String]> {
        self.labels.as_deref().map(Vec::as_slice)
    }

    /// Where each point is among `other`, which is another reading of the same table with the same
    /// points added by hand.
    pub fn indices_in<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Option<usize>> + 'a {
        let [own, others] =
            [self, other].map(|it| it.source.as_ref().map_or(&[][..], |source| &source.rows[..]));
        (0..self.len()).map(move |point| match own.get(point) {
            Some(row) => others.binary_search(row).ok(),
            None => Some(point - own.len() + others.len()),
        })
    }

    pub fn point_set<const D: usize>(&self, projection: &Projection) -> Result<PointSet<D>, Error> {
        let point = |row| (projection.world_from_user(self.position(row)), self.weight(row));
        PointSet::weighted((0..self.len()).map(point))
    }

    /// The points that have no say in the first view, in increasing order.
    pub fn strays(&self) -> Vec<usize> {
        let found = strays(&self.xy, self.geographic);
        let mut rows = [found.at_origin, found.far].concat();
        rows.sort_unstable();
        if self.len() <= MAX_WITHOUT_STRAYS { Vec::new() } else { rows }
    }

    /// The positions of all the other points.
    pub fn bulk(&self) -> impl Iterator<Item = Point<2>> {
        let mut strays = self.strays().into_iter().peekable();
        (0..self.len()).filter(move |row| strays.next_if_eq(row).is_none()).map(|row| self.xy[row])
    }

    /// A view of the bulk of the points, in world coordinates. On a map it stays on the globe.
    pub fn bulk_view(&self, projection: &Projection) -> Bounds<2> {
        let view = self.view_of(self.bulk(), projection);
        projection.globe().and_then(|globe| globe.overlap(&view)).unwrap_or(view)
    }

    /// A view of every point, in world coordinates.
    pub fn whole_view(&self, projection: &Projection) -> Bounds<2> {
        self.view_of(self.xy.iter().copied(), projection)
    }

    /// The bounds of some of the points, with a small margin.
    fn view_of(
        &self,
        points: impl Iterator<Item = Point<2>>,
        projection: &Projection,
    ) -> Bounds<2> {
        if self.is_empty() {
            return projection.world_box(&Bounds::new([0.0; 2], [1.0; 2]));
        }
        let bounds = Bounds::of(points.map(|point| projection.world_from_user(point)));
        let size = bounds.centre().into_iter().map(f64::abs).fold(0.0, f64::max);
        // A few points have all their structure around them, not between them.
        let share = 0.05 + 1.5 / (self.len() as f64 + 1.0);
        let margin = match bounds.side() {
            0.0 => (0.1 * size).max(1.0),
            side => (share * side).max(size * 1e-12).max(1e-280),
        };
        Bounds::new(bounds.min.map(|low| low - margin), bounds.max.map(|high| high + margin))
    }
}
