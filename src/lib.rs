//! Clustering Induced Voronoi Diagrams.

mod diagram;
mod error;
mod geometry;
mod influence;
mod io;
mod job;
mod limits;
mod points;
#[cfg(test)]
mod testing;
mod trees;
mod words;

pub use diagram::{Cell, CellType, Diagram, Engine, Settings, Stats};
pub use error::Error;
pub use geometry::Bounds;
pub use influence::Model;
pub use points::PointSet;
