//! Drawing on the canvas, in world coordinates.

use super::screen::Screen;
use crate::app::focus::{Focus, Inspected};
use crate::app::pane::{MAX_LIVE_POINTS, Pane};
use crate::app::widgets::{self, ACCENT, MEMBER};
use crate::diagram::WeightedPoint;
use crate::geometry::{Bounds, Point, add, distance, dot, scaled, sub};
use crate::influence::Outline;
use crate::render::{Disc, Dots, PlacedLabel};
use crate::scene::{Scene, Style};
use eframe::egui::{self, Color32, FontId, Mesh, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2};
use std::f64::consts::PI;

/// More marked points than this are drawn as one mesh of small squares.
const MAX_DISCS: usize = 1500;
const SQUARE: f32 = 2.0;

pub(in crate::app) struct Overlay<'a> {
    painter: &'a Painter,
    pub screen: &'a Screen,
    pub scene: &'a Scene,
    style: Style,
    dots: Dots,
    pub ink: Color32,
    /// For lines and text, so it is lighter in the dark theme.
    pub accent: Color32,
    paper: Color32,
}

impl<'a> Overlay<'a> {
    pub fn new(painter: &'a Painter, screen: &'a Screen, scene: &'a Scene, style: Style) -> Self {
        let (points, step) = (&scene.points, scene.points.len().div_ceil(MAX_LIVE_POINTS).max(1));
        let sample = || (0..points.len()).step_by(step);
        let shown = step
            * sample()
                .filter(|&row| screen.rect.contains(screen.screen_from_user(points.xy[row])))
                .count();
        let mean_weight =
            sample().map(|row| points.weight(row)).sum::<f64>() / sample().len() as f64;
        let (dots, [ink, paper]) = (
            Dots::new(shown, mean_weight, &style, 1.0),
            [style.theme.ink(), style.theme.paper()].map(widgets::colour),
        );
        let accent = widgets::colour(style.theme.accent());
        Self { painter, screen, scene, style, dots, ink, accent, paper }
    }

    /// The pane's pictures, where their views now are. An old one stays until it is replaced.
    pub fn pictures(&self, pane: &Pane) {
        self.painter.rect_filled(self.screen.rect, 0.0, self.paper);
        for shown in
            pane.textures.iter().flatten().filter(|_| pane.diagram_task.problem().is_none())
        {
            let request = &shown.rendered.request;
            self.texture(
                &shown.texture,
                &shown.rendered.view,
                &request.projected.projection,
                Color32::WHITE,
            );
        }
        self.painter.rect_stroke(
            self.screen.rect,
            0.0,
            Stroke::new(1.0, self.ink.gamma_multiply(0.25)),
            StrokeKind::Inside,
        );
    }

    /// A texture that shows `view` in the world coordinates of `of`, where that now is.
    pub fn texture(
        &self,
        texture: &egui::TextureHandle,
        view: &Bounds<2>,
        of: &crate::scene::Projection,
        tint: Color32,
    ) {
        let projection = &self.screen.projection;
        let whole =
            if of == projection { *view } else { projection.world_box(&of.unwrapped_box(view)) };
        let Some(part) = whole.overlap(&self.screen.view()) else { return };
        let share = |corner: Point<2>, axis: usize| {
            ((corner[axis] - whole.min[axis]) / whole.extent()[axis]) as f32
        };
        let [low, high] =
            [part.min, part.max].map(|corner| egui::pos2(share(corner, 0), 1.0 - share(corner, 1)));
        let rect =
            if whole == self.screen.view() { self.screen.rect } else { self.screen.rect_of(&part) };
        self.painter.image(texture.id(), rect, Rect::from_two_pos(low, high), tint);
    }

    /// More points than this draws are already in the picture.
    pub fn points(&self) {
        let (points, rect) = (&self.scene.points, self.screen.rect);
        if !self.style.points || points.len() > MAX_LIVE_POINTS {
            return;
        }
        let all = (0..points.len())
            .map(|row| (self.screen.screen_from_user(points.xy[row]), points.weight(row)));
        let shown = all
            .filter(|(at, _)| rect.contains(*at))
            .map(|(at, weight)| ((at - rect.min).into(), weight));
        let discs =
            self.dots.discs(shown, [rect.width(), rect.height()].map(|side| side.max(1.0) as u32));
        for (colour, extra) in self.dots.layers() {
            self.painter.extend(discs.iter().map(|&Disc { centre, radius, opacity }| {
                egui::Shape::circle_filled(
                    rect.min + centre.into(),
                    radius + extra,
                    widgets::colour(colour).gamma_multiply(opacity),
                )
            }));
        }
    }

