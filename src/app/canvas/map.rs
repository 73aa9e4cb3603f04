//! What a view gets besides its picture: the backdrop, and a way to the points that it leaves out.

use super::screen::Screen;
use crate::app::action::{Action, Actions};
use crate::app::pane::color_image;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::diagram::Grid;
use crate::format::counted;
use crate::geometry::Bounds;
use crate::render::BackdropView;
use crate::scene::{BackdropContent, Projection, Scene, Theme};
use eframe::egui::{self, Color32, TextureHandle, Ui};

/// What a backdrop's texture is made from. Its opacity is applied as it is drawn.
#[derive(Clone, PartialEq)]
pub(in crate::app) struct BackdropRequest {
    content: ByAddress<BackdropContent>,
    projection: Projection,
    view: Bounds<2>,
    size: [u32; 2],
    theme: Theme,
    pixels_per_point: f32,
}

#[derive(Default)]
pub(in crate::app) struct BackdropLayer {
    pub task: Task<BackdropRequest, (BackdropRequest, TextureHandle)>,
}

impl BackdropLayer {
    /// The old texture stays in place until the one for this view is ready.
    pub fn show(&mut self, ui: &Ui, screen: &Screen, scene: &Scene) {
        let context = ui.ctx().clone();
        let request =
            scene.backdrop.as_ref().and_then(|backdrop| backdrop.content.clone()).map(|content| {
                BackdropRequest {
                    content: ByAddress(content),
                    projection: screen.projection,
                    view: screen.view(),
                    size: screen.size_in_pixels(ui),
                    theme: scene.style.theme,
                    pixels_per_point: ui.pixels_per_point(),
                }
            });
        self.task.request(ui.ctx(), request, move |request, _, _| {
            let BackdropRequest { content, projection, view, size, theme, pixels_per_point } =
                request;
            let grid = &Grid::new(*view, *size);
            let image = BackdropView {
                content,
                opacity: 1.0,
                projection,
                grid,
                theme: *theme,
                unit: *pixels_per_point,
            }
            .image();
            Ok((
                request.clone(),
                context.load_texture("backdrop", color_image(image), Default::default()),
            ))
        });
        if let (Some((drawn, texture)), Some(backdrop)) =
            (self.task.latest().map(|latest| &**latest), &scene.backdrop)
        {
            let tint = Color32::WHITE.gamma_multiply(backdrop.opacity);
            screen.paint_texture(
                &ui.painter_at(screen.rect),
                texture,
                &drawn.view,
                &drawn.projection,
                tint,
            );
        }
    }
}

/// A button in the view's corner that says how many strays are out of sight, and goes to them.
pub(in crate::app) fn stray_chip(
    ui: &mut Ui,
    screen: &Screen,
    projected: &ProjectedDiagram,
    actions: &mut Actions,
) {
    let view = screen.view();
    let outside = || projected.strays.iter().copied().filter(|&stray| !view.contains(stray));
    let count = outside().count();
    if count == 0 {
        return;
    }
    let text = format!("{} outside the view", counted(count, "far point"));
    let corner = egui::UiBuilder::new()
        .max_rect(screen.rect.shrink(8.0))
        .layout(egui::Layout::top_down(egui::Align::Max));
    let chip = ui.new_child(corner).add(egui::Button::new(text).stroke(ui.visuals().window_stroke));
    if chip.on_hover_text("They are in the diagram, but would shrink the rest to a speck. Click to go to them, and press F to come back.").clicked() {
        let strays = Bounds::of(outside());
        let margin = 0.5 * view.side() + 0.1 * strays.side();
        actions.push(Action::Show(Bounds::new(strays.min.map(|low| low - margin), strays.max.map(|high| high + margin))));
    }
}
