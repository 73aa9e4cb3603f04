//! One of the window's two views: its picture, and the marks over it.

use super::canvas::{BackdropLayer, Screen, SmallSceneLayer};
use super::marks::MarkPainter;
use super::pane::{MAX_LIVE_POINTS, Pane};
use super::task::Problem;
use super::widgets::colour;
use crate::diagram::WeightedPoint;
use crate::points::sample_rows;
use crate::render::{Annotation, DotColours, Dots, Mark, Overlay, ShownTerritories};
use crate::scene::{Scene, Style};
use eframe::egui::{Color32, Stroke, StrokeKind, Ui};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Side {
    pub pane: Pane,
    pub backdrop: BackdropLayer,
    pub small_scene: SmallSceneLayer,
    /// What was last painted over the picture.
    pub marks: Vec<Mark>,
}

/// What a side is painted from in one frame.
pub(super) struct SideInputs<'a> {
    pub screen: &'a Screen,
    pub scene: &'a Scene,
    pub style: Style,
    pub annotations: &'a [Annotation],
    /// With the label of those that are lit.
    pub dots: Option<(&'a DotColours, Option<&'a str>)>,
}

impl Side {
    pub fn paint(&mut self, ui: &Ui, inputs: &SideInputs<'_>) {
        let SideInputs { screen, scene, style, .. } = *inputs;
        let painter = ui.painter_at(screen.rect);
        let [paper, ink] = [style.theme.paper(), style.theme.ink()].map(colour);
        painter.rect_filled(screen.rect, 0.0, paper);
        // With no diagram the picture is see-through, and goes over the backdrop.
        if !style.layer.shows_diagram() {
            self.backdrop.show(ui, screen, scene);
        }
        // An old picture stays, where its view now is, until it is replaced.
        for shown in self.pane.textures.in_order().filter(|_| self.pane.diagram().is_some()) {
            let (view, projected) = (&shown.rendered.view, &shown.rendered.request.projected);
            screen.paint_texture(
                &painter,
                &shown.texture,
                view,
                &projected.projection,
                Color32::WHITE,
            );
        }
        self.small_scene.paint_borders(&painter, screen, self.pane.diagram().as_ref());
        if style.layer.shows_diagram() {
            self.backdrop.show(ui, screen, scene);
        }
        let view = screen.view();
        let on_globe = screen.projection.globe().and_then(|globe| globe.overlap(&view));
        let shown = on_globe.unwrap_or(view);
        for outside in view.without(Some(&shown)) {
            painter.rect_filled(screen.rect_of(&outside), 0.0, paper);
        }
        let edge = Stroke::new(1.0, ink.gamma_multiply(0.3));
        painter.rect_stroke(screen.rect_of(&shown), 0.0, edge, StrokeKind::Inside);

        self.marks = self.overlay(ui, inputs);
        let scale = screen.rect.width() / screen.size_in_pixels(ui)[0] as f32;
        MarkPainter { painter: &painter, origin: screen.rect.min, scale }.paint(&self.marks);
    }

    fn overlay(&mut self, ui: &Ui, inputs: &SideInputs<'_>) -> Vec<Mark> {
        let SideInputs { screen, scene, style, annotations, dots: colours } = inputs;
        let (grid, unit, points) = (&screen.grid(ui), ui.pixels_per_point(), &scene.points);
        let (projected, sharp) = (self.pane.diagram(), self.pane.sharp());
        let current = projected.as_ref().filter(|it| Arc::ptr_eq(&it.spec.points.0, points));
        let stride = points.len().div_ceil(MAX_LIVE_POINTS).max(1);
        let rows = || {
            sample_rows(0..points.len(), stride).map(|row| WeightedPoint {
                position: screen.projection.world_from_user(points.xy[row]),
                weight: points.weight(row),
            })
        };
        let (dots, discs) = match current.filter(|it| it.projection == screen.projection) {
            // So many points are in the picture already.
            _ if stride > 1 => (Dots::sized(rows(), stride, grid, style, unit), Vec::new()),
            Some(current) => Dots::of_sites(current.sites(), grid, style, unit),
            // A dragged point is ahead of its diagram.
            None => Dots::of_points(rows, grid, style, unit),
        };
        let traced = sharp
            .filter(|it| style.territories && it.shading.is_none())
            .filter(|it| it.request.projected.projection == screen.projection);
        let traced_on = traced.map(|rendered| rendered.grid());
        let territories = traced.zip(traced_on.as_ref()).and_then(|(rendered, grid)| {
            let (groups, lit) = (rendered.hues.groups()?, rendered.lit_territory());
            Some(ShownTerritories {
                groups,
                traced: &rendered.territories,
                grid,
                lit,
                plan: rendered.request.plan,
            })
        });
        let diagram = projected.as_ref().map(|projected| &projected.diagram);
        let scale_bar = screen.projection.scale_bar(&grid.bounds());
        let overlay = Overlay { diagram, grid, style, unit, dots, territories, scale_bar };
        self.small_scene.update(ui.ctx(), sharp, style.exact, overlay.plates());
        let dot_marks = match colours.filter(|_| stride == 1) {
            Some((colours, lit)) => colours.marks((points, &screen.projection), grid, dots, lit),
            None => dots.marks(discs),
        };
        overlay.marks(dot_marks, annotations, self.small_scene.labels(screen, projected.as_ref()))
    }

    pub fn is_busy(&self) -> bool {
        self.pane.is_busy() || self.backdrop.task.is_busy() || self.small_scene.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.pane.problem().or(self.backdrop.task.problem()).or(self.small_scene.problem())
    }
}
