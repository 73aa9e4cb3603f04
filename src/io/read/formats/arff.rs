//! Weka's attribute-relation format, dense or sparse, with the weights of its instances.

use std::borrow::Cow;

use crate::job::Job;
use crate::table::{
    MAX_COLUMNS, Problem, Result, Table, TableKind, TextGrid, quoted, report_progress,
    too_many_columns,
};

struct Attribute<'a> {
    name: Cow<'a, str>,
    is_numeric: bool,
    /// What a sparse row means by leaving it out: zero, or the first of a nominal's values.
    omitted: Cow<'a, str>,
}

struct InstanceWeight<'a> {
    row: usize,
    weight: Cow<'a, str>,
}

pub(super) fn is_arff(text: &str) -> bool {
    text.lines().map(str::trim).find(|line| !is_ignored(line)).is_some_and(|line| {
        after_keyword(line, "@relation").or(after_keyword(line, "@attribute")).is_some()
    })
}

pub(super) fn read(text: &str, job: &Job) -> Result<Table> {
    let lines = text.lines().zip(1..).map(|(line, number)| Line { rest: line.trim(), number });
    let mut lines = lines.filter(|line| !is_ignored(line.rest));
    let attributes = read_attributes(&mut lines)?;
    let width = attributes.len();
    let (mut grid, mut weights, mut done) = (TextGrid::default(), Vec::new(), 0);
    for mut line in lines {
        done += line.rest.len();
        report_progress(job, done, text.len())?;
        let cells = if line.take('{') { line.sparse(&attributes)? } else { line.dense(width)? };
        cells.iter().try_for_each(|cell| grid.push(cell))?;
        weights.extend(line.weight()?.map(|weight| InstanceWeight { row: grid.len(), weight }));
        grid.end_record(line.number)?;
    }
    let mut headers: Vec<String> = attributes.iter().map(|it| it.name.trim().to_owned()).collect();
    if !weights.is_empty() {
        grid = with_weights(&grid, width, &weights)?;
        headers.push("instance weight".into());
    }
    let mut table = Table::with_headers(grid, headers, TableKind::Separated(b','))?;
    table.categories = (0..width).filter(|&column| !attributes[column].is_numeric).collect();
    table.weight = (!weights.is_empty()).then_some(width);
    Ok(table)
}

/// Adds a last column of weights. A row with none weighs 1.
fn with_weights(grid: &TextGrid, width: usize, weights: &[InstanceWeight]) -> Result<TextGrid> {
    let (mut wider, mut weights) = (TextGrid::default(), weights.iter().peekable());
    for (index, row) in grid.rows().enumerate() {
        row.cells().take(width).try_for_each(|cell| wider.push(cell))?;
        wider.push_at(width, weights.next_if(|it| it.row == index).map_or("1", |it| &it.weight))?;
        wider.end_record(row.number)?;
    }
    Ok(wider)
}

fn read_attributes<'a>(lines: impl Iterator<Item = Line<'a>>) -> Result<Vec<Attribute<'a>>> {
    // The attributes inside a relational one share its single cell.
    let (mut attributes, mut depth) = (Vec::new(), 0usize);
    for mut line in lines {
        if let Some(rest) = after_keyword(line.rest, "@attribute") {
            line.rest = rest;
            let name = line.value(true)?;
            let has_type = |name: &&str| after_keyword(line.rest.trim_start(), name).is_some();
            let is_numeric = ["numeric", "real", "integer"].iter().any(has_type);
            let is_relational = has_type(&"relational");
            let is_nominal = line.take('{');
            let omitted = if is_nominal {
                line.value(false)?
            } else {
                ["", "0"][usize::from(is_numeric)].into()
            };
            if depth == 0 {
                attributes.push(Attribute { name, is_numeric, omitted });
            }
            depth += usize::from(is_relational);
            if attributes.len() > MAX_COLUMNS {
                return Err(too_many_columns());
            }
        } else if after_keyword(line.rest, "@end").is_some() {
            depth = depth.saturating_sub(1);
        } else if after_keyword(line.rest, "@data").is_some() && !attributes.is_empty() {
            return Ok(attributes);
        }
    }
    Err(Problem::invalid("is an ARFF file without its @attribute and @data lines"))
}

