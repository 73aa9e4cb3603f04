//! Where a map of the globe or the sky is cut, so that longitudes 360° apart are one place.

use super::Dataset;
use crate::geometry::Bounds;

/// Points within this many degrees of a meridian would lose neighbours if the map were cut there.
const NEAR_DEGREES: usize = 10;
/// Among equally empty meridians, the one with fewest points this near is taken.
const FAR_DEGREES: usize = 90;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Cut {
    /// Longitudes are moved by whole turns to lie from here to 360° east of here.
    pub west: f64,
    /// The moved longitude past which the user's own start again: 180 or 360. `None` if no point is
    /// moved.
    pub seam: Option<f64>,
}

impl Cut {
    /// `bounds` are those of the points, which show whether they are written from 0 or from −180.
    fn at(meridian: f64, bounds: &Bounds<2>) -> Self {
        let seam = if bounds.min[0] >= 0.0 && bounds.max[0] > 180.0 { 360.0 } else { 180.0 };
        let first = seam - 360.0;
        Self { west: first + (meridian - first).rem_euclid(360.0), seam: Some(seam) }
    }

    /// How far east a longitude is moved.
    pub fn turn_at(self, x: f64) -> f64 {
        if (self.west..=self.west + 360.0).contains(&x) {
            return 0.0;
        }
        -360.0 * ((x - self.west) / 360.0).floor()
    }
}

impl Dataset {
    /// Centres the map on a view that it would otherwise be cut in. The view's east side may be
    /// written as less than its west side.
    pub fn keep_view_whole(&mut self, view: &Bounds<2>) {
        let (west, is_across) = (view.min[0], view.max[0] < view.min[0]);
        let east = view.max[0] + if is_across { 360.0 } else { 0.0 };
        let cut = cut(self, &Bounds::of(self.xy.iter().copied()));
        let edge = west + (cut.map_or(180.0, |cut| cut.west) - west).rem_euclid(360.0);
        // Points within half the globe stay together, whatever else is in view.
        let turned = |cut: Cut| self.xy.iter().map(move |&[x, y]| [x + cut.turn_at(x), y]);
        let is_wide =
            cut.is_some_and(|it| it.seam.is_some() && Bounds::of(turned(it)).extent()[0] > 180.0);
        if west < edge && edge < east && (is_across || is_wide) {
            self.centre_meridian = Some((west.midpoint(east) + 180.0).rem_euclid(360.0) - 180.0);
        }
    }
}

/// Opposite the meridian that the user chose, or else where there are fewest points.
pub(super) fn cut(points: &Dataset, bounds: &Bounds<2>) -> Option<Cut> {
    if let Some(centre) = points.centre_meridian {
        return Some(Cut::at(centre - 180.0, bounds));
    }
    let [west, east] = [bounds.min[0], bounds.max[0]];
    let is_past_180 = west >= 0.0 && east > 180.0;
    // Among points written past 180°, a query point may still be given as a negative longitude.
    let as_written =
        is_past_180.then(|| Cut { west: (bounds.centre()[0] - 180.0).min(0.0), seam: None });
    if east - west <= 180.0 {
        return as_written;
    }
    let mut counts = [0u64; 360];
    points.xy.iter().for_each(|point| counts[point[0].rem_euclid(360.0) as usize % 360] += 1);
    // Nearer points count for more.
    let crowd = |meridian: usize, reach: usize| -> u64 {
        let pair =
            |away: usize| counts[(meridian + away) % 360] + counts[(meridian + 359 - away) % 360];
        (0..reach).map(|away| pair(away) * (reach - away) as u64).sum()
    };
    let in_gap = widest_gap(&counts);
    let emptiest = in_gap.unwrap_or_else(|| {
        let by_crowd = |&at: &usize| (crowd(at, NEAR_DEGREES), crowd(at, FAR_DEGREES));
        (0..360).min_by_key(by_crowd).unwrap_or(180)
    });
    // The edge that the longitudes are written from is kept unless another is clearly better.
    let usual = if is_past_180 { 0 } else { 180 };
    let is_mixed = !is_past_180 && (west < -180.0 || east > 180.0);
    let is_usual_good =
        in_gap.is_none() && crowd(usual, NEAR_DEGREES) <= 2 * crowd(emptiest, NEAR_DEGREES);
    match (is_usual_good, is_mixed) {
        (true, false) => as_written,
        (true, true) => Some(Cut::at(180.0, bounds)),
        (false, _) => Some(Cut::at(emptiest as f64, bounds)),
    }
}

/// The middle of a gap of at least half a turn, given the number of points in each degree.
fn widest_gap(counts: &[u64; 360]) -> Option<usize> {
    let filled: Vec<usize> = (0..360).filter(|&degree| counts[degree] > 0).collect();
    let next = filled.iter().skip(1).copied().chain(filled.first().map(|first| first + 360));
    let (west, east) = filled.iter().zip(next).find(|(west, east)| east - *west > 180)?;
    Some((west + 1 + east) / 2 % 360)
}
