//! The text on a small scene: each point's name, and the members of each large region's cluster.
//!
//! Lengths are in units, from the bottom left corner of the picture.

mod names;
mod region_map;

use crate::Diagram;
use crate::diagram::{Grid, Sites};
use crate::geometry::{Bounds, Point, add, scaled};
use crate::limits::MAX_SMALL_SCENE;
use crate::render::font::{self, CAPITAL_HEIGHT};
use crate::render::{Dots, Picture};
use crate::scene::Style;
use names::PointNames;
pub(in crate::render) use region_map::SPACING;
use region_map::{RegionMap, Spot};

const POINT_TEXT: f32 = 13.0;
const SET_TEXT: f32 = 11.5;
/// From one line of a set to the next, in ems.
const LINE_SPACING: f64 = 1.25;
const MAX_LINES: usize = 3;
/// A set is not broken into lines that are all narrower than this.
const MIN_LINE: f32 = 32.0;
/// The clear space round a text.
const PADDING: f64 = 2.0;
/// With more points than this, only regions with room to spare get their sets, and a point's own
/// region gets none, since its label says the same.
const HANDFUL: usize = 12;
const SPARE_ROOM: f64 = 7.0;
/// From a dot to the places for its label, the best first.
const DIRECTIONS: [[f64; 2]; 8] =
    [[1., 1.], [-1., 1.], [1., -1.], [-1., -1.], [1., 0.], [-1., 0.], [0., 1.], [0., -1.]];

/// One line of text.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PlacedLabel {
    pub text: String,
    /// The middle of its digits and capitals, in world coordinates.
    pub centre: Point<2>,
    /// The size of the text, in units.
    pub size: f32,
}

pub(crate) struct SceneLabels<'a> {
    pub diagram: &'a Diagram,
    /// Of its cells or of its exact answer, at any resolution.
    pub picture: &'a Picture,
    /// Each point's label. A point with none shows its number.
    pub names: Option<&'a [String]>,
    pub style: &'a Style,
    /// In the picture's pixels.
    pub unit: f32,
}

