//! The lines and polygons of GeoJSON, a shapefile or a GeoPackage.

use std::io::Cursor;

use serde_json::Value;
use shapefile::{PolygonRing, Shape as Record, ShapeReader};

use crate::geometry::{Point, signed_area};
use crate::io::read::degrees::Units;
use crate::io::read::formats::geojson::read_crs;
use crate::io::read::formats::json_scanner::Scanner;
use crate::io::read::formats::{archive, geopackage};
use crate::io::read::geometry::wkb::{self, PathKind};
use crate::io::read::request::Siblings;
use crate::io::read::{Problem, Result, crs};
use crate::job::Job;
use crate::points::is_coordinate;
use crate::scene::{BackdropContent, Crs, Shapes};

/// More than this take seconds to draw for each view.
const MAX_VERTICES: usize = 10_000_000;
/// Parsed JSON takes about twenty times the room of its text.
const MAX_GEOJSON_BYTES: usize = 200 << 20;

#[derive(Default)]
pub(super) struct Collector {
    shapes: Shapes,
    vertices: usize,
    /// Counts from 1.
    feature: usize,
}

impl Collector {
    fn next_feature(&mut self, job: &Job) -> Result<()> {
        self.feature += 1;
        Ok(job.check()?)
    }

    fn damage(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::damaged(format!("feature {}: {cause}", self.feature))
    }

