//! Draws a diagram, as `civd render` does.

use super::{DrawnPage, FoundGroups, PointFile, scene_of};
use crate::io::atomic;
use crate::render::trees::TreeKind;
use crate::render::{self, Annotation, Decorations, FigureFormat, Highlights};
use crate::scene::{FigureSize, LengthUnit, Overlays, Projection, Scene, Style};
use crate::{Bounds, Diagram, Error, Job, Layer};
use std::path::Path;

/// A picture of a diagram in the plane, with a title, axes, a legend and a caption if you want them.
///
/// ```
/// use civd::{Diagram, Figure, Job, Layer, PointSet, Settings};
///
/// let points = PointSet::new([[0.0, 0.0], [1.0, 0.0], [0.5, 2.0]])?;
/// let (diagram, job) = (Diagram::new(points, Settings::default())?, Job::new());
/// let image = Figure::new(&diagram).layer(Layer::Influence).pixels(120, 90).image(&job)?;
/// assert_eq!(image.rgba().len(), 120 * 90 * 4);
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("three.pdf");
/// Figure::new(&diagram).millimetres(85.0, 70.0).title("Three points").axes(true).save(&path, &job)?;
/// assert!(std::fs::read(&path)?.starts_with(b"%PDF"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use = "nothing is drawn until `image` or `save` is called"]
pub struct Figure<'a> {
    pub(crate) diagram: &'a Diagram,
    /// Holds the style, the size and the title.
    pub(crate) scene: Scene,
    pub(crate) projection: Projection,
    /// In the diagram's coordinates. `None` leaves it to the scene.
    pub(crate) view: Option<Bounds>,
    /// Whether a bare image maps the view to its pixels exactly, as scripts need.
    pub(crate) may_stretch: bool,
    /// Their title is the scene's.
    pub(crate) decorations: Decorations,
    /// Whether `exact` was asked for, and not just left on in the scene.
    pub(crate) insists_on_exact: bool,
    pub(crate) group_count: Option<usize>,
    pub(crate) dpi: Option<f64>,
    /// Drawn in place of the diagram.
    pub(crate) tree: Option<TreeKind>,
    /// Makes the page that of a step of the construction, with the place that it leads to.
    pub(crate) step: Option<(&'a render::construction::Step, [f64; 2])>,
    /// Drawn to the right of it.
    pub(crate) compared: Option<(&'a Diagram, Style)>,
    /// The window's, whose hues it keeps.
    pub(crate) known_groups: Option<&'a FoundGroups>,
    pub(crate) known_colours: Option<std::sync::Arc<render::RegionColours>>,
    /// In an animation by a column: the points of all its frames, which set the dots' colours.
    pub(crate) all_frames: Option<std::sync::Arc<crate::scene::Dataset>>,
    /// A preview has at most this many pixels on its longer side.
    pub(crate) max_side: Option<u32>,
}

/// A drawn [`Figure`] in memory.
#[derive(Clone, PartialEq)]
pub struct Image {
    drawn: render::Image,
}

impl Image {
    /// The width and the height, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.drawn.size
    }

    /// Red, green, blue and alpha for each pixel, in sRGB, by rows from the top.
    pub fn rgba(&self) -> &[u8] {
        self.drawn.pixels.as_flattened()
    }
}

impl<'a> Figure<'a> {
    /// The diagram alone, about 1,200 pixels across, framed on its points. A few points show their
    /// clusters, and many their groups.
    pub fn new(diagram: &'a Diagram) -> Self {
        Self::of_scene(diagram, scene_of(diagram), Projection::IDENTITY)
    }

    /// The figure that the program draws of a file: its axes have the file's names and units, and
    /// a scene keeps its view, style, groups, backdrop, title and size.
    ///
    /// # Errors
    /// The diagram is not of [`PointFile::point_set`].
    pub fn of_file(file: &PointFile, diagram: &'a Diagram) -> Result<Self, Error> {
        file.check_diagram(diagram)?;
        Ok(Self::of_scene(diagram, file.scene.clone(), file.projection))
    }

    pub(crate) fn of_scene(diagram: &'a Diagram, scene: Scene, projection: Projection) -> Self {
        let Overlays { pin, depth, spanning_edges, .. } = scene.overlays;
        let of_trees = Vec::from_iter(spanning_edges.then_some(Annotation::SpanningEdges));
        let pin = pin.map(|pin| projection.world_from_user(pin));
        let highlights = Highlights { pin, depth, of_trees, ..Highlights::default() };
        Self {
            diagram,
            scene,
            projection,
            view: None,
            decorations: Decorations { highlights, ..Decorations::default() },
            insists_on_exact: false,
            group_count: None,
            dpi: None,
            may_stretch: false,
            tree: None,
            step: None,
            compared: None,
            known_groups: None,
            known_colours: None,
            all_frames: None,
            max_side: None,
        }
    }

