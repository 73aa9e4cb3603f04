//! The form of a figure that `measure` draws.

use super::{Decorations, DiagramFigure, FigureFormat, PageSize};
use crate::render::{Hues, Image};
use crate::scene::{Backdrop, Projection, Style};
use crate::{Bounds, Diagram, Error, job::Job};

pub(crate) struct Figure<'a> {
    pub diagram: &'a Diagram,
    pub projection: &'a Projection,
    pub axis_names: &'a [String; 2],
    pub view: Bounds<2>,
    pub stretch: bool,
    pub size: [u32; 2],
    pub style: Style,
    pub hues: Hues,
    pub backdrop: Option<&'a Backdrop>,
    pub decorations: &'a Decorations,
}

impl Figure<'_> {
    pub fn image(self, job: &Job) -> Result<Image, Error> {
        let Self {
            diagram,
            projection,
            axis_names,
            view,
            stretch,
            size,
            style,
            hues,
            backdrop,
            decorations,
        } = self;
        let size = PageSize::of_pixels(size);
        let figure = DiagramFigure {
            diagram,
            projection,
            axis_names,
            names: None,
            view,
            stretch,
            size,
            style,
            hues,
            backdrop,
            decorations,
        };
        Ok(figure.page(FigureFormat::Png, job)?.image())
    }
}
