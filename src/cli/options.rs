//! The flags that every command takes, and how they change a scene.

use super::CommandResult;
use super::values::{MinWeight, group_count, letter_value, meridian, min_weight, named};
use crate::geometry::Bounds;
use crate::limits::DEFAULT_MAX_CELLS;
use crate::scene::{ColourBy, Crs, Filter, Link, Scale, Scene};
use crate::{Engine, Error, Formula, Model, ReadOptions, Settings};
use clap::Args;
use clap::builder::PossibleValue;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// These override what a scene holds.
#[derive(Args)]
#[command(next_help_heading = "Diagram and input")]
pub(super) struct Options {
    /// The influence of a cluster [default: density]
    #[arg(long, global = true, value_parser = named(Model::NAMED, |m| PossibleValue::new(m.about().name).help(m.about().summary)))]
    pub model: Option<Model>,
    /// An influence function of your own, such as 'sum(w) / max(d)^t', for up to 16 points
    #[arg(long, global = true, value_name = "EXPR", allow_hyphen_values = true)]
    pub formula: Option<String>,
    /// The value of one of the formula's letters, such as t=2; may be repeated [default: 1]
    #[arg(long, global = true, value_name = "LETTER=VALUE", value_parser = letter_value)]
    pub set: Vec<(char, f64)>,
    /// The formula's bound on locality, in x. With --domination, it gives the formula cells
    #[arg(
        long,
        global = true,
        value_name = "EXPR",
        allow_hyphen_values = true,
        requires = "domination"
    )]
    pub delta: Option<String>,
    /// The formula's bound on domination, in n
    #[arg(
        long,
        global = true,
        value_name = "EXPR",
        allow_hyphen_values = true,
        requires = "delta"
    )]
    pub domination: Option<String>,
    /// Each cell's cluster has at least 1 − ε of the best influence; 0.001 to 0.9 [default: 0.1]
    #[arg(long, global = true, allow_negative_numbers = true)]
    pub epsilon: Option<f64>,
    /// The vector model's pull falls off as distance to this power; 1 to 8 [default: 2]
    #[arg(long, global = true, value_name = "T", allow_negative_numbers = true)]
    pub exponent: Option<f64>,
    /// How the plane is cut into cells; both ways keep every cell within ε [default: certified]
    #[arg(long, global = true, value_parser = named(Engine::ALL, |engine| PossibleValue::new(engine.name()).help(engine_help(engine))))]
    pub engine: Option<Engine>,
    /// The paper engine's tolerance, in place of the one that ε gives; below 0.5
    #[arg(long, global = true, allow_negative_numbers = true)]
    pub beta: Option<f64>,
    /// Only clusters this heavy compete: a weight, or a share of the total such as 3%
    #[arg(long, global = true, value_name = "WEIGHT", allow_negative_numbers = true, value_parser = min_weight)]
    pub min_weight: Option<MinWeight>,
    /// How many groups to find [default: the natural number]
    #[arg(long, global = true, value_name = "K", allow_negative_numbers = true, value_parser = group_count)]
    pub groups: Option<usize>,
    /// The sheet, layer or file in a zip to read: its name, or its number from 1
    #[arg(long, global = true, value_name = "NAME")]
    pub table: Option<String>,
    /// Take the groups from this column, such as a species or a cell type
    #[arg(long, global = true, value_name = "COLUMN", conflicts_with = "groups")]
    pub groups_from: Option<String>,
    /// Lines and polygons (GeoJSON, shapefile, GeoPackage) or an image (PNG, JPEG) to draw with the diagram
    #[arg(long, global = true, value_name = "FILE")]
    pub backdrop: Option<PathBuf>,
    /// Polygons that territories and hot spots end at, such as a city's limits
    #[arg(long, global = true, value_name = "FILE")]
    pub clip: Option<PathBuf>,
    /// Other places to draw with their names, such as candidate sites
    #[arg(long, global = true, value_name = "FILE")]
    pub places: Option<PathBuf>,
    /// Keep only the rows for which this holds, such as 'mag > 2.5 and type = "earthquake"'
    #[arg(long = "where", global = true, value_name = "EXPR", allow_hyphen_values = true)]
    pub filter: Option<String>,
    /// Colour the dots by this column, or by `group`
    #[arg(long, global = true, value_name = "COLUMN", alias = "color-by")]
    pub colour_by: Option<String>,
    /// The column that `animate` steps through.
    #[arg(skip)]
    pub frame_column: Option<String>,
    /// The x column: its name, or its number from 1
    #[arg(long, global = true, value_name = "COLUMN")]
    pub x: Option<String>,
    /// The y column
    #[arg(long, global = true, value_name = "COLUMN")]
    pub y: Option<String>,
    /// The z column, which makes the points three-dimensional
    #[arg(long, global = true, value_name = "COLUMN")]
    pub z: Option<String>,
    /// The weight column, or `none` [default: a column named weight]
    #[arg(long, global = true, value_name = "COLUMN")]
    pub weight: Option<String>,
    /// How the axes are weighed against each other [default: auto]
    #[arg(long, global = true)]
    pub scale: Option<Scale>,
    /// The points' coordinate system, such as EPSG:26910, whatever their file says
    #[arg(long, global = true, value_name = "SYSTEM")]
    pub crs: Option<Crs>,
    /// The longitude in the middle of a map [default: opposite the fewest points]
    #[arg(long, global = true, value_name = "DEGREES", allow_negative_numbers = true, value_parser = meridian)]
    pub centre_meridian: Option<f64>,
    /// Draw y downward, as an image counts its rows
    #[arg(long, global = true)]
    pub flip_y: bool,
    /// The command's own `--view`, which a map must not be cut in.
    #[arg(skip)]
    pub view_to_keep_whole: Option<Bounds<2>>,
    /// The most cells that `stats` and `cells` may visit before they stop with an error
    #[arg(long, global = true, value_name = "N", default_value_t = DEFAULT_MAX_CELLS)]
    pub max_cells: u64,
    /// Start each .csv file that holds more than ASCII with a byte order mark, which Excel needs
    #[arg(long, global = true)]
    pub bom: bool,
    /// How many threads to work on; the results are the same on any number [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Options {
    pub fn read_options(&self) -> ReadOptions {
        let filtered = self.typed_filter().and_then(|it| it.columns().ok()).unwrap_or_default();
        ReadOptions {
            x: self.x.clone(),
            y: self.y.clone(),
            z: self.z.clone(),
            weight: self.weight.clone(),
            table: self.table.clone(),
            groups_from: self.groups_from.clone(),
            needed: filtered
                .into_iter()
                .chain(self.colour_by.clone())
                .chain(self.frame_column.clone())
                .collect(),
        }
    }

    fn typed_filter(&self) -> Option<Filter> {
        self.filter.as_deref().map(Filter::typed)
    }

    pub fn linked(&self, link: Link) -> Option<&Path> {
        [&self.backdrop, &self.clip, &self.places][link as usize].as_deref()
    }

    fn settings_over(&self, base: Settings, total_weight: f64) -> Settings {
        let min_weight = self.min_weight.map(|least| match least {
            MinWeight::Absolute(weight) => weight,
            MinWeight::Share(share) => share * total_weight,
        });
        Settings {
            model: self
                .model
                .or(self.formula.as_ref().map(|_| Model::Formula))
                .unwrap_or(base.model),
            engine: self.engine.unwrap_or(base.engine),
            epsilon: self.epsilon.unwrap_or(base.epsilon),
            exponent: self.exponent.unwrap_or(base.exponent),
            // A scene's β would hide an ε that was asked for.
            beta: self.beta.or(base.beta.filter(|_| self.epsilon.is_none())),
            min_weight: min_weight.or(base.min_weight),
        }
    }

    pub fn chooses_groups(&self) -> bool {
        self.groups.is_some() || self.groups_from.is_some()
    }

    /// The checks that need no input, so that a bad call is refused at once.
    pub fn check(&self) -> CommandResult {
        self.typed_filter().unwrap_or_default().columns().map_err(Error::Invalid)?;
        if self.formula.is_some() {
            if self.model.is_some_and(|model| model != Model::Formula) {
                return Err(
                    Error::Invalid("--formula is a model of its own; drop --model".into()).into()
                );
            }
            self.formula_over(None)?;
        }
        Ok(self.settings_over(Settings::default(), 1.0).check_ranges()?)
    }

    /// `base` is a scene's.
    pub fn formula_over(&self, base: Option<&Formula>) -> Result<Option<Formula>, Error> {
        let typed = self.formula.as_deref().map(Formula::new).transpose()?;
        let Some(mut formula) = typed.or(base.cloned()) else {
            let needs_one =
                self.model == Some(Model::Formula) || self.delta.is_some() || !self.set.is_empty();
            let why = "there is no formula; give --formula, or a scene that has one";
            return if needs_one { Err(Error::Invalid(why.into())) } else { Ok(None) };
        };
        if let Some((delta, domination)) = self.delta.as_ref().zip(self.domination.as_ref()) {
            formula = formula.with_bounds(delta, domination)?;
        }
        self.set
            .iter()
            .try_fold(formula, |formula, &(letter, value)| formula.set(letter, value))
            .map(Some)
    }

    pub fn apply_to(&self, scene: &mut Scene) {
        scene.filter = self.typed_filter().unwrap_or(std::mem::take(&mut scene.filter));
        // A share is of the points that pass. The filter's errors are reported when it is applied.
        let is_share = matches!(self.min_weight, Some(MinWeight::Share(_)));
        let passed = is_share.then(|| scene.filter.apply(&scene.points).ok()).flatten();
        scene.settings =
            self.settings_over(scene.settings, passed.map_or(1.0, |it| it.total_weight()));
        if let Some(name) = &self.colour_by {
            let is_title =
                scene.points.column_titles().iter().any(|it| it.eq_ignore_ascii_case(name));
            let is_groups = !is_title && matches!(name.as_str(), "group" | "groups");
            scene.colour_by =
                Some(if is_groups { ColourBy::Group } else { ColourBy::Column(name.clone()) });
        }
        // A command asks again, to report an error.
        let formula = &mut scene.own_models.formula;
        *formula = self.formula_over(formula.as_ref()).ok().flatten().or(formula.take());
        scene.scale = self.scale.unwrap_or(scene.scale);
        if let Some(crs) = &self.crs {
            Arc::make_mut(&mut scene.points).set_crs(crs.clone());
        }
        let is_map =
            scene.points.geographic || matches!(scene.scale, Scale::Geographic | Scale::Mercator);
        if self.centre_meridian.is_some() {
            Arc::make_mut(&mut scene.points).centre_meridian = self.centre_meridian;
        } else if let Some(view) = self.view_to_keep_whole.filter(|_| is_map) {
            Arc::make_mut(&mut scene.points).keep_view_whole(&view);
        }
        if self.flip_y {
            Arc::make_mut(&mut scene.points).has_y_downward = true;
        }
        scene.grouping.count = self.groups.or(scene.grouping.count);
        scene.grouping.corrected.take_if(|_| self.groups.is_some());
        if self.groups.is_some() && scene.points.categories.is_some() {
            let points = Arc::make_mut(&mut scene.points);
            // With no table, the groups are themselves a column that the filter or the dots may use.
            if scene.filter != Filter::default() || scene.colour_by.is_some() {
                points.source = points.table().ok();
            }
            points.categories = None;
        }
    }
}

fn engine_help(engine: Engine) -> &'static str {
    match engine {
        Engine::Certified => {
            "Stops splitting a box once one cluster is proved good all over it; fast, with few cells"
        }
        Engine::Paper => {
            "The construction of the paper, step for step; far more cells, so for small inputs and for study"
        }
    }
}
