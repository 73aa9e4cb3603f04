//! The lines and polygons of GeoJSON, a shapefile or a GeoPackage.

use std::io::Cursor;

use shapefile::{PolygonRing, Shape as Record, ShapeReader};

use crate::crs::{Crs, Units};
use crate::geometry::{Point, signed_area};
use crate::io::read::formats::geojson::read_crs;
use crate::io::read::formats::json_scanner::Scanner;
use crate::io::read::formats::{archive, geopackage};
use crate::io::read::geometry::wkb;
use crate::io::read::geometry::wkb::PathKind;
use crate::io::read::request::Siblings;
use crate::job::Job;
use crate::points::is_coordinate;
use crate::scene::{BackdropContent, BackdropPaths};
use crate::table::{Problem, Result};

/// More than this take seconds to draw for each view.
const MAX_VERTICES: usize = 10_000_000;

#[derive(Default)]
pub(super) struct Collector {
    shapes: BackdropPaths,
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
            self.shapes.crs.as_ref().map(Crs::units).filter(|&units| units != Units::Unknown);
        self.shapes.is_geographic = units.map(|units| units == Units::Degrees);
        Ok(BackdropContent::Paths(self.shapes))
    }

    fn add_geojson(&mut self, object: &mut Scanner) -> Result<()> {
        if object.peek() != Some(b'{') {
            return object.skip();
        }
        let (mut kind, mut coordinates) = ("".into(), None);
        object.members(|value, key| match (key, value.peek()) {
            ("type", _) => value.cell().map(|cell| kind = cell),
            ("features" | "geometries", Some(b'[')) => value.items(|it, _| self.add_geojson(it)),
            ("geometry", _) => {
                self.feature += 1;
                self.add_geojson(value)
            }
            // With no `crs` it should be in degrees, but many files are not, so its extent decides.
            ("crs", Some(b'{')) => read_crs(*value).and_then(|crs| {
                self.shapes.crs = crs;
                value.skip()
            }),
            ("coordinates", _) => {
                coordinates = Some(*value);
                value.skip()
            }
            _ => value.skip(),
        })?;
        let mut polygon = |rings: &mut Scanner| {
            rings.items(|ring, index| self.add_geojson_path(PathKind::of_ring(index), ring))
        };
        match (&*kind, coordinates.as_mut()) {
            ("Topology", _) => Err(Problem::invalid("is TopoJSON; convert it to GeoJSON")),
            ("Polygon", Some(rings)) => polygon(rings),
            ("MultiPolygon", Some(parts)) => parts.items(|rings, _| polygon(rings)),
            ("LineString", Some(line)) => self.add_geojson_path(PathKind::Line, line),
            ("MultiLineString", Some(parts)) => {
                parts.items(|line, _| self.add_geojson_path(PathKind::Line, line))
            }
            _ => Ok(()),
        }
    }

    fn add_geojson_path(&mut self, kind: PathKind, positions: &mut Scanner) -> Result<()> {
        let mut path = Vec::new();
        positions.items(|position, _| {
            let mut xy = [None; 2];
            position.items(|value, axis| {
                let number = value.cell()?.parse().ok();
                xy.get_mut(axis).into_iter().for_each(|own| *own = number);
                Ok(())
            })?;
            let xy = xy[0].zip(xy[1]).ok_or_else(|| self.damage("a position is not two numbers"));
            xy.map(|xy| path.push(xy.into()))
        })?;
        self.add(kind, path)
    }
}

pub(super) fn geojson(text: &[u8], job: &Job) -> Result<Collector> {
    // Only names can be in another encoding, and they are not drawn.
    let text = String::from_utf8_lossy(text);
    let (mut scanner, mut collector) = (Scanner::new(&text, job), Collector::default());
    while scanner.peek().is_some() {
        collector.add_geojson(&mut scanner)?;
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
