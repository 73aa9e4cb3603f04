//! What is pinned, lit or switched on, in world coordinates. It holds for any view and theme.

use crate::Diagram;
use crate::diagram::{Inspection, Sites, WeightedPoint};
use crate::geometry::{Bounds, Point};
use crate::influence::Outline;
use crate::render::colour::{MEMBER, with_alpha};
use crate::render::{Emphasis, Rgba};
use crate::scene::{Dataset, Projection, Style, Theme};
use std::sync::Arc;

/// A colour by its meaning.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Tint {
    /// The theme's ink, with this opacity.
    Ink(f32),
    /// What is selected, or what a tree speaks of.
    Accent,
    Member,
    /// A well-separated pair.
    Pair,
}

impl Tint {
    pub const INK: Self = Self::Ink(1.0);

    pub fn colour(self, theme: Theme) -> Rgba {
        match self {
            Self::Ink(opacity) => with_alpha(theme.ink(), opacity),
            Self::Accent => theme.accent(),
            Self::Member => MEMBER,
            Self::Pair => [214, 39, 120, 255],
        }
    }

    /// `width` is in units.
    pub fn line(self, width: f32) -> Line {
        Line { tint: self, width }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Line {
    pub tint: Tint,
    pub width: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Annotation {
    /// A box, made just large enough to see.
    Frame(Bounds<2>, Line),
    /// `margin` is added to the radius, in units.
    Circle {
        centre: Point<2>,
        radius: f64,
        margin: f32,
        line: Line,
    },
    Segment([Point<2>; 2], Line),
    /// These go under the dots.
    Segments(Arc<[[Point<2>; 2]]>, Line),
    /// Boxes, washed with a colour.
    Shade(Vec<Bounds<2>>, Tint),
    /// The paper's colour over the whole plot, with this opacity.
    Veil(f32),
    /// An arrow from one position to another.
    Vector([Point<2>; 2], Line),
    /// The dividing line, with a shade on the side that `normal` points to.
    HalfPlane {
        through: Point<2>,
        normal: Point<2>,
        line: Line,
    },
    /// It has one length at any zoom.
    Arrow {
        from: Point<2>,
        direction: Point<2>,
        line: Line,
    },
    Points(Arc<[WeightedPoint]>, Tint),
    /// Text beside a position.
    Label(Point<2>, String, Tint),
    Pin(Point<2>),
    /// They are in the user's coordinates.
    Places(Arc<Dataset>, Box<Projection>),
    /// The edges that joined the distance-tree's nodes.
    SpanningEdges,
}

impl Annotation {
    /// Whether it goes under the points' dots.
    pub(super) fn is_underneath(&self) -> bool {
        matches!(self, Self::SpanningEdges | Self::Segments(..) | Self::Shade(..) | Self::Veil(_))
    }

    /// A circle round a point, with a radius in units.
    pub fn ring(centre: Point<2>, margin: f32, line: Line) -> Self {
        Self::Circle { centre, radius: 0.0, margin, line }
    }
}

/// The cluster that wins at a query point, and why.
pub(crate) struct ClusterAt {
    query: Point<2>,
    /// The cell's box and its hole.
    boxes: Vec<Bounds<2>>,
    outline: Option<Outline<2>>,
    members: Arc<[WeightedPoint]>,
}

impl ClusterAt {
    pub fn of_cell(found: &Inspection<2>, sites: &Sites) -> Self {
        Self {
            query: found.query,
            boxes: [found.cell.bounds, found.cell.hole].into_iter().flatten().collect(),
            outline: Some(found.explanation.outline),
            members: sites.points_at(&found.members).into(),
        }
    }

    /// With `is_exact` it is the very best cluster, which has no cell.
    pub fn new(diagram: &Diagram, query: Point<2>, is_exact: bool) -> Option<Self> {
        let sites = diagram.sites()?;
        if !is_exact {
            return Some(Self::of_cell(&diagram.inspect(query)?, sites));
        }
        let best = diagram.best_sites(query);
        let outline = diagram.best_outline(&best, query);
        Some(Self { query, boxes: Vec::new(), outline, members: sites.points_at(&best).into() })
    }

    fn annotations(&self, line: Line) -> Vec<Annotation> {
        let mut all = match self.outline {
            Some(Outline::Ball { radius }) => {
                vec![Annotation::Circle { centre: self.query, radius, margin: 0.0, line }]
            }
            Some(Outline::HalfSpace { side, pull }) => vec![
                Annotation::HalfPlane { through: side.through, normal: side.normal, line },
                Annotation::Arrow { from: self.query, direction: pull, line },
            ],
            Some(Outline::Any) | None => Vec::new(),
        };
        all.extend(self.boxes.iter().map(|&bounds| Annotation::Frame(bounds, line)));
        all
    }
}

/// All that a view shows beyond its scene.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Highlights {
    pub pin: Option<Point<2>>,
    /// Leaves out the pin's cell and cluster, where they would confuse.
    pub hides_cluster: bool,
    /// The points of a lit group, node or cluster. They are marked in place of the pin's members.
    pub members: Option<Arc<[WeightedPoint]>>,
    /// The part of the plot that stays at full strength.
    pub emphasis: Option<Emphasis>,
    /// The label of the dots that stay in colour, while the others fade.
    pub lit_dots: Option<String>,
    /// The box-tree is cut at this depth.
    pub depth: Option<usize>,
    /// In a step of the construction: how far the cells are hidden, from 0 to 1.
    pub veil: Option<f32>,
    /// What the trees lay over the diagram.
    pub of_trees: Vec<Annotation>,
}

impl Highlights {
    /// Whether a group's territory is lit.
    pub fn has_territory(&self) -> bool {
        self.emphasis.as_ref().and_then(Emphasis::territory).is_some()
    }

    /// A step of the construction is about cells, and no text may stand for those that it hides.
    pub fn adjust(&self, style: Style) -> Style {
        let is_clear = self.veil.is_none_or(|veil| veil == 0.0);
        Style {
            exact: style.exact && self.veil.is_none() && self.depth.is_none(),
            member_sets: style.member_sets && is_clear,
            territories: style.territories && is_clear,
            ..style
        }
    }

    /// The rest speaks of the scene's own diagram.
    pub fn of_compared_view(&self) -> Self {
        Self { pin: self.pin, hides_cluster: true, depth: self.depth, ..Self::default() }
    }

    /// `cluster` is the pin's. With no pin it is one that is pointed at, and is drawn more faintly.
    pub fn annotations(&self, cluster: Option<&ClusterAt>) -> Vec<Annotation> {
        let cluster = cluster.filter(|_| !self.hides_cluster);
        let line = if self.pin.is_some() { Tint::INK.line(1.4) } else { Tint::Ink(0.85).line(1.0) };
        let members = self.members.as_ref().or(cluster.map(|cluster| &cluster.members));
        let mut all = Vec::from_iter(self.veil.filter(|&veil| veil > 0.0).map(Annotation::Veil));
        all.extend(self.of_trees.iter().cloned());
        all.extend(cluster.into_iter().flat_map(|cluster| cluster.annotations(line)));
        all.extend(members.map(|members| Annotation::Points(members.clone(), Tint::Member)));
        all.extend(self.pin.map(Annotation::Pin));
        all
    }
}
