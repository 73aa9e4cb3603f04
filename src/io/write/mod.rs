//! Tables out: points, cells, clusters and groups. All coordinates are the user's.

mod cells;
mod fields;
mod groups;
mod long_cells;
mod points;
mod territories;

pub(crate) use cells::{CellExport, CellFormat, CellTable};
pub(crate) use fields::Number;
pub(crate) use groups::GroupTable;
pub(crate) use long_cells::long_cell_warning;
pub(crate) use points::{point_labels, points_csv};
pub(crate) use territories::TerritoryExport;
