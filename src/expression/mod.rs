//! One small language of arithmetic, for whatever the user types as a formula. `docs/expressions.md`
//! describes it. An expression can only compute.

mod operation;
mod parser;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use operation::{Binary, Reduction, Unary};

/// What is wrong, and where.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("at character {}: {cause}", at + 1)]
pub(crate) struct ExpressionError {
    /// In characters from 0. It is the length of the text if that ends too soon.
    pub at: usize,
    pub cause: String,
}

impl ExpressionError {
    pub fn new(at: usize, cause: impl Into<String>) -> Self {
        Self { at, cause: cause.into() }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Expression {
    /// The character that an error about it points at.
    pub at: usize,
    pub form: Form,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Form {
    Number(f64),
    Text(String),
    Name(String),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    /// Over the members of a cluster.
    Reduction(Reduction, Box<Expression>),
}

impl Expression {
    /// Every name in it, from left to right.
    pub fn names(&self) -> Vec<String> {
        match &self.form {
            Form::Number(_) | Form::Text(_) => Vec::new(),
            Form::Name(name) => vec![name.clone()],
            Form::Unary(_, inner) | Form::Reduction(_, inner) => inner.names(),
            Form::Binary(_, pair) => pair.iter().flat_map(Self::names).collect(),
        }
    }

    /// The value of one that has no names in it.
    pub fn constant(&self) -> Result<f64, ExpressionError> {
        let refuse = |cause: String| Err(ExpressionError::new(self.at, cause));
        match &self.form {
            Form::Number(value) => Ok(*value),
            Form::Text(_) => refuse("expected a number, and not text".into()),
            Form::Name(name) => refuse(format!("“{name}” is not a number")),
            Form::Unary(operation, value) => Ok(operation.apply(value.constant()?)),
            Form::Binary(operation, pair) => {
                Ok(operation.apply(pair[0].constant()?, pair[1].constant()?))
            }
            Form::Reduction(kind, _) => {
                refuse(format!("there are no members here for {} to run over", kind.name()))
            }
        }
    }
}

/// The finite number that `text` comes to, such as `1/3` or `cos(2*pi/5)`.
pub(crate) fn number(text: &str) -> Result<f64, ExpressionError> {
    match text.parse::<Expression>()?.constant()? {
        value if value.is_finite() => Ok(value),
        value => Err(ExpressionError::new(
            0,
            format!("it comes to {value}, which is not a finite number"),
        )),
    }
}
