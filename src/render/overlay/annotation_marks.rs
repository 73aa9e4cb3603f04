//! Annotations as marks on one plot. Whatever is far outside it is cut off while it is still in
//! doubles, so that any zoom is drawn truly.

use super::{Annotation, Line, Overlay, PlacedLabel, Tint};
use crate::diagram::WeightedPoint;
use crate::geometry::{Bounds, Point, add, distance, dot, normalised, scaled, sub};
use crate::render::colour::{MEMBER, with_alpha};
use crate::render::page::{Disc, Mark, Pen, Position, Text, open_lines, rectangle};
use crate::render::{Rgba, font};

const MEMBER_RIM: Rgba = [30, 30, 30, 255];
/// The opacity of a shaded box.
const WASH: f32 = 0.25;
/// More marked points than this get no rims, which would be all that showed.
const MAX_RIMMED: usize = 1500;
/// These lengths are in units. Marked points within one square of side `SPOT` are drawn once.
const SPOT: f32 = 2.0;
const CROSS_ARM: f32 = 7.0;
const ARROW: f32 = 52.0;
const SHADE: f32 = 9.0;
const MIN_FRAME: f32 = 4.0;
const LABEL_TEXT: f32 = 12.0;
/// A shorter edge is hidden by its own points.
const MIN_EDGE: f32 = 2.5;
/// A circle wider than this many plots is drawn only where it passes the plot.
const MAX_WHOLE_CIRCLE: f64 = 4.0;
const ARC_SIDES: i32 = 128;

