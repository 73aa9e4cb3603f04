//! Tables that R writes.

use crate::io::read::geometry::positions::Geometry;
use crate::io::read::rules::derived::{Derived, FoundGeometry};
use crate::table::{Name, Row, Table, is_number, names};

/// A multipolygon is lists of lists of vectors.
const MAX_LIST_DEPTH: i32 = 4;

/// `write.table` gives the column of row names no header.
pub(crate) fn lacks_row_name(header: Row, rows: &[Row]) -> bool {
    let is_counted = rows.iter().zip(1..).all(|(row, count)| row.cell(0).parse() == Ok(count));
    let is_named = rows.iter().all(|row| !is_number(row.cell(0)));
    let is_longer = |row: &Row| row.width() == header.width() + 1;
    let fills_last = rows.iter().any(|row| !row.cell(header.width()).is_empty());
    let named_first = Name::new(header.cell(0)).suggests(names::LABELS)
        || Name::new(header.cell(0)).is_identifier();
    // The cell too many may be the second half of `c(1, 2)`.
    let is_split = |cell: &str| cell.starts_with("c(") && !cell.contains(')');
    rows.len() >= 2
        && !rows[0].cells().any(is_split)
        && (is_counted || is_named)
        && rows.iter().all(is_longer)
        && fills_last
        && !named_first
}

/// A cell of a list column, such as `c(1, 2)` or `list(c(1, 2))`, has no quotes round its commas.
/// This is the length of one at the start of the text.
pub(crate) fn unquoted_list_length(text: &str) -> Option<usize> {
    let inside = text.strip_prefix("c(").or_else(|| text.strip_prefix("list("))?;
    let mut depth = 1;
    // The limit on depth keeps a line of unclosed brackets from taking quadratic time.
    let end = inside.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        !(1..=MAX_LIST_DEPTH).contains(&depth) || byte == b'\n'
    })?;
    (depth == 0).then_some(text.len() - inside.len() + end + 1)
}

/// The points of sf, which are `c(x, y)` in a column named for its geometry.
pub(crate) fn sf_points(table: &Table, named: &[[usize; 2]]) -> Option<FoundGeometry> {
    let parse = |cell: &str| {
        if cell.starts_with("list(") {
            return Some(Geometry::other("Polygon"));
        }
        // Each number may have a name, as in `c(lon = 11.3, lat = 47.3)`.
        let items = cell.strip_prefix("c(")?.strip_suffix(')')?.split([',', ';', '\t']);
        let mut numbers = items.map(|item| item.rsplit('=').next()?.trim().parse::<f64>().ok());
        Some(Geometry::point([numbers.next()??, numbers.next()??], numbers.next().flatten()))
    };
    let is_geometry =
        |at: &usize| table.profiles()[*at].name.has_word(&["geometry", "geom", "shape"]);
    let mut columns = (0..table.headers.len()).filter(is_geometry);
    let column = columns.find(|&at| table.sample(10).any(|row| parse(row.cell(at)).is_some()))?;
    let derived = Derived::new(vec![column], move |row| parse(row.cell(column)));
    named.is_empty().then_some(FoundGeometry::Derived(derived))
}
