//! The models that are the user's.

use super::formula::build_formula;
use super::{Formula, Influence, Model, SharedModel, build_custom};
use crate::Error;
use crate::trees::Trees;
use std::sync::Arc;

/// What [`Model::Custom`] and [`Model::Formula`] stand for.
#[derive(Clone, Default)]
pub(crate) struct OwnModels<const D: usize = 2> {
    /// The model that a program has brought.
    pub custom: Option<SharedModel<D>>,
    pub formula: Option<Formula>,
}

impl<const D: usize> OwnModels<D> {
    /// `None` unless `model` is one of these.
    pub fn build(
        &self,
        model: Model,
        trees: &Arc<Trees<D>>,
    ) -> Option<Result<Box<dyn Influence<D>>, Error>> {
        match model {
            Model::Custom => Some(build_custom(trees.clone(), self.custom.clone()?)),
            Model::Formula => Some(build_formula(trees.clone(), self.formula.as_ref()?)),
            _ => None,
        }
    }

    /// Whether a diagram of `model` has cells. A formula needs bounds for that.
    pub fn gives_cells(&self, model: Model) -> bool {
        model != Model::Formula || self.formula.as_ref().is_some_and(Formula::has_bounds)
    }
}

impl<const D: usize> PartialEq for OwnModels<D> {
    fn eq(&self, other: &Self) -> bool {
        let address = |own: &Self| own.custom.as_ref().map(|model| Arc::as_ptr(model).addr());
        address(self) == address(other) && self.formula == other.formula
    }
}

impl<const D: usize> std::fmt::Debug for OwnModels<D> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (self.custom.as_ref().map(|model| model.name()), &self.formula).fmt(formatter)
    }
}
