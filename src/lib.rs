//! Clustering Induced Voronoi Diagrams (CIVDs), after Chen, Huang, Liu and Xu (FOCS 2013).
//!
//! Every subset C of some points has an influence F(C, q) on each query point q. A [`Diagram`] splits
//! space into [`Cell`]s and gives each a cluster whose influence is proved to be at least 1 − ε of
//! the best, everywhere in the cell. It works in two and three dimensions.
//!
//! ```
//! use civd::{Diagram, Model, PointSet, Settings};
//!
//! let points = PointSet::new([[0.0, 0.0], [1.0, 0.0], [0.5, 9.0]])?;
//! let mut settings = Settings::default();
//! settings.model = Model::Vector;
//! settings.epsilon = 0.01;
//! let diagram = Diagram::new(points, settings)?;
//!
//! // From here the two lower points pull together, and the third would only pull against them.
//! let cell = diagram.locate([0.5, 2.0])?;
//! assert_eq!(diagram.members(&cell), [0, 1]);
//! assert!(cell.guarantee() >= 0.99);
//! # Ok::<(), civd::Error>(())
//! ```
//!
//! The `gui` feature, which is on by default, is only for the `civd` program's window. A program
//! that uses the library should turn it off with `default-features = false`.

// Some of what the engines can tell, such as their traces, is asked for only by the window.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod cli;
mod diagram;
mod error;
mod format;
mod geometry;
mod groups;
mod influence;
mod io;
mod job;
mod limits;
#[doc(hidden)]
pub mod measure;
mod points;
mod render;
mod scene;
#[cfg(test)]
mod testing;
mod trees;

#[doc(hidden)]
pub use cli::run;
pub use diagram::{Cell, CellType, Diagram, Engine, Settings, Stats};
pub use error::Error;
pub use geometry::Bounds;
pub use influence::Model;
pub use points::PointSet;
