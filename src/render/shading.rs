//! What is laid on a plot's colours, under its dots: hot spots, and the edge of a boundary.

use super::Hues;
use super::colour::{Rgba, mixed, with_alpha};
use super::legend::{Legend, Swatch};
use super::page::{Mark, Pen, Position, segments_of};
use crate::diagram::Grid;
use crate::format::amount;
use crate::geometry::{Bounds, Loop, difference};
use crate::scene::{Boundary, HotSpots, Layer, Palette, Projection, Style};
use crate::{Diagram, Error, Job, Model};

/// Of the bands in the layer of hot spots, so that a backdrop shows through.
const OPACITY: f32 = 0.62;
/// In units.
const CONTOUR_WIDTH: f32 = 0.6;
const BOUNDARY_WIDTH: f32 = 1.0;
/// Outlines close this many units outside the plot, where they do not show.
const MARGIN: f32 = 6.0;

/// The colours that a view gives its hot spots, from the lowest level to the highest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HotSpotRamp {
    /// `None` for the palette's own.
    ends: Option<[Rgba; 2]>,
    opacity: f32,
    range: Option<[f64; 2]>,
    style: Style,
}

impl HotSpotRamp {
    /// `None` if the view shows no hot spots. `detail` is the share of its colours that is by
    /// cluster, and `has_coloured_dots` says that a chosen range is theirs.
    pub fn of(
        style: &Style,
        hues: &Hues,
        (diagram, detail): (&Diagram, f32),
        has_coloured_dots: bool,
    ) -> Option<Self> {
        if style.layer == Layer::HotSpots {
            return Some(Self { ends: None, opacity: OPACITY, range: style.range, style: *style });
        }
        let groups = hues.groups().filter(|_| shades_only_group(style, hues, diagram))?;
        let range = style.range.filter(|[low, _]| !has_coloured_dots && *low > 0.0);
        let opacity = 0.85 * (1.0 - detail);
        Some(Self { ends: Some(groups.ramp_ends(0, style)), opacity, range, style: *style })
    }

    /// `share` is of the way from the lowest level to the highest.
    fn colour(&self, share: f32) -> Rgba {
        let gradient = match (self.ends, self.style.palette) {
            (Some([low, high]), _) => return mixed(low, high, share),
            (None, Palette::Full) => colorous::YELLOW_ORANGE_RED,
            (None, Palette::Safe) => colorous::YELLOW_GREEN_BLUE,
        };
        let [from, to] = self.style.theme.pick([0.16, 0.95], [0.9, 0.08]);
        let colorous::Color { r, g, b } =
            gradient.eval_continuous(f64::from(from + share * (to - from)));
        [r, g, b, 255]
    }

    fn levels(&self, spots: &HotSpots) -> Vec<(f64, Rgba)> {
        let levels = spots.levels(self.range);
        let last = levels.len().saturating_sub(1).max(1) as f32;
        levels
            .into_iter()
            .zip(0u8..)
            .map(|(level, it)| (level, self.colour(f32::from(it) / last)))
            .collect()
    }

    pub fn legend(&self, spots: &HotSpots) -> Legend {
        let (levels, paper) = (self.levels(spots), self.style.theme.paper());
        let swatch = |(index, &(level, colour)): (usize, &(f64, Rgba))| {
            let label = match levels.get(index + 1) {
                Some((next, _)) => format!("{} to {}", amount(level), amount(*next)),
                None => format!("{} or more", amount(level)),
            };
            Swatch {
                edge: Some(colour),
                ..Swatch::plain(mixed(paper, colour, self.opacity), label)
            }
        };
        Legend::Classes {
            title: spots.unit().into(),
            swatches: levels.iter().enumerate().map(swatch).collect(),
        }
    }
}

/// One group alone owns the whole plane, so its territory says nothing, and its density is shown.
pub(super) fn shades_only_group(style: &Style, hues: &Hues, diagram: &Diagram) -> bool {
    style.layer == Layer::Groups
        && !style.exact
        && matches!(diagram.settings().model, Model::Density | Model::Falloff)
        && hues.groups().is_some_and(|coloured| coloured.groups.list.len() == 1)
}

/// The hot spots of one view.
pub(crate) struct Shading {
    pub ramp: HotSpotRamp,
    pub legend: Legend,
    pub least_weight: f64,
    /// Each level's colour, and its loops in world coordinates.
    levels: Vec<(Rgba, Vec<Loop>)>,
}

