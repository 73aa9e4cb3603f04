//! Finds the column that the user names.

use super::error::{listed, quoted};
use super::table::Table;
use super::{Problem, Result};
use crate::scene::SourceTable;

/// A column by its exact name, else by its name in any letter case, else by its number.
pub(super) fn find(table: &Table, asked: &str) -> Result<usize> {
    let asked = asked.trim();
    let columns = 0..table.headers.len();
    let spellings: [fn(&str) -> String; 2] = [str::to_owned, str::to_lowercase];
    for spell in spellings {
        let mut found = columns.clone().filter(|&at| spell(&table.title(at)) == spell(asked));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                return Err(ambiguous_columns(table, first, second, "the option"));
            }
            (Some(only), None) => return Ok(only),
            _ => {}
        }
    }
    let number = asked.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    number.filter(|column| columns.contains(column)).ok_or_else(|| {
        Problem::invalid(format!(
            "has no column {}; give a number from 1 to {}, or one of {}",
            quoted(asked),
            columns.len(),
            listed(&table.titles())
        ))
    })
}

pub(super) fn ambiguous_columns(
    table: &Table,
    first: usize,
    second: usize,
    option: &str,
) -> Problem {
    Problem::invalid(format!(
        "either {} or {} could be meant; give {option} the number of one",
        table.describe(first),
        table.describe(second)
    ))
}
