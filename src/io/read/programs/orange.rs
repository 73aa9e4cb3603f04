//! Orange writes a line of types and a line of roles under the names.

use crate::table::names::is_among;
use crate::table::{Row, is_number};

/// With the types that data frames and databases print.
#[rustfmt::skip]
const TYPES: &[&str] = &[
    "c", "d", "s", "t", "continuous", "discrete", "string", "time", "text", "str", "char", "int",
    "integer", "long", "float", "double", "real", "number", "numeric", "decimal", "f32", "f64",
    "i32", "i64", "float32", "float64", "int32", "int64", "<dbl>", "<int>", "<chr>", "<fct>",
];
const ROLES: &[&str] = &["class", "meta", "ignore", "weight", "feature", "c", "m", "i", "w"];

pub(crate) fn is_types(row: Row, point: Row) -> bool {
    let over_numbers = || row.cells().zip(point.cells()).filter(|it| is_number(it.1));
    let typed = over_numbers().filter(|it| is_among(it.0, TYPES)).count();
    // Orange lists a class's values in place of its type.
    typed >= 2 && over_numbers().all(|(cell, _)| is_among(cell, TYPES) || cell.contains(' '))
}

pub(crate) fn is_roles(row: Row, above: Row, point: Row) -> bool {
    is_types(above, point) && row.cells().all(|cell| cell.is_empty() || is_among(cell, ROLES))
}
