//! A model that is typed as text. Its exact diagram comes from trying every subset. With bounds on
//! locality and domination, the paper engine gives it cells too.

mod model;
mod presets;
mod program;
mod subsets;
#[cfg(test)]
mod tests;

pub(crate) use model::build_formula;
pub(crate) use presets::{PRESETS, Preset};

use super::{About, CustomModel, Member};
use crate::Error;
use crate::expression::ExpressionError;
use crate::format::short;
use crate::limits::MAX_EXHAUSTIVE;
use program::{Compiler, Node, Program, Values};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) const ABOUT: About = About {
    name: "formula",
    title: "Formula",
    summary: "An influence function that you type, for up to 16 points.",
    uses_exponent: false,
    uses_min_weight: false,
};

/// An influence function that is given as text, such as `sum(w) / max(d)^2`.
///
/// `n` is the number of members. `sum`, `mean`, `min` and `max` run over the members, and inside
/// them `w` is a member's weight, `x` and `y` its offset from the query point, and `d` its distance.
/// Any other single letter is a number that [`Self::set`] changes, and is 1 at first.
///
/// [`Diagram::of_model`](crate::Diagram::of_model) takes it for up to 16 distinct points in the
/// plane. That diagram is exact, and has no cells to visit or count, unless the formula has
/// [bounds](Self::with_bounds).
///
/// ```
/// use civd::{Diagram, Formula, Job, PointSet, Settings};
///
/// let formula = Formula::new("sum(w) / max(d)^t")?.set('t', 2.0)?;
/// let points = PointSet::new([[0.0, 0.0], [0.1, 0.0], [5.0, 5.0]])?;
/// let diagram = Diagram::of_model(points, formula, Settings::default(), &Job::new())?;
/// assert_eq!(diagram.best_cluster([0.0, 1.0])?.members(), [0, 1]);
/// # Ok::<(), civd::Error>(())
/// ```
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "FormulaText", into = "FormulaText")]
pub struct Formula(Arc<Compiled>);

struct Compiled {
    text: FormulaText,
    program: Program,
    /// δ and 𝒫.
    bounds: Option<[Node; 2]>,
}

/// All that is typed for a formula.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FormulaText {
    pub influence: String,
    #[serde(default)]
    pub letters: BTreeMap<char, f64>,
    /// δ in x, and 𝒫 in n. They count only if neither is empty.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub delta: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub domination: String,
}

/// Which of a formula's texts is wrong, and where.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("in {}, {error}", ["the formula", "δ", "𝒫"][*part])]
pub(crate) struct FormulaError {
    /// 0 for the influence, 1 for δ and 2 for 𝒫.
    pub part: usize,
    pub error: ExpressionError,
}

impl From<FormulaError> for Error {
    fn from(error: FormulaError) -> Self {
        Self::Invalid(error.to_string())
    }
}

/// Letters that it does not use are dropped.
impl TryFrom<FormulaText> for Formula {
    type Error = FormulaError;

    fn try_from(text: FormulaText) -> Result<Self, FormulaError> {
        let mut compiler = Compiler::new(&text.letters);
        let program =
            compiler.influence(&text.influence).map_err(|error| FormulaError { part: 0, error })?;
        let mut bound = |text: &str, name: &'static str, part: usize| {
            let node = (!text.trim().is_empty()).then(|| compiler.function(text, name));
            node.transpose().map_err(|error| FormulaError { part, error })
        };
        let bounds = bound(&text.delta, "x", 1)?.zip(bound(&text.domination, "n", 2)?);
        let text = FormulaText { letters: compiler.letters, ..text };
        Ok(Self(Arc::new(Compiled { text, program, bounds: bounds.map(Into::into) })))
    }
}

impl From<Formula> for FormulaText {
    fn from(formula: Formula) -> Self {
        formula.text().clone()
    }
}

impl Formula {
    /// # Errors
    /// The text is not a formula. The message gives the character, and what was expected there.
    pub fn new(text: &str) -> Result<Self, Error> {
        Ok(FormulaText { influence: text.into(), ..FormulaText::default() }.try_into()?)
    }

    /// The same, with a value for one of its letters.
    ///
    /// # Errors
    /// It has no such letter, or the value is not finite.
    pub fn set(&self, letter: char, value: f64) -> Result<Self, Error> {
        let mut text = self.text().clone();
        match text.letters.get_mut(&letter) {
            Some(_) if !value.is_finite() => {
                return Err(Error::Invalid(format!("{letter} is {value}, but must be finite")));
            }
            Some(own) => *own = value,
            None => return Err(Error::Invalid(format!("the formula has no free letter {letter}"))),
        }
        Ok(text.try_into()?)
    }

    /// The same, with δ as an expression in `x` and 𝒫 as one in `n`, which [`CustomModel`]
    /// explains. Its diagram then has cells, whose ε rests on those bounds being true.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn with_bounds(&self, delta: &str, domination: &str) -> Result<Self, Error> {
        let (delta, domination) = (delta.into(), domination.into());
        let formula = Self::try_from(FormulaText { delta, domination, ..self.text().clone() })?;
        let lacking = || Error::Invalid("cells need both δ and 𝒫".into());
        Some(formula).filter(Self::has_bounds).ok_or_else(lacking)
    }

    pub(crate) fn text(&self) -> &FormulaText {
        &self.0.text
    }

    pub(crate) fn has_bounds(&self) -> bool {
        self.0.bounds.is_some()
    }

    /// Such as "F = sum(w) / max(d)^t" and "t = 2", each on one line.
    pub(crate) fn description(&self) -> Vec<String> {
        let influence = self.text().influence.split_whitespace().collect::<Vec<_>>().join(" ");
        let letters = self.text().letters.iter();
        let letters = letters.map(|(letter, &value)| format!("{letter} = {}", short(value)));
        [format!("F = {influence}")].into_iter().chain(letters).collect()
    }

    fn bound(&self, index: usize, of: f64) -> Option<f64> {
        Some(self.0.bounds.as_ref()?[index].value(Values { variables: &[of], ..Values::default() }))
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.text() == other.text()
    }
}

impl std::fmt::Debug for Formula {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.text().fmt(formatter)
    }
}

/// With no bounds of its own it has very loose ones, which serve only for
/// [`check_model`](crate::check_model) to tell whether any would hold.
impl CustomModel for Formula {
    fn influence(&self, cluster: &[Member]) -> f64 {
        self.0.program.value(cluster)
    }

    fn instability(&self, x: f64) -> f64 {
        self.bound(0, x).unwrap_or(100.0 * x)
    }

    fn domination_factor(&self, n: f64) -> f64 {
        self.bound(1, n).unwrap_or((4.0 * n).powi(3))
    }

    fn best_subset(&self, points: &[Member]) -> Option<Vec<usize>> {
        let indices: Vec<usize> = (0..points.len()).collect();
        (1..=MAX_EXHAUSTIVE)
            .contains(&points.len())
            .then(|| subsets::members_of(self.0.program.winner(points).subset, &indices))
    }

    fn name(&self) -> &str {
        "Formula"
    }
}
