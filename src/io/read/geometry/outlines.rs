//! The lines and polygons of a layer that has no points. Small polygons, such as cells or
//! buildings, stand for points at their centres. Anything else can only be a backdrop.

use crate::geometry::Bounds;
use crate::table::number::write_number;
use crate::table::{PathKind, Result, ShapePath, Table, TextGrid};

/// Polygons are small if the whole layer is this many times as wide as the widest of them, and as
/// the median one. Countries and provinces fail one test or the other.
const WIDEST_DIVISOR: f64 = 5.0;
const MEDIAN_DIVISOR: f64 = 20.0;

#[derive(Default)]
pub(crate) struct Outlines {
    paths: Vec<ShapePath>,
    /// The row, the centre and the width of each feature that has an area.
    polygons: Vec<(usize, [f64; 2], f64)>,
    line_count: usize,
}

impl Outlines {
    pub fn add(&mut self, row: usize, paths: Vec<ShapePath>) {
        match centre(&paths) {
            Some(centre) => {
                let width = Bounds::of(paths.iter().flat_map(|path| &path.1).copied()).side();
                self.polygons.push((row, centre, width));
            }
            None => self.line_count += usize::from(!paths.is_empty()),
        }
        self.paths.extend(paths);
    }

    /// Gives the table their paths, and their centres too if they are small polygons.
    pub fn add_to(self, mut table: Table) -> Result<Table> {
        let Some(geometry) = table.geometry.as_mut().filter(|it| !it.has_points) else {
            return Ok(table);
        };
        let are_small = self.are_small();
        geometry.paths = self.paths;
        if !are_small {
            return Ok(table);
        }
        (geometry.has_points, geometry.are_centres, geometry.other_kind) = (true, true, None);
        let (axes, mut grid, mut text) = (geometry.axes, TextGrid::default(), String::new());
        let mut polygons = self.polygons.iter().peekable();
        for (index, row) in table.rows().enumerate() {
            let centre = polygons.next_if(|it| it.0 == index).map(|it| it.1);
            for (column, cell) in table.cells(index).into_iter().enumerate() {
                text.clear();
                match centre.zip(axes.iter().position(|&axis| axis == column)) {
                    Some((centre, axis)) => write_number(centre[axis], &mut text),
                    None => text.push_str(cell),
                }
                grid.push(&text)?;
            }
            grid.end_record(row.number)?;
        }
        table.replace_rows(grid);
        table.notices.push("each small polygon was read as a point at its centre".into());
        Ok(table)
    }

    fn are_small(&self) -> bool {
        let mut widths: Vec<f64> = self.polygons.iter().map(|it| it.2).collect();
        widths.sort_by(f64::total_cmp);
        let Some(widest) = widths.last().filter(|_| widths.len() > self.line_count) else {
            return false;
        };
        let whole = Bounds::of(self.polygons.iter().map(|it| it.1)).side();
        WIDEST_DIVISOR * widest < whole && MEDIAN_DIVISOR * widths[widths.len() / 2] < whole
    }
}

/// The centroid of the area inside the rings, which may run either way.
fn centre(paths: &[ShapePath]) -> Option<[f64; 2]> {
    // Measured from a vertex, so that large coordinates do not cancel.
    let origin = *paths.first()?.1.first()?;
    let (mut area, mut moment) = (0.0, [0.0; 2]);
    for (kind, ring) in paths.iter().filter(|path| path.0 != PathKind::Line) {
        let (mut own_area, mut own_moment) = (0.0, [0.0; 2]);
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let [from, to] = [from, to].map(|at| [at[0] - origin[0], at[1] - origin[1]]);
            let cross = from[0] * to[1] - from[1] * to[0];
            own_area += cross;
            own_moment = [0, 1].map(|axis| own_moment[axis] + cross * (from[axis] + to[axis]));
        }
        let sign = own_area.signum() * if *kind == PathKind::Hole { -1.0 } else { 1.0 };
        area += sign * own_area;
        moment = [0, 1].map(|axis| moment[axis] + sign * own_moment[axis]);
    }
    let centre = [0, 1].map(|axis| origin[axis] + moment[axis] / (3.0 * area));
    (area > 0.0 && centre.iter().all(|value| value.is_finite())).then_some(centre)
}
