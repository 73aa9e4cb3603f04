//! The `.ron` form of a scene. `docs/formats.md` describes it.
//!
//! A released version must open for ever, so a change here needs a new version, a migration and
//! a sample in `tests/scenes`.

mod points;
mod table;
#[cfg(test)]
mod tests;

use crate::format::counted;
use crate::geometry::Bounds;
use crate::groups::NO_GROUP;
use crate::influence::OwnModels;
use crate::points::is_coordinate;
use crate::scene::{
    Backdrop, Boundary, ColourBy, CorrectedGroup, CorrectedGroups, Crs, Dataset, FigureSettings,
    Filter, Grouping, HandEdits, LinkedFile, Overlays, Scale, Scene, Style,
};
use crate::{Formula, Settings};
use points::{SavedPoints, write_points};
use serde::de::{Deserializer, Error as _};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::sync::Arc;
use table::SavedTable;

const VERSION: u32 = 3;

#[derive(Debug, thiserror::Error)]
#[error("{file}, line {line}, column {column}: {cause}")]
pub(crate) struct SceneError {
    file: String,
    line: usize,
    column: usize,
    cause: String,
}

#[derive(Deserialize)]
#[serde(rename = "Scene", deny_unknown_fields)]
struct SceneFile {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    #[serde(default, deserialize_with = "checked_settings")]
    settings: Settings,
    #[serde(default)]
    scale: Scale,
    #[serde(default)]
    geographic: bool,
    axes: Option<[String; 2]>,
    /// Since version 2.
    crs: Option<String>,
    /// This and the next are since version 3.
    #[serde(default, deserialize_with = "checked_meridian")]
    centre_meridian: Option<f64>,
    #[serde(default)]
    flip_y: bool,
    #[serde(default, deserialize_with = "checked_view")]
    view: Option<Bounds<2>>,
    #[serde(default, deserialize_with = "checked_style")]
    layers: Style,
    /// This and the next three are since version 2.
    #[serde(default, deserialize_with = "checked_grouping")]
    groups: Grouping,
    groups_from: Option<String>,
    #[serde(default, deserialize_with = "checked_backdrop")]
    backdrop: Option<Backdrop>,
    #[serde(default)]
    figure: FigureSettings,
    /// This and the rest, but for the points, are since version 3.
    formula: Option<Formula>,
    #[serde(default, deserialize_with = "checked_overlays")]
    overlays: Overlays,
    edits: Option<HandEdits>,
    #[serde(default)]
    filter: Filter,
    colour_by: Option<ColourBy>,
    clip: Option<LinkedFile<Boundary>>,
    places: Option<LinkedFile<Dataset>>,
    corrected_groups: Option<Vec<CorrectedGroup>>,
    table: Option<SavedTable>,
    points: SavedPoints,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct View {
    min: [f64; 2],
    max: [f64; 2],
}

// Checks run while the parser is at the value, so that their errors get its line.

fn known_version<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    match u32::deserialize(from)? {
        known @ 1..=VERSION => Ok(known),
        0 => Err(D::Error::custom("there is no scene version 0")),
        newer => Err(D::Error::custom(format!(
            "the scene is version {newer}, and this civd reads up to version {VERSION}; \
             update civd to open it"
        ))),
    }
}

fn checked_settings<'de, D: Deserializer<'de>>(from: D) -> Result<Settings, D::Error> {
    let settings = Settings::deserialize(from)?;
    settings.check_ranges().map(|()| settings).map_err(D::Error::custom)
}

fn checked_meridian<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    match Option::<f64>::deserialize(from)? {
        Some(meridian) if !(-360.0..=360.0).contains(&meridian) => {
            Err(D::Error::custom("the centre meridian must be from -360 to 360"))
        }
        meridian => Ok(meridian),
    }
}

fn checked_grouping<'de, D: Deserializer<'de>>(from: D) -> Result<Grouping, D::Error> {
    match Grouping::deserialize(from)? {
        Grouping { count: Some(0), .. } => {
            Err(D::Error::custom("the count of groups must be 1 or more"))
        }
        grouping => Ok(grouping),
    }
}

fn checked_backdrop<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Backdrop>, D::Error> {
    match Option::<Backdrop>::deserialize(from)? {
        Some(backdrop) if !(0.0..=1.0).contains(&backdrop.opacity) => {
            Err(D::Error::custom("the backdrop's opacity must be from 0 to 1"))
        }
        backdrop => Ok(backdrop),
    }
}

fn checked_overlays<'de, D: Deserializer<'de>>(from: D) -> Result<Overlays, D::Error> {
    let overlays = Overlays::deserialize(from)?;
    let checked = overlays.pin.map_or(Ok(()), crate::diagram::check_query);
    checked.map(|()| overlays).map_err(D::Error::custom)
}

fn checked_view<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Bounds<2>>, D::Error> {
    let Some(View { min, max }) = Option::deserialize(from)? else { return Ok(None) };
    // A view has a margin, so it may reach a little past the limit on points.
    let is_sound = |axis: usize| {
        min[axis] < max[axis] && is_coordinate(1e-4 * min[axis].abs().max(max[axis].abs()))
    };
    match is_sound(0) && is_sound(1) {
        true => Ok(Some(Bounds::new(min, max))),
        false => Err(D::Error::custom("the view's min must be below its max, and both finite")),
    }
}

fn checked_style<'de, D: Deserializer<'de>>(from: D) -> Result<Style, D::Error> {
    let style = Style::deserialize(from)?;
    style.check().map(|()| style).map_err(D::Error::custom)
}

fn dialect() -> ron::Options {
    ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME)
}

