//! Weka's attribute-relation format, dense or sparse.

use super::splitter::{Dialect, Splitter};
use crate::io::read::error::quoted;
use crate::io::read::grid::{Grid, MAX_COLUMNS, report_progress, too_many_columns};
use crate::io::read::{Problem, Result, Table};
use crate::job::Job;

const SPACED: Dialect = Dialect { separator: None, arff_quotes: true };
const COMMAS: Dialect = Dialect { separator: Some(b','), arff_quotes: true };

pub(super) fn is_arff(text: &str) -> bool {
    text.lines().map(str::trim).find(|line| !is_ignored(line)).is_some_and(|line| {
        after_keyword(line, "@relation").or(after_keyword(line, "@attribute")).is_some()
    })
}

pub(super) fn read(text: &str, job: &Job) -> Result<Table> {
    let mut splitter = Splitter::new(text, COMMAS);
    let (headers, categories) = read_attributes(&mut splitter)?;
    let mut grid = Grid::default();
    while let Some(line) = splitter.peek_line() {
        report_progress(job, text.len() - splitter.rest.len(), text.len())?;
        if is_ignored(line) {
            splitter.skip_line();
            continue;
        }
        if grid.len() == 0 && !line.contains(',') && !line.starts_with('{') {
            splitter.dialect = SPACED;
        }
        let number = splitter.line;
        if let Some(pairs) = line.strip_prefix('{') {
            read_sparse(pairs, number, headers.len(), &categories, &mut grid)?;
        } else {
            // A comment may follow the values, but a percent sign may also be inside quotes.
            let values = line.split_once('%').filter(|(values, _)| !values.contains(['\'', '"']));
            let rest = values.map_or(line, |(values, _)| values);
            Splitter { rest, line: number, dialect: splitter.dialect }.read_row(&mut grid)?;
        }
        splitter.skip_line();
    }
    let mut table = Table::with_headers(grid, headers, splitter.dialect.kind())?;
    table.categories = categories;
    Ok(table)
}

/// The names of the columns, and which of them are not numeric.
fn read_attributes(splitter: &mut Splitter) -> Result<(Vec<String>, Vec<usize>)> {
    let (mut headers, mut categories) = (Vec::new(), Vec::new());
    while let Some(line) = splitter.peek_line() {
        if let Some(rest) = after_keyword(line, "@attribute") {
            if headers.len() == MAX_COLUMNS {
                return Err(too_many_columns());
            }
            let mut declaration = Splitter { rest, line: splitter.line, dialect: SPACED };
            let name = declaration.read_cell()?;
            let is_kind = |kind: &&str| after_keyword(declaration.rest.trim(), kind).is_some();
            if !["numeric", "real", "integer"].iter().any(is_kind) {
                categories.push(headers.len());
            }
            headers.push(name.into_owned());
        }
        splitter.skip_line();
        if after_keyword(line, "@data").is_some() && !headers.is_empty() {
            return Ok((headers, categories));
        }
    }
    Err(Problem::invalid("is an ARFF file without its @attribute and @data lines"))
}

/// A row such as `{0 1.5, 2 red}`, in which the numbers left out are zero.
fn read_sparse(
    pairs: &str,
    line: u32,
    width: usize,
    categories: &[usize],
    grid: &mut Grid,
) -> Result<()> {
    let malformed = || Problem::at_line(line, format!("{} is no sparse ARFF row", quoted(pairs)));
    let mut cells = vec![std::borrow::Cow::from("0"); width];
    categories.iter().for_each(|&column| cells[column] = "".into());
    let rest = pairs.strip_suffix('}').ok_or_else(malformed)?.trim();
    let mut splitter = Splitter { rest, line, dialect: COMMAS };
    while !splitter.rest.is_empty() {
        let (index, rest) = splitter.rest.split_once(char::is_whitespace).ok_or_else(malformed)?;
        let cell = index.parse().ok().and_then(|index: usize| cells.get_mut(index));
        splitter.rest = rest.trim_start();
        *cell.ok_or_else(malformed)? = splitter.read_cell()?;
        splitter.rest = splitter.rest.trim_start_matches(',').trim_start();
    }
    cells.iter().try_for_each(|cell| grid.push(cell))?;
    grid.end_record(line)
}

fn is_ignored(line: &str) -> bool {
    line.is_empty() || line.starts_with('%') || line.starts_with("```")
}

fn after_keyword<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then(|| rest.trim_start())
}
