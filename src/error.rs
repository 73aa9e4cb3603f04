//! Why the library could not do what it was asked.

use crate::format::{grouped, rounded_count};
use crate::limits::*;

/// Input that the library refuses. Indices count from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is NaN, infinite or beyond ±1e100.
    #[error(
        "point {index} has the coordinate {value:?}; \
         coordinates must be finite and within ±{MAX_COORDINATE:e}"
    )]
    #[non_exhaustive]
    Coordinate {
        /// Which point.
        index: usize,
        /// The offending coordinate.
        value: f64,
    },
    /// A weight is not between 1e-50 and 1e50.
    #[error(
        "point {index} has the weight {value:?}; \
         weights must be from {MIN_WEIGHT:e} to {MAX_WEIGHT:e}"
    )]
    #[non_exhaustive]
    Weight {
        /// Which point.
        index: usize,
        /// The offending weight.
        value: f64,
    },
    /// There are more than 5,000,000 points.
    #[error("there are more than {MAX_POINTS} points, which is the limit")]
    TooManyPoints,
    /// A setting, view or place is out of range, or does not go with the others.
    #[error("{0}")]
    Invalid(String),
    /// No cluster can be as heavy as the least weight asks.
    #[error("the least cluster weight, {least}, exceeds the total weight of the points, {total}")]
    #[non_exhaustive]
    TooLight {
        /// The weight asked for.
        least: f64,
        /// The weight of all the points.
        total: f64,
    },
    /// A whole walk would pass the limit on cells.
    #[error("the diagram has {} cells, and the limit is {}", match estimate {
        Some(cells) => format!("about {}", rounded_count(*cells)),
        None => format!("more than {}", grouped(*limit)),
    }, grouped(*limit))]
    #[non_exhaustive]
    TooManyCells {
        /// The estimate that the walk was refused on, if it was never begun.
        estimate: Option<f64>,
        /// The limit that was in force.
        limit: u64,
    },
    /// A [`CustomModel`](crate::CustomModel) gave an answer that cannot be used, such as NaN. Every
    /// later call on its diagram gives this error too.
    #[error("the model gave a bad answer: {0}")]
    CustomModel(String),
    /// A file could not be read or written. The message names the file, the place and the cause.
    #[error("{0}")]
    File(String),
    /// The window could not be opened, or stopped on a fault. The message says what to do.
    #[error("{0}")]
    Window(String),
    /// The work was cancelled from another thread.
    #[error("cancelled")]
    Cancelled,
}

impl From<crate::job::Cancelled> for Error {
    fn from(_: crate::job::Cancelled) -> Self {
        Self::Cancelled
    }
}
