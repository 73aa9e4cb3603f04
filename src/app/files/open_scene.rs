//! The open scene, as saving and exporting see it.

use crate::app::action::Actions;
use crate::app::canvas::Canvas;
use crate::app::document::Document;
use crate::app::task::ByAddress;
use crate::app::view_content::ViewContent;
use crate::library::FoundGroups;
use crate::scene::{Overlays, Scene};
use eframe::egui::Context;

pub(in crate::app) struct OpenScene<'a> {
    pub context: &'a Context,
    pub document: &'a Document,
    pub canvas: &'a Canvas,
    pub content: ViewContent<'a>,
    /// The newest groups, whose hues an export keeps.
    pub groups: Option<ByAddress<FoundGroups>>,
    /// What is to be done to the window in return.
    pub actions: Actions,
}

impl OpenScene<'_> {
    /// The scene as it would be saved, with the view and what lies over it.
    pub fn with_view(&self) -> Scene {
        let (screen, scene) = (self.canvas.screen(), self.document.scene());
        let view = self.canvas.is_ready().then(|| screen.projection.unwrapped_box(&screen.view()));
        let pin = self.content.focus.pin.map(|pin| screen.projection.user_from_world(pin));
        let overlays = Overlays { pin, ..self.content.panels.overlays() };
        Scene { view: view.or(scene.view), overlays, ..scene.clone() }
    }
}
