//! The picture in the export dialog. It is the figure itself, drawn with fewer pixels.

use super::request::FigureRequest;
use crate::app::files::snapshot::Snapshot;
use crate::app::pane::color_image;
use crate::app::task::{ByAddress, Problem, Task};
use crate::render::FigureFormat;
use eframe::egui::{self, Color32, Rect, Sense, Stroke, TextureHandle, TextureOptions, Ui, Vec2};
use std::sync::Arc;

/// The most pixels on the longer side. It is shown smaller, which smooths its lines.
const MAX_SIDE: u32 = 1200;
/// Round the page, and the side of a square of the pattern behind a see-through one, in points.
const MARGIN: f32 = 10.0;
const CHEQUER: f32 = 8.0;

struct Drawn {
    texture: TextureHandle,
    notice: Option<String>,
}

#[derive(Default)]
pub(super) struct Preview(Task<(ByAddress<Snapshot>, FigureRequest), Drawn>);

impl Preview {
    /// Call each frame.
    pub fn update(&mut self, ui: &Ui, snapshot: &Arc<Snapshot>, request: &FigureRequest) {
        let (key, context) = ((ByAddress(snapshot.clone()), request.clone()), ui.ctx().clone());
        self.0.request(ui.ctx(), Some(key), move |(snapshot, request), _, reporter| {
            let size = request.page_size(snapshot)?.reduced_to(MAX_SIDE);
            let page = request.page(snapshot, size, FigureFormat::Png, &reporter.job)?;
            let (notice, image) = (page.notice(), color_image(page.image()));
            let options =
                TextureOptions::LINEAR.with_mipmap_mode(Some(egui::TextureFilter::Linear));
            Ok(Drawn { texture: context.load_texture("preview", image, options), notice })
        });
    }

    pub fn is_busy(&self) -> bool {
        self.0.is_busy()
    }

    /// Why the figure cannot be drawn.
    pub fn problem(&self) -> Option<&Problem> {
        self.0.problem()
    }

    pub fn notice(&self) -> Option<&str> {
        self.0.latest()?.notice.as_deref()
    }

    /// The last picture stays until there is a new one.
    pub fn ui(&self, ui: &mut Ui, size: Vec2) {
        let (area, response) = ui.allocate_exact_size(size, Sense::hover());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Preview"));
        let painter = ui.painter_at(area);
        painter.rect_filled(
            area,
            4.0,
            Color32::from_gray(if ui.visuals().dark_mode { 60 } else { 205 }),
        );
        if let Some(Drawn { texture, .. }) = self.0.latest().map(|drawn| &**drawn) {
            let scale = (area.shrink(MARGIN).size() / texture.size_vec2()).min_elem();
            let page = Rect::from_center_size(area.center(), scale * texture.size_vec2());
            chequer(&ui.painter_at(page), page);
            let strength = if self.problem().is_some() { 0.25 } else { 1.0 };
            let whole = Rect::from_min_size(egui::Pos2::ZERO, Vec2::splat(1.0));
            painter.image(texture.id(), page, whole, Color32::WHITE.gamma_multiply(strength));
            painter.rect_stroke(
                page,
                0.0,
                Stroke::new(1.0, Color32::GRAY),
                egui::StrokeKind::Outside,
            );
        }
        if self.is_busy() {
            let corner = Rect::from_min_size(area.min + Vec2::splat(4.0), Vec2::splat(18.0));
            egui::Spinner::new().paint_at(ui, corner);
        }
    }
}

fn chequer(painter: &egui::Painter, page: Rect) {
    painter.rect_filled(page, 0.0, Color32::from_gray(190));
    let [columns, rows] = [page.width(), page.height()].map(|side| (side / CHEQUER).ceil() as u16);
    let mut mesh = egui::Mesh::default();
    for row in 0..rows {
        for column in (row % 2..columns).step_by(2) {
            let corner = page.min + CHEQUER * Vec2::new(column.into(), row.into());
            let square = Rect::from_min_size(corner, Vec2::splat(CHEQUER));
            mesh.add_colored_rect(square, Color32::from_gray(160));
        }
    }
    painter.add(mesh);
}