impl Overlay<'_> {
    pub(super) fn marks_of(&self, annotation: &Annotation, labels: &[PlacedLabel]) -> Vec<Mark> {
        match *annotation {
            Annotation::Frame(bounds, line) => self.frame(&bounds, line),
            Annotation::Circle { centre, radius, margin, line } => {
                self.circle(centre, radius + self.world_length(margin), line)
            }
            Annotation::Segment(ends, line) => self.lines(self.in_view(ends).as_slice(), line),
            Annotation::Segments(ref all, line) => self.lines(
                &all.iter().filter_map(|&ends| self.in_view(ends)).collect::<Vec<_>>(),
                line,
            ),
            Annotation::Shade(ref boxes, tint) => {
                self.washed(boxes, with_alpha(tint.colour(self.style.theme), WASH))
            }
            Annotation::Veil(opacity) => {
                self.washed(&[self.grid.bounds()], with_alpha(self.style.theme.paper(), opacity))
            }
            Annotation::Vector([from, to], line) => {
                let length = distance(from, to) / self.world_length(1.0);
                self.arrow(from, sub(to, from), length.min(1e4) as f32, line)
            }
            Annotation::HalfPlane { through, normal, line } => {
                self.half_plane(through, normal, line)
            }
            Annotation::Arrow { from, direction, line } => self.arrow(from, direction, ARROW, line),
            Annotation::Points(ref points, tint) => self.points(points, tint),
            Annotation::Label(at, ref text, tint) => self.label(at, text, tint),
            Annotation::Pin(pin) if self.surroundings().contains(pin) => {
                let ([x, y], arm) = (self.position(pin), CROSS_ARM * self.unit);
                let arms = [vec![[x - arm, y], [x + arm, y]], vec![[x, y - arm], [x, y + arm]]];
                self.lines(&arms, Tint::INK.line(1.6))
            }
            Annotation::Pin(_) => Vec::new(),
            Annotation::Places(ref places, ref projection) => {
                self.places(places, projection, labels)
            }
            Annotation::SpanningEdges => self.spanning_edges(),
        }
    }

    fn washed(&self, boxes: &[Bounds<2>], colour: Rgba) -> Vec<Mark> {
        let shown = boxes.iter().filter_map(|bounds| bounds.overlap(&self.grid.bounds()));
        let corners =
            |bounds: Bounds<2>| rectangle(self.position(bounds.min), self.position(bounds.max));
        vec![Mark::Fill { loops: shown.map(corners).collect(), colour }]
    }

    fn world_length(&self, units: f32) -> f64 {
        f64::from(units * self.unit) * self.grid.pixel()
    }

    /// The view with a wide margin.
    fn surroundings(&self) -> Bounds<2> {
        Bounds::around(self.grid.bounds().centre(), self.grid.bounds().diameter())
    }

    /// A line of a unit or more gets a halo, so that it shows on any colour.
    fn haloed(&self, Line { tint, width }: Line, draw: impl Fn(Pen) -> Mark) -> Vec<Mark> {
        let theme = self.style.theme;
        let pens = [(with_alpha(theme.paper(), 0.55), width + 2.0), (tint.colour(theme), width)];
        let shown = pens.into_iter().skip(usize::from(width < 1.0));
        shown.map(|(colour, width)| draw(Pen { colour, width: width * self.unit })).collect()
    }

    fn lines(&self, lines: &[Vec<Position>], line: Line) -> Vec<Mark> {
        self.haloed(line, |pen| Mark::Path {
            segments: open_lines(lines),
            fill: None,
            pen: Some(pen),
        })
    }

    /// The part of a segment that is in view.
    fn in_view(&self, [from, to]: [Point<2>; 2]) -> Option<Vec<Position>> {
        let (view, run) = (self.grid.bounds(), sub(to, from));
        let (mut enters, mut leaves) = (0.0f64, 1.0f64);
        for axis in 0..2 {
            let [a, b] = [view.min, view.max].map(|face| (face[axis] - from[axis]) / run[axis]);
            (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
        }
        let at = |share: f64| self.position(add(from, scaled(run, share)));
        (enters < leaves).then(|| vec![at(enters), at(leaves)])
    }

    fn frame(&self, bounds: &Bounds<2>, line: Line) -> Vec<Mark> {
        let least = Bounds::around(bounds.centre(), 0.5 * self.world_length(MIN_FRAME));
        let bounds = if bounds.side() < least.side() { least } else { *bounds };
        let room = self.surroundings();
        if !bounds.touches(&room) {
            return Vec::new();
        }
        let near =
            |at: Point<2>| self.position([0, 1].map(|a| at[a].clamp(room.min[a], room.max[a])));
        let lines = vec![rectangle(near(bounds.min), near(bounds.max))];
        self.haloed(line, |Pen { colour, width }| Mark::Stroke {
            lines: lines.clone(),
            colour,
            width,
        })
    }

    fn circle(&self, centre: Point<2>, radius: f64, line: Line) -> Vec<Mark> {
        let (view, [across, up]) = (self.grid.bounds(), self.grid.step());
        let (toward, reach) = (sub(view.centre(), centre), view.diameter());
        let away = distance(view.centre(), centre);
        if (away - radius).abs() > reach {
            return Vec::new();
        }
        if radius < MAX_WHOLE_CIRCLE * view.side() && (across / up - 1.0).abs() < 1e-3 {
            let (centre, radius) = (self.position(centre), (radius / across) as f32);
            return self.haloed(line, |pen| Mark::circle(centre, radius, None, Some(pen)));
        }
        let spread = if away > reach { (reach / away).asin() } else { std::f64::consts::PI };
        let on_arc = |step: i32| {
            let angle =
                toward[1].atan2(toward[0]) + spread * f64::from(step) / f64::from(ARC_SIDES);
            self.position(add(centre, scaled([angle.cos(), angle.sin()], radius)))
        };
        self.lines(&[(-ARC_SIDES..=ARC_SIDES).map(on_arc).collect()], line)
    }

    fn half_plane(&self, through: Point<2>, normal: Point<2>, line: Line) -> Vec<Mark> {
        let view = self.grid.bounds();
        let nearest = sub(view.centre(), scaled(normal, dot(sub(view.centre(), through), normal)));
        if !self.surroundings().contains(nearest) {
            return Vec::new();
        }
        let along = scaled([-normal[1], normal[0]], view.diameter());
        let ends = [sub(nearest, along), add(nearest, along)];
        let inward = scaled(normal, self.world_length(0.5 * SHADE));
        let pen = Pen { colour: with_alpha(MEMBER, 0.4), width: SHADE * self.unit };
        let mut marks = vec![Mark::polyline(&ends.map(|end| self.position(add(end, inward))), pen)];
        marks.extend(self.lines(&[ends.map(|end| self.position(end)).to_vec()], line));
        marks
    }

    /// `length` is in units.
    fn arrow(&self, from: Point<2>, direction: Point<2>, length: f32, line: Line) -> Vec<Mark> {
        if direction == [0.0; 2] || !self.surroundings().contains(from) {
            return Vec::new();
        }
        let [across, up] = self.grid.step().map(|step| self.grid.pixel() / step);
        let heading = normalised([direction[0] * across, -direction[1] * up]);
        let ([dx, dy], [x, y]) = (heading.map(|part| part as f32 * self.unit), self.position(from));
        let at =
            |ahead: f32, aside: f32| [x + ahead * dx - aside * dy, y + ahead * dy + aside * dx];
        let back = (0.4 * length).min(9.0);
        let head =
            vec![at(length - back, 0.5 * back), at(length, 0.0), at(length - back, -0.5 * back)];
        self.lines(&[vec![[x, y], head[1]], head], line)
    }

    fn points(&self, points: &[WeightedPoint], tint: Tint) -> Vec<Mark> {
        let spot = SPOT * self.unit;
        let [columns, rows] = self.grid.size().map(|side| (side as f32 / spot) as usize + 2);
        let mut is_taken = vec![false; if points.is_empty() { 0 } else { columns * rows }];
        let mut is_first = |[x, y]: Position| {
            let index = (y / spot) as usize * columns + (x / spot) as usize;
            is_taken.get_mut(index).is_some_and(|is_taken| !std::mem::replace(is_taken, true))
        };
        let shown: Vec<(Position, f32)> = (points.iter())
            .filter(|point| self.grid.bounds().contains(point.position))
            .map(|point| (self.position(point.position), self.dots.radius(point.weight)))
            .filter(|&(centre, _)| is_first(centre))
            .collect();
        let rim = if tint == Tint::Member { MEMBER_RIM } else { [255; 4] };
        let layer = |&(colour, extra): &(Rgba, f32)| {
            let disc = |&(centre, radius): &(Position, f32)| {
                let radius = radius + extra * self.unit.min(0.5 * radius);
                Disc { centre, radius: radius.max(0.5 * spot), opacity: 1.0 }
            };
            Mark::Discs { discs: shown.iter().map(disc).collect(), colour }
        };
        let layers = [(rim, 1.6), (tint.colour(self.style.theme), 0.7)];
        layers[usize::from(shown.len() > MAX_RIMMED)..].iter().map(layer).collect()
    }

    /// Below and to the right of `at`, on a plate.
    fn label(&self, at: Point<2>, text: &str, tint: Tint) -> Vec<Mark> {
        if !self.grid.bounds().contains(at) {
            return Vec::new();
        }
        let ([x, y], size, theme) = (self.position(at), LABEL_TEXT * self.unit, self.style.theme);
        let ([left, top], width) = ([x + 0.6 * size, y + 0.4 * size], font::width(text, size));
        let plate =
            rectangle([left - 0.2 * size, top], [left + width + 0.2 * size, top + 1.4 * size]);
        vec![
            Mark::Fill { loops: vec![plate], colour: with_alpha(theme.paper(), 0.85) },
            Mark::Text(Text::new(text, [left, top + 1.05 * size], size, tint.colour(theme))),
        ]
    }

    fn spanning_edges(&self) -> Vec<Mark> {
        let Some(view) = self.diagram.and_then(|it| it.distance_tree()) else { return Vec::new() };
        // The longest come first, so the search ends at the first that is too short to see.
        let edges = view.tree.edges().rev();
        let lines: Vec<_> = (edges.take_while(|edge| edge.length > self.world_length(MIN_EDGE)))
            .filter_map(|edge| self.in_view(edge.ends.map(|site| view.sites.get(site).position)))
            .collect();
        self.lines(&lines, Tint::Ink(0.8).line(0.95))
    }
}
