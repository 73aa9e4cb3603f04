//! Everything that a saved scene holds.

use super::{Dataset, Projection, Scale};
use crate::Settings;
use crate::geometry::Bounds;
use crate::render::Style;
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
