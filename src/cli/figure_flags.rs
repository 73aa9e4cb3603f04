//! The flags of the commands that draw.

use super::CommandResult;
use super::arguments::{Source, ViewFlag};
use super::values::{coordinates, number, range};
use crate::geometry::Point;
use crate::library::Motion;
use crate::render::PageSize;
use crate::render::trees::TreeKind;
use crate::scene::{Dpi, FigureSettings, FigureSize, Layer, Palette, TextSize, Theme};
use clap::Args;
use std::path::PathBuf;

/// What every figure takes.
#[derive(Args)]
pub(super) struct PageFlags {
    /// A .png, .svg or .pdf file, or - for PNG on standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// In pixels (1200x800), in mm, cm or in (85mmx60mm), or one-column, two-column or slide [default: the scene's, or 1200 pixels on the longer side]
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    pub size: Option<FigureSize>,
    /// Pixels to the inch. With it, a size in pixels gets text that suits print [default: 300 for a size on paper, 96 for one in pixels]
    #[arg(long, allow_negative_numbers = true, value_parser = dpi)]
    pub dpi: Option<Dpi>,
    /// Text above the figure
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub title: Option<String>,
    /// The size of the axes' text in points, 4 to 72; other text, lines and dots follow it [default: from the page's size]
    #[arg(long, value_name = "POINTS", allow_negative_numbers = true, value_parser = text_size)]
    pub text_size: Option<TextSize>,
    /// Which colours to use [default: full]
    #[arg(long)]
    pub palette: Option<Palette>,
    /// A white page or a dark one [default: light]
    #[arg(long)]
    pub theme: Option<Theme>,
    /// Leave the margins see-through
    #[arg(long)]
    pub transparent: bool,
}

impl PageFlags {
    /// The checks that need no input, so that a bad call is refused at once.
    pub fn check(&self) -> CommandResult {
        match self.size {
            Some(size) => Ok(PageSize::new(size, self.dpi).map(drop)?),
            None => Ok(()),
        }
    }

    pub fn over(&self, base: &FigureSettings) -> FigureSettings {
        FigureSettings {
            title: self.title.as_ref().unwrap_or(&base.title).clone(),
            size: self.size.or(base.size),
            // A scene's resolution goes with its own size.
            dpi: self.dpi.or(base.dpi.filter(|_| self.size.is_none())),
            text_size: self.text_size.or(base.text_size),
            ..base.clone()
        }
    }
}

#[derive(Args)]
pub(super) struct Render {
    #[command(flatten)]
    pub source: Source,
    #[command(flatten)]
    pub page: PageFlags,
    #[command(flatten)]
    pub view: ViewFlag,
    /// What colour stands for [default: groups]
    #[arg(long)]
    pub layer: Option<Layer>,
    /// The values at the ends of the layer's colours, or of the dots' [default: from the points]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range)]
    pub range: Option<[f64; 2]>,
    /// What to draw over the colours [default: all, with borders only among few points]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub show: Option<Vec<Overlay>>,
    /// Draw the exact diagram, with smooth borders, for up to 64 points. `--show outlines` lays the ε-cells over it
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub exact: Option<bool>,
    /// Mark the cell at this place, its cluster's members, and their ball or half-plane
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = place)]
    pub at: Option<Point<2>>,
    /// Cut the box-tree at this depth, and draw in grey the boxes that are still to be split
    #[arg(long, value_name = "N")]
    pub depth: Option<usize>,
    /// Add axes
    #[arg(long)]
    pub axes: bool,
    /// Add a legend or colour bar
    #[arg(long)]
    pub legend: bool,
    /// Add the parameters, and what is proved, under the diagram
    #[arg(long)]
    pub caption: bool,
    /// The title of the x axis [default: its column's name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub x_title: Option<String>,
    /// The title of the y axis [default: its column's name]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub y_title: Option<String>,
    /// The title of the legend
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub legend_title: Option<String>,
    /// For a report: smooth territories on a white ground, with no cells and none of the algorithm's words
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub plain: Option<bool>,
}

#[derive(Args)]
#[command(mut_arg("output", |output| output.help("A .gif, a .pdf with a page for each frame, or a .png or .svg that is numbered for each")))]
pub(super) struct Animate {
    /// What moves: construction, depth, epsilon, exponent, or a letter of the formula
    #[arg(long, value_name = "WHAT", required_unless_present = "by")]
    pub of: Option<Motion>,
    /// Step through a column: a frame for each value, or for each of some ranges
    #[arg(long, value_name = "COLUMN", conflicts_with = "of")]
    pub by: Option<String>,
    /// The first frame's value: a number, or for a column of dates a date
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    pub from: Option<String>,
    /// The last frame's value
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    pub to: Option<String>,
    /// How many frames, up to 500 [default: 24, or one for each depth or value]
    #[arg(long, value_name = "N")]
    pub frames: Option<usize>,
    #[command(flatten)]
    pub render: Render,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Overlay {
    /// Lines round cells
    Outlines,
    /// Lines between clusters
    Borders,
    /// Stripes on type-1 cells
    Hatching,
    /// The points
    Points,
    /// The outline and label of each group's territory
    Territories,
    /// Each point's label or number, for up to 64 points
    Labels,
    /// The members of each large region's cluster, such as {1, 3}, for up to 64 points
    Sets,
    /// Colours alone
    None,
}

#[derive(Args)]
pub(super) struct Tree {
    #[command(flatten)]
    pub source: Source,
    /// Which tree
    #[arg(long, value_name = "TREE")]
    pub of: TreeKind,
    /// Light the path to this place in the box-tree, or its cluster in the distance-tree
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = place)]
    pub at: Option<Point<2>>,
    #[command(flatten)]
    pub page: PageFlags,
    /// Add a key to the colours and symbols
    #[arg(long)]
    pub legend: bool,
    /// Add a line that gives the parameters
    #[arg(long)]
    pub caption: bool,
}

fn dpi(text: &str) -> Result<Dpi, String> {
    number(text)?.try_into()
}

fn text_size(text: &str) -> Result<TextSize, String> {
    number(text)?.try_into()
}

fn place(text: &str) -> Result<Point<2>, String> {
    coordinates(text, "two numbers: X,Y")
}
