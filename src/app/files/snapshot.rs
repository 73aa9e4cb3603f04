//! All that an export needs, so that the scene can go on changing.

use super::open_scene::OpenScene;
use crate::app::group_finder::FoundGroups;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::{ByAddress, Problem};
use crate::geometry::Bounds;
use crate::job::Job;
use crate::render::Highlights;
use crate::scene::Scene;

pub(super) struct Snapshot {
    pub scene: Scene,
    /// In world coordinates.
    pub view: Bounds<2>,
    /// What is lit in the window.
    pub highlights: Highlights,
    before: Option<ByAddress<ProjectedDiagram>>,
    groups: Option<ByAddress<FoundGroups>>,
}

impl Snapshot {
    pub fn new(open: &OpenScene<'_>) -> Self {
        let lit = open.focus.highlighted();
        Self {
            scene: open.document.scene().clone(),
            view: open.canvas.view(),
            highlights: Highlights {
                pin: open.focus.pin,
                members: lit.map_or_else(Vec::new, |lit| lit.members.clone()),
                emphasis: lit.map(|lit| lit.emphasis.clone()),
            },
            before: open.projected.clone(),
            groups: open.groups.clone(),
        }
    }

    pub fn build(&self, job: &Job) -> Result<ProjectedDiagram, Problem> {
        Ok(ProjectedDiagram::new(DiagramSpec::of(&self.scene), self.before.as_deref(), job)?)
    }

    /// `None` if there are no points.
    pub fn groups(
        &self,
        projected: &ProjectedDiagram,
        job: &Job,
    ) -> Result<Option<FoundGroups>, Problem> {
        let request = self.scene.group_request(projected.projection);
        projected
            .sites()
            .map(|sites| FoundGroups::new(sites, &request, self.groups.as_deref(), job))
            .transpose()
    }
}
