//! The dialog that exports a figure.

mod animation_controls;
mod content_controls;
mod preview;
mod request;
mod size_controls;
mod text_controls;

pub(super) use request::FigureRequest;

use super::open_scene::OpenScene;
use super::prompts::modal;
use super::snapshot::Snapshot;
use crate::app::action::{Action, Export};
use crate::app::document::Edit;
use crate::app::messages::sentence;
use crate::app::widgets::{buttons, heading, hint};
use crate::format::grouped;
use crate::library::Animation;
use crate::limits::MAX_SMALL_SCENE;
use crate::render::trees::TreeKind;
use crate::render::{ExactDiagram, FigureFormat};
use crate::scene::{Style, Theme};
use animation_controls::{animation_controls, motions};
use content_controls::content_controls;
use eframe::egui::{Label, RichText, ScrollArea, TextEdit, Ui, vec2};
use preview::Preview;
use size_controls::size_controls;
use std::sync::Arc;
use text_controls::text_controls;

/// In points.
const CONTROLS_WIDTH: f32 = 320.0;
const MAX_PREVIEW: [f32; 2] = [900.0, 680.0];
/// The room that the rest of the dialog and its surroundings take, across and down.
const SURROUNDINGS: [f32; 2] = [CONTROLS_WIDTH + 130.0, 190.0];

#[derive(Clone, Copy, Default)]
pub(super) enum FigureAnswer {
    ChooseFile,
    CopyImage,
    #[default]
    Cancel,
}

pub(super) struct FigureDialog {
    pub format: FigureFormat,
    /// Whether an animation is a GIF, and not in `format`.
    is_gif: bool,
    pub request: FigureRequest,
    /// Whether the scene has few enough points for an exact figure.
    can_be_exact: bool,
    /// Of the scene as it was when the dialog opened. `None` while it is closed.
    snapshot: Option<Arc<Snapshot>>,
    preview: Preview,
}

impl Default for FigureDialog {
    fn default() -> Self {
        let (request, preview) = Default::default();
        Self {
            format: FigureFormat::Png,
            is_gif: true,
            request,
            can_be_exact: false,
            snapshot: None,
            preview,
        }
    }
}

impl FigureDialog {
    /// Takes the title, the size and the style from the scene. The other choices stay as they were.
    pub fn start_from(&mut self, open: &OpenScene<'_>, tree: Option<TreeKind>) {
        (self.request.tree, self.request.animation) = (tree, None);
        let scene = open.content.scene;
        self.can_be_exact = scene.points.len() <= MAX_SMALL_SCENE
            || open
                .content
                .projected
                .as_ref()
                .is_some_and(|it| ExactDiagram::check(&it.diagram).is_ok());
        (self.request.settings, self.request.style) = (scene.figure.clone(), scene.style);
        self.request.style.exact &= self.can_be_exact;
    }

    pub fn export(&self) -> Export {
        let ending = if self.is_gif { "gif" } else { self.format.extension() };
        self.request.animation.map_or(Export::Figure, |_| Export::Animation(ending))
    }

    pub fn is_busy(&self) -> bool {
        self.preview.is_busy()
    }

