//! The commands and their flags.

use super::CommandResult;
use super::figure_flags::{Animate, Render, Tree};
use crate::ReadOptions;
use crate::geometry::Bounds;
use crate::limits::DEFAULT_MAX_CELLS;
use crate::scene::{Crs, Scale, Scene};
use crate::{Engine, Error, Formula, Model, Settings};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;
use std::sync::Arc;

/// Explore Clustering Induced Voronoi Diagrams. With no command, opens the window.
#[derive(Parser)]
#[command(
    name = "civd",
    version,
    after_help = "\
Examples:
  civd points.csv --model vector
  civd points  towns.geojson -o towns.csv
  civd query   points.csv --at places.csv
  civd stats   points.csv --epsilon 0.05
  civd verify  points.csv --engine paper
  civd render  points.csv -o figure.pdf --axes --legend
  civd animate points.csv --of construction -o steps.pdf
  civd tree    points.csv --of distance -o tree.svg
  civd cells   points.csv -o cells.geojson
  civd clusters points.csv --labels labels.csv --territories territories.geojson

Exit status: 0 on success, 1 on bad input, 2 on a bad call."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A point file or a .ron scene to show
    pub input: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print the points as they are read, or save them as CSV or as a scene
    #[command(
        after_help = "Example:\n  civd points towns.geojson --weight population -o towns.ron"
    )]
    Points(Points),
    /// Print the cell and cluster of each place, one JSON line each
    #[command(after_help = "Example:\n  civd query points.csv --at places.csv --model vector")]
    Query(Query),
    /// Count the whole diagram's cells and clusters, as one JSON object
    #[command(after_help = "Example:\n  civd stats points.csv --epsilon 0.05")]
    Stats(Source),
    /// Sample the promise against exact answers; exit 1 if it is broken
    #[command(after_help = "Example:\n  civd verify points.csv --engine paper")]
    Verify(Verify),
    /// Draw the diagram as PNG, SVG or PDF
    #[command(
        after_help = "Example:\n  civd render points.csv -o figure.pdf --size 85mmx60mm --dpi 300 --axes --legend"
    )]
    Render(Render),
    /// Draw the construction of a cell, or a sweep of one number, as GIF, PDF pages or numbered files
    #[command(
        after_help = "Examples:\n  civd animate points.csv --of construction --engine paper --beta 0.4 --size slide -o steps.pdf\n  civd animate points.csv --of epsilon --from 0.5 --to 0.02 -o sweep.gif"
    )]
    Animate(Animate),
    /// Draw the distance-tree or the box-tree as PNG, SVG or PDF
    #[command(after_help = "Example:\n  civd tree points.csv --of box --at 0.5,0.5 -o tree.pdf")]
    Tree(Tree),
    /// Save every cell, clipped to the view, as CSV or GeoJSON
    #[command(
        after_help = "Example:\n  civd cells points.csv -o cells.geojson --clusters clusters.csv"
    )]
    Cells(Cells),
    /// Find the groups among the points, label each point, and trace the territories
    #[command(
        after_help = "Example:\n  civd clusters points.csv --labels labels.csv --territories territories.geojson"
    )]
    Clusters(Clusters),
    /// Print a script with which a shell completes commands and flags
    #[command(after_help = "Example:\n  source <(civd completions bash)")]
    Completions(super::reference::Completions),
    /// Print the man page
    #[command(after_help = "Example:\n  civd manual > civd.1 && man ./civd.1")]
    Manual,
}

#[derive(Args)]
pub(super) struct Source {
    /// A point file, a .ron scene, or - for standard input
    pub input: PathBuf,
}

#[derive(Args)]
pub(super) struct ViewFlag {
    /// The part of the plane to take [default: the scene's, or the points with a margin]
    #[arg(long, value_name = "X0,Y0,X1,Y1", allow_hyphen_values = true, value_parser = view)]
    pub view: Option<Bounds<2>>,
}

#[derive(Args)]
pub(super) struct Points {
    #[command(flatten)]
    pub source: Source,
    /// A .csv, .ron or .ron.gz file [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Query {
    #[command(flatten)]
    pub source: Source,
    /// The places, in any format that points can have
    #[arg(long, value_name = "FILE")]
    pub at: PathBuf,
}

