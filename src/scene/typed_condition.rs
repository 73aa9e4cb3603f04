//! An expression as a test of a table's rows.
//!
//! A missing number is NaN, and so is whatever cannot be known without it. Such a row fails.

use super::SourceRows;
use crate::expression::{Binary, Expression, ExpressionError, Form};
use crate::table::{Column, ColumnKind, date, number, quoted};
use std::sync::Arc;

type OfRow<'a> = Box<dyn Fn(usize) -> f64 + 'a>;
type Compiled<'a> = Result<OfRow<'a>, ExpressionError>;

pub(super) fn row_test<'a>(
    expression: &'a Expression,
    source: &'a SourceRows,
) -> Result<impl Fn(usize) -> bool + 'a, ExpressionError> {
    let value = compile(expression, source)?;
    Ok(move |row| value(row).abs() > 0.0)
}

/// One side of a comparison.
enum Side<'a> {
    Text(&'a str),
    Column(usize, Arc<Column>),
    Number,
}

impl<'a> Side<'a> {
    fn of(expression: &'a Expression, source: &SourceRows) -> Result<Self, ExpressionError> {
        Ok(match &expression.form {
            Form::Text(text) => Self::Text(text),
            Form::Name(name) => {
                let index = source.find_column(name).map_err(|message| {
                    let advice = "Text goes in quotes, and a name of several words in `backticks`";
                    ExpressionError::new(expression.at, format!("{message}. {advice}"))
                })?;
                Self::Column(index, source.table.column(index))
            }
            _ => Self::Number,
        })
    }

    fn kind(&self) -> ColumnKind {
        match self {
            Self::Text(_) => ColumnKind::Text,
            Self::Column(_, column) => column.kind,
            Self::Number => ColumnKind::Number,
        }
    }

    fn text<'b>(&'b self, source: &'b SourceRows, row: usize) -> &'b str {
        match self {
            Self::Text(text) => text,
            Self::Column(_, column) if column.kind == ColumnKind::Text => {
                &column.categories[column.category(row)]
            }
            Self::Column(index, _) => source.table.row(row).cell(*index),
            Self::Number => "",
        }
    }
}

fn compile<'a>(expression: &'a Expression, source: &'a SourceRows) -> Compiled<'a> {
    let refuse = |cause: String| Err(ExpressionError::new(expression.at, cause));
    Ok(match &expression.form {
        &Form::Number(value) => Box::new(move |_| value),
        Form::Text(_) | Form::Name(_) => match Side::of(expression, source)? {
            Side::Column(_, column) if column.kind == ColumnKind::Number => {
                Box::new(move |row| column.number(row))
            }
            Side::Column(_, column) => {
                let (what, example) = match column.kind {
                    ColumnKind::Date => ("dates", "2021-07-10"),
                    _ => ("text", column.categories.first().map_or("", String::as_str)),
                };
                return refuse(format!(
                    "{} holds {what}, so compare it with a value in quotes, such as {}",
                    column.title,
                    quoted(example)
                ));
            }
            _ => {
                let advice = "a name of several words goes in `backticks`";
                return refuse(format!("text can only be compared with a column; {advice}"));
            }
        },
        Form::Unary(operation, inner) => {
            let inner = compile(inner, source)?;
            Box::new(move |row| known(inner(row)).map_or(f64::NAN, |it| operation.apply(it)))
        }
        Form::Binary(operation, pair) => {
            if let Some(test) = comparison(*operation, pair, source)? {
                return Ok(test);
            }
            let (first, second) = (compile(&pair[0], source)?, compile(&pair[1], source)?);
            Box::new(move |row| combined(*operation, first(row), second(row)))
        }
        Form::Reduction(kind, _) => {
            return refuse(format!("a filter looks at one row, so it has no {}", kind.name()));
        }
    })
}

fn known(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}

/// One side can settle an `and` or an `or`, though the other is not known.
fn combined(operation: Binary, a: f64, b: f64) -> f64 {
    match operation {
        Binary::And if a == 0.0 || b == 0.0 => 0.0,
        Binary::Or if a.abs() > 0.0 || b.abs() > 0.0 => 1.0,
        _ if a.is_nan() || b.is_nan() => f64::NAN,
        _ => operation.apply(a, b),
    }
}

/// `None` unless it compares text or dates.
fn comparison<'a>(
    operation: Binary,
    pair: &'a [Expression; 2],
    source: &'a SourceRows,
) -> Result<Option<OfRow<'a>>, ExpressionError> {
    if !operation.is_comparison() {
        return Ok(None);
    }
    let (first, second) = (Side::of(&pair[0], source)?, Side::of(&pair[1], source)?);
    // With any text on the right, the order of the two sides may have to be turned round.
    let (sides, sign, at) = match first {
        Side::Text(_) => ((second, first), -1.0, pair[0].at),
        _ => ((first, second), 1.0, pair[1].at),
    };
    let is_ordering = !matches!(operation, Binary::Equal | Binary::Unequal);
    let is_quantity = |text: &str| number::is_number(text) || date::span(text).is_some();
    let outcome = move |order: f64| combined(operation, sign * order, 0.0);
    Ok(Some(match sides {
        (Side::Column(_, column), Side::Text("")) if column.kind != ColumnKind::Text => {
            Box::new(move |row| outcome(f64::from(!column.number(row).is_nan())))
        }
        // A date stands for all of its day, month or year.
        (Side::Column(_, column), Side::Text(text)) if column.kind == ColumnKind::Date => {
            let cause = || format!("{} is not a date, such as \"2021-07-10\"", quoted(text));
            let [start, end] = date::span(text).ok_or_else(|| ExpressionError::new(at, cause()))?;
            let order = move |day: f64| f64::from(day >= end) - f64::from(day < start);
            Box::new(move |row| outcome(known(column.number(row)).map_or(f64::NAN, order)))
        }
        // The alphabet would put 10 before 5, so it is used only where both sides are plain text.
        (Side::Column(_, column), Side::Text(text))
            if is_ordering && (column.kind == ColumnKind::Number || is_quantity(text)) =>
        {
            let cause = match column.kind {
                ColumnKind::Number => "holds numbers, so compare it with one that is not in quotes",
                _ => {
                    "holds mostly text, or dates whose order of day and month is not clear, so it has no order but the alphabet's"
                }
            };
            return Err(ExpressionError::new(at, format!("{} {cause}", column.title)));
        }
        (Side::Column(_, a), Side::Column(_, b)) if [a.kind, b.kind] == [ColumnKind::Date; 2] => {
            Box::new(move |row| outcome(a.number(row) - b.number(row)))
        }
        (a @ Side::Column(..), b)
            if matches!(b, Side::Text(_)) || [a.kind(), b.kind()] == [ColumnKind::Text; 2] =>
        {
            Box::new(move |row| {
                outcome(f64::from(a.text(source, row).cmp(b.text(source, row)) as i8))
            })
        }
        _ => return Ok(None),
    }))
}
