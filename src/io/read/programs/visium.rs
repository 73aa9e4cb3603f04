//! Visium, from Space Ranger or through Seurat.

use crate::io::read::degrees;
use crate::io::read::rules::guess::{Candidates, Guess};
use crate::table::Profile;

pub(crate) const PIXELS: [&str; 2] = ["pxlcolinfullres", "pxlrowinfullres"];
pub(crate) const PIXELS_IN_SEURAT: [&str; 2] = ["imagecol", "imagerow"];
pub(crate) const GRID: [&str; 2] = ["arraycol", "arrayrow"];

/// Space Ranger's list of spots has no header: a barcode, a flag, a grid row and column, and then
/// a pixel row and column.
pub(crate) fn spots(&Candidates { table, all, .. }: &Candidates) -> Option<Guess> {
    let ([barcode, flag, row, column, pixel_row, pixel_column], rest) =
        table.profiles().split_first_chunk()?;
    let is_flag = flag.is_numeric() && flag.values.iter().all(|&it| it == 0.0 || it == 1.0);
    let is_layout = table.headers.iter().all(String::is_empty)
        && rest.iter().all(Profile::is_blank)
        && !barcode.is_numeric()
        && is_flag
        && [row, column].iter().all(|it| it.is_numeric() && !it.has_fractions())
        && [pixel_row, pixel_column].iter().all(|it| it.is_numeric());
    let is_degrees =
        degrees::look_like_degrees_in_either_order(&pixel_row.values, &pixel_column.values);
    (is_layout && !is_degrees && all.len() > 2).then(|| Guess::planar([5, 4]))
}
