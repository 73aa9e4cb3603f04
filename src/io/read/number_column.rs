//! Reads the numbers of a column with one decimal mark, inferred from its own cells if possible.

use super::Result;
use super::error::quoted;
use super::number::{self, DecimalMark, Parsed};
use super::table::{Table, TableKind};
use crate::job::Job;

/// A column's decimal mark, and a cell that shows it.
#[derive(Clone)]
struct MarkEvidence {
    mark: DecimalMark,
    cell: String,
}

pub(super) struct NumberColumn {
    pub index: usize,
    evidence: Option<MarkEvidence>,
    /// Semicolons separate cells mainly where the comma is the decimal mark.
    semicolons: bool,
    /// The first cell that was read one way and could mean another.
    ambiguous_cell: Option<(String, f64)>,
}

impl NumberColumn {
    /// Columns that do not show their own mark take it from one that does.
    pub fn infer(table: &Table, indices: &[usize], job: &Job) -> Result<Vec<Self>> {
        let mut evidences = Vec::new();
        for &index in indices {
            evidences.push(find_evidence(table, index, job)?);
        }
        let shared = evidences.iter().flatten().next().cloned();
        let column = |(&index, evidence): (&usize, Option<_>)| Self {
            index,
            evidence: evidence.or_else(|| shared.clone()),
            semicolons: table.kind == TableKind::Separated(b';'),
            ambiguous_cell: None,
        };
        Ok(indices.iter().zip(evidences).map(column).collect())
    }

    /// `None` for a missing value. The error says what is wrong with the cell.
    pub fn read(&mut self, cell: &str) -> Result<Option<f64>, String> {
        match number::read(cell) {
            Parsed::Missing => Ok(None),
            Parsed::Text => Err("is not a number; correct it, or empty it to skip the row".into()),
            Parsed::Number(value, mark) => match (mark, &self.evidence) {
                (Some(mark), Some(evidence)) if mark != evidence.mark => Err(format!(
                    "has another decimal mark than {}; use the same throughout",
                    quoted(&evidence.cell)
                )),
                _ => Ok(Some(value)),
            },
            Parsed::Ambiguous { mark, decimal, thousands } => {
                let (value, is_ambiguous) = match &self.evidence {
                    Some(evidence) if evidence.mark == mark => (decimal, false),
                    Some(_) => (thousands, true),
                    None if self.semicolons => (decimal, true),
                    None if mark == DecimalMark::Point => (decimal, false),
                    None => {
                        return Err(format!(
                            "could be {decimal} or {thousands}; save the file with decimal points \
                             and no thousands separators"
                        ));
                    }
                };
                if is_ambiguous && self.ambiguous_cell.is_none() {
                    self.ambiguous_cell = Some((cell.to_owned(), value));
                }
                Ok(Some(value))
            }
        }
    }

    pub fn notice(&self, table: &Table) -> Option<String> {
        let (cell, value) = self.ambiguous_cell.as_ref()?;
        let column = table.describe(self.index);
        Some(format!("in {column}, numbers such as {} were read as {value}", quoted(cell)))
    }
}

fn find_evidence(table: &Table, column: usize, job: &Job) -> Result<Option<MarkEvidence>> {
    for row in table.rows() {
        job.check()?;
        let cell = row.cell(column);
        if let Parsed::Number(_, Some(mark)) = number::read(cell) {
            return Ok(Some(MarkEvidence { mark, cell: cell.to_owned() }));
        }
    }
    Ok(None)
}
