//! Clustering Induced Voronoi Diagrams.

mod job;
mod limits;
