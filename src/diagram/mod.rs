//! The diagram: one walk over the box-tree, two engines that decide where it stops, and the
//! visitors that steer it.

mod best;
mod box_explorer;
mod cell;
mod certified;
mod decomposition;
mod estimate;

mod groups;
mod inspect;
mod members;
mod settings;
mod sites;
mod stats;
#[cfg(test)]
mod tests;
mod trace;
mod tree_view;
mod verify;
mod view;
mod walk;

pub(crate) use box_explorer::{BoxId, Exploration, ExploredBox};
pub use cell::{Cell, CellType};
pub(crate) use groups::*;
pub(crate) use inspect::Inspection;
pub use settings::{Engine, Settings};
pub(crate) use sites::{Sites, WeightedPoint};
pub use stats::Stats;
pub(crate) use trace::{BoxStep, StepResult};
pub(crate) use tree_view::TreeView;
pub(crate) use view::{Grid, PixelRect, Sample, Sampling, Sink};

use crate::Error;
use crate::geometry::{Bounds, Point};
use crate::influence::{Cluster, Influence, Setup, Shape};
use crate::job::Job;
use crate::limits::MAX_QUERY_COORDINATE;
use crate::points::PointSet;
use crate::trees::{DistanceTree, Trees};
use std::sync::Arc;

/// A (1 − ε)-approximate Clustering Induced Voronoi Diagram.
///
/// Its cells are not stored. Each question walks only the part of the box-tree that it needs,
/// and every walk finds the same cells, on any number of threads.
///
/// ```
/// use civd::{Diagram, PointSet, Settings};
///
/// let points = PointSet::new([[0.0, 0.0], [0.1, 0.0], [5.0, 5.0]])?;
/// let diagram = Diagram::new(points, Settings::default())?;
/// let cell = diagram.locate([0.0, 1.0])?;
/// assert_eq!(diagram.members(&cell), [0, 1]);
/// assert!(cell.guarantee() >= 0.9);
/// # Ok::<(), civd::Error>(())
/// ```
pub struct Diagram<const D: usize = 2> {
    settings: Settings,
    /// These two are `None` when there are no points.
    sites: Option<Sites<D>>,
    box_tree: Option<BoxTree<D>>,
}

/// The engine that a diagram runs, with what it has derived from the settings.
#[derive(Debug, Clone, Copy, PartialEq)]
enum ActiveEngine {
    Certified,
    Paper {
        beta: f64,
        /// The ε that the theorem gives for β, if it gives any.
        epsilon: Option<f64>,
    },
}

impl ActiveEngine {
    fn is_paper(self) -> bool {
        matches!(self, Self::Paper { .. })
    }
}

/// All that a walk needs. The boxes themselves are never stored.
struct BoxTree<const D: usize> {
    trees: Arc<Trees<D>>,
    model: Box<dyn Influence<D>>,
    engine: ActiveEngine,
    epsilon: f64,
    outside: Cell<D>,
}

impl<const D: usize> Diagram<D> {
    /// Builds the trees over the points, in O(n log n).
    ///
    /// # Errors
    /// A setting is out of range or does not go with the others, or the least cluster weight is
    /// more than all the points weigh.
    pub fn new(points: PointSet<D>, settings: Settings) -> Result<Self, Error> {
        settings.check()?;
        Self::over(Sites::new(points), settings, &Job::default())
    }

