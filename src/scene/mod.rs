//! Everything that a saved scene holds: the user's points, their scale, the settings and the style.

mod backdrop;
mod boundary;
mod categories;
mod curve;
mod dataset;
mod edits;
mod figure;
mod filter;
mod ground;
mod grouping;
mod hand_edits;
mod hot_spots;
mod linked_file;
mod longitudes;
mod projection;
mod scale_advice;
mod source;
pub(crate) mod strays;
mod style;
mod subset;
mod ticks;
mod typed_condition;

pub(crate) use crate::crs::Crs;
pub(crate) use backdrop::{Backdrop, BackdropContent, BackdropPaths, PlacedImage, Placement};
pub(crate) use boundary::Boundary;
pub(crate) use categories::Categories;
pub(crate) use dataset::Dataset;
pub(crate) use figure::{Dpi, FigureSettings, FigureSize, LengthUnit, TextSize};
pub(crate) use filter::{Condition, Filter, Values};
pub(crate) use ground::ScaleBar;
pub(crate) use grouping::{
    CorrectedGroup, CorrectedGroups, GroupLook, GroupRequest, Grouping, majority_name,
};
pub(crate) use hand_edits::HandEdits;
pub(crate) use hot_spots::HotSpots;
pub(crate) use linked_file::{Link, LinkedFile};
pub(crate) use projection::{Projection, Scale, SeamSide};
pub(crate) use source::SourceRows;
pub use style::Layer;
pub(crate) use style::{ColourBy, Overlays, Palette, Style, Theme};
pub(crate) use ticks::Tick;

use crate::Settings;
use crate::geometry::Bounds;
use crate::influence::OwnModels;
use std::sync::Arc;

/// Cheap to clone: the points are shared.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Scene {
    /// Those that pass the filter.
    pub points: Arc<Dataset>,
    pub filter: Filter,
    /// It may hold a β or a least weight that the chosen model and engine do not use.
    pub settings: Settings,
    pub scale: Scale,
    /// In the user's coordinates, unwrapped. `None` frames the points.
    pub view: Option<Bounds<2>>,
    pub style: Style,
    pub colour_by: Option<ColourBy>,
    pub grouping: Grouping,
    pub backdrop: Option<Backdrop>,
    pub boundary: Option<LinkedFile<Boundary>>,
    /// Other places than the points, such as candidate sites.
    pub places: Option<LinkedFile<Dataset>>,
    pub figure: FigureSettings,
    pub overlays: Overlays,
    /// `None` unless the points came from a data file.
    pub edits: Option<Arc<HandEdits>>,
    /// Only the formula is saved.
    pub own_models: OwnModels,
}

impl Scene {
    pub fn of(points: Dataset) -> Self {
        let edits = points.source.is_some().then(Arc::default);
        Self { points: Arc::new(points), edits, ..Self::default() }
    }

    /// Says which points were changed by hand, if any of a data file's were.
    pub fn edit_note(&self) -> Option<String> {
        self.edits.as_ref()?.note()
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

    /// Whether the user has asked for groups, and not just left them to be found.
    pub fn has_chosen_groups(&self) -> bool {
        self.grouping.count.is_some()
            || self.grouping.corrected.is_some()
            || self.points.categories.is_some()
    }

    /// The column that colours the dots, unless it gives the groups, whose colours they then take.
    pub fn dot_column(&self) -> Option<&str> {
        let given = self.points.categories.as_ref().filter(|_| self.grouping.corrected.is_none());
        let name = self.colour_by.as_ref()?.column()?;
        given.is_none_or(|own| !own.column.eq_ignore_ascii_case(name)).then_some(name)
    }

    pub fn has_dots_by_group(&self) -> bool {
        self.colour_by.is_some() && self.dot_column().is_none()
    }

    pub fn boundary(&self) -> Option<&Arc<Boundary>> {
        self.boundary.as_ref()?.content.as_ref()
    }

    pub fn places(&self) -> Option<&Arc<Dataset>> {
        self.places.as_ref()?.content.as_ref()
    }

    /// Warns that other programs will put its GeoJSON in the wrong place, if they will.
    pub fn geojson_notice(&self, remedy: &str) -> Option<String> {
        let is_map =
            self.points.geographic || matches!(self.scale, Scale::Geographic | Scale::Mercator);
        (!is_map && self.points.crs.is_none()).then(|| {
            format!(
                "the points have no coordinate system, so map programs will take the GeoJSON \
                 for degrees; if it is a map, {remedy}"
            )
        })
    }

    pub fn backdrop_content(&self) -> Option<&BackdropContent> {
        self.backdrop.as_ref()?.content.as_deref()
    }

    /// An image in its own pixel coordinates is upright only if y runs downward.
    pub fn has_y_downward(&self) -> bool {
        self.points.has_y_downward
            || self.backdrop_content().is_some_and(BackdropContent::has_y_downward)
    }

    /// The scene's own view, or else one of the bulk of the points.
    pub fn world_view(&self, projection: &Projection) -> Bounds<2> {
        match (&self.view, self.backdrop_content()) {
            (Some(view), _) => projection.world_view(view),
            (None, Some(backdrop)) if self.points.is_empty() => {
                projection.world_box(&backdrop.bounds())
            }
            (None, _) => self.points.bulk_view(projection),
        }
    }
}
