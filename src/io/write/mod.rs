//! Tables out: points, cells, clusters and groups. All coordinates are the user's.

mod cells;
mod fields;
mod groups;
mod hot_spots;
mod long_cells;
mod places;
mod points;
mod polygons;
mod territories;

pub(crate) use cells::{CellExport, CellFormat, CellTable};
pub(crate) use fields::Number;
pub(crate) use groups::{GroupTable, measured};
pub(crate) use long_cells::long_cell_warning;
pub(crate) use places::PlaceTable;
pub(crate) use points::{copied_points, point_labels, points_csv};
pub(crate) use polygons::PolygonExport;
