//! What a diagram is made with.

use crate::Error;
use crate::influence::Model;
use crate::limits::{MAX_EPSILON, MAX_EXPONENT, MIN_EPSILON, MIN_EXPONENT};
use serde::{Deserialize, Serialize};

/// Below this, the paper's boxes E(v) could pass the range of a double.
pub(crate) const MIN_BETA: f64 = 1e-6;

/// What decides where the box-tree stops.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Engine {
    /// Stops as soon as the promise is proved for a box: hundreds of cells a point.
    #[default]
    Certified,
    /// The published construction, step for step: millions of cells a point.
    Paper,
}

impl Engine {
    pub(crate) const ALL: &[Self] = &[Self::Certified, Self::Paper];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Certified => "certified",
            Self::Paper => "paper",
        }
    }
}

/// The parameters of a diagram. Start from the default and set what differs.
///
/// ```
/// let mut settings = civd::Settings::default();
/// settings.model = civd::Model::Vector;
/// settings.epsilon = 0.05;
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The influence function. Density by default.
    pub model: Model,
    /// Certified by default. [`Model::Custom`] and [`Model::Formula`] always run in the paper engine.
    pub engine: Engine,
    /// Each cell's cluster has at least 1 − ε of the best influence. From 0.001 to 0.9, and 0.1
    /// by default. The number of cells grows about as 1/ε to 1/ε^1.5.
    pub epsilon: f64,
    /// The t of the vector and falloff models, from 1 to 8. 2 by default.
    pub exponent: f64,
    /// For the paper engine: its tolerance β, below 0.5, in place of the one that ε gives. The
    /// guarantee is then whatever the theorem gives for β, which may be nothing.
    pub beta: Option<f64>,
    /// For the density and falloff models in the certified engine: lighter clusters do not compete.
    pub min_weight: Option<f64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            model: Model::default(),
            engine: Engine::default(),
            epsilon: 0.1,
            exponent: 2.0,
            beta: None,
            min_weight: None,
        }
    }
}

impl Settings {
    pub(crate) fn takes_min_weight(&self) -> bool {
        self.model.about().uses_min_weight && self.engine == Engine::Certified
    }

    /// The same, less what this model and engine have no use for.
    pub(crate) fn applicable(self) -> Self {
        let engine = if self.model.is_own() { Engine::Paper } else { self.engine };
        Self {
            engine,
            beta: self.beta.filter(|_| engine == Engine::Paper),
            min_weight: self.min_weight.filter(|_| self.takes_min_weight()),
            ..self
        }
    }

    pub(crate) fn check_ranges(&self) -> Result<(), Error> {
        let within = |name: &str, value: f64, least: f64, most: f64| {
            let message = || format!("{name} is {value}, but must be from {least} to {most}");
            (least..=most).contains(&value).then_some(()).ok_or_else(|| Error::Invalid(message()))
        };
        within("epsilon", self.epsilon, MIN_EPSILON, MAX_EPSILON)?;
        within("the exponent", self.exponent, MIN_EXPONENT, MAX_EXPONENT)?;
        if let Some(beta) = self.beta.filter(|beta| !(MIN_BETA..0.5).contains(beta)) {
            let message = format!("beta is {beta}, but must be at least {MIN_BETA} and below 0.5");
            return Err(Error::Invalid(message));
        }
        if let Some(least) = self.min_weight.filter(|least| !(0.0..f64::INFINITY).contains(least)) {
            let message = format!("the least cluster weight is {least}, but must be 0 or more");
            return Err(Error::Invalid(message));
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        self.check_ranges()?;
        let applicable = self.applicable();
        let mismatch = if applicable.beta != self.beta {
            "beta applies only to the paper engine"
        } else if applicable.min_weight != self.min_weight {
            "a least cluster weight applies only to the density model and the falloff model, in the certified engine"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(mismatch.into()))
    }
}
