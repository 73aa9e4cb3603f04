//! What is lit in the window, as marks on a plot.

use super::marks::{Mark, Pen, Position, Segment, rectangle};
use crate::Diagram;
use crate::diagram::{Grid, WeightedPoint};
use crate::geometry::{Bounds, Point, add, distance, dot, normalised, scaled, sub};
use crate::influence::Outline;
use crate::render::colour::with_alpha;
use crate::render::{Dots, Emphasis, Rgba};
use crate::scene::Style;
use crate::trees::SiteId;
use std::collections::HashSet;

/// Lit members, as in the window.
const MEMBER: Rgba = [255, 196, 0, 255];
const MEMBER_RIM: Rgba = [30, 30, 30, 255];
/// More members than this get no rims, which would be all that showed.
const MAX_RIMMED: usize = 1500;
/// In units.
const LINE_WIDTH: f32 = 1.4;
const CROSS_ARM: f32 = 6.0;
const ARROW: f32 = 48.0;
const SHADE: f32 = 9.0;
/// A circle wider than this many plots is drawn only where it passes the plot.
const MAX_WHOLE_CIRCLE: f64 = 4.0;
const ARC_SIDES: i32 = 128;

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Highlights {
    /// A query point, in world coordinates. Its cell, members and ball or half-plane are drawn.
    pub pin: Option<Point<2>>,
    /// The points of a lit group, node or cluster. They are marked in place of the pin's members.
    pub members: Vec<WeightedPoint>,
    /// The part of the plot that stays at full strength.
    pub emphasis: Option<Emphasis>,
}

pub(super) struct HighlightMarks<'a> {
    pub diagram: &'a Diagram,
    pub grid: &'a Grid,
    pub style: &'a Style,
    pub unit: f32,
}

