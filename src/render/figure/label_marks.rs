//! A small scene's labels, as marks on the plot.

use super::{DiagramFigure, Mark, PlacedLabel, SceneLabels, Text, labels};
use crate::Error;
use crate::diagram::Grid;
use crate::geometry::Bounds;
use crate::job::Job;
use crate::render::colour::with_alpha;
use crate::render::{ClusterColours, Picture, PictureSource, SampleMode, has_exact_fills};
use crate::scene::{Layer, Theme};

impl DiagramFigure<'_> {
    /// What the labels and the exact diagram's colours are taken from, if there are any.
    pub(super) fn coarse_picture(&self, grid: &Grid, job: &Job) -> Result<Option<Picture>, Error> {
        let is_exact = has_exact_fills(&self.style);
        let source = PictureSource {
            diagram: self.diagram,
            colours: &ClusterColours::new(self.diagram.sites()),
            projection: self.projection,
            mode: SampleMode::of(Layer::Cluster, is_exact, None),
            keeps_tiles: false,
        };
        let spacing = (labels::SPACING * f64::from(self.size.unit)).max(1.0);
        let size = grid.size().map(|side| (f64::from(side) / spacing).ceil() as u32);
        (is_exact || SceneLabels::are_wanted(self.diagram, &self.style))
            .then(|| Picture::new(source, Grid::new(grid.bounds(), size), job.step(0.0)))
            .transpose()
    }

    /// `plates` are the boxes to keep off, in the plot's pixels from the bottom left.
    pub(super) fn label_marks(
        &self,
        coarse: &Picture,
        grid: &Grid,
        plates: &[Bounds<2>],
    ) -> Vec<Mark> {
        let (style, unit) = (&self.style, self.size.unit);
        let labels = SceneLabels {
            diagram: self.diagram,
            picture: coarse,
            names: self.names,
            style,
            unit: unit * coarse.grid.size()[0] as f32 / grid.size()[0] as f32,
        };
        let world =
            |pixel: [f64; 2]| [0, 1].map(|a| grid.bounds().min[a] + pixel[a] * grid.step()[a]);
        let avoid: Vec<_> =
            plates.iter().map(|it| Bounds::new(world(it.min), world(it.max))).collect();
        let mark = |PlacedLabel { text, centre, size, is_point }: PlacedLabel| {
            let [x, y] = grid.pixel_from_world(centre).map(|along| along as f32);
            let text = Text::centred(
                &text,
                [x, grid.size()[1] as f32 - y],
                size * unit,
                style.theme.ink(),
            );
            // A set lies on one colour, which on a white page is always light enough.
            let needs_halo =
                is_point || style.theme == Theme::Dark || style.exact && style.cells_over_exact;
            let halo = needs_halo.then(|| with_alpha(style.theme.paper(), 0.75));
            Mark::Text(Text { halo, ..text })
        };
        labels.place(&avoid).into_iter().map(mark).collect()
    }
}
