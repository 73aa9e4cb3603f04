//! Reads the numbers of a column with one decimal mark, which its own cells settle if they can.

use super::Outcome;
use super::error::quoted;
use super::number::{self, Mark, Reading};
use super::table::{Origin, Table};
use crate::job::Job;

pub(super) struct NumberColumn {
    pub index: usize,
    /// The decimal mark, and the cell that proves it.
    proof: Option<(Mark, String)>,
    /// Semicolons separate cells mainly where the comma is the decimal mark.
    semicolons: bool,
    /// The first cell that was read one way and could mean another.
    doubt: Option<(String, f64)>,
}

impl NumberColumn {
    /// Columns that do not show their own mark take it from one that does.
    pub fn settle(table: &Table, indices: &[usize], job: &Job) -> Outcome<Vec<Self>> {
        let mut proofs = Vec::new();
        for &index in indices {
            proofs.push(find_proof(table, index, job)?);
        }
        let shared = proofs.iter().flatten().next().cloned();
        let column = |(&index, proof): (&usize, Option<_>)| Self {
            index,
            proof: proof.or_else(|| shared.clone()),
            semicolons: table.origin == Origin::Separated(b';'),
            doubt: None,
        };
        Ok(indices.iter().zip(proofs).map(column).collect())
    }

    /// `None` for a missing value. The error says what is wrong with the cell.
    pub fn read(&mut self, cell: &str) -> Result<Option<f64>, String> {
        match number::read(cell) {
            Reading::Missing => Ok(None),
            Reading::Text => Err("is not a number; correct it, or empty it to skip the row".into()),
            Reading::Number(value, mark) => match (mark, &self.proof) {
                (Some(mark), Some((settled, example))) if mark != *settled => Err(format!(
                    "has another decimal mark than {}; use the same throughout",
                    quoted(example)
                )),
                _ => Ok(Some(value)),
            },
            Reading::Either { mark, decimal, thousands } => {
                let (value, doubtful) = match &self.proof {
                    Some((settled, _)) if *settled == mark => (decimal, false),
                    Some(_) => (thousands, true),
                    None if self.semicolons => (decimal, true),
                    None if mark == Mark::Point => (decimal, false),
                    None => {
                        return Err(format!(
                            "could be {decimal} or {thousands}; save the file with decimal points \
                             and no thousands separators"
                        ));
                    }
                };
                if doubtful && self.doubt.is_none() {
                    self.doubt = Some((cell.to_owned(), value));
                }
                Ok(Some(value))
            }
        }
    }

    pub fn notice(&self, table: &Table) -> Option<String> {
        let (cell, value) = self.doubt.as_ref()?;
        let column = table.describe(self.index);
        Some(format!("in {column}, numbers such as {} were read as {value}", quoted(cell)))
    }
}

fn find_proof(table: &Table, column: usize, job: &Job) -> Outcome<Option<(Mark, String)>> {
    for row in table.rows() {
        job.check()?;
        let cell = row.cell(column);
        if let Reading::Number(_, Some(mark)) = number::read(cell) {
            return Ok(Some((mark, cell.to_owned())));
        }
    }
    Ok(None)
}
