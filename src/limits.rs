//! The limits past which input is refused, in one place.

pub(crate) const MAX_POINTS: usize = 5_000_000;
/// The size of a file after unpacking.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;
/// Squares of distances across the root box stay finite.
pub(crate) const MAX_COORDINATE: f64 = 1e100;
/// A query point that is asked about may be anywhere round the largest root box.
pub(crate) const MAX_QUERY_COORDINATE: f64 = 1e150;
/// Ratios of weights, times squared ratios of distances, stay within the range of a double.
pub(crate) const MIN_WEIGHT: f64 = 1e-50;
pub(crate) const MAX_WEIGHT: f64 = 1e50;
pub(crate) const MIN_EPSILON: f64 = 0.001;
pub(crate) const MAX_EPSILON: f64 = 0.9;
pub(crate) const MIN_EXPONENT: f64 = 1.0;
pub(crate) const MAX_EXPONENT: f64 = 8.0;
pub(crate) const MAX_PIXELS: u64 = 100_000_000;
pub(crate) const DEFAULT_MAX_CELLS: u64 = 200_000_000;
pub(crate) const MIN_DPI: f64 = 10.0;
pub(crate) const MAX_DPI: f64 = 10_000.0;
/// The longest side of a PDF page.
pub(crate) const MAX_INCHES: f64 = 200.0;
/// Up to this many distinct positions get labels and an exact diagram. A cluster of them is one
/// 64-bit set.
pub(crate) const MAX_SMALL_SCENE: usize = 64;
/// Browsers and mail programs sometimes pack a packed file again.
pub(crate) const MAX_ARCHIVE_DEPTH: usize = 3;
/// Of a backdrop. More than this take seconds to draw for each view.
pub(crate) const MAX_VERTICES: usize = 10_000_000;
/// In characters, and in brackets or operators within one another.
pub(crate) const MAX_EXPRESSION_LENGTH: usize = 1000;
pub(crate) const MAX_EXPRESSION_DEPTH: usize = 64;
/// Up to this many distinct positions, a model can be tried on every subset.
pub(crate) const MAX_EXHAUSTIVE: usize = 16;
/// Of one animation.
pub(crate) const MAX_FRAMES: usize = 500;
/// A scene keeps this much of its table's text, or else just the columns that it uses.
pub(crate) const MAX_SCENE_TABLE_BYTES: usize = 32 << 20;
/// Of a figure's text, in points.
pub(crate) const MIN_TEXT_SIZE: f64 = 4.0;
pub(crate) const MAX_TEXT_SIZE: f64 = 72.0;
/// Of a file of places, in one view. More could not be told apart.
pub(crate) const MAX_DRAWN_PLACES: usize = 5000;
