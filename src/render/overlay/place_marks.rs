//! Places such as candidate sites, each as a diamond with its name.

use super::{Overlay, PlacedLabel};
use crate::format::elided;
use crate::geometry::Bounds;
use crate::limits::MAX_DRAWN_PLACES;
use crate::render::Rgba;
use crate::render::colour::with_alpha;
use crate::render::font;
use crate::render::page::{Mark, Pen, Position, Text, segments_of};
use crate::scene::{Dataset, Projection};

/// In units.
const RADIUS: f32 = 6.0;
const TEXT: f32 = 11.0;
const MAX_CHARACTERS: usize = 28;
/// With more places than this in view, their names would hide the map, and their marks are smaller.
const MAX_NAMED: usize = 200;

/// One that is dark with a light rim, so that no dot is taken for it.
pub(crate) fn diamond([x, y]: Position, radius: f32, [fill, rim]: [Rgba; 2]) -> Mark {
    let corners = vec![[x - radius, y], [x, y - radius], [x + radius, y], [x, y + radius]];
    let pen = Some(Pen { colour: rim, width: 0.24 * radius });
    Mark::Path { segments: segments_of(&[corners]).collect(), fill: Some(fill), pen }
}

impl Overlay<'_> {
    /// A name goes on the first side of its mark where it meets no other text, or else is left out.
    pub(super) fn places(
        &self,
        places: &Dataset,
        projection: &Projection,
        labels: &[PlacedLabel],
    ) -> Vec<Mark> {
        let all = places.xy.iter().map(|&at| projection.world_from_user(at)).enumerate();
        let shown = all.filter(|(_, at)| self.grid.bounds().contains(*at)).take(MAX_DRAWN_PLACES);
        let shown = Vec::from_iter(shown.map(|(place, at)| (place, self.position(at))));
        let (theme, is_named) = (self.style.theme, shown.len() <= MAX_NAMED);
        let (radius, size) =
            (RADIUS * self.unit * if is_named { 1.0 } else { 0.6 }, TEXT * self.unit);
        let mut marks = Vec::from_iter(
            shown.iter().map(|it| diamond(it.1, radius, [theme.ink(), theme.paper()])),
        );
        let around = |[x, y]: Position, [across, down]: [f32; 2]| {
            Bounds::of([[x - across, y - down], [x + across, y + down]].map(|it| it.map(f64::from)))
        };
        let on_plot = |plate: Bounds<2>| {
            Bounds::of([plate.min, plate.max].map(|it| self.position(it).map(f64::from)))
        };
        let mut taken = Vec::from_iter(self.plates().into_iter().map(on_plot));
        taken.extend(shown.iter().map(|it| around(it.1, [0.8 * radius; 2])));
        taken.extend(labels.iter().map(|label| {
            let size = label.size * self.unit;
            around(self.position(label.centre), [0.5 * font::width(&label.text, size), 0.55 * size])
        }));
        let plot = Bounds::new([0.0; 2], self.grid.size().map(f64::from));
        for &(place, [x, y]) in shown.iter().filter(|_| is_named) {
            let name = places
                .label(place)
                .map_or((place + 1).to_string(), |it| elided(it, MAX_CHARACTERS));
            let half = [0.5 * font::width(&name, size) + 0.15 * size, 0.55 * size];
            let sides = [[1.0, 0.0], [-1.0, 0.0], [0.0, -1.0], [0.0, 1.0]];
            let corners = [[0.9, -0.8], [0.9, 0.8], [-0.9, -0.8], [-0.9, 0.8]];
            let centre = |[right, down]: [f32; 2]| {
                [x + right * (half[0] + radius), y + down * (half[1] + radius)]
            };
            let is_free = |centre: &Position| {
                let own = around(*centre, half);
                plot.encloses(&own) && !taken.iter().any(|other| other.touches(&own))
            };
            if let Some(centre) = sides.into_iter().chain(corners).map(centre).find(is_free) {
                taken.push(around(centre, half));
                let halo = Some(with_alpha(theme.paper(), 0.85));
                marks.push(Mark::Text(Text {
                    halo,
                    ..Text::centred(&name, centre, size, theme.ink())
                }));
            }
        }
        marks
    }
}
