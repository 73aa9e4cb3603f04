//! The groups' territories in a view, as GeoJSON.

use crate::diagram::{Grid, Groups, TerritoryMap};
use crate::geometry::{Bounds, Loop, Point, polygons_of, simplified};
use crate::job::Job;
use crate::scene::{Dataset, Projection, SeamSide};
use crate::{Diagram, Error};
use serde::Serialize;
use std::io::{self, Write};

/// The view is sampled at this many query points, and a border is right to within one of them.
const SAMPLES: f64 = 1024.0 * 1024.0;

pub(crate) struct TerritoryExport<'a> {
    pub diagram: &'a Diagram,
    /// `None` if there are no points.
    pub groups: Option<&'a Groups>,
    pub points: &'a Dataset,
    pub projection: &'a Projection,
    /// In world coordinates.
    pub view: Bounds<2>,
    pub job: &'a Job,
}

#[derive(Serialize)]
struct Properties<'a> {
    group: usize,
    group_name: Option<&'a str>,
    size: u32,
    weight: f64,
}

impl TerritoryExport<'_> {
    /// One feature for each group. A library error comes back inside the `io::Error`.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        super::fields::begin_features(self.points, out)?;
        if let Some(groups) = self.groups {
            let polygons = self.polygons(groups).map_err(io::Error::other)?;
            for (index, (group, polygons)) in groups.list.iter().zip(polygons).enumerate() {
                let (size, weight) = (group.aggregate.rows, group.aggregate.weight);
                let properties =
                    Properties { group: index + 1, group_name: groups.name(index), size, weight };
                let separator = if index == 0 { "" } else { "," };
                write!(out, "{separator}\n{{\"type\":\"Feature\",\"properties\":")?;
                serde_json::to_writer(&mut *out, &properties)?;
                write!(out, r#","geometry":{{"type":"MultiPolygon","coordinates":"#)?;
                serde_json::to_writer(&mut *out, &polygons)?;
                write!(out, "}}}}")?;
            }
        }
        writeln!(out, "\n]}}")
    }

    /// For each group, its polygons in the user's coordinates, cut at the seam of a map.
    fn polygons(&self, groups: &Groups) -> Result<Vec<Vec<Vec<Loop>>>, Error> {
        let mut polygons = vec![Vec::new(); groups.list.len()];
        for SeamSide { window, turn } in self.projection.geojson_sides() {
            let Some(part) = self.projection.unwrapped_box(&self.view).overlap(&window) else {
                continue;
            };
            let bounds = self.projection.world_box(&part);
            let share = bounds.extent()[0] / self.view.extent()[0];
            let grid = Grid::with_pixels(bounds, share * SAMPLES);
            let map = TerritoryMap::sample(self.diagram, groups, &grid, self.job.step(share))?;
            let to_user = |corner: Point<2>| {
                let share = |axis: usize| corner[axis] / f64::from(grid.size()[axis]);
                let world =
                    [0, 1].map(|a| bounds.min[a] * (1.0 - share(a)) + bounds.max[a] * share(a));
                // Rounding must not carry a corner past the seam or a pole.
                let user = self.projection.unwrapped_from_world(world);
                let [x, y] = [0, 1].map(|axis| user[axis].clamp(part.min[axis], part.max[axis]));
                [x + turn, y]
            };
            // A tolerance this small drops only the corners that lie on a straight line.
            let ring = |corners: &Loop| -> Loop {
                let mut corners = simplified(corners, 1e-6);
                // Mirroring would turn outer rings clockwise.
                if to_user([0.0, 1.0])[1] < to_user([0.0; 2])[1] {
                    corners.reverse();
                }
                corners.iter().chain(corners.first()).copied().map(to_user).collect()
            };
            for (own, loops) in
                polygons.iter_mut().zip(map.outlines(groups.list.len(), 0, |_, _| {}))
            {
                own.extend(
                    polygons_of(loops).iter().map(|polygon| polygon.iter().map(ring).collect()),
                );
            }
        }
        Ok(polygons)
    }
}
