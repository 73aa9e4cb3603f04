//! ODK, KoboToolbox and SurveyCTO write a position as latitude, longitude, altitude and accuracy.

use crate::io::read::degrees;

/// The latitude, the longitude and the altitude, if four numbers are such a position.
pub(crate) fn geopoint([latitude, longitude, altitude, accuracy]: [f64; 4]) -> Option<[f64; 3]> {
    let is_on_globe = latitude.abs() <= 90.0 && longitude.abs() <= 180.0;
    let has_fractions = latitude.fract() != 0.0 || longitude.fract() != 0.0;
    // The second corner of a bounding box is precise too, and near the first.
    let is_box = degrees::are_precise(&[altitude, accuracy])
        && (altitude - latitude).abs().max((accuracy - longitude).abs()) < 10.0;
    (is_on_globe && has_fractions && accuracy >= 0.0 && !is_box)
        .then_some([latitude, longitude, altitude])
}
