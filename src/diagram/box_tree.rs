//! A model and an engine over a point set, ready to be walked.

use super::settings::MIN_BETA;
use super::{Cell, Engine, Settings};
use crate::Error;
use crate::geometry::{Bounds, Point};
use crate::influence::{Cluster, Influence, Locus, Setup};
use crate::job::Job;
use crate::limits::MIN_EPSILON;
use crate::trees::{DistanceTree, Trees};
use std::sync::Arc;

/// E(v) is drawn with this where no ε gives a β. It is that of the paper's own figure.
const PLAIN_BETA: f64 = 0.1;

/// The engine that a diagram runs, with what it has derived from the settings.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum ActiveEngine {
    /// There are no cells, and each place is solved exactly.
    Exact,
    Certified,
    Paper {
        beta: f64,
        /// The ε that the theorem gives for β, if it gives any.
        epsilon: Option<f64>,
    },
}

impl ActiveEngine {
    pub fn is_paper(self) -> bool {
        matches!(self, Self::Paper { .. })
    }
}

/// When the certified engine builds the distance-tree, which it needs only to tell a cell's type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Linking {
    AtOnce,
    /// When a view first has a cell whose type cannot be told without it.
    OnDemand,
    Never,
}

/// All that a walk needs. The boxes themselves are never stored.
pub(super) struct BoxTree<const D: usize> {
    pub trees: Arc<Trees<D>>,
    pub model: Box<dyn Influence<D>>,
    /// Whether the certified engine can run the model. It cannot run a user's.
    pub has_certificate: bool,
    pub engine: ActiveEngine,
    pub linking: Linking,
    pub epsilon: f64,
    pub outside: Cell<D>,
}

impl<const D: usize> BoxTree<D> {
    /// Of a built-in model.
    pub fn new(trees: Arc<Trees<D>>, settings: &Settings, job: &Job) -> Result<Self, Error> {
        Self::of(trees.clone(), Self::built_in_model(&trees, settings)?, settings, job)
    }

    /// The certified engine's, with no distance-tree built yet.
    pub fn unlinked(
        trees: Arc<Trees<D>>,
        settings: &Settings,
        linking: Linking,
    ) -> Result<Self, Error> {
        let mut box_tree = Self {
            model: Self::built_in_model(&trees, settings)?,
            trees,
            has_certificate: true,
            engine: ActiveEngine::Certified,
            linking,
            epsilon: settings.epsilon,
            outside: Cell::of_no_points(),
        };
        box_tree.outside = box_tree.certified_outside(settings.epsilon);
        Ok(box_tree)
    }

    fn built_in_model(
        trees: &Arc<Trees<D>>,
        settings: &Settings,
    ) -> Result<Box<dyn Influence<D>>, Error> {
        let min_weight = match settings.min_weight {
            None => 0.0,
            Some(least) => trees
                .points
                .weight_threshold(least)
                .ok_or(Error::TooLight { least, total: trees.kd.root().aggregate.weight })?,
        };
        let Settings { epsilon, exponent, .. } = *settings;
        let setup = Setup { trees: trees.clone(), epsilon, exponent, min_weight };
        settings.model.build(setup).ok_or_else(|| {
            let message = match settings.model {
                crate::Model::Formula => "the formula model needs a formula",
                _ => {
                    "a custom model is known only to the program that defines it, through \
                      `Diagram::of_model`; choose another model"
                }
            };
            Error::Invalid(message.into())
        })
    }

    pub fn of(
        trees: Arc<Trees<D>>,
        model: Box<dyn Influence<D>>,
        settings: &Settings,
        job: &Job,
    ) -> Result<Self, Error> {
        let (epsilon, has_certificate) = (settings.epsilon, !settings.model.is_own());
        trees.exact_linkage(job)?;
        let engine = match settings.engine {
            Engine::Certified => ActiveEngine::Certified,
            Engine::Paper => {
                trees.spanner_linkage(job)?;
                let beta = settings.beta.unwrap_or_else(|| model.beta_for(epsilon));
                let proved = model.epsilon_for(beta);
                model.fault()?;
                if beta < MIN_BETA {
                    return Err(Error::CustomModel(format!(
                        "`instability` is too large near 0 for any β from {:e} up to prove ε = {epsilon}",
                        MIN_BETA
                    )));
                }
                ActiveEngine::Paper { beta, epsilon: proved }
            }
        };
        let (linking, outside) = (Linking::AtOnce, Cell::of_no_points());
        let mut box_tree =
            Self { trees, model, has_certificate, engine, linking, epsilon, outside };
        box_tree.outside = match engine {
            ActiveEngine::Paper { beta, .. } => box_tree.decomposition(beta).outside(),
            _ => box_tree.certified_outside(epsilon),
        };
        box_tree.model.fault().map(|()| box_tree)
    }

    /// Of a model that neither engine can run.
    pub fn without_cells(
        trees: Arc<Trees<D>>,
        model: Box<dyn Influence<D>>,
        job: &Job,
    ) -> Result<Self, Error> {
        trees.exact_linkage(job)?;
        let outside = Cell { hole: Some(trees.kd.root().bounds), ..Cell::of_no_points() };
        let engine = ActiveEngine::Exact;
        Ok(Self {
            linking: Linking::AtOnce,
            trees,
            model,
            has_certificate: false,
            engine,
            epsilon: 0.0,
            outside,
        })
    }

    /// The paper engine's β, or the one that it would take for this ε.
    pub fn beta(&self) -> f64 {
        match self.engine {
            ActiveEngine::Exact => PLAIN_BETA,
            ActiveEngine::Certified => self.model.beta_for(self.epsilon),
            ActiveEngine::Paper { beta, .. } => beta,
        }
    }

    /// The engine's own distance-tree.
    pub fn distance_tree(&self) -> &DistanceTree<D> {
        self.link_on_demand();
        self.trees.built_linkage(self.engine.is_paper())
    }

    /// Builds the distance-tree now, if it was put off.
    pub fn link_on_demand(&self) {
        if self.linking == Linking::OnDemand {
            self.trees.exact_linkage(&Job::new()).expect("nothing can cancel this job");
        }
    }

    /// The root box. It has no size when there is one point.
    pub fn root(&self) -> Bounds<D> {
        self.outside.hole.expect("a diagram with points has a root box")
    }

    /// A probe costs about 1 / ε and the exact solver about n, which matters at the ε of a tiny β.
    pub fn is_quicker_solved(&self) -> bool {
        self.epsilon < MIN_EPSILON && self.epsilon * (self.trees.kd.len() as f64) < 1.0
    }

    /// The exact answer at `query`, as a cell with no box.
    pub fn solve(&self, query: Point<D>) -> Cell<D> {
        self.certified_cell(None, 0, self.best_at(query))
    }

    /// The exact answer at `query`, as a cluster.
    pub fn best_at(&self, query: Point<D>) -> Cluster<D> {
        let best = self.model.best(query);
        let aggregate = best.members.iter().map(|&site| self.trees.kd.aggregate(site)).sum();
        Cluster {
            locus: Locus::BestAt(query),
            aggregate,
            guarantee: 1.0,
            influence: best.influence,
        }
    }
}
