//! Paints in the window the marks that figures are written with.

use super::widgets::{colour, figure_font};
use crate::render::page::{Mark, Pen, Position, Segment, Text};
use eframe::egui::epaint::CubicBezierShape;
use eframe::egui::{Color32, Mesh, Painter, Pos2, Rect, Shape, Stroke, Vec2, vec2};

/// More discs than this are drawn as one mesh of squares.
const MAX_DISCS: usize = 3000;
/// How far a flattened curve may be from the true one, in screen points.
const CURVE_TOLERANCE: f32 = 0.1;

/// Only what is quick enough for every frame: a fill must be convex, a clip is taken as its
/// bounding box, and images go through textures.
pub(super) struct MarkPainter<'a> {
    pub painter: &'a Painter,
    /// Where the marks' top left corner is.
    pub origin: Pos2,
    /// Screen points to a pixel of the marks.
    pub scale: f32,
}

impl MarkPainter<'_> {
    pub fn paint(&self, marks: &[Mark]) {
        marks.iter().for_each(|mark| self.mark(mark));
    }

    fn at(&self, position: Position) -> Pos2 {
        self.origin + self.scale * Vec2::from(position)
    }

    fn placed(&self, corners: &[Position]) -> Vec<Pos2> {
        corners.iter().map(|&corner| self.at(corner)).collect()
    }

    fn mark(&self, mark: &Mark) {
        match mark {
            Mark::Image(_) => {}
            Mark::Fill { loops, colour: fill } => {
                loops.iter().for_each(|corners| self.fill(&self.placed(corners), colour(*fill)))
            }
            Mark::Stroke { lines, colour, width } => {
                let pen = Pen { colour: *colour, width: *width };
                lines.iter().for_each(|line| self.line(self.placed(line), line.len() > 2, pen));
            }
            Mark::Path { segments, fill, pen } => {
                for part in segments.chunk_by(|_, next| !matches!(next, Segment::Move(_))) {
                    let corners = self.flattened(part);
                    fill.inspect(|&fill| self.fill(&corners, colour(fill)));
                    pen.inspect(|&pen| self.line(corners, part.ends_with(&[Segment::Close]), pen));
                }
            }
            Mark::Clipped { loops, marks } => {
                let clip = Rect::from_points(&self.placed(&loops.concat()));
                MarkPainter { painter: &self.painter.with_clip_rect(clip), ..*self }.paint(marks);
            }
            Mark::Discs { discs, colour: fill } => {
                let mut squares = Mesh::default();
                for disc in discs {
                    let (centre, radius) = (self.at(disc.centre), self.scale * disc.radius);
                    let fill = colour(*fill).gamma_multiply(disc.opacity);
                    if discs.len() <= MAX_DISCS {
                        self.painter.circle_filled(centre, radius, fill);
                    } else {
                        squares.add_colored_rect(Rect::from_pos(centre).expand(radius), fill);
                    }
                }
                self.painter.add(squares);
            }
            Mark::Text(text) => self.text(text),
        }
    }

    fn flattened(&self, segments: &[Segment]) -> Vec<Pos2> {
        let mut corners: Vec<Pos2> = Vec::new();
        for segment in segments {
            match (*segment, corners.last()) {
                (Segment::Move(to) | Segment::Line(to), _) => corners.push(self.at(to)),
                (Segment::Cubic([first, second, to]), Some(&from)) => {
                    let points = [from, self.at(first), self.at(second), self.at(to)];
                    let curve = CubicBezierShape::from_points_stroke(
                        points,
                        false,
                        Color32::TRANSPARENT,
                        Stroke::NONE,
                    );
                    corners.extend(&curve.flatten(Some(CURVE_TOLERANCE))[1..]);
                }
                // A closed line must not repeat its first corner.
                _ if corners.len() > 1
                    && corners[0].distance(corners[corners.len() - 1]) < 0.01 =>
                {
                    _ = corners.pop()
                }
                _ => {}
            }
        }
        corners
    }

    fn fill(&self, corners: &[Pos2], fill: Color32) {
        let bounds = Rect::from_points(corners);
        if corners == [bounds.left_top(), bounds.right_top(), bounds.max, bounds.left_bottom()] {
            self.painter.rect_filled(bounds, 0.0, fill);
            return;
        }
        // A plain mesh, since smoothing the edges of a thin wedge grows a spike at its tip.
        let mut mesh = Mesh::default();
        corners.iter().for_each(|&corner| mesh.colored_vertex(corner, fill));
        (2..corners.len() as u32).for_each(|last| mesh.add_triangle(0, last - 1, last));
        self.painter.add(mesh);
    }

    fn line(&self, corners: Vec<Pos2>, is_closed: bool, pen: Pen) {
        let line = if is_closed { Shape::closed_line } else { Shape::line };
        self.painter.add(line(corners, Stroke::new(self.scale * pen.width, colour(pen.colour))));
    }

    fn text(&self, text: &Text) {
        let font = figure_font(self.scale * text.size);
        let galley = self.painter.layout_no_wrap(text.text.clone(), font, Color32::PLACEHOLDER);
        let first = galley.rows.first().and_then(|row| row.glyphs.first());
        let baseline = first.map_or(0.0, |glyph| glyph.pos.y);
        let corner = self.at(text.at) - vec2(text.anchor * galley.size().x, baseline);
        for shift in
            text.halo.iter().flat_map(|_| [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]])
        {
            let halo = text.halo.map_or(Color32::TRANSPARENT, colour);
            self.painter.galley(corner + Vec2::from(shift), galley.clone(), halo);
        }
        self.painter.galley(corner, galley, colour(text.colour));
    }
}
