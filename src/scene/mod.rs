//! Everything that a saved scene holds: the user's points, their scale, the settings and the style.

mod dataset;
mod edits;
mod grouping;
mod projection;
mod source;
mod style;

pub(crate) use dataset::Dataset;
pub(crate) use grouping::{GroupRequest, Grouping};
pub(crate) use projection::{Projection, Scale};
pub(crate) use source::{Crs, Source, SourceTable};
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
    pub grouping: Grouping,
}

impl Scene {
    pub fn of(points: Dataset) -> Self {
        Self { points: Arc::new(points), ..Self::default() }
    }

    /// The least weight holds for the groups whichever model is chosen, so they are the same in all.
    pub fn group_request(&self, projection: Projection) -> GroupRequest {
        GroupRequest {
            grouping: self.grouping.clone(),
            min_weight: self.settings.min_weight.unwrap_or(0.0),
            points: self.points.clone(),
            projection,
        }
    }

    pub fn world_view(&self, projection: &Projection) -> Bounds<2> {
        match &self.view {
            Some(view) => projection.world_view(view),
            None => self.points.default_view(projection),
        }
    }
}