    /// Another diagram of the same points, which shares this one's trees.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn with_settings(&self, settings: Settings) -> Result<Self, Error> {
        Self::over(self.sites.clone(), settings, &Job::default())
    }

    /// A diagram that shares the trees of `sites`.
    pub(crate) fn over(
        sites: Option<Sites<D>>,
        settings: Settings,
        job: &Job,
    ) -> Result<Self, Error> {
        settings.check()?;
        let box_tree =
            sites.as_ref().map(|sites| BoxTree::new(sites.trees.clone(), &settings, job));
        Ok(Self { settings, box_tree: box_tree.transpose()?, sites })
    }

    /// What the diagram was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The cell that holds `query`. With no points it is all of space, and has no members.
    ///
    /// # Errors
    /// A coordinate is not finite, or is beyond ±1e150.
    pub fn locate(&self, query: [f64; D]) -> Result<Cell<D>, Error> {
        if !query.iter().all(|along| along.abs() <= MAX_QUERY_COORDINATE) {
            return Err(Error::Invalid(format!(
                "the place {query:?} must be finite and within ±{MAX_QUERY_COORDINATE:e}"
            )));
        }
        Ok(self
            .box_tree
            .as_ref()
            .map_or_else(Cell::of_no_points, |box_tree| box_tree.locate(query)))
    }

    pub(crate) fn sites(&self) -> Option<&Sites<D>> {
        self.sites.as_ref()
    }

    fn box_tree(&self) -> Option<&BoxTree<D>> {
        self.box_tree.as_ref()
    }

    /// The ε that every cell is proved within: `None` for a β too coarse for the theorem.
    pub(crate) fn proved_epsilon(&self) -> Option<f64> {
        match self.box_tree().map(|box_tree| box_tree.engine) {
            Some(ActiveEngine::Paper { epsilon, .. }) if self.settings.beta.is_some() => epsilon,
            _ => Some(self.settings.epsilon),
        }
    }

    /// The certified engine's box-tree at `epsilon`, or at this diagram's proved ε if that is
    /// finer. A small β can prove an ε below any that may be asked for, so the range is not
    /// checked.
    fn certified_box_tree(&self, epsilon: f64, job: &Job) -> Result<Option<BoxTree<D>>, Error> {
        let epsilon = epsilon.min(self.proved_epsilon().unwrap_or(epsilon));
        let settings = Settings { engine: Engine::Certified, beta: None, epsilon, ..self.settings };
        self.sites
            .as_ref()
            .map(|sites| BoxTree::new(sites.trees.clone(), &settings, job))
            .transpose()
    }

    /// The paper engine's β.
    pub(crate) fn beta(&self) -> Option<f64> {
        self.box_tree().filter(|box_tree| box_tree.engine.is_paper()).map(BoxTree::beta)
    }
}

impl<const D: usize> std::fmt::Debug for Diagram<D> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Diagram").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl<const D: usize> BoxTree<D> {
    fn new(trees: Arc<Trees<D>>, settings: &Settings, job: &Job) -> Result<Self, Error> {
        let min_weight = match settings.min_weight {
            None => 0.0,
            Some(least) => trees
                .points
                .weight_threshold(least)
                .ok_or(Error::TooLight { least, total: trees.kd.root().aggregate.weight })?,
        };
        let Settings { epsilon, exponent, .. } = *settings;
        let setup = Setup { trees: trees.clone(), epsilon, exponent, min_weight };
        let model = settings.model.build(setup);
        trees.exact_linkage(job)?;
        let engine = match settings.engine {
            Engine::Certified => ActiveEngine::Certified,
            Engine::Paper => {
                trees.spanner_linkage(job)?;
                let beta = settings.beta.unwrap_or_else(|| model.beta_for(epsilon));
                ActiveEngine::Paper { beta, epsilon: model.epsilon_for(beta) }
            }
        };
        let mut box_tree = Self { trees, model, engine, epsilon, outside: Cell::of_no_points() };
        box_tree.outside = match engine {
            ActiveEngine::Certified => box_tree.certified_outside(epsilon),
            ActiveEngine::Paper { beta, .. } => box_tree.decomposition(beta).outside(),
        };
        Ok(box_tree)
    }

    /// The paper engine's β, or the one that it would take for this ε.
    fn beta(&self) -> f64 {
        match self.engine {
            ActiveEngine::Certified => self.model.beta_for(self.epsilon),
            ActiveEngine::Paper { beta, .. } => beta,
        }
    }

    /// The engine's own distance-tree.
    pub fn distance_tree(&self) -> &DistanceTree<D> {
        self.trees.built_linkage(self.engine.is_paper())
    }

    /// The root box. It has no size when there is one point.
    pub fn root(&self) -> Bounds<D> {
        self.outside.hole.expect("a diagram with points has a root box")
    }

    /// The exact answer at `query`, as a cluster.
    fn best_at(&self, query: Point<D>) -> Cluster<D> {
        let best = self.model.best(query);
        let aggregate = best.members.iter().map(|&site| self.trees.kd.aggregate(site)).sum();
        Cluster {
            shape: Shape::BestAt(query),
            aggregate,
            guarantee: 1.0,
            influence: best.influence,
        }
    }
}
