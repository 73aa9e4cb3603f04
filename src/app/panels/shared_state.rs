//! What the panels may read.

use crate::app::focus::Focus;
use crate::app::pane::RenderedView;
use crate::app::preferences::Preferences;
use crate::app::projected::{DiagramSpec, ProjectedDiagram};
use crate::app::task::ByAddress;
use crate::diagram::Groups;
use crate::geometry::{Bounds, Point};
use crate::library::FoundGroups;
use crate::scene::Scene;
use crate::trees::SiteId;

pub(in crate::app) struct SharedState<'a> {
    pub scene: &'a Scene,
    pub preferences: Preferences,
    pub projected: Option<&'a ByAddress<ProjectedDiagram>>,
    /// They may be an edit or two behind the diagram.
    pub groups: Option<&'a ByAddress<FoundGroups>>,
    pub focus: &'a Focus,
    pub view: Bounds<2>,
    /// The last sharp picture.
    pub rendered: Option<&'a RenderedView>,
}

impl SharedState<'_> {
    /// Whether the sharp picture is that of the scene as it stands.
    pub fn is_drawn(&self) -> bool {
        self.rendered.is_some_and(|it| it.request.projected.spec == DiagramSpec::of(self.scene))
    }

    pub fn total_weight(&self) -> f64 {
        // Summing a million weights each frame would show.
        let sites = self.projected.and_then(|projected| projected.sites());
        sites.map_or_else(|| self.scene.points.total_weight(), |sites| sites.total_weight())
    }

    /// The groups, if they are those of the diagram's own points.
    pub fn current_groups(&self) -> Option<&Groups> {
        self.groups?.of(self.projected?.sites())
    }

    /// The last sharp picture, if it shows these groups.
    pub fn drawn_with(&self, groups: &Groups) -> Option<&RenderedView> {
        self.rendered.filter(|rendered| {
            rendered.hues.groups().is_some_and(|drawn| std::ptr::eq(&drawn.groups, groups))
        })
    }

    /// The query point under the pointer, if that is on the scene's own diagram.
    pub fn hover(&self) -> Option<Point<2>> {
        let (over, query) = self.focus.hover.as_ref()?;
        (Some(over) == self.projected).then_some(*query)
    }

    /// The site of the point under the pointer.
    pub fn hovered_site(&self) -> Option<SiteId> {
        self.projected?.site_at(*self.scene.points.xy.get(self.focus.hovered_row?)?)
    }

    pub fn lit_group(&self) -> Option<usize> {
        self.focus.highlight()?.group_in(self.current_groups()?)
    }
}
