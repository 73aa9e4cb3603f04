//! All that an export needs, so that the scene can go on changing.

use super::open_scene::OpenScene;
use crate::Settings;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::{ByAddress, Problem};
use crate::geometry::Bounds;
use crate::job::Job;
use crate::library::FoundGroups;
use crate::render::{Highlights, RegionColours};
use crate::scene::{Projection, Scene, Style};
use std::sync::{Arc, OnceLock};

pub(super) struct Snapshot {
    pub scene: Scene,
    /// In world coordinates.
    pub view: Bounds<2>,
    projection: Projection,
    /// Worked out when first needed, since that reads every point.
    trimmed_view: OnceLock<Bounds<2>>,
    /// What is lit in the window.
    pub highlights: Highlights,
    /// The right-hand view, if there is one.
    pub compared: Option<(Settings, Style)>,
    /// Those that the window has given the clusters.
    pub colours: Option<Arc<RegionColours>>,
    pub growth: Option<Arc<crate::library::Growth>>,
    pub pin: Option<[f64; 2]>,
    pub before: Option<ByAddress<ProjectedDiagram>>,
    pub groups: Option<ByAddress<FoundGroups>>,
}

impl Snapshot {
    pub fn new(open: &OpenScene<'_>) -> Self {
        let content = &open.content;
        let other = content.panels.comparison().map(|other| other.settings.applicable());
        Self {
            scene: content.scene.clone(),
            view: open.canvas.view(),
            projection: open.canvas.screen().projection,
            trimmed_view: OnceLock::new(),
            highlights: content.highlights(),
            compared: other.zip(content.compared_style()),
            colours: content.colours.clone(),
            growth: content.panels.compare.growth().cloned(),
            pin: content.focus.pin,
            before: content.projected.clone(),
            groups: open.groups.clone(),
        }
    }

    /// The view without the empty ground round the points. A view of none of them stays whole.
    pub fn trimmed_view(&self) -> Bounds<2> {
        *self.trimmed_view.get_or_init(|| {
            let of_points = self.scene.points.bulk_view(&self.projection);
            self.view.overlap(&of_points).unwrap_or(self.view)
        })
    }

    pub fn has_cells(&self) -> bool {
        self.scene.own_models.gives_cells(self.scene.settings.model)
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
        let find = |sites| FoundGroups::new(sites, &request, self.groups.as_deref(), job);
        Ok(projected.sites().map(find).transpose()?)
    }
}
