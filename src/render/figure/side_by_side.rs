//! Two diagrams on one page.

use super::layout::{GAP, MAX_TEXT_SHARE, TITLE};
use super::{Decorations, DiagramFigure, side_title};
use crate::Error;
use crate::job::Job;
use crate::render::page::{FigureFormat, Page, PageSize, Paragraph};

/// The page has the size and the title of the first. Each half is headed by its parameters.
pub(crate) fn side_by_side(
    halves: [&DiagramFigure<'_>; 2],
    format: FigureFormat,
    job: &Job,
) -> Result<Page, Error> {
    let DiagramFigure { size, style, decorations, .. } = *halves[0];
    let ([width, height], unit) = (size.pixels, size.unit);
    let room = [width as f32 / unit - 2.0 * GAP, MAX_TEXT_SHARE * height as f32 / unit];
    let title = Paragraph::new(std::slice::from_ref(&decorations.title), TITLE, room);
    let top = if title.height() > 0.0 { ((GAP + title.height()) * unit) as u32 } else { 0 };
    let marks = title.marks([0.5 * width as f32, GAP * unit], unit, style.theme.ink()).collect();
    let background = (!decorations.transparent).then(|| style.theme.paper());
    let mut page = Page::of_marks(size, &decorations.title, background, marks);
    for (half, left) in halves.into_iter().zip([0, width / 2]) {
        let title = side_title(half.diagram, &half.style);
        let decorations = &Decorations { title, is_subfigure: true, ..half.decorations.clone() };
        let size = PageSize { pixels: [width / 2, height.saturating_sub(top)], ..size };
        job.set_progress(0.0);
        page.place(
            DiagramFigure { size, may_grow: false, decorations, ..half.clone() }
                .page(format, job)?,
            [left, top],
        );
    }
    Ok(page)
}
