//! Clustering Induced Voronoi Diagrams (CIVDs), after Chen, Huang, Liu and Xu (FOCS 2013).
//!
//! Every subset C of some points has an influence F(C, q) on each query point q. A [`Diagram`] splits
//! space into [`Cell`]s and gives each a cluster whose influence is proved to be at least 1 − ε of
//! the best, everywhere in the cell. It works in two, three and four dimensions.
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
//! | To | Use |
//! |---|---|
//! | read a file of points | [`PointFile::read`] |
//! | find a query point's cell, or its exact best cluster | [`Diagram::locate`], [`Diagram::best_cluster`] |
//! | find the groups, and the one at a query point | [`Diagram::groups`], [`Diagram::group_at`] |
//! | visit or count cells | [`Diagram::visit_cells`], [`Diagram::stats`] |
//! | walk the two trees | [`Diagram::visit_boxes`], [`Diagram::distance_root`] |
//! | draw into memory, or to PNG, SVG or PDF | [`Figure`] |
//! | use an influence function of your own | [`CustomModel`], [`check_model`], [`Diagram::of_model`] |
//! | follow or cancel long work | [`Job`] |
//!
//! The `gui` feature, which is on by default, is only for the window: the `civd` program's, and
//! `open_window`. Without a need for that, turn it off with `default-features = false`.

// Some of what the engines can tell, such as their traces, is asked for only by the window.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

#[cfg(feature = "gui")]
mod app;
mod cli;
mod crs;
mod diagram;
mod error;
mod expression;
mod format;
mod geometry;
mod groups;
mod influence;
mod io;
mod job;
mod library;
mod limits;
#[doc(hidden)]
pub mod measure;
mod points;
mod render;
mod scene;
mod table;
#[cfg(test)]
mod testing;
mod trees;

#[cfg(feature = "gui")]
pub use app::launch::open_window;
#[doc(hidden)]
pub use cli::run;
pub use diagram::{
    BestCluster, Cell, CellType, Diagram, DistanceNode, Engine, Next, Settings, Stats, TreeBox,
};
pub use error::Error;
pub use geometry::Bounds;
pub use influence::{CustomModel, Formula, Member, Model, Property, Violation, check_model};
pub use job::Job;
pub use library::{Figure, Groups, Image, PointFile, ReadOptions};
pub use points::PointSet;
pub use scene::Layer;

/// Compiles the example in the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