    /// Unless it is cancelled, the scene keeps the title, the size and what is shown.
    pub fn show(&mut self, open: &mut OpenScene<'_>) -> Option<FigureAnswer> {
        let snapshot = self.snapshot.get_or_insert_with(|| Arc::new(Snapshot::new(open))).clone();
        let room = open.context.content_rect().size() - SURROUNDINGS.into();
        let preview_size = room.clamp(vec2(160.0, 160.0), MAX_PREVIEW.into());
        let width = CONTROLS_WIDTH + preview_size.x + 14.0;
        let answer = modal(open.context, "figure", width, |ui| {
            ui.heading("Export a figure");
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(CONTROLS_WIDTH);
                    let area = ScrollArea::vertical().max_height(preview_size.y);
                    let area = area.min_scrolled_height(preview_size.y).auto_shrink(false);
                    area.show(ui, |ui| self.controls(ui, &snapshot));
                });
                self.preview.update(ui, preview_size, &snapshot, &self.request);
                self.preview.ui(ui, preview_size);
            });
            self.footer(ui, &snapshot)
        })?;
        (self.snapshot, self.preview) = Default::default();
        let (scene, FigureRequest { settings, style, .. }) = (open.document.scene(), &self.request);
        // The page's theme is for the figure alone, and so is an Exact that does not apply.
        let exact = if self.can_be_exact { style.exact } else { scene.style.exact };
        let style = Style { theme: scene.style.theme, exact, ..*style };
        let edits = [
            (*settings != scene.figure).then(|| Edit::Figure(settings.clone())),
            (style != scene.style).then_some(Edit::Style(style)),
        ];
        if !matches!(answer, FigureAnswer::Cancel) {
            open.actions.extend(edits.into_iter().flatten().map(Action::Edit));
        }
        Some(answer)
    }

    fn controls(&mut self, ui: &mut Ui, snapshot: &Snapshot) {
        let request = &mut self.request;
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.selectable_value(&mut request.tree, None, "The diagram");
            ui.selectable_value(&mut request.tree, Some(TreeKind::Box), "The box-tree");
            ui.selectable_value(&mut request.tree, Some(TreeKind::Distance), "The distance-tree");
        });
        let usual = motions(snapshot).first().copied().filter(|_| request.tree.is_none());
        let mut moves = request.animation.is_some();
        ui.add_enabled(usual.is_some(), eframe::egui::Checkbox::new(&mut moves, "As an animation"));
        request.animation =
            usual.filter(|_| moves).map(|it| request.animation.unwrap_or(Animation::of(it)));
        let view_side = request.view(snapshot).side();
        if let Some(animation) = &mut request.animation {
            animation_controls(ui, animation, snapshot, view_side);
        }
        ui.horizontal(|ui| {
            let label = ui.label("Title");
            let field = TextEdit::singleline(match request.tree {
                Some(_) => &mut request.tree_title,
                None => &mut request.settings.title,
            });
            ui.add(field.desired_width(f32::INFINITY)).labelled_by(label.id);
        });
        if let (None, Ok(size)) = (request.tree, request.page_size(snapshot)) {
            ui.collapsing("Other titles, and the text's size", |ui| {
                text_controls(
                    ui,
                    &mut request.settings,
                    &snapshot.scene.points.axis_names,
                    size.text_size(),
                )
            });
        }
        heading(ui, "Size");
        let shown = request.size(snapshot);
        size_controls(ui, &mut request.settings, shown);
        if let Ok(size) = request.page_size(snapshot) {
            let [width, height] = size.pixels.map(|side| grouped(side.into()));
            let text = size.text_points().map(|points| format!(", with text of {points:.1} pt"));
            hint(ui, format!("{width} × {height} pixels{}", text.unwrap_or_default()));
        }
        if !request.is_construction() {
            heading(ui, "Show");
            content_controls(ui, request, snapshot, self.can_be_exact);
        }
        heading(ui, "Page");
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.request.style.theme, Theme::Light, "White");
            ui.selectable_value(&mut self.request.style.theme, Theme::Dark, "Dark");
            ui.separator();
            ui.checkbox(&mut self.request.transparent, "Transparent margins");
        });
        ui.horizontal(|ui| {
            let moves = self.request.animation.is_some();
            if moves {
                ui.selectable_value(&mut self.is_gif, true, "GIF");
            }
            for format in FigureFormat::ALL {
                let is_chosen = self.format == format && !(moves && self.is_gif);
                if ui.selectable_label(is_chosen, format.extension().to_uppercase()).clicked() {
                    (self.format, self.is_gif) = (format, self.is_gif && !moves);
                }
            }
            ui.separator();
            hint(
                ui,
                match self.format {
                    _ if moves && self.is_gif => "It plays by itself",
                    FigureFormat::Pdf if moves => "A page a frame",
                    _ if moves => "A file a frame",
                    FigureFormat::Png => "Pixels, for any program",
                    FigureFormat::Svg => "Shapes and text that you can edit",
                    FigureFormat::Pdf => "Shapes and fonts, for print",
                },
            );
        });
    }

    fn footer(&self, ui: &mut Ui, snapshot: &Snapshot) -> Option<FigureAnswer> {
        // A bad size is known at once, without waiting for the preview.
        let problem = self.request.page_size(snapshot).err().or(self.preview.problem().cloned());
        ui.horizontal(|ui| {
            let choices = [
                ("Choose a file…", FigureAnswer::ChooseFile),
                ("Copy image", FigureAnswer::CopyImage),
            ];
            let chosen = ui.add_enabled_ui(problem.is_none(), |ui| buttons(ui, &choices)).inner;
            let answer = chosen.or(buttons(ui, &[("Cancel", FigureAnswer::Cancel)]));
            let visuals = ui.visuals();
            let message = (problem.as_ref().map(|problem| (&*problem.0, visuals.error_fg_color)))
                .or(self.preview.notice().map(|notice| (notice, visuals.warn_fg_color)));
            if let Some((text, colour)) = message {
                let text = RichText::new(sentence(text)).color(colour);
                ui.add(Label::new(text).wrap());
            }
            answer
        })
        .inner
    }
}
