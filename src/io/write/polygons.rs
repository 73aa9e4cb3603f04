//! Regions of a view as GeoJSON: in the user's coordinates, cut at the seam of a map and at the
//! boundary, and with the points that they hold.

use crate::geometry::{Bounds, Loop, Point, Polygon, RegionIndex, intersection, polygons_of};
use crate::job::Job;
use crate::scene::{Projection, Scene, SeamSide};
use crate::{Diagram, geometry};
use rayon::prelude::*;
use serde::Serialize;
use std::io::{self, Write};

pub(crate) struct PolygonExport<'a> {
    pub diagram: &'a Diagram,
    pub scene: &'a Scene,
    pub projection: &'a Projection,
    /// In world coordinates.
    pub view: Bounds<2>,
    pub job: &'a Job,
}

/// The part of the view on one side of the seam.
pub(super) struct ViewPart<'a> {
    export: &'a PolygonExport<'a>,
    /// In world coordinates.
    pub bounds: Bounds<2>,
    /// Of the whole view.
    pub share: f64,
    unwrapped: Bounds<2>,
    /// What is added to a longitude as it is written.
    turn: f64,
    boundary: Option<Vec<Loop>>,
}

/// The points in a region.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub points: usize,
    pub weight: f64,
}

impl PolygonExport<'_> {
    pub(super) fn parts(&self) -> Vec<ViewPart<'_>> {
        let part = |SeamSide { window, turn }: SeamSide| {
            let unwrapped = self.projection.unwrapped_box(&self.view).overlap(&window)?;
            let bounds = self.projection.world_box(&unwrapped);
            let boundary = self.scene.boundary().map(|it| it.within(&unwrapped, self.projection));
            let share = bounds.extent()[0] / self.view.extent()[0];
            Some(ViewPart { export: self, bounds, share, unwrapped, turn, boundary })
        };
        self.projection.geojson_sides().into_iter().filter_map(part).collect()
    }

    /// Each feature is its properties, and the coordinates of a geometry of this type.
    pub(super) fn write_features(
        &self,
        geometry_type: &str,
        features: impl IntoIterator<Item = (impl Serialize, impl Serialize)>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        super::fields::begin_features(&self.scene.points, out)?;
        for (index, (properties, coordinates)) in features.into_iter().enumerate() {
            let separator = if index == 0 { "" } else { "," };
            write!(out, "{separator}\n{{\"type\":\"Feature\",\"properties\":")?;
            serde_json::to_writer(&mut *out, &properties)?;
            write!(out, r#","geometry":{{"type":"{geometry_type}","coordinates":"#)?;
            serde_json::to_writer(&mut *out, &coordinates)?;
            write!(out, "}}}}")?;
        }
        writeln!(out, "\n]}}")
    }
}

impl ViewPart<'_> {
    /// From loops in world coordinates to polygons in unwrapped ones, within the boundary.
    pub fn polygons(&self, loops: Vec<Loop>) -> Vec<Polygon> {
        let (projection, part) = (self.export.projection, &self.unwrapped);
        let mut polygons = polygons_of(loops);
        for corners in polygons.iter_mut().flatten() {
            for corner in corners.iter_mut() {
                // Rounding must not carry a corner past the seam or a pole.
                let user = projection.unwrapped_from_world(*corner);
                *corner = [0, 1].map(|axis| user[axis].clamp(part.min[axis], part.max[axis]));
            }
            // Mirroring would turn outer rings clockwise.
            if projection.has_y_downward() {
                corners.reverse();
            }
        }
        match &self.boundary {
            Some(boundary) if !polygons.is_empty() => intersection(&polygons.concat(), boundary),
            _ => polygons,
        }
    }

    /// What each region holds. They are in unwrapped coordinates, and do not overlap.
    pub fn contents(&self, regions: &[Vec<Loop>]) -> Vec<Contents> {
        let (points, projection) = (&self.export.scene.points, self.export.projection);
        let index = RegionIndex::new(regions);
        let region = |&[x, y]: &Point<2>| index.region_at([x + projection.turn_at(x), y]);
        let found: Vec<Option<usize>> = points.xy.par_iter().map(region).collect();
        let mut contents = vec![Contents::default(); regions.len()];
        for (point, region) in found.into_iter().enumerate() {
            if let Some(own) = region.map(|region| &mut contents[region]) {
                (own.points, own.weight) = (own.points + 1, own.weight + points.weight(point));
            }
        }
        contents
    }

    /// Whether the region goes on past an edge of the view that is not the edge of the map.
    pub fn is_cut(&self, loops: &[Loop]) -> bool {
        let PolygonExport { projection, view, .. } = self.export;
        let own = projection.world_box(&Bounds::of(loops.iter().flatten().copied()));
        !loops.is_empty() && projection.meets_edge(view, &own, 1e-6 * view.side())
    }

    /// The area on the ground, if that is known. It takes the scale at each loop's middle.
    pub fn square_km(&self, polygon: &Polygon) -> Option<f64> {
        let projection = self.export.projection;
        let of_loop = |corners: &Loop| {
            let world: Loop =
                corners.iter().map(|&at| projection.world_from_unwrapped(at)).collect();
            let middle = Bounds::of(world.iter().copied()).centre();
            Some(geometry::signed_area(&world) * projection.square_km_per_unit(middle)?)
        };
        polygon.iter().map(of_loop).sum::<Option<f64>>().map(f64::abs)
    }

    /// As GeoJSON has it: each ring ends where it began.
    pub fn written(&self, polygon: &Polygon) -> Polygon {
        let ring = |corners: &Loop| {
            corners.iter().chain(corners.first()).map(|&[x, y]| [x + self.turn, y]).collect()
        };
        polygon.iter().map(ring).collect()
    }
}