    pub fn focus(&self, focus: &Focus, inspected: Option<&Inspected>, marks_highlight: bool) {
        let points = &self.scene.points;
        let placed = |row: usize| WeightedPoint {
            position: self.screen.projection.world_from_user(points.xy[row]),
            weight: points.weight(row),
        };
        if let Some(highlighted) = focus.highlighted().filter(|_| marks_highlight) {
            self.mark_points(highlighted.members.iter().copied(), MEMBER);
        }
        if let Some(inspected) = inspected {
            self.inspection(inspected, focus.pin.is_some(), focus.highlighted().is_none());
        }
        self.mark_points(focus.selection.iter().map(|&row| placed(row)), ACCENT);
        if let Some(pin) = focus.pin {
            let centre = self.screen.screen_from_world(pin);
            [Vec2::X, Vec2::Y].into_iter().for_each(|arm| {
                self.stroke(vec![centre - 7.0 * arm, centre + 7.0 * arm], self.ink, 1.8)
            });
        }
    }

    /// The members, and their ball or half-plane: faintly for a hover, and firmly for a pin.
    fn inspection(&self, inspected: &Inspected, is_pinned: bool, marks_members: bool) {
        let (inspection, world) = (&inspected.inspection, inspected.inspection.query);
        let (colour, width) =
            if is_pinned { (self.ink, 1.4) } else { (self.ink.gamma_multiply(0.85), 1.0) };
        match inspection.explanation.outline {
            Outline::Ball { radius } => self.circle(world, radius, colour, width),
            Outline::HalfSpace { side, pull } => {
                self.half_plane(side.through, side.normal, colour, width);
                let tail = self.screen.screen_from_world(world);
                let heading = Vec2::new(pull[0] as f32, -pull[1] as f32);
                let (tip, wing) = (tail + 54.0 * heading, 5.0 * heading.rot90());
                self.stroke(vec![tail, tip], colour, width + 0.6);
                self.stroke(
                    vec![tip - 10.0 * heading + wing, tip, tip - 10.0 * heading - wing],
                    colour,
                    width + 0.6,
                );
            }
        }
        for cube in [inspection.cell.bounds, inspection.cell.hole].iter().flatten() {
            self.frame(cube, colour, width);
        }
        if marks_members {
            self.mark_points(inspected.members.iter().copied(), MEMBER);
        }
    }

    fn marks(&self, points: &[WeightedPoint], fill: Color32, rim: Color32) {
        for (colour, extra) in [(rim, 1.6), (fill, 0.7)] {
            for &WeightedPoint { position, weight } in points {
                let centre = self.screen.screen_from_world(position);
                if self.screen.rect.contains(centre) {
                    self.painter.circle_filled(centre, self.dots.radius(weight) + extra, colour);
                }
            }
        }
    }

    /// Marks some of the points. Those that would fall on one spot are drawn once.
    pub fn mark_points(&self, points: impl Iterator<Item = WeightedPoint>, colour: Color32) {
        let (rect, mut spots) = (self.screen.rect, Vec::new());
        let columns = (rect.width() / SQUARE) as usize + 1;
        let mut is_taken = Vec::new();
        for point in points {
            let at = self.screen.screen_from_world(point.position);
            if rect.contains(at) {
                is_taken.resize(columns * ((rect.height() / SQUARE) as usize + 1), false);
                let offset = (at - rect.min) / SQUARE;
                if !std::mem::replace(
                    &mut is_taken[offset.y as usize * columns + offset.x as usize],
                    true,
                ) {
                    spots.push(point);
                }
            }
        }
        if spots.len() <= MAX_DISCS {
            let rim = if colour == MEMBER { Color32::from_gray(30) } else { Color32::WHITE };
            return self.marks(&spots, colour, rim);
        }
        let mut mesh = Mesh::default();
        for point in spots {
            mesh.add_colored_rect(
                Rect::from_center_size(
                    self.screen.screen_from_world(point.position),
                    Vec2::splat(SQUARE),
                ),
                colour,
            );
        }
        self.painter.add(mesh);
    }

    /// A line with a halo, so that it shows on any colour.
    fn stroke(&self, line: Vec<Pos2>, colour: Color32, width: f32) {
        self.painter.line(line.clone(), Stroke::new(width + 2.0, self.paper.gamma_multiply(0.55)));
        self.painter.line(line, Stroke::new(width, colour));
    }

