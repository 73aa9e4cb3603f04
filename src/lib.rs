//! Clustering Induced Voronoi Diagrams.

#[cfg(feature = "gui")]
mod app;
mod cli;
mod diagram;
mod error;
mod geometry;
mod influence;
mod io;
mod job;
mod limits;
#[doc(hidden)]
pub mod measure;
mod points;
mod render;
#[cfg(test)]
mod testing;
mod trees;
mod words;

#[doc(hidden)]
pub use cli::run;
pub use diagram::{Cell, CellType, Diagram, Engine, Settings, Stats};
pub use error::Error;
pub use geometry::Bounds;
pub use influence::Model;
pub use points::PointSet;