#[derive(Args)]
pub(super) struct Verify {
    #[command(flatten)]
    pub source: Source,
    /// How many cells to check, each inside and at its corners [default: up to 2000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    pub samples: Option<u32>,
}

#[derive(Args)]
pub(super) struct Cells {
    #[command(flatten)]
    pub source: Source,
    /// A .csv or .geojson file, or - for CSV on standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub view: ViewFlag,
    /// Also save those cells' clusters and their members, as CSV
    #[arg(long, value_name = "FILE")]
    pub clusters: Option<PathBuf>,
    /// Also save one row for each member of those clusters, as CSV
    #[arg(long, value_name = "FILE")]
    pub members: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Clusters {
    #[command(flatten)]
    pub source: Source,
    /// A CSV file for the table of groups [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also save each point's group, with its row and other columns in the input, as CSV
    #[arg(long, value_name = "FILE")]
    pub labels: Option<PathBuf>,
    /// Also save each group's territory in the view, as GeoJSON
    #[arg(long, value_name = "FILE")]
    pub territories: Option<PathBuf>,
    /// Make groups from the view's clusters instead: one that shares this much of its weight with stronger ones joins their group
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub overlap: Option<f64>,
    #[command(flatten)]
    pub view: ViewFlag,
}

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
    #[arg(long, global = true, value_name = "SYSTEM", value_parser = system)]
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

#[derive(Clone, Copy)]
pub(super) enum MinWeight {
    Absolute(f64),
    Share(f64),
}

impl Options {
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            x: self.x.clone(),
            y: self.y.clone(),
            z: self.z.clone(),
            weight: self.weight.clone(),
            table: self.table.clone(),
            groups_from: self.groups_from.clone(),
        }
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
        scene.settings = self.settings_over(scene.settings, scene.points.total_weight());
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
        if self.groups.is_some() && scene.points.categories.is_some() {
            Arc::make_mut(&mut scene.points).categories = None;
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

fn named<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> PossibleValue,
) -> impl TypedValueParser<Value = T> {
    let find =
        move |text: String| all.iter().copied().find(|&value| name(value).matches(&text, false));
    PossibleValuesParser::new(all.iter().copied().map(name))
        .try_map(move |text| find(text).ok_or("unknown name"))
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or(format!("`{text}` is not a finite number"))
}

fn system(text: &str) -> Result<Crs, String> {
    let crs = Crs(text.trim().into());
    match crs.units() {
        crate::crs::Units::Unknown => {
            Err("it is no EPSG code that civd knows; give a code, well-known text or +proj=…"
                .into())
        }
        _ => Ok(crs),
    }
}

fn meridian(text: &str) -> Result<f64, String> {
    Some(number(text)?).filter(|it| it.abs() <= 360.0).ok_or("it must be from -360 to 360".into())
}

fn letter_value(text: &str) -> Result<(char, f64), String> {
    let form = || "write it as a letter and a number, such as a=0.7".to_owned();
    let (letter, value) = text.split_once('=').ok_or_else(form)?;
    let value = crate::expression::number(value).map_err(|error| error.to_string())?;
    Ok((letter.trim().parse().map_err(|_| form())?, value))
}

fn share(text: &str) -> Result<f64, String> {
    Some(number(text)?)
        .filter(|&share| share > 0.0 && share <= 1.0)
        .ok_or("it must be above 0 and at most 1".into())
}

fn min_weight(text: &str) -> Result<MinWeight, String> {
    Ok(match text.strip_suffix('%') {
        Some(percent) => MinWeight::Share(number(percent)? / 100.0),
        None => MinWeight::Absolute(number(text)?),
    })
}

fn group_count(text: &str) -> Result<usize, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or("the number of groups must be a whole number, 1 or more")
}

pub(super) fn coordinates<const N: usize>(text: &str, form: &str) -> Result<[f64; N], String> {
    let numbers = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    let numbers: [f64; N] = numbers.try_into().map_err(|_| format!("write it as {form}"))?;
    match numbers.into_iter().all(crate::points::is_coordinate) {
        true => Ok(numbers),
        false => Err("coordinates must be within ±1e100".into()),
    }
}

fn view(text: &str) -> Result<Bounds<2>, String> {
    let [x0, y0, x1, y1] = coordinates(text, "four numbers: X0,Y0,X1,Y1")?;
    Ok(Bounds::new([x0, y0], [x1, y1]))
}
