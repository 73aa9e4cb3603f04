//! What a figure takes from its scene beyond the diagram: the dots' colours, hot spots and places.

use super::Figure;
use crate::diagram::Grid;
use crate::render::{
    ClusterColours, Colouring, DataLayers, DotColours, HotSpotRamp, Hues, Picture, PictureSource,
    SampleMode,
};
use crate::scene::{HotSpots, Layer, Scene, Style};
use crate::{Error, Job};

/// The pixels of a picture that is made only for its range of values.
const SAMPLES: f64 = 40_000.0;

pub(super) struct FigureData {
    dots: Option<DotColours>,
    hot_spots: Option<HotSpots>,
    places_name: String,
}

impl FigureData {
    pub fn layers<'a>(&'a self, scene: &'a Scene) -> DataLayers<'a> {
        DataLayers {
            dots: self.dots.as_ref(),
            hot_spots: self.hot_spots.as_ref(),
            boundary: scene.boundary().map(|boundary| &**boundary),
            places: scene.places().map(|places| (places, self.places_name.as_str())),
        }
    }
}

impl Figure<'_> {
    pub(super) fn data(&self, style: &Style, hues: &Hues, job: &Job) -> Result<FigureData, Error> {
        let Self { scene, diagram, .. } = self;
        let points = &scene.points;
        let dots = match (&scene.colour_by, scene.dot_column()) {
            (None, _) => None,
            (_, Some(name)) => {
                let all = self.all_frames.as_ref().unwrap_or(points);
                Some(DotColours::of_column(points, all, name, style).map_err(Error::Invalid)?)
            }
            (_, None) => {
                let find = || self.find_groups(&mut Vec::new(), job);
                let groups = hues.groups().cloned().map_or_else(find, |it| Ok(Some(it)))?;
                groups.map(|groups| DotColours::of_groups(points, &groups, style))
            }
        };
        let hot_spots = match HotSpotRamp::of(style, hues, (diagram, 0.0), false) {
            Some(_) => HotSpots::new(diagram, points, &self.projection, job)?,
            None => None,
        };
        let name = scene.places.as_ref().and_then(|places| places.path.file_stem());
        Ok(FigureData {
            dots,
            hot_spots,
            places_name: name.unwrap_or_default().display().to_string(),
        })
    }

    /// The values at the ends of its colours, if it were drawn by itself. A layer with no scale
    /// gives those of the hot spots.
    pub(super) fn own_range(&self, job: &Job) -> Result<Option<[f64; 2]>, Error> {
        let Self { scene, diagram, projection, .. } = self;
        if !scene.style.layer.has_scale() {
            return Ok(
                HotSpots::new(diagram, &scene.points, projection, job)?.and_then(|it| it.range)
            );
        }
        let style = crate::render::style_for(diagram, scene.style);
        let source = PictureSource {
            diagram,
            colours: &ClusterColours::new(diagram.sites()),
            projection,
            mode: SampleMode::of(style.layer, false, None),
            keeps_corners: false,
        };
        let picture =
            Picture::new(source, Grid::with_pixels(self.world_view(), SAMPLES), job.step(0.0))?;
        let range = Colouring::new(style, Hues::Position, diagram, &picture).range();
        Ok(Some(range).filter(|_| diagram.sites().is_some() && style.layer != Layer::Groups))
    }

    /// For the caption: how many points there are, which, and whether their groups were corrected.
    pub(super) fn data_note(&self) -> String {
        let Scene { points, filter, grouping, .. } = &self.scene;
        let which = Some(filter.describe(points)).filter(|words| !words.is_empty());
        let own = points.whole().categories.as_deref();
        let is_corrected = grouping
            .corrected
            .as_ref()
            .is_some_and(|it| !own.is_some_and(|own| it.are_parted_as(own)));
        let corrected = if is_corrected { ", in groups corrected by hand" } else { "" };
        let which = which.map_or(String::new(), |words| format!(", where {words}"));
        format!("{}{which}{corrected}", points.count_label())
    }
}