/// What is left of a line.
#[derive(Clone, Copy)]
struct Line<'a> {
    rest: &'a str,
    number: u32,
}

impl<'a> Line<'a> {
    fn take(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    /// Whether only a weight or a comment is left.
    fn is_over(&self) -> bool {
        self.rest.trim_start().chars().next().is_none_or(|letter| matches!(letter, '%' | '{'))
    }

    fn value(&mut self, ends_at_space: bool) -> Result<Cow<'a, str>> {
        self.rest = self.rest.trim_start();
        let mut letters = self.rest.chars();
        let Some(quote) = letters.next().filter(|letter| matches!(letter, '\'' | '"')) else {
            let ends = |it: char| {
                matches!(it, ',' | '%' | '{' | '}') || (ends_at_space && it.is_whitespace())
            };
            let (value, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
            self.rest = rest;
            return Ok(value.trim_end().into());
        };
        let mut value = String::new();
        loop {
            let unclosed = || {
                Problem::at_line(self.number, "a quote opens and is not closed; close or delete it")
            };
            match letters.next().ok_or_else(unclosed)? {
                '\\' => value.extend(letters.next().map(|escaped| match escaped {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    other => other,
                })),
                // Writers that know only CSV double a quote.
                letter if letter == quote && letters.as_str().starts_with(quote) => {
                    value.extend(letters.next())
                }
                letter if letter == quote => break,
                letter => value.push(letter),
            }
        }
        self.rest = letters.as_str();
        Ok(value.into())
    }

    /// Weka parts values at commas and at spaces. Many files have bare spaces in their text all
    /// the same, so the commas alone are tried first.
    fn dense(&mut self, width: usize) -> Result<Vec<Cow<'a, str>>> {
        let start = *self;
        let mut count = 0;
        for ends_at_space in [false, true] {
            *self = start;
            let mut cells = Vec::new();
            while !self.is_over()
                && !self.rest.trim_start().starts_with('}')
                && cells.len() <= width
            {
                cells.push(self.value(ends_at_space)?);
                self.take(',');
            }
            let ends_in_comma = start.rest.ends_with(',') && cells.len() + 1 == width;
            if (cells.len() == width || ends_in_comma) && self.is_over() {
                return Ok(cells);
            }
            count = count.max(cells.len());
        }
        let count = if count > width { format!("over {width}") } else { count.to_string() };
        Err(Problem::at_line(self.number, format!("has {count} values for {width} attributes")))
    }

    /// A row such as `{0 1.5, 2 red}`, after its opening brace.
    fn sparse(&mut self, attributes: &[Attribute<'a>]) -> Result<Vec<Cow<'a, str>>> {
        let Self { rest: written, number } = *self;
        let malformed =
            || Problem::at_line(number, format!("{} is no sparse ARFF row", quoted(written)));
        let mut cells: Vec<_> = attributes.iter().map(|it| it.omitted.clone()).collect();
        while !self.take('}') {
            let index: usize = self.value(true)?.parse().map_err(|_| malformed())?;
            *cells.get_mut(index).ok_or_else(malformed)? = self.value(false)?;
            self.take(',');
        }
        self.take(',');
        Ok(cells)
    }

    /// The `{5}` that may end a row.
    fn weight(&mut self) -> Result<Option<Cow<'a, str>>> {
        let written = self.rest;
        let weight = self.take('{').then(|| self.value(false)).transpose()?;
        if (weight.is_none() || self.take('}')) && (self.take('%') || self.rest.is_empty()) {
            Ok(weight)
        } else {
            Err(Problem::at_line(self.number, format!("{} is no instance weight", quoted(written))))
        }
    }
}

fn is_ignored(line: &str) -> bool {
    line.is_empty() || line.starts_with('%') || line.starts_with("```")
}

fn after_keyword<'a>(line: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then(|| rest.trim_start())
}
