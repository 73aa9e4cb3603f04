//! The commands and their flags.

use super::figure_flags::{Animate, Render, Tree};
use super::options::Options;
use super::values::{range, share, view};
use crate::geometry::Bounds;
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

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
    /// Print the cell and cluster of each place, one JSON line each, or save a table of their groups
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
    /// Draw the construction of a cell, a sweep of one number, or the steps of a column, as GIF, PDF pages or numbered files
    #[command(
        after_help = "Examples:\n  civd animate points.csv --of construction --engine paper --beta 0.4 --size slide -o steps.pdf\n  civd animate points.csv --of epsilon --from 0.5 --to 0.02 -o sweep.gif\n  civd animate thefts.csv --by month --layer hot-spots --legend -o months.gif"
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
    /// A .csv file for the places' own columns with each one's groups, or a .jsonl file [default: JSON lines on standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Give each cluster's size in place of its members
    #[arg(long)]
    pub no_members: bool,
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
    /// Also save the hot spots in the view, as GeoJSON
    #[arg(long, value_name = "FILE")]
    pub hot_spots: Option<PathBuf>,
    /// The densities of the lowest and the highest level of hot spots [default: from the points]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = range, requires = "hot_spots")]
    pub range: Option<[f64; 2]>,
    /// Make groups from the view's clusters instead: one that shares this much of its weight with stronger ones joins their group
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub overlap: Option<f64>,
    #[command(flatten)]
    pub view: ViewFlag,
}
