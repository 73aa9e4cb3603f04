//! Everything that a saved scene holds: the user's points, their scale, the settings and the style.

mod dataset;
mod edits;
mod projection;
mod style;

pub(crate) use dataset::Dataset;
pub(crate) use projection::{Projection, Scale};
pub(crate) use style::{Layer, Palette, Style, Theme};

use crate::Settings;
use crate::geometry::Bounds;

use std::sync::Arc;

/// Cheap to clone: the points are shared.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Scene {
    pub points: Arc<Dataset>,
    /// It may hold a β or a least weight that the chosen model and engine do not use.
    pub settings: Settings,
    pub scale: Scale,
    /// In the user's coordinates, unwrapped. `None` shows all the points.
    pub view: Option<Bounds<2>>,
    pub style: Style,
}

impl Scene {
    pub fn of(points: Dataset) -> Self {
        Self { points: Arc::new(points), ..Self::default() }
    }

    pub fn world_view(&self, projection: &Projection) -> Bounds<2> {
        match &self.view {
            Some(view) => projection.world_view(view),
            None => self.points.default_view(projection),
        }
    }
}
