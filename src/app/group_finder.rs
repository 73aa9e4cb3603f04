//! Keeps the scene's groups up to date in the background, with hues that hold still through edits.

use super::pane::MAX_LIVE_POINTS;
use super::projected::ProjectedDiagram;
use super::task::{ByAddress, Problem, Task};
use crate::diagram::{GroupHierarchy, Groups, Sites};
use crate::job::Job;
use crate::render::ColouredGroups;
use crate::scene::{GroupRequest, Scene};
use eframe::egui::Context;
use std::sync::Arc;

/// The slider and its chart reach this many groups, or twice the natural number if that is more.
const MIN_OFFERED: usize = 24;

pub(super) struct FoundGroups {
    pub coloured: Arc<ColouredGroups>,
    /// `None` for the user's own groups.
    pub cuts: Option<Cuts>,
}

/// The other numbers of groups that could be had.
pub(super) struct Cuts {
    pub natural_count: usize,
    pub max_count: usize,
    /// For 2 groups, 3 groups and so on: the score of the split that makes the last.
    pub scores: Vec<f64>,
    /// Why there are fewer groups than were asked for.
    pub objection: Option<String>,
    hierarchy: Arc<GroupHierarchy>,
    /// Every cut of this hierarchy takes its hues from these, so going back to a number of groups
    /// brings back its picture.
    base: Arc<ColouredGroups>,
}

impl FoundGroups {
    /// Takes the hierarchy from `before` if it has the same sites, and otherwise just the hues.
    pub fn new(
        sites: &Sites,
        request: &GroupRequest,
        before: Option<&Self>,
        job: &Job,
    ) -> Result<Self, Problem> {
        if let Some(groups) = request.given(sites) {
            let coloured = ColouredGroups::after(groups, before.map(|before| &*before.coloured));
            return Ok(Self { coloured: Arc::new(coloured), cuts: None });
        }
        let before = before.filter(|before| before.cuts.is_some());
        let same = before
            .and_then(|before| before.cuts.as_ref())
            .filter(|cuts| cuts.hierarchy.sites == *sites);
        let hierarchy = match same {
            Some(same) => same.hierarchy.clone(),
            None => Arc::new(GroupHierarchy::new(sites, job)?),
        };
        let base = match (same, before) {
            (Some(same), _) => same.base.clone(),
            (None, Some(before)) => before.coloured.clone(),
            (None, None) => Arc::new(ColouredGroups::natural(&hierarchy)),
        };
        let coloured = Arc::new(ColouredGroups::after(request.cut(&hierarchy), Some(&base)));
        let (splits, min_weight) = (&hierarchy.splits, request.min_weight);
        let natural_count = splits.natural_count(min_weight);
        let cuts = Cuts {
            base: if base.groups.sites == *sites { base } else { coloured.clone() },
            natural_count,
            max_count: splits.max_count(min_weight),
            scores: splits.split_scores(MIN_OFFERED.max(2 * natural_count) - 1, min_weight),
            objection: request.objection(&hierarchy),
            hierarchy,
        };
        Ok(Self { coloured, cuts: Some(cuts) })
    }

    pub fn groups(&self) -> &Groups {
        &self.coloured.groups
    }

    /// These, if they are the groups of that diagram's points and not of earlier ones.
    pub fn of(&self, projected: &ProjectedDiagram) -> Option<&Groups> {
        Some(self.groups()).filter(|groups| Some(&groups.sites) == projected.sites())
    }
}

#[derive(Default)]
pub(super) struct GroupFinder {
    pub task: Task<(Sites, GroupRequest), FoundGroups>,
    wanted: Option<(Sites, GroupRequest)>,
}

impl GroupFinder {
    /// Call each frame, with the newest diagram.
    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ProjectedDiagram>,
        scene: &Scene,
    ) {
        if let Some(projected) = projected {
            let is_current = Arc::ptr_eq(&projected.spec.points.0, &scene.points);
            // Among many points, one that is being dragged changes no group, and its picture needs
            // all the time there is.
            let is_dragged = scene.points.len() > MAX_LIVE_POINTS
                && context.input(|input| input.pointer.any_down())
                && self.wanted.as_ref().is_some_and(|(sites, _)| Some(sites) != projected.sites());
            // At first, a diagram that is behind is another scene's, whose hues must not carry over.
            if (is_current || self.wanted.is_some()) && !is_dragged {
                let request = GroupRequest {
                    points: projected.spec.points.0.clone(),
                    ..scene.group_request(projected.projection)
                };
                self.wanted = projected.sites().cloned().zip(Some(request));
            }
        }
        self.task.request(context, self.wanted.clone(), |(sites, request), before, reporter| {
            // In the pool that draws, this and the picture would each wait for the other's tasks.
            let pool = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
            let job = &reporter.job;
            pool.build()?.install(|| FoundGroups::new(sites, request, before.as_deref(), job))
        });
    }

    /// They may be an edit or two behind the scene.
    pub fn latest(&self) -> Option<ByAddress<FoundGroups>> {
        self.task.latest().cloned().map(ByAddress)
    }
}