    fn add(&mut self, kind: PathKind, mut path: Vec<Point<2>>) -> Result<()> {
        self.vertices += path.len();
        if self.vertices > MAX_VERTICES {
            return Err(Problem::invalid(format!(
                "has over {} million vertices, which is the limit for a backdrop; simplify it",
                MAX_VERTICES / 1_000_000
            )));
        }
        if let Some(value) = path.iter().flatten().find(|value| !is_coordinate(**value)) {
            return Err(self.damage(format!("{value} is no coordinate")));
        }
        match kind {
            _ if path.len() < 2 => {}
            PathKind::Line => self.shapes.lines.push(path),
            PathKind::OuterRing | PathKind::Hole => {
                if (signed_area(&path) > 0.0) != (kind == PathKind::OuterRing) {
                    path.reverse();
                }
                self.shapes.rings.push(path);
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<BackdropContent> {
        if self.shapes.lines.is_empty() && self.shapes.rings.is_empty() {
            return Err(Problem::invalid("has no lines or polygons to draw as a backdrop"));
        }
        let units =
            self.shapes.crs.as_ref().map(crs::units).filter(|&units| units != Units::Unknown);
        self.shapes.is_geographic = units.map(|units| units == Units::Degrees);
        Ok(BackdropContent::Shapes(self.shapes))
    }

    fn add_geojson(&mut self, object: &Value, job: &Job) -> Result<()> {
        let list = |value: &Value| {
            value.as_array().ok_or("its coordinates are not nested as its type needs").cloned()
        };
        let coordinates = &object["coordinates"];
        let (parts, is_area) = match object["type"].as_str() {
            Some("FeatureCollection") => {
                return object["features"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .try_for_each(|feature| self.add_geojson(feature, job));
            }
            Some("Feature") => {
                return self
                    .next_feature(job)
                    .and_then(|()| self.add_geojson(&object["geometry"], job));
            }
            Some("GeometryCollection") => {
                return object["geometries"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .try_for_each(|part| self.add_geojson(part, job));
            }
            Some("Topology") => return Err(Problem::invalid("is TopoJSON; convert it to GeoJSON")),
            Some("LineString") => (vec![Value::Array(vec![coordinates.clone()])], false),
            Some("MultiLineString") => (vec![coordinates.clone()], false),
            Some("Polygon") => (vec![coordinates.clone()], true),
            Some("MultiPolygon") => (list(coordinates).map_err(|cause| self.damage(cause))?, true),
            _ => return Ok(()),
        };
        for part in parts {
            for (index, path) in list(&part).map_err(|cause| self.damage(cause))?.iter().enumerate()
            {
                let position = |value: &Value| Some([value[0].as_f64()?, value[1].as_f64()?]);
                let path = path.as_array().and_then(|path| path.iter().map(position).collect());
                let kind = if is_area { PathKind::of_ring(index) } else { PathKind::Line };
                self.add(kind, path.ok_or_else(|| self.damage("a position is not two numbers"))?)?;
            }
        }
        Ok(())
    }
}

pub(super) fn geojson(text: &[u8], job: &Job) -> Result<Collector> {
    if text.len() > MAX_GEOJSON_BYTES {
        return Err(Problem::invalid(format!(
            "is over {} MiB, which is the limit for a backdrop in GeoJSON; simplify it",
            MAX_GEOJSON_BYTES >> 20
        )));
    }
    // Only names can be in another encoding, and they are not drawn.
    let file: Value =
        serde_json::from_str(&String::from_utf8_lossy(text)).map_err(Problem::damaged)?;
    let mut collector = Collector::default();
    collector.add_geojson(&file, job)?;
    // With no `crs` it should be in degrees, but many files are not, so its extent must decide.
    if file["crs"].is_object() {
        collector.shapes.crs = read_crs(Scanner::new(&file["crs"].to_string(), job))?;
    }
    Ok(collector)
}

pub(super) fn shapefile(bytes: &[u8], prj: Option<Vec<u8>>, job: &Job) -> Result<Collector> {
    let mut collector = Collector::default();
    collector.shapes.crs = prj.map(|text| Crs(String::from_utf8_lossy(&text).trim().to_owned()));
    // The six kinds of record have the same methods, but share no trait for them.
    macro_rules! add {
        ($kind:expr, $points:expr) => {
            collector.add($kind, $points.iter().map(|at| [at.x, at.y]).collect())
        };
    }
    macro_rules! lines {
        ($line:expr) => {
            $line.parts().iter().try_for_each(|part| add!(PathKind::Line, part))
        };
    }
    macro_rules! rings {
        ($polygon:expr) => {
            $polygon.rings().iter().try_for_each(|ring| match ring {
                PolygonRing::Outer(points) => add!(PathKind::OuterRing, points),
                PolygonRing::Inner(points) => add!(PathKind::Hole, points),
            })
        };
    }
    for record in ShapeReader::new(Cursor::new(bytes)).map_err(Problem::damaged)?.iter_shapes() {
        collector.next_feature(job)?;
        match record.map_err(|cause| collector.damage(cause))? {
            Record::Polyline(line) => lines!(line),
            Record::PolylineM(line) => lines!(line),
            Record::PolylineZ(line) => lines!(line),
            Record::Polygon(polygon) => rings!(polygon),
            Record::PolygonM(polygon) => rings!(polygon),
            Record::PolygonZ(polygon) => rings!(polygon),
            _ => Ok(()),
        }?;
    }
    Ok(collector)
}

pub(super) fn zipped_shapefile(bytes: &[u8], job: &Job) -> Result<Collector> {
    let read = |bytes: &[u8], siblings: Siblings| shapefile(bytes, siblings("prj")?, job);
    archive::read_only_file(bytes, "shp", job, read)?.ok_or_else(|| {
        Problem::invalid(
            "cannot be the backdrop unless it holds exactly one shapefile; unpack the file that is wanted",
        )
    })
}

/// Takes the lines and polygons of every layer.
pub(super) fn geopackage(bytes: Vec<u8>, job: &Job) -> Result<Collector> {
    let mut collector = Collector::default();
    geopackage::for_each_geometry(bytes, |geometry, crs| {
        collector.next_feature(job)?;
        let paths = wkb::parse_paths(geometry)
            .ok_or_else(|| collector.damage("its geometry cannot be read"))?;
        if collector.vertices == 0 {
            collector.shapes.crs = crs.cloned();
        } else if !paths.is_empty() && collector.shapes.crs.as_ref() != crs {
            return Err(Problem::invalid(
                "has layers in different coordinates; save the one that is wanted by itself",
            ));
        }
        paths.into_iter().try_for_each(|(kind, path)| collector.add(kind, path))
    })?;
    Ok(collector)
}