impl Shading {
    /// `fineness` is the share of the usual samples to take.
    pub fn new(
        ramp: HotSpotRamp,
        spots: &HotSpots,
        view: Bounds<2>,
        fineness: f64,
        job: &Job,
    ) -> Result<Self, Error> {
        let (levels, colours): (Vec<f64>, Vec<Rgba>) = ramp.levels(spots).into_iter().unzip();
        let margin = 0.01 * view.side();
        let wider =
            Bounds::new(view.min.map(|low| low - margin), view.max.map(|high| high + margin));
        let levels =
            colours.into_iter().zip(spots.contours(wider, fineness, &levels, job)?).collect();
        Ok(Self { ramp, legend: ramp.legend(spots), least_weight: spots.least_weight, levels })
    }
}

pub(crate) struct Underlay<'a> {
    pub shading: Option<&'a Shading>,
    pub boundary: Option<&'a Boundary>,
    pub projection: &'a Projection,
    pub style: &'a Style,
    pub grid: &'a Grid,
    /// The size of a screen point in pixels.
    pub unit: f32,
}

impl Underlay<'_> {
    /// The boundary's outline, in pixels from the bottom left corner.
    pub fn boundary_loops(&self) -> Option<Vec<Loop>> {
        Some(self.boundary?.on_grid(self.grid, f64::from(MARGIN * self.unit), self.projection))
    }

    pub fn marks(&self) -> Vec<Mark> {
        let (bands, theme) = (self.bands(), self.style.theme);
        let Some(inside) = self.boundary_loops() else { return bands };
        let plot = Bounds::new([0.0; 2], self.grid.size().map(f64::from)).as_loop();
        let outside = positions(&difference(&[plot], &inside).concat(), self.grid);
        let loops = positions(&inside, self.grid);
        let pen = Pen { colour: with_alpha(theme.ink(), 0.75), width: BOUNDARY_WIDTH * self.unit };
        let outline =
            Mark::Path { segments: segments_of(&loops).collect(), fill: None, pen: Some(pen) };
        let cover = self.style.layer.shows_diagram().then(|| filled(&outside, theme.paper()));
        let has_bands = !bands.is_empty() && !loops.is_empty();
        let bands = has_bands.then_some(Mark::Clipped { loops, marks: bands });
        cover.into_iter().chain(bands).chain([outline]).collect()
    }

    fn bands(&self) -> Vec<Mark> {
        let Some(Shading { ramp, levels, .. }) = self.shading else { return Vec::new() };
        let placed = |loops: &[Loop]| {
            let pixel =
                |&at: &[f64; 2]| self.grid.pixel_from_world(at).map(|it| it.clamp(-1e6, 1e6));
            positions(
                &Vec::from_iter(loops.iter().map(|it| it.iter().map(pixel).collect())),
                self.grid,
            )
        };
        let (mut fills, mut lines) = (Vec::new(), Vec::new());
        for (index, (colour, loops)) in levels.iter().enumerate().filter(|(_, it)| !it.1.is_empty())
        {
            let own = placed(loops);
            // The next level is cut out of this one, so that each band has just its own colour.
            let mut holes = levels.get(index + 1).map_or_else(Vec::new, |next| placed(&next.1));
            holes.iter_mut().for_each(|corners| corners.reverse());
            let edge =
                with_alpha(mixed(*colour, self.style.theme.ink(), 0.15), ramp.opacity.sqrt());
            let pen = Some(Pen { colour: edge, width: CONTOUR_WIDTH * self.unit });
            lines.push(Mark::Path { segments: segments_of(&own).collect(), fill: None, pen });
            fills.push(filled(&[own, holes].concat(), with_alpha(*colour, ramp.opacity)));
        }
        fills.into_iter().chain(lines).collect()
    }
}

/// From pixels that count up from the bottom of a plot to positions on it.
pub(super) fn positions(loops: &[Loop], grid: &Grid) -> Vec<Vec<Position>> {
    let position = |&[x, y]: &[f64; 2]| [x as f32, (f64::from(grid.size()[1]) - y) as f32];
    loops.iter().map(|corners| corners.iter().map(position).collect()).collect()
}

pub(super) fn filled(loops: &[Vec<Position>], colour: Rgba) -> Mark {
    Mark::Path { segments: segments_of(loops).collect(), fill: Some(colour), pen: None }
}
