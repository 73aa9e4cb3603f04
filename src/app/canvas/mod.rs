//! The canvas: where it looks, what is drawn on it, and what the pointer does there.

mod legend;
mod map;
mod pointer;
mod screen;
mod small_scene;
mod snapping;
mod viewport;

pub(super) use legend::{legend, legend_height};
pub(super) use map::{BackdropLayer, stray_chip};
pub(super) use pointer::{Hover, PointerTargets};
pub(super) use screen::Screen;
pub(super) use small_scene::SmallSceneLayer;
pub(super) use viewport::Canvas;
