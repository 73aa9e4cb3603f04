//! The lines and polygons of GeoJSON, a shapefile or a GeoPackage.

use crate::geometry::{Point, signed_area};
use crate::io::read::formats::dbase::Dbase;
use crate::io::read::formats::geojson::{read_crs, read_paths};
use crate::io::read::formats::json_scanner::Scanner;
use crate::io::read::formats::{archive, geopackage, shapefile};
use crate::io::read::request::{Input, Siblings};
use crate::job::Job;
use crate::limits::MAX_VERTICES;
use crate::points::is_coordinate;
use crate::scene::{BackdropContent, BackdropPaths};
use crate::table::{PathKind, Problem, Result, ShapePath};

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

    pub fn finish(self) -> Result<BackdropContent> {
        if self.shapes.lines.is_empty() && self.shapes.rings.is_empty() {
            return Err(Problem::invalid("has no lines or polygons to draw as a backdrop"));
        }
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
        if kind == "Topology" {
            return Err(Problem::invalid("is TopoJSON; convert it to GeoJSON"));
        }
        let Some(coordinates) = coordinates else { return Ok(()) };
        let paths = read_paths(&kind, coordinates)?;
        self.add_all(paths.ok_or_else(|| self.damage("a position is not two numbers"))?)
    }

    fn add_all(&mut self, paths: Vec<ShapePath>) -> Result<()> {
        paths.into_iter().try_for_each(|(kind, path)| self.add(kind, path))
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

pub(super) fn shapefile(bytes: &[u8], siblings: Siblings, job: &Job) -> Result<Collector> {
    let mut collector = Collector::default();
    collector.shapes.crs = shapefile::read_prj(siblings)?;
    // Only its marks of deletion are wanted, so a damaged table is done without.
    let table = siblings("dbf")?;
    let table = table.as_deref().and_then(|bytes| Dbase::open(bytes, siblings).ok());
    shapefile::for_each_geometry(bytes, siblings, |geometry| {
        let index = collector.feature;
        collector.next_feature(job)?;
        let is_deleted =
            table.as_ref().is_some_and(|it| index < it.len() && it.record(index).is_none());
        if is_deleted { Ok(()) } else { collector.add_all(geometry.paths) }
    })?;
    Ok(collector)
}

/// Any other format whose one table has lines or polygons, and no points.
pub(super) fn of_table(input: Input) -> Result<Collector> {
    let mut collector = Collector::default();
    let geometry = match input {
        Input::Table(table) if table.all_names.len() > 1 => {
            return Err(Problem::invalid(
                "cannot be the backdrop, since it holds several files or tables; save the one that is wanted by itself",
            ));
        }
        Input::Table(table) => table.geometry,
        Input::Scene(_) => None,
    };
    let geometry = geometry.ok_or_else(|| {
        Problem::invalid(
            "cannot be the backdrop, which must be GeoJSON, a shapefile, another file of lines or \
             polygons, a PNG or a JPEG",
        )
    })?;
    collector.shapes.crs = geometry.crs;
    collector.add_all(geometry.paths).map(|()| collector)
}

/// `None` unless it holds exactly one shapefile.
pub(super) fn zipped_shapefile(bytes: &[u8], job: &Job) -> Result<Option<Collector>> {
    archive::read_only_file(bytes, "shp", job, |bytes, siblings| shapefile(bytes, siblings, job))
}

/// Takes the lines and polygons of every layer.
pub(super) fn geopackage(bytes: Vec<u8>, job: &Job) -> Result<Collector> {
    let mut collector = Collector::default();
    geopackage::for_each_geometry(bytes, |geometry, crs| {
        collector.next_feature(job)?;
        let paths = geometry.ok_or_else(|| collector.damage("its geometry cannot be read"))?.paths;
        if collector.vertices == 0 {
            collector.shapes.crs = crs.cloned();
        } else if !paths.is_empty() && collector.shapes.crs.as_ref() != crs {
            return Err(Problem::invalid(
                "has layers in different coordinates; save the one that is wanted by itself",
            ));
        }
        collector.add_all(paths)
    })?;
    Ok(collector)
}