impl SceneLabels<'_> {
    /// Whether there is any text to place, so that a picture is worth making.
    pub(in crate::render) fn are_wanted(diagram: &Diagram, style: &Style) -> bool {
        diagram.sites().is_some_and(|sites| sites.point_count() <= MAX_SMALL_SCENE)
            && (style.labels && style.points || style.member_sets && style.layer.is_by_cluster())
    }

    /// A text with no room is left out. `avoid` holds boxes, in world coordinates, that other
    /// things are drawn in.
    pub fn place(&self, avoid: &[Bounds<2>]) -> Vec<PlacedLabel> {
        let are_wanted = Self::are_wanted(self.diagram, self.style);
        let Some(sites) = self.diagram.sites().filter(|_| are_wanted) else { return Vec::new() };
        let (grid, unit) = (&self.picture.grid, f64::from(self.unit));
        let mut sheet = Sheet { grid, unit, taken: Vec::new(), labels: Vec::new() };
        sheet.taken = (avoid.iter())
            .map(|world| Bounds::of([world.min, world.max].map(|at| sheet.units_from_world(at))))
            .collect();
        let names = PointNames::new(self.names, sites.point_count());
        if self.style.points {
            self.name_points(sites, &names, &mut sheet);
        }
        if self.style.member_sets && self.style.layer.is_by_cluster() {
            self.name_regions(sites, &names, &mut sheet);
        }
        sheet.labels
    }

    fn name_points(&self, sites: &Sites, names: &PointNames, sheet: &mut Sheet<'_>) {
        let (dots, _) = Dots::of_sites(Some(sites), sheet.grid, self.style, self.unit);
        let shown =
            sites.ids().filter(|&site| sheet.grid.bounds().contains(sites.get(site).position));
        let dot = |site| {
            let (point, rows) = (sites.get(site), sites.rows_of(&[site]));
            let radius = f64::from(dots.radius(point.weight) / self.unit);
            (rows, Bounds::around(sheet.units_from_world(point.position), radius))
        };
        let mut dots: Vec<(Vec<usize>, Bounds<2>)> = shown.map(dot).collect();
        dots.sort_by_key(|(rows, _)| rows[0]);
        sheet.taken.extend(dots.iter().map(|(_, dot)| *dot));
        for (rows, dot) in dots.iter().filter(|_| self.style.labels) {
            let lines = [names.of_site(rows)];
            let half = half_size(&lines, POINT_TEXT, 0.5 * PADDING);
            let beside = |direction: [f64; 2]| {
                // A corner is set a little nearer, since the dot is round. The boxes still miss.
                let lean = if direction.contains(&0.0) { [1.0; 2] } else { [1.0, 0.55] };
                let away =
                    [0, 1].map(|a| direction[a] * lean[a] * (0.5 * dot.side() + half[a] + 0.1));
                centred(add(dot.centre(), away), half)
            };
            let is_free = |place: &Bounds<2>| {
                sheet.bounds().encloses(place) && !sheet.taken.iter().any(|it| it.touches(place))
            };
            // In a crowd, the label goes where no other dot could be taken for its own.
            let rivals = |place: &Bounds<2>| {
                let is_near =
                    |other: &Bounds<2>| place.distance_to(other.centre()) < dot.side() + 3.0;
                dots.iter().filter(|(_, other)| other != dot && is_near(other)).count()
            };
            if let Some(place) =
                DIRECTIONS.map(beside).into_iter().filter(is_free).min_by_key(rivals)
            {
                sheet.put(&lines, place, true);
            }
        }
    }

    fn name_regions(&self, sites: &Sites, names: &PointNames, sheet: &mut Sheet<'_>) {
        let map = RegionMap::new(self.picture, sheet.unit, &sheet.taken);
        let is_handful = sites.point_count() <= HANDFUL;
        let padding = if is_handful { PADDING } else { SPARE_ROOM };
        for spots in map.roomiest_spots() {
            let Some(rows) = self.rows_at(sites, &spots[0]) else { continue };
            if !is_handful && rows.len() == 1 && self.style.labels && self.style.points {
                continue;
            }
            let fitted = (1..=MAX_LINES).find_map(|count| {
                let lines = names.of_set(&rows, count);
                if count > 1 && lines.iter().all(|line| font::width(line, SET_TEXT) < MIN_LINE) {
                    return None;
                }
                let half = half_size(&lines, SET_TEXT, padding);
                let mut places = spots.iter().map(|spot| centred(spot.position, half));
                Some((places.find(|place| map.is_one_region(place))?, lines))
            });
            fitted.inspect(|(place, lines)| sheet.put(lines, *place, false));
        }
    }

    /// The picture knows a cluster only by its identity, so its members are looked up again.
    fn rows_at(&self, sites: &Sites, spot: &Spot) -> Option<Vec<usize>> {
        let has_identity = |members: &Vec<_>| sites.sum_of(members).id == spot.cluster;
        let members =
            Some(self.diagram.best_sites(spot.query)).filter(has_identity).or_else(|| {
                Some(self.diagram.sites_of(&self.diagram.locate(spot.query).ok()?))
                    .filter(has_identity)
            });
        Some(sites.rows_of(&members?))
    }
}

/// The labels so far, and the boxes that no other may touch.
struct Sheet<'a> {
    grid: &'a Grid,
    unit: f64,
    taken: Vec<Bounds<2>>,
    labels: Vec<PlacedLabel>,
}

impl Sheet<'_> {
    fn bounds(&self) -> Bounds<2> {
        Bounds::new([0.0; 2], self.grid.size().map(|side| f64::from(side) / self.unit))
    }

    fn units_from_world(&self, world: Point<2>) -> Point<2> {
        scaled(self.grid.pixel_from_world(world), 1.0 / self.unit)
    }

    fn put(&mut self, lines: &[String], place: Bounds<2>, is_point: bool) {
        let size = if is_point { POINT_TEXT } else { SET_TEXT };
        for (index, text) in lines.iter().enumerate() {
            let above = 0.5 * (lines.len() - 1) as f64 - index as f64;
            let at = add(place.centre(), [0.0, above * LINE_SPACING * f64::from(size)]);
            let centre = self.grid.world_from_pixel(scaled(at, self.unit));
            self.labels.push(PlacedLabel { text: text.clone(), centre, size });
        }
        self.taken.push(place);
    }
}

fn half_size(lines: &[String], size: f32, padding: f64) -> Point<2> {
    let width = lines.iter().map(|line| font::width(line, size)).fold(0.0, f32::max);
    // Braces and descenders reach a little beyond the digits.
    let ems = f64::from(CAPITAL_HEIGHT) + 0.2 + LINE_SPACING * (lines.len() - 1) as f64;
    [f64::from(width), ems * f64::from(size)].map(|side| 0.5 * side + padding)
}

fn centred(centre: Point<2>, half: Point<2>) -> Bounds<2> {
    Bounds::new(add(centre, scaled(half, -1.0)), add(centre, half))
}
