//! The diagram: one walk over the box-tree, two engines that decide where it stops, and the
//! visitors that steer it.

mod best;
mod box_explorer;
mod box_tree;
mod cell;
mod certified;
mod decomposition;
mod distance_node;
mod estimate;
mod groups;
mod inspect;
mod members;
mod random_places;
mod settings;
mod sites;
mod stats;
#[cfg(test)]
mod tests;
mod trace;
mod tree_view;
mod verify;
mod view;
mod visit;
mod walk;

pub(crate) use crate::geometry::{Grid, PixelRect};
pub use best::BestCluster;
pub(crate) use box_explorer::{BoxId, Exploration, ExploredBox};
pub use cell::{Cell, CellType};
pub use distance_node::DistanceNode;
pub(crate) use groups::*;
pub(crate) use inspect::Inspection;
pub use settings::{Engine, Settings};
pub(crate) use sites::{Sites, WeightedPoint};
pub use stats::Stats;
pub(crate) use trace::{BoxStep, StepResult};
pub(crate) use tree_view::{PairSide, TreeView};
pub(crate) use view::{Sample, Sampling, Sink};
pub use visit::{Next, TreeBox};

use crate::geometry::Point;
use crate::influence::OwnModels;
use crate::job::Job;
use crate::limits::MAX_QUERY_COORDINATE;
use crate::points::PointSet;
use crate::{CustomModel, Error, Formula, Model};
use box_tree::{ActiveEngine, BoxTree, Linking};
use std::sync::Arc;

/// Up to this many sites, a view of them all may show each pixel's type, and the distance-tree takes
/// under a millisecond.
const MAX_LINKED_AT_ONCE: usize = 500;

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
    own_models: OwnModels<D>,
}

impl<const D: usize> Diagram<D> {
    /// Builds the trees over the points, in O(n log n).
    ///
    /// # Errors
    /// A setting is out of range or does not go with the others, the model does not work in `D`
    /// dimensions, or the least cluster weight is more than all the points weigh.
    pub fn new(points: PointSet<D>, settings: Settings) -> Result<Self, Error> {
        Self::build(points, settings, &Job::new())
    }

    /// As [`Self::new`], but another thread can cancel it through `job`.
    ///
    /// ```
    /// use civd::{Diagram, Error, Job, PointSet, Settings};
    ///
    /// let (points, job) = (PointSet::new([[0.0, 0.0], [1.0, 0.0]])?, Job::new());
    /// job.cancel();
    /// assert_eq!(Diagram::build(points, Settings::default(), &job).err(), Some(Error::Cancelled));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`], or it was cancelled.
    pub fn build(points: PointSet<D>, settings: Settings, job: &Job) -> Result<Self, Error> {
        settings.check()?;
        job.run(|| Self::over(Sites::new(points), settings, job))
    }

    /// The diagram of a model of your own, built by the paper engine. Of the settings, it takes ε,
    /// or else β. [`CustomModel`] has an example. A [`Formula`] with no bounds gives the exact
    /// diagram, in which [`Self::locate`] solves each place by itself.
    ///
    /// # Errors
    /// As [`Self::build`]. Also if the model gives a bad answer, if its δ is too large for any β to
    /// reach ε, or if it has no [`CustomModel::best_subset`] and there are over 16 distinct points.
    pub fn of_model(
        points: PointSet<D>,
        model: impl CustomModel<D> + 'static,
        settings: Settings,
        job: &Job,
    ) -> Result<Self, Error> {
        let (model, own) = match (&model as &dyn std::any::Any).downcast_ref::<Formula>().cloned() {
            formula @ Some(_) => (Model::Formula, OwnModels { custom: None, formula }),
            None => (Model::Custom, OwnModels { custom: Some(Arc::new(model)), formula: None }),
        };
        job.run(|| Self::over_with(own, Sites::new(points), Settings { model, ..settings }, job))
    }

    /// Another diagram of the same points, which shares this one's trees. [`Model::Custom`] stands
    /// for the same model as it does here.
    ///
    /// # Errors
    /// As [`Self::new`].
    pub fn with_settings(&self, settings: Settings) -> Result<Self, Error> {
        Self::over_with(self.own_models.clone(), self.sites.clone(), settings, &Job::new())
    }

