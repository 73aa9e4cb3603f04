//! What the panels may read.

use crate::app::focus::Focus;
use crate::app::pane::RenderedView;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::ByAddress;
use crate::geometry::Bounds;
use crate::scene::Scene;

pub(in crate::app) struct SharedState<'a> {
    pub scene: &'a Scene,
    pub projected: Option<&'a ByAddress<ProjectedDiagram>>,
    pub focus: &'a Focus,
    pub view: Bounds<2>,
    /// The last sharp picture.
    pub rendered: Option<&'a RenderedView>,
}
