//! Files in and out.

pub(crate) mod atomic;
mod dataset;
pub(crate) mod destination;
pub(crate) mod examples;
mod projection;
pub(crate) mod read;
mod scene;
mod scene_file;
pub(crate) mod write;

pub(crate) use dataset::Dataset;
pub(crate) use projection::{Projection, Scale};
pub(crate) use scene::Scene;
