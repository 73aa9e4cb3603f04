//! The `.ron` form of a scene. `docs/formats.md` describes it.
//!
//! A released version must open for ever, so a change here needs a new version, a migration and
//! a sample in `tests/scenes`.

use crate::geometry::Bounds;
use crate::influence::OwnModels;
use crate::points::{check_point, is_coordinate};
use crate::scene::{
    Backdrop, Categories, Crs, Dataset, FigureSettings, Grouping, HandEdits, Overlays, Scale,
    Scene, Style,
};
use crate::{Formula, Settings};
use serde::de::{Deserializer, Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::sync::Arc;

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
    #[serde(default)]
    layers: Style,
    /// This and the next three are since version 2.
    #[serde(default, deserialize_with = "checked_grouping")]
    groups: Grouping,
    groups_from: Option<String>,
    #[serde(default, deserialize_with = "checked_backdrop")]
    backdrop: Option<Backdrop>,
    #[serde(default)]
    figure: FigureSettings,
    /// This and the next two are since version 3.
    formula: Option<Formula>,
    #[serde(default, deserialize_with = "checked_overlays")]
    overlays: Overlays,
    edits: Option<HandEdits>,
    #[serde(deserialize_with = "checked_points")]
    points: Dataset,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct View {
    min: [f64; 2],
    max: [f64; 2],
}

#[derive(Deserialize)]
#[serde(rename = "Point", deny_unknown_fields)]
struct Row {
    x: f64,
    y: f64,
    z: Option<f64>,
    weight: Option<f64>,
    label: Option<String>,
    group: Option<String>,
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

fn checked_points<'de, D: Deserializer<'de>>(from: D) -> Result<Dataset, D::Error> {
    from.deserialize_seq(Rows)
}

struct Rows;

impl<'de> Visitor<'de> for Rows {
    type Value = Dataset;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("a list of points")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rows: A) -> Result<Dataset, A::Error> {
        let (mut points, mut labels, mut groups) = (Dataset::default(), None, None);
        while let Some(Row { x, y, z, weight, label, group }) = rows.next_element()? {
            let index = points.len();
            check_point(index, [x, y, z.unwrap_or(0.0)], weight.unwrap_or(1.0))
                .map_err(A::Error::custom)?;
            if index > 0 && z.is_some() != points.z.is_some() {
                return Err(A::Error::custom("either every point has a z, or none does"));
            }
            points.xy.push([x, y]);
            extend_column(&mut points.z, index, z, 0.0);
            extend_column(&mut points.weights, index, weight, 1.0);
            extend_column(&mut labels, index, label, String::new());
            extend_column(&mut groups, index, group, String::new());
        }
        let categories = groups.map(|cells| Arc::new(Categories::new("group".into(), cells)));
        Ok(Dataset { labels: labels.map(Arc::new), categories, ..points })
    }
}

/// A column comes into being at its first value.
fn extend_column<T: Clone>(column: &mut Option<Vec<T>>, index: usize, value: Option<T>, usual: T) {
    if value.is_some() || column.is_some() {
        column.get_or_insert_with(|| vec![usual.clone(); index]).push(value.unwrap_or(usual));
    }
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
            groups,
            groups_from,
            backdrop,
            figure,
            formula,
            overlays,
            edits,
            mut points,
        } = read;
        if let Some(stray) = groups.names.iter().find(|name| name.point >= points.len()) {
            let line = text.lines().position(|line| line.contains("names")).unwrap_or(0) + 1;
            let cause = format!(
                "the name {:?} is kept with point {}, but there are only {}",
                stray.name,
                stray.point,
                crate::format::counted(points.len(), "point")
            );
            return Err(SceneError { file: file.into(), line, column: 1, cause });
        }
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
        Ok(Self {
            points: Arc::new(points),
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
        })
    }

    /// One point a line. Numbers get the fewest digits that read back as the same double.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let points = &*self.points;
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
        ] {
            if let Some(value) = value {
                writeln!(out, "    {name}: {},", value?)?;
            }
        }
        writeln!(out, "    points: [")?;
        for (row, [x, y]) in points.xy.iter().enumerate() {
            write!(out, "        (x: {x:?}, y: {y:?}")?;
            for (name, column) in [("z", &points.z), ("weight", &points.weights)] {
                if let Some(values) = column {
                    write!(out, ", {name}: {:?}", values[row])?;
                }
            }
            if let Some(labels) = &points.labels {
                write!(out, ", label: {}", as_ron(&labels[row])?)?;
            }
            if let Some(group) = points.categories.as_ref().and_then(|own| own.name_of(row)) {
                write!(out, ", group: {}", as_ron(&group)?)?;
            }
            writeln!(out, "),")?;
        }
        writeln!(out, "    ],\n)")
    }
}

#[cfg(test)]
mod tests;