    /// What to show, in the diagram's coordinates. With no title, axes, legend or caption, it fills
    /// the image exactly. Otherwise it is widened to the shape of the plot.
    pub fn view(self, view: Bounds) -> Self {
        Self { view: Some(view), may_stretch: true, ..self }
    }

    /// The size of the whole figure, for a screen.
    pub fn pixels(mut self, width: u32, height: u32) -> Self {
        let size = FigureSize { sides: [width, height].map(f64::from), unit: LengthUnit::Pixel };
        (self.scene.figure.size, self.scene.figure.dpi) = (Some(size), None);
        self
    }

    /// The size of the whole figure on paper. Its text is sized for print.
    pub fn millimetres(mut self, width: f64, height: f64) -> Self {
        self.scene.figure.size =
            Some(FigureSize { sides: [width, height], unit: LengthUnit::Millimetre });
        self
    }

    /// Pixels to the inch. A size on paper has 300 by default.
    pub fn dpi(self, dpi: f64) -> Self {
        Self { dpi: Some(dpi), ..self }
    }

    /// What colour stands for.
    pub fn layer(mut self, layer: Layer) -> Self {
        self.scene.style = self.scene.style.with_layer(layer);
        self
    }

    /// How many groups to colour by, in place of their natural number.
    pub fn groups(self, count: usize) -> Self {
        Self { group_count: Some(count), ..self }
    }

    /// Draws the exact borders between best clusters, in place of the cells. It takes up to 64 points.
    pub fn exact(mut self, is_exact: bool) -> Self {
        (self.scene.style.exact, self.insists_on_exact) = (is_exact, true);
        self.decorations.highlights.depth.take_if(|_| is_exact);
        self
    }

    /// A title above the plot.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.scene.figure.title = title.into();
        self
    }

    /// Whether to draw axes with ticks.
    pub fn axes(mut self, is_shown: bool) -> Self {
        self.decorations.axes = is_shown;
        self
    }

    /// Whether to say what the colours mean.
    pub fn legend(mut self, is_shown: bool) -> Self {
        self.decorations.legend = is_shown;
        self
    }

    /// Whether to give the model, its parameters and the proved ε under the plot.
    pub fn caption(mut self, is_shown: bool) -> Self {
        self.decorations.caption = is_shown;
        self
    }

    /// Whether to leave the margins see-through.
    pub fn transparent(mut self, is_transparent: bool) -> Self {
        self.decorations.transparent = is_transparent;
        self
    }

    /// Marks a query point and the members of its cluster.
    pub fn pin(mut self, query: [f64; 2]) -> Self {
        self.decorations.highlights.pin = Some(query);
        self
    }

    /// Draws it into memory, on every thread of rayon's pool.
    ///
    /// # Errors
    /// The view is empty, the size or the number of groups cannot be had, the scene is too large to
    /// draw exactly, a [`CustomModel`](crate::CustomModel) gave a bad answer, or it was cancelled.
    pub fn image(&self, job: &Job) -> Result<Image, Error> {
        job.run(|| Ok(Image { drawn: self.page(FigureFormat::Png, job)?.page.image() }))
    }

    /// Writes a PNG, an SVG or a PDF, by the ending of `path`. An old file is replaced only once the
    /// new one is whole. Returns any notices, such as of letters that no font has.
    ///
    /// # Errors
    /// As [`Self::image`], or the file has another ending or cannot be written.
    pub fn save(&self, path: impl AsRef<Path>, job: &Job) -> Result<Vec<String>, Error> {
        let path = path.as_ref();
        let format = FigureFormat::of_path(path).ok_or_else(|| {
            Error::Invalid(format!("{} must end in .png, .svg or .pdf", path.display()))
        })?;
        let unwritten = |error: atomic::WriteError| Error::File(error.to_string());
        atomic::check(path).map_err(unwritten)?;
        job.run(|| {
            let DrawnPage { page, notices } = self.page(format, job)?;
            atomic::write(path, |out| page.write(format, out)).map_err(unwritten)?;
            Ok(notices)
        })
    }
}

impl std::fmt::Debug for Figure<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Figure").field("diagram", self.diagram).finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Image").field("size", &self.size()).finish_non_exhaustive()
    }
}
