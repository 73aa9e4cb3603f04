//! What the panels may read.

use crate::app::focus::{Focus, Highlight};
use crate::app::group_finder::FoundGroups;
use crate::app::pane::RenderedView;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::ByAddress;
use crate::diagram::Groups;
use crate::geometry::Bounds;
use crate::scene::Scene;

pub(in crate::app) struct SharedState<'a> {
    pub scene: &'a Scene,
    pub projected: Option<&'a ByAddress<ProjectedDiagram>>,
    /// They may be an edit or two behind the diagram.
    pub groups: Option<&'a ByAddress<FoundGroups>>,
    pub focus: &'a Focus,
    pub view: Bounds<2>,
    /// The last sharp picture.
    pub rendered: Option<&'a RenderedView>,
}
impl SharedState<'_> {
    /// The groups, if they are those of the diagram's own points.
    pub fn current_groups(&self) -> Option<&Groups> {
        self.groups?.of(self.projected?)
    }

    pub fn lit_group(&self) -> Option<usize> {
        match self.focus.highlight()? {
            Highlight::Group(site) => self.current_groups()?.of_site(*site),
            _ => None,
        }
    }
}