fn as_ron(value: &impl Serialize) -> io::Result<String> {
    let layout = ron::ser::PrettyConfig::new().depth_limit(0).new_line("\n");
    dialect().to_string_pretty(value, layout).map_err(io::Error::other)
}

impl Scene {
    /// `file` names the text in errors.
    pub fn parse(file: &str, text: &str) -> Result<Self, SceneError> {
        let read: SceneFile = dialect().from_str(text).map_err(|error| SceneError {
            file: file.into(),
            line: error.span.start.line,
            column: error.span.start.col,
            cause: error.code.to_string(),
        })?;
        let SceneFile {
            version,
            settings,
            scale,
            geographic,
            axes,
            crs,
            centre_meridian,
            flip_y,
            view,
            layers,
            mut groups,
            groups_from,
            backdrop,
            figure,
            formula,
            overlays,
            edits,
            filter,
            colour_by,
            clip,
            places,
            corrected_groups,
            table,
            points: SavedPoints { mut points, corrected, cells },
        } = read;
        // These faults show only once two fields are read, so they are put at the line of one.
        let error_at = |field: &str, cause: String| {
            let line = text.lines().position(|line| line.contains(field)).unwrap_or(0) + 1;
            SceneError { file: file.into(), line, column: 1, cause }
        };
        if let Some(stray) = groups.names.iter().find(|name| name.point >= points.len()) {
            let (name, point, count) = (&stray.name, stray.point, counted(points.len(), "point"));
            let cause =
                format!("the name {name:?} is kept with point {point}, but there are only {count}");
            return Err(error_at("names", cause));
        }
        let (of_point, count) =
            (corrected.unwrap_or_default(), corrected_groups.as_ref().map_or(0, Vec::len));
        if let Some(stray) = of_point.iter().find(|&&it| it != NO_GROUP && it as usize >= count) {
            let cause =
                format!("a point is in corrected group {stray}, but there are only {count}");
            return Err(error_at(&format!("corrected: {stray}"), cause));
        }
        groups.corrected =
            corrected_groups.map(|list| Arc::new(CorrectedGroups { list, of_point }));
        if table.is_none() && cells.len() > 0 {
            return Err(error_at("cells:", "a point has cells, but the scene has no table".into()));
        }
        let dimensions = 2 + usize::from(points.z.is_some());
        let restored = table.map(|table| table.restore(cells, dimensions, file)).transpose();
        points.source = restored.map_err(|cause| error_at("table:", cause))?;
        (points.geographic, points.crs) = (geographic, crs.map(Crs));
        (points.centre_meridian, points.has_y_downward) = (centre_meridian, flip_y);
        // A world map was cut at its usual edge then, and its view must still show what it did.
        if let Some(view) = view.filter(|_| version < 3 && geographic) {
            points.keep_view_whole(&view);
        }
        if let Some((categories, column)) = points.categories.as_mut().zip(groups_from) {
            Arc::make_mut(categories).column = column;
        }
        points.axis_names = axes.unwrap_or(points.axis_names);
        let mut scene = Self {
            points: Arc::new(points),
            filter,
            colour_by,
            boundary: clip,
            places,
            settings,
            scale,
            view,
            style: layers,
            grouping: groups,
            backdrop,
            figure,
            overlays,
            edits: edits.map(Arc::new),
            own_models: OwnModels { custom: None, formula },
        };
        scene.apply_filter().map_err(|cause| error_at("filter:", cause))?;
        Ok(scene)
    }

    /// It holds all the points, whether or not they pass the filter.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (points, table) = (self.points.whole(), SavedTable::of(self));
        let view = self.view.map(|view| View { min: view.min, max: view.max });
        writeln!(out, "#![enable(implicit_some)]\nScene(\n    version: {VERSION},")?;
        for (name, value) in [
            ("settings", as_ron(&self.settings)?),
            ("scale", as_ron(&self.scale)?),
            ("geographic", as_ron(&points.geographic)?),
            ("axes", as_ron(&points.axis_names)?),
            ("view", as_ron(&view)?),
            ("layers", as_ron(&self.style)?),
            ("groups", as_ron(&self.grouping)?),
        ] {
            writeln!(out, "    {name}: {value},")?;
        }
        for (name, value) in [
            ("groups_from", points.categories.as_ref().map(|own| as_ron(&own.column))),
            ("crs", points.crs.as_ref().map(|crs| as_ron(&crs.0))),
            ("centre_meridian", points.centre_meridian.as_ref().map(as_ron)),
            ("flip_y", points.has_y_downward.then(|| as_ron(&true))),
            ("backdrop", self.backdrop.as_ref().map(as_ron)),
            ("figure", (self.figure != FigureSettings::default()).then(|| as_ron(&self.figure))),
            ("formula", self.own_models.formula.as_ref().map(as_ron)),
            ("overlays", (self.overlays != Overlays::default()).then(|| as_ron(&self.overlays))),
            ("edits", self.edits.as_ref().map(as_ron)),
            ("filter", (self.filter != Filter::default()).then(|| as_ron(&self.filter))),
            ("colour_by", self.colour_by.as_ref().map(as_ron)),
            ("clip", self.boundary.as_ref().map(as_ron)),
            ("places", self.places.as_ref().map(as_ron)),
            ("corrected_groups", self.grouping.corrected.as_ref().map(|own| as_ron(&own.list))),
            ("table", table.as_ref().map(as_ron)),
        ] {
            if let Some(value) = value {
                writeln!(out, "    {name}: {},", value?)?;
            }
        }
        writeln!(out, "    points: [")?;
        write_points(self, table.as_ref(), out)?;
        writeln!(out, "    ],\n)")
    }
}
