//! Keeps the scene's groups up to date in the background, with hues that hold still through edits.

use super::pane::MAX_LIVE_POINTS;
use super::projected::ProjectedDiagram;
use super::task::{ByAddress, Task};
use crate::diagram::Sites;
use crate::library::FoundGroups;
use crate::scene::{GroupRequest, Scene};
use eframe::egui::Context;
use std::sync::Arc;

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
        is_dragging: bool,
    ) {
        if let Some(projected) = projected {
            let is_current = Arc::ptr_eq(&projected.spec.points.0, &scene.points);
            // Among many points, one that is being dragged changes no group, and its picture needs
            // all the time there is.
            let is_dragged = scene.points.len() > MAX_LIVE_POINTS
                && is_dragging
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
            Ok(pool
                .build()?
                .install(|| FoundGroups::new(sites, request, before.as_deref(), job))?)
        });
    }

    /// The groups, if they are those of this request.
    pub fn answer_to(&self, request: &GroupRequest) -> Option<ByAddress<FoundGroups>> {
        let is_wanted = self.wanted.as_ref().is_some_and(|(_, wanted)| wanted == request);
        self.task.current().filter(|_| is_wanted).cloned().map(ByAddress)
    }

    /// They may be an edit or two behind the scene.
    pub fn latest(&self) -> Option<ByAddress<FoundGroups>> {
        self.task.latest().cloned().map(ByAddress)
    }
}
