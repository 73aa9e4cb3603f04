//! The diagram: one walk over the box-tree, two engines that decide where it stops, and the
//! visitors that steer it.

mod cell;
mod certified;
mod decomposition;
mod estimate;
mod groups;
mod inspect;
mod settings;
mod stats;
#[cfg(test)]
mod tests;
mod trace;
mod verify;
mod view;
mod walk;

pub use cell::{Cell, CellType};
pub(crate) use groups::{Grouping, Groups};
pub(crate) use inspect::Inspection;
pub use settings::{Engine, Settings};
pub use stats::Stats;
pub(crate) use trace::{BoxStep, Fate};
pub(crate) use view::{Grid, PixelRect, Sample, Sampling, Sink};

use crate::Error;
use crate::geometry::{Bounds, Point};
use crate::influence::{Cluster, Influence, Setup, Shape};
use crate::job::Job;
use crate::limits::MAX_QUERY_COORDINATE;
use crate::points::PointSet;
use crate::trees::{DistanceTree, SiteId, Trees};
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
    /// `None` when there are no points.
    core: Option<Core<D>>,
}

/// A diagram that has points.
pub(crate) struct Core<const D: usize> {
    pub trees: Arc<Trees<D>>,
    model: Box<dyn Influence<D>>,
    /// The paper engine's tolerance and the ε that the theorem gives for it.
    paper: Option<(f64, Option<f64>)>,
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
        Self::over(Self::trees_of(points), settings, &Job::default())
    }

    /// Another diagram of the same points, which shares this one's trees.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn with_settings(&self, settings: Settings) -> Result<Self, Error> {
        Self::over(self.core.as_ref().map(|core| core.trees.clone()), settings, &Job::default())
    }

    pub(crate) fn trees_of(points: PointSet<D>) -> Option<Arc<Trees<D>>> {
        (!points.is_empty()).then(|| Arc::new(Trees::new(points)))
    }

    pub(crate) fn over(
        trees: Option<Arc<Trees<D>>>,
        settings: Settings,
        job: &Job,
    ) -> Result<Self, Error> {
        settings.check()?;
        let core = trees.map(|trees| Core::new(trees, &settings, job)).transpose()?;
        Ok(Self { settings, core })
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
        Ok(self.core.as_ref().map_or_else(Cell::of_no_points, |core| core.locate(query)))
    }

    /// The indices of the points in the cluster of one of this diagram's cells, in increasing
    /// order, duplicates included.
    pub fn members(&self, cell: &Cell<D>) -> Vec<usize> {
        self.core.as_ref().map_or_else(Vec::new, |core| core.trees.rows_of(&core.sites_of(cell)))
    }

    /// F(C, q): the influence of the cell's cluster on `query`. Infinite on top of a point.
    pub fn influence(&self, cell: &Cell<D>, query: [f64; D]) -> f64 {
        self.members_and_influence(cell, query).1
    }

    pub(crate) fn members_and_influence(
        &self,
        cell: &Cell<D>,
        query: Point<D>,
    ) -> (Vec<usize>, f64) {
        let Some(core) = self.core() else { return (Vec::new(), 0.0) };
        let sites = core.sites_of(cell);
        (core.trees.rows_of(&sites), core.model.influence(&sites, query).value())
    }

    pub(crate) fn core(&self) -> Option<&Core<D>> {
        self.core.as_ref()
    }

    /// The ε that every cell is proved within: `None` for a β too coarse for the theorem.
    pub(crate) fn proved_epsilon(&self) -> Option<f64> {
        match self.core.as_ref().and_then(|core| core.paper) {
            Some((_, epsilon)) if self.settings.beta.is_some() => epsilon,
            _ => Some(self.settings.epsilon),
        }
    }

    /// The paper engine's β.
    pub(crate) fn beta(&self) -> Option<f64> {
        self.core.as_ref()?.paper.map(|(beta, _)| beta)
    }
}

impl<const D: usize> std::fmt::Debug for Diagram<D> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Diagram").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl<const D: usize> Core<D> {
    fn new(trees: Arc<Trees<D>>, settings: &Settings, job: &Job) -> Result<Self, Error> {
        let (total, min_weight) =
            (trees.kd.root().aggregate.weight, settings.min_weight.unwrap_or(0.0));
        if min_weight > total * (1.0 + 1e-10) {
            return Err(Error::TooLight { least: min_weight, total });
        }
        let Settings { epsilon, exponent, .. } = *settings;
        let setup = Setup { trees: trees.clone(), epsilon, exponent, min_weight };
        let model = settings.model.build(setup);
        let mut core = Self { trees, model, paper: None, epsilon, outside: Cell::of_no_points() };
        core.trees.exact_linkage(job)?;
        core.outside = match settings.engine {
            Engine::Certified => core.certified_outside(epsilon),
            Engine::Paper => {
                core.trees.spanner_linkage(job)?;
                let beta = settings.beta.unwrap_or_else(|| core.model.beta_for(epsilon));
                core.paper = Some((beta, core.model.epsilon_for(beta)));
                core.decomposition(beta).outside()
            }
        };
        Ok(core)
    }

    /// The engine's own distance-tree.
    pub fn distance_tree(&self) -> &DistanceTree<D> {
        self.trees.built_linkage(self.paper.is_some())
    }

    /// The root box. It has no size when there is one point.
    pub fn root(&self) -> Bounds<D> {
        self.outside.hole.expect("a diagram with points has a root box")
    }

    pub fn sites_of(&self, cell: &Cell<D>) -> Vec<SiteId> {
        let kd = &self.trees.kd;
        match cell.cluster.shape {
            Shape::Everything => kd.sites().collect(),
            Shape::Site(site) => vec![site],
            Shape::Ball(ball) => kd.sites_in(&ball),
            Shape::HalfSpace(side) => kd.sites_in(&side),
            Shape::Node(node) => self.distance_tree().sites(node).to_vec(),
            Shape::Assigned => self.assigned_members(cell),
            Shape::BestAt(query) => self.model.best(query).members,
        }
    }

    /// The exact answer at `query`, as a choice.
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
