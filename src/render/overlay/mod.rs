//! All that lies over a plot's colours, as one list of marks. The window paints that list, and
//! every figure writes it.

mod annotation;
mod annotation_marks;
mod labels;
mod place_marks;
mod scale_bar;
mod territory_marks;

pub(crate) use annotation::{Annotation, ClusterAt, Highlights, Line, Tint};
pub(super) use labels::SPACING as LABEL_SPACING;
pub(crate) use labels::{PlacedLabel, SceneLabels};
pub(crate) use place_marks::diamond;
pub(crate) use territory_marks::ShownTerritories;

use super::Dots;
use super::colour::with_alpha;
use super::page::{Mark, Position, Text};
use crate::Diagram;
use crate::diagram::Grid;
use crate::geometry::{Bounds, Point};
use crate::scene::{ScaleBar, Style};

pub(crate) struct Overlay<'a> {
    /// `None` while the window has none.
    pub diagram: Option<&'a Diagram>,
    pub grid: &'a Grid,
    pub style: &'a Style,
    /// Text, lines and dots are measured in units of this many pixels.
    pub unit: f32,
    pub dots: Dots,
    pub territories: Option<ShownTerritories<'a>>,
    pub scale_bar: Option<ScaleBar>,
}

impl Overlay<'_> {
    /// `dots` are the marks of the points.
    pub fn marks(
        &self,
        dots: Vec<Mark>,
        annotations: &[Annotation],
        labels: &[PlacedLabel],
    ) -> Vec<Mark> {
        let annotated = |are_underneath: bool| {
            let is_next = move |it: &&Annotation| it.is_underneath() == are_underneath;
            annotations
                .iter()
                .filter(is_next)
                .flat_map(|annotation| self.marks_of(annotation, labels))
        };
        // Text comes last, so that nothing hides it.
        let mut marks: Vec<Mark> = annotated(true).collect();
        marks.extend(dots);
        marks.extend(self.territory_outlines());
        marks.extend(annotated(false));
        marks.extend(self.territory_labels());
        marks.extend(self.scale_bar().into_iter().flat_map(|(marks, _)| marks));
        marks.extend(labels.iter().map(|label| self.placed_label(label)));
        marks
    }

    /// The boxes that a small scene's labels must keep off, in world coordinates.
    pub fn plates(&self) -> Vec<Bounds<2>> {
        let of_territories = self.territories.iter().flat_map(ShownTerritories::plates);
        of_territories.chain(self.scale_bar().map(|(_, plate)| plate)).collect()
    }

    /// A point that is very far away is brought nearer, where single precision is still good.
    fn position(&self, world: Point<2>) -> Position {
        let [x, y] = self.grid.pixel_from_world(world).map(|along| along.clamp(-1e6, 1e6));
        [x as f32, (f64::from(self.grid.size()[1]) - y) as f32]
    }

    fn placed_label(&self, label: &PlacedLabel) -> Mark {
        let (theme, size) = (self.style.theme, label.size * self.unit);
        let text = Text::centred(&label.text, self.position(label.centre), size, theme.ink());
        Mark::Text(Text { halo: Some(with_alpha(theme.paper(), 0.7)), ..text })
    }
}
