//! The points that were taken from a table.

use std::sync::Arc;

use super::choose::ColumnRoles;
use super::skipped::SkippedRow;
use crate::crs::Crs;
use crate::scene::{Dataset, SourceRows};
use crate::table::{Name, Table};

/// Points within the limits, in the order of the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Loaded {
    pub xy: Vec<[f64; 2]>,
    pub z: Option<Vec<f64>>,
    pub weights: Option<Vec<f64>>,
    pub labels: Option<Vec<String>>,
    /// For each point, the index of its row in the table.
    pub rows: Vec<u32>,
    pub roles: ColumnRoles,
    pub axis_names: [String; 2],
    /// x is a longitude and y a latitude, in degrees.
    pub geographic: bool,
    /// Nothing says so, but the values look like that.
    pub look_like_degrees: bool,
    pub crs: Option<Crs>,
    /// The points at 0,0 or far from the rest, in increasing order.
    pub strays: Vec<usize>,
    /// The first few rows for each reason.
    pub skipped: Vec<SkippedRow>,
    /// What was chosen, guessed or skipped.
    pub notices: Vec<String>,
}

impl Loaded {
    /// The points that were read, and the reader's notices.
    pub fn into_dataset(self) -> (Dataset, Vec<String>) {
        let Self { xy, z, weights, labels, axis_names, geographic, crs, notices, .. } = self;
        let labels = labels.map(Arc::new);
        let is_on_sky = geographic && Name::new(&axis_names[0]).suggests_sky_longitude();
        let crs = crs.or_else(|| is_on_sky.then(Crs::sky));
        let plain = Dataset::plain(xy);
        (Dataset { z, weights, labels, axis_names, geographic, crs, ..plain }, notices)
    }

    /// The same, with each point tied to its row of the table that it was read from.
    pub fn into_dataset_from(mut self, table: Arc<Table>) -> (Dataset, Vec<String>) {
        let ColumnRoles { axes, weight, label, .. } = self.roles.clone();
        let rows = Arc::new(std::mem::take(&mut self.rows));
        let source = SourceRows { table, rows, deleted: Arc::default(), axes, weight, label };
        let (points, notices) = self.into_dataset();
        (Dataset { source: (!source.axes.is_empty()).then_some(source), ..points }, notices)
    }

    /// Advice for a user who has left the scale to the program.
    pub fn scale_advice(&self) -> Option<&'static str> {
        self.look_like_degrees.then_some(
            "x and y look like degrees of longitude and latitude; if they are, use --scale geographic",
        )
    }
}
