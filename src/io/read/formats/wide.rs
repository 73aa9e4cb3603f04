//! Chooses which columns to read from a large file of typed columns.

use crate::format::grouped;
use crate::io::read::request::Request;
use crate::io::read::rules;
use crate::table::names::LABELS;
use crate::table::{Result, Table, TableKind, TextGrid};

/// A file of up to this many values is read whole, in about a second.
const MAX_VALUES_READ_WHOLE: u64 = 5_000_000;
/// Of a larger one, this many columns are read besides those that are sure to be needed.
const MAX_SPARE_COLUMNS: usize = 16;

/// In order of how likely it is to be used as a label, a group or a weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ColumnKind {
    Text,
    Integer,
    Float,
    /// An item of a long list, which costs as much as the whole list.
    ListItem,
}

/// The columns to leave unread, in increasing order. `values` counts those of the whole file.
pub(super) fn unread_columns(
    headers: &[String],
    kinds: &[ColumnKind],
    values: u64,
    request: Request,
) -> Result<Vec<usize>> {
    if values.saturating_mul(request.parts as u64) <= MAX_VALUES_READ_WHOLE {
        return Ok(Vec::new());
    }
    // The rules for names need only a row of the right kinds.
    let mut row = TextGrid::default();
    kinds
        .iter()
        .try_for_each(|&kind| row.push(if kind == ColumnKind::Text { "a1" } else { "0.5" }))?;
    row.end_record(1)?;
    let table = Table::with_headers(row, headers.to_vec(), TableKind::Records)?;
    let mut pairs = rules::named_axes(table.profiles());
    let best = pairs.first().copied();
    pairs.retain(|&pair| Some(pair) == best || kinds[pair[0]] != ColumnKind::ListItem);
    let named = pairs.into_iter().take(MAX_SPARE_COLUMNS).flatten();
    let asked = request.columns.iter().filter_map(|name| table.find_column(name).ok());
    let mut needed: Vec<usize> = named.chain(asked).collect();
    // Axes that no name gives are guessed among the first numbers.
    let is_number = |at: &usize| kinds[*at] != ColumnKind::Text;
    let mut numbers: Vec<usize> = (0..kinds.len()).filter(is_number).collect();
    numbers.sort_by_key(|&at| kinds[at] == ColumnKind::ListItem);
    let is_list_needed =
        needed.len() < 2 && numbers.get(1).is_some_and(|&at| kinds[at] == ColumnKind::ListItem);
    numbers.retain(|&at| is_list_needed || kinds[at] != ColumnKind::ListItem);
    needed.extend(numbers.into_iter().take(MAX_SPARE_COLUMNS / 2));
    let has_role = |at: usize| {
        let name = &table.profiles()[at].name;
        name.is(&["weight", "z"]) || name.suggests(LABELS)
    };
    let mut spare: Vec<usize> = (0..kinds.len()).filter(|at| !needed.contains(at)).collect();
    let is_useful =
        |at: usize| kinds[at] < ColumnKind::Float || kinds[at] == ColumnKind::Float && has_role(at);
    spare.sort_by_key(|&at| (!is_useful(at), !has_role(at), kinds[at]));
    let useful = spare.partition_point(|&at| is_useful(at));
    let mut unread = spare.split_off(useful.min(MAX_SPARE_COLUMNS));
    unread.sort_unstable();
    Ok(unread)
}

pub(super) fn mark_unread(table: &mut Table, unread: Vec<usize>) {
    if !unread.is_empty() {
        table.notices.push(format!(
            "the file is large, so {} of its {} columns were left unread; a flag that names one has it read",
            grouped(unread.len() as u64),
            grouped(table.headers.len() as u64)
        ));
    }
    table.unread = unread;
}