impl HighlightMarks<'_> {
    pub fn of(&self, highlights: &Highlights) -> Vec<Mark> {
        let Some(sites) = self.diagram.sites() else { return Vec::new() };
        let (mut marks, mut members) = (Vec::new(), highlights.members.clone());
        if let Some(pin) = highlights.pin {
            let cluster = self.explain(pin, &mut marks);
            marks.extend(self.cross(pin));
            if members.is_empty() {
                members = sites.points_at(&cluster);
            }
        }
        if !members.is_empty() {
            let (dots, _) = Dots::of_sites(sites, self.grid, self.style, self.unit);
            marks.extend(self.members(&members, &dots));
        }
        marks
    }

    /// Draws the cell at the pin and its ball or half-plane, and returns its cluster.
    fn explain(&self, pin: Point<2>, marks: &mut Vec<Mark>) -> Vec<SiteId> {
        let (members, outline) = if super::has_exact_fills(self.style) {
            let members = self.diagram.best_sites(pin);
            let outline = self.diagram.best_outline(&members, pin);
            (members, outline)
        } else {
            let Some(found) = self.diagram.inspect(pin) else { return Vec::new() };
            let boxes = [found.cell.bounds(), found.cell.hole()].into_iter().flatten();
            marks.extend(boxes.filter_map(|bounds| self.frame(&bounds)).flatten());
            (found.members, Some(found.explanation.outline))
        };
        match outline {
            Some(Outline::Ball { radius }) => marks.extend(self.ball(pin, radius)),
            Some(Outline::HalfSpace { side, pull }) => {
                marks.extend(self.half_plane(side.through, side.normal));
                marks.extend(self.arrow(pin, pull));
            }
            None => {}
        }
        members
    }

    fn position(&self, world: Point<2>) -> Position {
        let [x, y] = self.grid.pixel_from_world(world);
        [x as f32, (f64::from(self.grid.size()[1]) - y) as f32]
    }

    /// The view with a wide margin. What is beyond it is cut off while it is still in doubles.
    fn surroundings(&self) -> Bounds<2> {
        Bounds::around(self.grid.bounds().centre(), self.grid.bounds().diameter())
    }

    /// A line with a halo, so that it shows on any colour.
    fn haloed(&self, draw: impl Fn(Pen) -> Mark) -> [Mark; 2] {
        let theme = self.style.theme;
        [(with_alpha(theme.paper(), 0.55), LINE_WIDTH + 2.0), (theme.ink(), LINE_WIDTH)]
            .map(|(colour, width)| draw(Pen { colour, width: width * self.unit }))
    }

    fn lines(&self, lines: &[&[Position]]) -> [Mark; 2] {
        let step = |(index, &at)| if index == 0 { Segment::Move(at) } else { Segment::Line(at) };
        let segments = || lines.iter().flat_map(|line| line.iter().enumerate().map(step)).collect();
        self.haloed(|pen| Mark::Path { segments: segments(), fill: None, pen: Some(pen) })
    }

    fn cross(&self, pin: Point<2>) -> Vec<Mark> {
        let ([x, y], arm) = (self.position(pin), CROSS_ARM * self.unit);
        let cross = self.lines(&[&[[x - arm, y], [x + arm, y]], &[[x, y - arm], [x, y + arm]]]);
        cross.into_iter().filter(|_| self.surroundings().contains(pin)).collect()
    }

    fn frame(&self, bounds: &Bounds<2>) -> Option<[Mark; 2]> {
        let shown = bounds.overlap(&self.surroundings())?;
        let mut corners = rectangle(self.position(shown.min), self.position(shown.max));
        corners.push(corners[0]);
        Some(self.lines(&[&corners]))
    }

    fn ball(&self, centre: Point<2>, radius: f64) -> Vec<Mark> {
        let (view, [across, up]) = (self.grid.bounds(), self.grid.step());
        let (toward, away) = (sub(view.centre(), centre), distance(view.centre(), centre));
        if (away - radius).abs() > view.diameter() {
            return Vec::new();
        }
        if radius < MAX_WHOLE_CIRCLE * view.side() && (across / up - 1.0).abs() < 1e-3 {
            let (centre, radius) = (self.position(centre), (radius / across) as f32);
            return self.haloed(|pen| Mark::circle(centre, radius, None, Some(pen))).into();
        }
        let reach = view.diameter();
        let spread = if away > reach { (reach / away).asin() } else { std::f64::consts::PI };
        let on_arc = |step: i32| {
            let angle =
                toward[1].atan2(toward[0]) + spread * f64::from(step) / f64::from(ARC_SIDES);
            self.position(add(centre, scaled([angle.cos(), angle.sin()], radius)))
        };
        self.lines(&[&(-ARC_SIDES..=ARC_SIDES).map(on_arc).collect::<Vec<_>>()]).into()
    }

    /// The dividing line, with a shade on the members' side.
    fn half_plane(&self, through: Point<2>, normal: Point<2>) -> Vec<Mark> {
        let view = self.grid.bounds();
        let nearest = sub(view.centre(), scaled(normal, dot(sub(view.centre(), through), normal)));
        if !self.surroundings().contains(nearest) {
            return Vec::new();
        }
        let along = scaled([-normal[1], normal[0]], view.diameter());
        let ends = [sub(nearest, along), add(nearest, along)];
        let inward = scaled(normal, f64::from(0.5 * SHADE * self.unit) * self.grid.pixel());
        let pen = Pen { colour: with_alpha(MEMBER, 0.4), width: SHADE * self.unit };
        let shade = Mark::polyline(&ends.map(|end| self.position(add(end, inward))), pen);
        [shade].into_iter().chain(self.lines(&[&ends.map(|end| self.position(end))])).collect()
    }

    fn arrow(&self, pin: Point<2>, pull: Point<2>) -> Vec<Mark> {
        if pull == [0.0; 2] || !self.surroundings().contains(pin) {
            return Vec::new();
        }
        let [across, up] = self.grid.step().map(|step| self.grid.pixel() / step);
        let [dx, dy] =
            normalised([pull[0] * across, -pull[1] * up]).map(|part| part as f32 * self.unit);
        let [x, y] = self.position(pin);
        let at =
            |ahead: f32, aside: f32| [x + ahead * dx - aside * dy, y + ahead * dy + aside * dx];
        let head = [at(ARROW - 9.0, 4.5), at(ARROW, 0.0), at(ARROW - 9.0, -4.5)];
        self.lines(&[&[[x, y], head[1]], &head]).into()
    }

    /// Those that would fall on one spot are drawn once.
    fn members(&self, members: &[WeightedPoint], dots: &Dots) -> Vec<Mark> {
        let mut spots = HashSet::new();
        let discs: Vec<(Position, f32)> = (members.iter())
            .filter(|point| self.grid.bounds().contains(point.position))
            .map(|point| (self.position(point.position), dots.radius(point.weight)))
            .filter(|(at, _)| spots.insert(at.map(|along| (along / self.unit) as u32)))
            .collect();
        let layers = [(MEMBER_RIM, 1.6), (MEMBER, 0.7)];
        let layer = |&(colour, extra): &(Rgba, f32)| Mark::Discs {
            discs: discs
                .iter()
                .map(|&(at, radius)| (at, radius + extra * self.unit.min(0.3 * radius)))
                .collect(),
            colour,
        };
        layers[usize::from(discs.len() > MAX_RIMMED)..].iter().map(layer).collect()
    }
}