    /// A diagram that shares the trees of `sites`.
    pub(crate) fn over(
        sites: Option<Sites<D>>,
        settings: Settings,
        job: &Job,
    ) -> Result<Self, Error> {
        Self::over_with(OwnModels::default(), sites, settings, job)
    }

    /// The same, with the user's own models.
    pub(crate) fn over_with(
        own_models: OwnModels<D>,
        sites: Option<Sites<D>>,
        settings: Settings,
        job: &Job,
    ) -> Result<Self, Error> {
        settings.check()?;
        settings.model.check_dimensions(D)?;
        let settings = settings.applicable();
        let build = |Sites { trees }: &Sites<D>| match own_models.build(settings.model, trees) {
            Some(model) if own_models.gives_cells(settings.model) => {
                BoxTree::of(trees.clone(), model?, &settings, job)
            }
            Some(model) => BoxTree::without_cells(trees.clone(), model?, job),
            None => BoxTree::new(trees.clone(), &settings, job),
        };
        let box_tree = sites.as_ref().map(build).transpose()?;
        Ok(Self { settings, box_tree, sites, own_models })
    }

    /// A diagram only for pictures during a drag: the certified engine, with no distance-tree built.
    /// Its cell types are rough, and it must not be asked about that tree or inspected.
    pub(crate) fn draft(sites: Sites<D>, settings: Settings) -> Result<Self, Error> {
        let settings = Settings { engine: Engine::Certified, beta: None, ..settings };
        settings.check()?;
        Self::unlinked(sites, settings, Linking::Never)
    }

    /// A diagram only for views in which a pixel with no cell shows no type, as among groups. The
    /// certified engine then builds its distance-tree only if a drawn cell or a query needs it.
    pub(crate) fn for_views(
        own_models: OwnModels<D>,
        sites: Option<Sites<D>>,
        settings: Settings,
        job: &Job,
    ) -> Result<Self, Error> {
        let is_certified = settings.engine == Engine::Certified && !settings.model.is_own();
        match sites {
            Some(sites) if is_certified && sites.len() > MAX_LINKED_AT_ONCE => {
                settings.check()?;
                Self::unlinked(sites, settings.applicable(), Linking::OnDemand)
            }
            sites => Self::over_with(own_models, sites, settings, job),
        }
    }

    fn unlinked(sites: Sites<D>, settings: Settings, linking: Linking) -> Result<Self, Error> {
        let box_tree = Some(BoxTree::unlinked(sites.trees.clone(), &settings, linking)?);
        Ok(Self { settings, box_tree, sites: Some(sites), own_models: OwnModels::default() })
    }

    /// What a caption calls the model.
    pub(crate) fn model_title(&self) -> &str {
        match &self.own_models.custom {
            Some(model) if self.settings.model == Model::Custom => model.name(),
            _ => self.settings.model.about().title,
        }
    }

    /// What the diagram was made with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The cell that holds `query`. With no points it is all of space, and has no members.
    ///
    /// # Errors
    /// A coordinate is not finite, or is beyond ±1e150, or a [`CustomModel`] gave a bad answer.
    pub fn locate(&self, query: [f64; D]) -> Result<Cell<D>, Error> {
        check_query(query)?;
        let Some(box_tree) = self.box_tree() else { return Ok(Cell::of_no_points()) };
        let cell = box_tree.locate(query);
        box_tree.model.fault().map(|()| cell)
    }

    pub(crate) fn sites(&self) -> Option<&Sites<D>> {
        self.sites.as_ref()
    }

    /// As [`PointSet::hash`].
    pub(crate) fn points_hash(&self) -> u64 {
        self.box_tree().map_or(0, |box_tree| box_tree.trees.points.hash())
    }

    pub(crate) fn own_models(&self) -> &OwnModels<D> {
        &self.own_models
    }

    /// Its formula, if that is its model.
    pub(crate) fn formula(&self) -> Option<&Formula> {
        self.own_models.formula.as_ref().filter(|_| self.settings.model == Model::Formula)
    }

