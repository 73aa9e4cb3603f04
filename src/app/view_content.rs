//! What the views show beyond the scene. The canvas and every export ask here, so they agree.

use super::focus::Focus;
use super::panels::Panels;
use super::projected::ProjectedDiagram;
use super::task::ByAddress;
use crate::Model;
use crate::render::{Emphasis, ExactDiagram, Highlights, RegionColours, style_for};
use crate::scene::{Layer, Scene, Style};
use std::sync::Arc;

pub(super) struct ViewContent<'a> {
    pub scene: &'a Scene,
    pub panels: &'a Panels,
    pub shows_panels: bool,
    pub focus: &'a Focus,
    /// The newest diagram of the scene itself.
    pub projected: Option<ByAddress<ProjectedDiagram>>,
    /// Those of its last sharp picture.
    pub colours: Option<Arc<RegionColours>>,
}

impl ViewContent<'_> {
    pub fn highlights(&self) -> Highlights {
        if let Some(step) = self.panels.step(self.projected.as_ref()).filter(|_| self.shows_panels)
        {
            return step.highlights.clone();
        }
        let lit = self.focus.highlighted();
        let emphasis = lit.map(|lit| lit.emphasis.clone());
        // A lit territory speaks for itself, and marks on its points would hide it.
        let is_territory = emphasis.as_ref().and_then(Emphasis::territory).is_some()
            && self.scene.style.layer == Layer::Groups
            && self.scene.settings.model != Model::Vector;
        let projected = self.projected.as_ref().filter(|_| self.shows_panels);
        Highlights {
            pin: self.focus.pin,
            // While the box-tree shows another box, the pinned cell's marks would only confuse.
            hides_cluster: self.panels.is_off_the_pin() && self.focus.pin.is_some(),
            members: lit.map(|lit| if is_territory { [].into() } else { lit.members.clone() }),
            emphasis,
            veil: None,
            lit_dots: self.focus.lit_dots.clone(),
            depth: self
                .panels
                .deepest()
                .filter(|_| projected.is_none_or(|it| it.diagram.has_cells())),
            of_trees: projected.map_or_else(Vec::new, |it| self.panels.annotations(self.focus, it)),
        }
    }

    fn can_trace(&self) -> bool {
        self.projected.as_ref().is_some_and(|it| ExactDiagram::check(&it.diagram).is_ok())
    }

    /// `highlights` are those of [`Self::highlights`].
    pub fn own_style(&self, highlights: &Highlights) -> Style {
        let exact = self.scene.style.exact && self.can_trace();
        let style = highlights.adjust(Style { exact, ..self.scene.style });
        self.projected.as_ref().map_or(style, |it| style_for(&it.diagram, style))
    }

    /// That of the right-hand view, if there is one.
    pub fn compared_style(&self) -> Option<Style> {
        let other = self.panels.comparison()?;
        let layer = match self.scene.style.layer {
            Layer::Error if other.is_exact => Layer::Groups,
            _ if other.shows_error && !other.is_exact => Layer::Error,
            layer => layer,
        };
        Some(Style { exact: other.is_exact, ..self.scene.style.with_layer(layer) })
    }
}
