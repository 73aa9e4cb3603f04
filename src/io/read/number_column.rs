//! Reads the numbers of a column with one decimal mark, inferred from its own cells if possible.

use super::degrees;
use crate::job::Job;
use crate::table::number::{DecimalMark, Parsed};
use crate::table::{Result, Table, TableKind, angle, number, quoted};

/// A column's decimal mark, and a cell that shows it.
#[derive(Clone)]
struct MarkEvidence {
    mark: DecimalMark,
    cell: String,
}

/// What a column's name allows besides plain numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Notation {
    Plain,
    /// `47:16:53` and `47N` are angles.
    Degrees,
    /// The same, but `08:40:24` is in hours.
    RightAscension,
    /// Integers, which are degrees times ten to this power.
    ScaledDegrees(i32),
}

pub(super) struct NumberColumn {
    pub index: usize,
    evidence: Option<MarkEvidence>,
    /// Semicolons separate cells mainly where the comma is the decimal mark.
    semicolons: bool,
    notation: Notation,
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
        let shared = evidences.iter().flatten().next().cloned().filter(|_| !table.kind.is_typed());
        let column = |(&index, evidence): (&usize, Option<_>)| Self {
            index,
            evidence: evidence.or_else(|| shared.clone()),
            semicolons: table.kind == TableKind::Separated(b';'),
            notation: Notation::Plain,
            ambiguous_cell: None,
        };
        Ok(indices.iter().zip(evidences).map(column).collect())
    }

    /// Lets the columns of a longitude and a latitude use the notations of angles.
    pub fn expect_degrees(axes: &mut [Self], table: &Table) {
        let profiles: Vec<_> = axes.iter().map(|axis| &table.profiles()[axis.index]).collect();
        let is_unnamed_e7 = degrees::look_like_e7(&profiles);
        let is_scaled = profiles.iter().flat_map(|it| &it.values).any(|value| value.abs() > 360.0);
        for (axis, profile) in axes.iter_mut().zip(&profiles) {
            // The name may have outlived a conversion to degrees.
            let power = profile.name.power_of_ten().filter(|_| is_scaled);
            axis.notation = match power.or(is_unnamed_e7.then_some(7)) {
                Some(power) => Notation::ScaledDegrees(power),
                None if profile.name.suggests_right_ascension() => Notation::RightAscension,
                None => Notation::Degrees,
            };
        }
    }

    /// `None` for a missing value. The error says what is wrong with the cell.
    pub fn read(&mut self, cell: &str) -> Result<Option<f64>, String> {
        let number = self.read_number(cell);
        match self.notation {
            Notation::Plain => number,
            Notation::ScaledDegrees(power) => Ok(number?.map(|value| value / 10f64.powi(power))),
            notation => number.or_else(|cause| {
                let angle = angle::parse(cell).ok_or(cause)?;
                let is_in_hours = notation == Notation::RightAscension;
                Ok(Some(if is_in_hours { angle.as_right_ascension() } else { angle.degrees }))
            }),
        }
    }

    fn read_number(&mut self, cell: &str) -> Result<Option<f64>, String> {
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
        let column = table.describe(self.index);
        if let Notation::ScaledDegrees(power) = self.notation {
            return Some(format!("{column} was divided by 1e{power} to give degrees"));
        }
        let (cell, value) = self.ambiguous_cell.as_ref()?;
        Some(format!("in {column}, numbers such as {} were read as {value}", quoted(cell)))
    }
}

fn find_evidence(table: &Table, column: usize, job: &Job) -> Result<Option<MarkEvidence>> {
    for row in table.rows() {
        job.check()?;
        // A file of integers shows no mark to the end, so its rows are not even split.
        if !row.has_decimal_mark() {
            continue;
        }
        let cell = row.cell(column);
        if let Parsed::Number(_, Some(mark)) = number::read(cell) {
            return Ok(Some(MarkEvidence { mark, cell: cell.to_owned() }));
        }
    }
    Ok(None)
}
