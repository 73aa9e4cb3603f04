//! Every cell in a view, as CSV or GeoJSON, and the table of their clusters.

use super::fields::{ClusterName, Number, centroid, write_members};
use crate::diagram::Groups;
use crate::format::rounded_count;
use crate::geometry::{Bounds, Loop, is_outer, outline_of};
use crate::job::Job;
use crate::limits::MAX_FILE_BYTES;
use crate::scene::{Dataset, Projection, SeamSide};
use crate::{Cell, Diagram, Error};
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

/// An output of more than this is announced before it is written.
const LARGE_BYTES: u64 = 100_000_000;
/// One cell in this many is formatted, to estimate the size. A prime keeps out of step with the tree.
const SAMPLE_STEP: u64 = 101;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellFormat {
    Csv,
    GeoJson,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellTable {
    Cells(CellFormat),
    Clusters,
    Members,
}

impl CellTable {
    /// About what one member of one cluster takes.
    fn bytes_per_member(self) -> u64 {
        match self {
            Self::Cells(_) => 0,
            Self::Clusters => 5,
            Self::Members => 24,
        }
    }
}

pub(crate) struct CellExport<'a> {
    pub diagram: &'a Diagram,
    pub points: &'a Dataset,
    pub projection: &'a Projection,
    /// In world coordinates.
    pub view: Bounds<2>,
    /// If given, each cell says whose territory it is in.
    pub groups: Option<&'a Groups>,
    pub max_cells: u64,
    pub job: &'a Job,
}

/// The part of a cell that is in the view, on one side of the seam.
struct Clipped {
    bounds: Bounds<2>,
    hole: Option<Bounds<2>>,
}

