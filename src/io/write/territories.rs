//! The groups' territories in a view, as GeoJSON.

use super::polygons::PolygonExport;
use crate::diagram::{Grid, Groups, TerritoryMap};
use crate::geometry::{Loop, Polygon, simplified};
use serde::Serialize;
use std::io::{self, Write};

/// The view is sampled at this many query points, and a border is right to within one of them.
const SAMPLES: f64 = 1024.0 * 1024.0;

#[derive(Serialize)]
struct Properties<'a> {
    group: usize,
    group_name: Option<&'a str>,
    size: u32,
    weight: f64,
    /// Of any group, or of none.
    points_inside: usize,
    cut_by_view: bool,
}

impl PolygonExport<'_> {
    /// One feature for each group, of which there are none if there are no points. A library error
    /// comes back inside the `io::Error`.
    pub fn write_territories(
        &self,
        groups: Option<&Groups>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let features = groups.map(|groups| self.territories(groups)).transpose();
        self.write_features(
            "MultiPolygon",
            features.map_err(io::Error::other)?.into_iter().flatten(),
            out,
        )
    }

    fn territories<'a>(
        &self,
        groups: &'a Groups,
    ) -> Result<Vec<(Properties<'a>, Vec<Polygon>)>, crate::Error> {
        let blank = |index: usize| Properties {
            group: index + 1,
            group_name: groups.name(index),
            size: groups.list[index].aggregate.rows,
            weight: groups.list[index].aggregate.weight,
            points_inside: 0,
            cut_by_view: false,
        };
        let mut features = Vec::from_iter((0..groups.list.len()).map(|it| (blank(it), Vec::new())));
        for part in self.parts() {
            let grid = Grid::with_pixels(part.bounds, part.share * SAMPLES);
            let map = TerritoryMap::sample(self.diagram, groups, &grid, self.job.step(part.share))?;
            let (size, bounds) = (grid.size().map(f64::from), part.bounds);
            // A tolerance this small drops only the corners that lie on a straight line.
            let in_world = |corners: &Loop| -> Loop {
                let along =
                    |share: f64, a: usize| bounds.min[a] * (1.0 - share) + bounds.max[a] * share;
                let corners = simplified(corners, 1e-6).into_iter();
                corners.map(|at| [0, 1].map(|a| along(at[a] / size[a], a))).collect()
            };
            let mut regions = Vec::new();
            for (loops, feature) in
                map.outlines(features.len(), 0, |_, _| {}).iter().zip(&mut features)
            {
                self.job.check()?;
                let polygons = part.polygons(loops.iter().map(in_world).collect());
                feature.1.extend(polygons.iter().map(|polygon| part.written(polygon)));
                regions.push(polygons.concat());
            }
            for ((own, _), (loops, inside)) in
                features.iter_mut().zip(regions.iter().zip(part.contents(&regions)))
            {
                own.points_inside += inside.points;
                own.cut_by_view |= part.is_cut(loops);
            }
        }
        Ok(features)
    }
}