    pub fn line(&self, from: Point<2>, to: Point<2>, colour: Color32, width: f32) {
        // Shorter ones are hidden by their own points.
        if let Some(ends) = self.screen.segment(from, to).filter(|[a, b]| a.distance_sq(*b) > 6.0) {
            self.painter.line_segment(ends, Stroke::new(width, colour));
        }
    }

    /// A box, made just large enough to see.
    pub fn frame(&self, bounds: &Bounds<2>, colour: Color32, width: f32) {
        let rect = self.screen.rect_of(bounds);
        let rect = rect.expand((2.0 - 0.5 * rect.width().max(rect.height())).max(0.0));
        let halo = self.paper.gamma_multiply(if width < 1.0 { 0.0 } else { 0.55 });
        self.painter.rect_stroke(rect, 0.0, Stroke::new(width + 2.0, halo), StrokeKind::Middle);
        self.painter.rect_stroke(rect, 0.0, Stroke::new(width, colour), StrokeKind::Middle);
    }

    pub fn marquee(&self, bounds: &Bounds<2>) {
        self.painter.rect(
            self.screen.rect_of(bounds),
            0.0,
            ACCENT.gamma_multiply(0.12),
            Stroke::new(1.0, ACCENT),
            StrokeKind::Middle,
        );
    }

    /// Only the arc near the view is drawn, so a huge circle stays smooth.
    pub fn circle(&self, centre: Point<2>, radius: f64, colour: Color32, width: f32) {
        let view = self.screen.view();
        let (toward, away, reach) =
            (sub(view.centre(), centre), distance(view.centre(), centre), 0.6 * view.diameter());
        if (away - radius).abs() > reach {
            return;
        }
        let spread = if away > reach { (reach / away).asin() } else { PI };
        let on_arc = |step: i32| {
            let (sine, cosine) =
                (toward[1].atan2(toward[0]) + spread * f64::from(step) / 60.0).sin_cos();
            self.screen.screen_from_world(add(centre, scaled([cosine, sine], radius)))
        };
        self.stroke((-60..=60).map(on_arc).collect(), colour, width);
    }

    /// The dividing line, with a shade on the members' side.
    fn half_plane(&self, through: Point<2>, normal: Point<2>, colour: Color32, width: f32) {
        let view = self.screen.view();
        let nearest = sub(view.centre(), scaled(normal, dot(sub(view.centre(), through), normal)));
        let along = scaled([-normal[1], normal[0]], view.diameter());
        if let Some([from, to]) = self.screen.segment(sub(nearest, along), add(nearest, along)) {
            let inward = 5.0 * Vec2::new(normal[0] as f32, -normal[1] as f32);
            self.painter.line_segment(
                [from + inward, to + inward],
                Stroke::new(10.0, MEMBER.gamma_multiply(0.3)),
            );
            self.stroke(vec![from, to], colour, width);
        }
    }

    /// A point's name or a region's members, with a halo so that it reads on any colour.
    pub fn placed_label(&self, label: &PlacedLabel) {
        // The window's font is smaller for its size than the figures'.
        let font = FontId::proportional(1.08 * label.size);
        let galley = self.painter.layout_no_wrap(label.text.clone(), font, Color32::PLACEHOLDER);
        let corner = (self.screen.screen_from_world(label.centre) - 0.5 * galley.size()).round();
        let halo = self.paper.gamma_multiply(0.35);
        for shift in [Vec2::X, Vec2::Y, -Vec2::X, -Vec2::Y] {
            self.painter.galley(corner + shift, galley.clone(), halo);
        }
        // Twice, since the font is light and the halo thins it further.
        (0..2).for_each(|_| self.painter.galley(corner, galley.clone(), self.ink));
    }

    /// Text beside a point.
    pub fn label(&self, world: Point<2>, text: &str, colour: Color32) {
        let at = self.screen.screen_from_world(world);
        if self.screen.rect.contains(at) {
            let galley =
                self.painter.layout_no_wrap(text.into(), FontId::proportional(13.0), colour);
            let rect = Rect::from_min_size(at + Vec2::new(7.0, 5.0), galley.size());
            self.painter.rect_filled(rect.expand(2.0), 2.0, self.paper.gamma_multiply(0.85));
            self.painter.galley(rect.min, galley, colour);
        }
    }
}
