//! The canvas: where it looks, what is drawn on it, and what the pointer does there.

mod legend;
mod map;
mod overlay;
mod pointer;
mod screen;
mod small_scene;
mod territories;
mod viewport;

pub(super) use legend::{legend, legend_height};
pub(super) use map::{BackdropLayer, map_furniture, stray_chip};
pub(super) use overlay::Overlay;
pub(super) use pointer::PointerTargets;
pub(super) use screen::Screen;
pub(super) use small_scene::SmallSceneLayer;
pub(super) use territories::{territory_labels, territory_outlines};
pub(super) use viewport::Canvas;
