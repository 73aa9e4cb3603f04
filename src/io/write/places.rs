//! The table of some places, joined to what the diagram says of each.

use super::fields::{Number, csv_text, distinct_titles};
use crate::diagram::{Groups, Leader};
use crate::scene::{Dataset, Projection};
use crate::{Diagram, Error, Job};
use rayon::prelude::*;
use std::io::{self, Write};

const OWN_COLUMNS: [&str; 8] = [
    "group",
    "group_name",
    "leading_group",
    "leading_share",
    "second_group",
    "second_share",
    "size",
    "influence",
];
/// Rows are written as they come, this many at a time.
const BATCH: usize = 128;

pub(crate) struct PlaceTable<'a, const D: usize> {
    pub diagram: &'a Diagram<D>,
    /// `None` if there are no points.
    pub groups: Option<&'a Groups<D>>,
    pub projection: &'a Projection,
    pub places: &'a Dataset,
    pub job: &'a Job,
}

impl<const D: usize> PlaceTable<'_, D> {
    /// A library error comes back inside the `io::Error`.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let source = self.places.table().map_err(io::Error::other)?;
        let (table, count) = (&source.table, self.places.len());
        for title in distinct_titles(&table.titles(), &OWN_COLUMNS) {
            write!(out, "{},", csv_text(&title))?;
        }
        writeln!(out, "{}", OWN_COLUMNS.join(","))?;
        let line = |place: usize| -> Result<String, Error> {
            self.job.check()?;
            let blank = || vec![""; table.headers.len()];
            let cells = source.row_of(place).map_or_else(blank, |row| table.cells(row));
            let own: String =
                cells.into_iter().map(|cell| format!("{},", csv_text(cell))).collect();
            Ok(format!("{own}{}\n", self.answer(place)?))
        };
        for first in (0..count).step_by(BATCH) {
            let lines = (first..count.min(first + BATCH)).into_par_iter().map(line);
            out.write_all(
                lines.collect::<Result<String, _>>().map_err(io::Error::other)?.as_bytes(),
            )?;
            self.job.set_progress(first as f64 / count as f64);
        }
        Ok(())
    }

    fn answer(&self, place: usize) -> Result<String, Error> {
        let (diagram, world) =
            (self.diagram, self.projection.world_from_user(self.places.position(place)));
        let cell = diagram.answer(world)?;
        let (sites, influence) = diagram.sites_and_influence(&cell, world);
        let shares = self.groups.map_or_else(Vec::new, |groups| groups.shares(&sites));
        let owner = shares.first().and_then(|leader| leader.owner());
        let number = owner.map_or(String::new(), |group| (group + 1).to_string());
        let name = csv_text(owner.and_then(|group| self.groups?.name(group)).unwrap_or(""));
        let [first, second] = [0, 1].map(|rank| match shares.get(rank) {
            Some(Leader { group, share }) => {
                format!("{},{}", group + 1, (share * 1e6).round() / 1e6)
            }
            None => ",".into(),
        });
        let size = diagram.sites().map_or(0, |all| all.sum_of(&sites).rows);
        let influence =
            if influence.is_finite() { Number(influence).to_string() } else { String::new() };
        Ok(format!("{number},{name},{first},{second},{size},{influence}"))
    }
}

impl<const D: usize> Diagram<D> {
    /// The cell at a place. A formula gives its exact answer, with or without cells.
    pub(crate) fn answer(&self, query: [f64; D]) -> Result<crate::Cell<D>, Error> {
        if self.formula().is_some() { self.solve(query) } else { self.locate(query) }
    }
}