impl CellExport<'_> {
    /// A library error comes back inside the `io::Error`.
    fn for_each(
        &self,
        sides: &[SeamSide],
        mut visit: impl FnMut(&Cell, &[Clipped]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut failure = None;
        let walked = self.diagram.cells_in(Some(&self.view), self.max_cells, self.job, |cell| {
            let parts = self.clip(cell, sides);
            if !parts.is_empty() {
                failure = visit(cell, &parts).err();
            }
            if failure.is_some() { Err(Error::Cancelled) } else { Ok(()) }
        });
        failure.map_or(walked.map_err(io::Error::other), Err)
    }

    fn clip(&self, cell: &Cell, sides: &[SeamSide]) -> Vec<Clipped> {
        let in_view = cell.bounds.map_or(Some(self.view), |bounds| bounds.overlap(&self.view));
        let clip_to = |&SeamSide { window, turn }: &SeamSide| {
            let bounds = self.projection.unwrapped_box(&in_view?).overlap(&window)?;
            let hole =
                cell.hole.and_then(|hole| self.projection.unwrapped_box(&hole).overlap(&bounds));
            let turned = |b: Bounds<2>| {
                Bounds::new([b.min[0] + turn, b.min[1]], [b.max[0] + turn, b.max[1]])
            };
            (hole != Some(bounds))
                .then(|| Clipped { bounds: turned(bounds), hole: hole.map(turned) })
        };
        sides.iter().filter_map(clip_to).collect()
    }

    /// Counts the cells, and so refuses whatever writing these tables would refuse. Gives a notice
    /// if they will be large.
    pub fn check(&self, tables: &[CellTable]) -> io::Result<Option<String>> {
        let bytes = self.estimate_bytes(tables)?;
        Ok((bytes > LARGE_BYTES).then(|| {
            let megabytes = rounded_count(bytes as f64 / 1e6);
            format!(
                "this writes about {megabytes} MB; a smaller view or a larger epsilon gives less"
            )
        }))
    }

    fn estimate_bytes(&self, tables: &[CellTable]) -> io::Result<u64> {
        let (mut cells, mut members, mut clusters) = (0u64, 0, HashSet::new());
        let per_member = tables.iter().map(|table| table.bytes_per_member());
        let most_per_member = per_member.clone().max().unwrap_or(0);
        let (mut row, mut sampled_bytes) = (Vec::new(), 0);
        self.for_each(&self.projection.sides_of_seam(), |cell, parts| {
            if cells % SAMPLE_STEP == 0 {
                row.clear();
                for table in tables {
                    match table {
                        CellTable::Cells(CellFormat::Csv) => write_rows(cell, parts, "", &mut row)?,
                        CellTable::Cells(_) => write_feature(cell, parts, "", &mut row)?,
                        _ => {}
                    }
                }
                sampled_bytes += row.len() as u64;
            }
            cells += 1;
            if most_per_member > 0 && clusters.insert(cell.cluster_id()) {
                members += cell.cluster_size() as u64;
            }
            if members * most_per_member > MAX_FILE_BYTES {
                return Err(io::Error::other(format!(
                    "the clusters have over {} members in all, which would pass 1 GiB; \
                     choose a smaller view or a larger epsilon",
                    rounded_count(members as f64)
                )));
            }
            Ok(())
        })?;
        let per_cell = sampled_bytes / cells.div_ceil(SAMPLE_STEP).max(1);
        Ok(cells * per_cell + members * per_member.sum::<u64>())
    }

    /// Call [`Self::check`] first.
    pub fn write(&self, format: CellFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            CellFormat::Csv => self.write_csv(out),
            CellFormat::GeoJson => self.write_geojson(out),
        }
    }

    /// If there are groups: the number of the one whose territory the cell is in, if any.
    fn group_number(
        &self,
        cell: &Cell,
        known: &mut HashMap<u64, Option<usize>>,
    ) -> Option<Option<usize>> {
        let groups = self.groups?;
        let owner = || Some(groups.owner(&self.diagram.sites_of(cell))? + 1);
        Some(*known.entry(cell.cluster_id()).or_insert_with(owner))
    }

    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "min_x,min_y,max_x,max_y,hole_min_x,hole_min_y,hole_max_x,hole_max_y,\
             type,cluster,size,guarantee,depth{}",
            if self.groups.is_some() { ",group" } else { "" }
        )?;
        let mut owners = HashMap::new();
        self.for_each(&self.projection.sides_of_seam(), |cell, parts| {
            let group = self
                .group_number(cell, &mut owners)
                .map(|number| number.map_or(",".into(), |number| format!(",{number}")))
                .unwrap_or_default();
            write_rows(cell, parts, &group, out)
        })
    }

    fn write_geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        super::fields::begin_features(self.points, out)?;
        let (mut separator, mut owners) = ("\n", HashMap::new());
        self.for_each(&self.projection.geojson_sides(), |cell, parts| {
            let group = self
                .group_number(cell, &mut owners)
                .map(|number| format!(r#","group":{}"#, serde_json::Value::from(number)));
            let group = group.unwrap_or_default();
            out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
            write_feature(cell, parts, &group, out)
        })?;
        writeln!(out, "\n]}}")
    }

    /// Each cluster that has a cell in the view, in the order of the cells, as its first cell and
    /// its number of cells.
    fn clusters(&self) -> io::Result<Vec<(Cell, u64)>> {
        let (mut clusters, mut index_of) = (Vec::new(), HashMap::new());
        self.for_each(&self.projection.sides_of_seam(), |cell, _| {
            let index = *index_of.entry(cell.cluster_id()).or_insert_with(|| {
                clusters.push((*cell, 0));
                clusters.len() - 1
            });
            clusters[index].1 += 1;
            Ok(())
        })?;
        Ok(clusters)
    }

    /// One row for each member of each cluster of [`Self::write_clusters`].
    pub fn write_long_table(&self, out: &mut dyn Write) -> io::Result<()> {
        let clusters = self.clusters()?;
        writeln!(out, "cluster,point")?;
        for (done, (cell, _)) in clusters.iter().enumerate() {
            self.job.check().map_err(io::Error::other)?;
            self.job.set_progress(done as f64 / clusters.len() as f64);
            let name = ClusterName(cell.cluster_id());
            self.diagram.members(cell).iter().try_for_each(|row| writeln!(out, "{name},{row}"))?;
        }
        Ok(())
    }

    /// One row for each cluster that has a cell in the view.
    pub fn write_clusters(&self, out: &mut dyn Write) -> io::Result<()> {
        let clusters = self.clusters()?;
        writeln!(out, "cluster,size,weight,centroid_x,centroid_y,cells,members")?;
        for (done, (cell, cells)) in clusters.iter().enumerate() {
            self.job.check().map_err(io::Error::other)?;
            self.job.set_progress(done as f64 / clusters.len() as f64);
            let (name, rows) = (ClusterName(cell.cluster_id()), self.diagram.members(cell));
            let ([x, y], weight) = (
                centroid(self.points, self.projection, &rows),
                Number(cell.cluster.aggregate.weight),
            );
            write!(out, "{name},{},{weight},{x},{y},{cells},", rows.len())?;
            write_members(out, &rows)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// `group` is the last cell with its comma, if there is one.
fn write_rows(cell: &Cell, parts: &[Clipped], group: &str, out: &mut dyn Write) -> io::Result<()> {
    for part in parts {
        for bounds in [Some(part.bounds), part.hole] {
            match bounds.map(|b| [b.min[0], b.min[1], b.max[0], b.max[1]].map(Number)) {
                Some([a, b, c, d]) => write!(out, "{a},{b},{c},{d},")?,
                None => write!(out, ",,,,")?,
            }
        }
        let (number, name) = (cell.cell_type.number(), ClusterName(cell.cluster_id()));
        writeln!(
            out,
            "{number},{name},{},{},{}{group}",
            cell.cluster_size(),
            proved(cell),
            cell.depth
        )?;
    }
    Ok(())
}

/// `group` is the last property with its comma, if there is one.
fn write_feature(
    cell: &Cell,
    parts: &[Clipped],
    group: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(
        out,
        r#"{{"type":"Feature","properties":{{"type":{},"cluster":"{}","size":{},"guarantee":{:?},"depth":{}{group}}},"geometry":"#,
        cell.cell_type.number(),
        ClusterName(cell.cluster_id()),
        cell.cluster_size(),
        proved(cell),
        cell.depth
    )?;
    match &parts.iter().flat_map(polygons).collect::<Vec<_>>()[..] {
        [only] => {
            write!(out, r#"{{"type":"Polygon","coordinates":{}}}}}"#, serde_json::to_string(only)?)
        }
        many => write!(
            out,
            r#"{{"type":"MultiPolygon","coordinates":{}}}}}"#,
            serde_json::to_string(many)?
        ),
    }
}

/// Nothing is proved for the whole of a cell that is limited by precision.
fn proved(cell: &Cell) -> f64 {
    if cell.is_limited_by_precision() { 0.0 } else { cell.guarantee() }
}

/// Closed rings, outer ones anticlockwise. A hole that reaches the edge becomes a notch.
fn polygons(part: &Clipped) -> Vec<Vec<Loop>> {
    let mut polygons: Vec<Vec<Loop>> = Vec::new();
    for mut ring in outline_of(&part.bounds.without(part.hole.as_ref())) {
        ring.push(ring[0]);
        match polygons.last_mut().filter(|_| !is_outer(&ring)) {
            Some(polygon) => polygon.push(ring),
            None => polygons.push(vec![ring]),
        }
    }
    polygons
}

#[test]
fn the_estimate_of_the_size_is_close() {
    let points = &Dataset::plain(vec![[0.1, 0.3], [1.7, 0.2], [0.6, 1.9], [0.7, 1.4]]);
    let (projection, job) = (&Projection::IDENTITY, &Job::default());
    let diagram = &Diagram::new(points.point_set(projection).unwrap(), Default::default()).unwrap();
    let view = points.whole_view(projection);
    let export =
        CellExport { diagram, points, projection, view, groups: None, max_cells: 1 << 20, job };
    for format in [CellFormat::Csv, CellFormat::GeoJson] {
        let mut written = Vec::new();
        export.write(format, &mut written).unwrap();
        let estimate = export.estimate_bytes(&[CellTable::Cells(format)]).unwrap();
        assert!((estimate as f64 / written.len() as f64 - 1.0).abs() < 0.25, "{estimate}");
    }
}