    /// Whether it has cells and a box-tree. Otherwise it is only the exact diagram.
    pub(crate) fn has_cells(&self) -> bool {
        self.own_models.gives_cells(self.settings.model)
    }

    pub(crate) fn check_has_cells(&self) -> Result<(), Error> {
        let why = "a formula has cells and a box-tree only if its δ and 𝒫 are given too";
        self.has_cells().then_some(()).ok_or_else(|| Error::Invalid(why.into()))
    }

    /// `None` with no points.
    pub(crate) fn root_box(&self) -> Option<crate::Bounds<D>> {
        self.box_tree().map(BoxTree::root)
    }

    /// For a walk over the cells. `None` with no points.
    fn walkable(&self) -> Result<Option<&BoxTree<D>>, Error> {
        self.check_has_cells().map(|()| self.box_tree())
    }

    /// Fails if a user's model has given a bad answer to a call that could not say so itself.
    pub(crate) fn check_model_answers(&self) -> Result<(), Error> {
        self.box_tree().map_or(Ok(()), |box_tree| box_tree.model.fault())
    }

    fn box_tree(&self) -> Option<&BoxTree<D>> {
        self.box_tree.as_ref()
    }

    /// The ε that every cell is proved within. It is that of the settings, unless they give a β.
    /// `None` for a β too coarse to prove anything, and for a [`Formula`] with no cells.
    ///
    /// ```
    /// let mut settings = civd::Settings::default();
    /// (settings.engine, settings.beta) = (civd::Engine::Paper, Some(0.001));
    /// let diagram = civd::Diagram::new(civd::PointSet::new([[0.0, 0.0], [1.0, 0.0]])?, settings)?;
    /// assert!(diagram.proved_epsilon().is_some_and(|epsilon| epsilon < 0.016));
    /// # Ok::<(), civd::Error>(())
    /// ```
    pub fn proved_epsilon(&self) -> Option<f64> {
        match self.box_tree().map(|box_tree| box_tree.engine) {
            _ if !self.has_cells() => None,
            Some(ActiveEngine::Paper { epsilon, .. }) if self.settings.beta.is_some() => epsilon,
            _ => Some(self.settings.epsilon),
        }
    }

    /// The certified engine's box-tree at `epsilon`, or at this diagram's proved ε if that is
    /// finer. A small β can prove an ε below any that may be asked for, so the range is not
    /// checked. `None` with no points, or for a model with no certificate.
    fn certified_box_tree(&self, epsilon: f64, job: &Job) -> Result<Option<BoxTree<D>>, Error> {
        let epsilon = epsilon.min(self.proved_epsilon().unwrap_or(epsilon));
        let settings = Settings { engine: Engine::Certified, beta: None, epsilon, ..self.settings };
        (self.box_tree().filter(|box_tree| box_tree.has_certificate))
            .map(|box_tree| BoxTree::new(box_tree.trees.clone(), &settings, job))
            .transpose()
    }

    /// The paper engine's tolerance β: that of the settings, or else the largest that proves their
    /// ε. `None` in the certified engine, or with no points.
    ///
    /// ```
    /// let mut settings = civd::Settings::default();
    /// settings.engine = civd::Engine::Paper;
    /// let diagram = civd::Diagram::new(civd::PointSet::new([[0.0, 0.0], [1.0, 0.0]])?, settings)?;
    /// assert!(diagram.beta().is_some_and(|beta| (0.006..0.007).contains(&beta)));
    /// # Ok::<(), civd::Error>(())
    /// ```
    pub fn beta(&self) -> Option<f64> {
        self.box_tree().filter(|box_tree| box_tree.engine.is_paper()).map(BoxTree::beta)
    }
}

impl<const D: usize> std::fmt::Debug for Diagram<D> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Diagram").field("settings", &self.settings).finish_non_exhaustive()
    }
}

pub(crate) fn check_query<const D: usize>(query: Point<D>) -> Result<(), Error> {
    if query.iter().all(|along| along.abs() <= MAX_QUERY_COORDINATE) {
        return Ok(());
    }
    Err(Error::Invalid(format!(
        "the place {query:?} must be finite and within ±{MAX_QUERY_COORDINATE:e}"
    )))
}
