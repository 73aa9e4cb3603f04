//! One step as a page: its chapter above, its picture beside its tree, and its sentence below.

use super::Step;
use crate::geometry::Point;
use crate::render::colour::with_alpha;
use crate::render::page::{Mark, Page, PageSize, Paragraph, Text, rectangle};
use crate::render::trees::TreeSource;
use crate::render::{Decorations, DiagramFigure, FigureFormat, font};
use crate::{Error, Job};

/// Lengths are in units.
const MARGIN: f32 = 14.0;
const HEADING: f32 = 19.0;
const SENTENCE: f32 = 18.0;
/// The same on every page, so that the picture holds still.
const SENTENCE_ROOM: f32 = 74.0;
const PLOT_SHARE: f32 = 0.6;
const MIN_BODY: [f32; 2] = [330.0, 120.0];

/// A page holds two drawings, so their marks are this much smaller, unless print would be illegible.
const REDUCTION: f32 = 0.8;
const MIN_REDUCED_POINTS: f64 = 10.5;

/// No line ends inside a set or an equation.
fn lines(sentence: &str, room: f32) -> Vec<String> {
    let mut phrases: Vec<String> = Vec::new();
    for word in sentence.split_inclusive(' ') {
        let is_open =
            |it: &&mut String| it.rfind('{') > it.rfind('}') || it.ends_with("= ") || word == "= ";
        match phrases.last_mut().filter(is_open) {
            Some(phrase) => phrase.push_str(word),
            None => phrases.push(word.into()),
        }
    }
    phrases.dedup_by(|next, line| {
        let fits = font::width(&format!("{line}{next}"), SENTENCE) <= room;
        line.push_str(if fits { next } else { "" });
        fits
    });
    phrases.iter().map(|line| line.trim_end().into()).collect()
}

/// `figure` has the page's size and title, and the step's view and highlights.
pub(crate) fn slide(
    (step, pin): (&Step, Point<2>),
    figure: &DiagramFigure<'_>,
    source: TreeSource<'_>,
    format: FigureFormat,
    job: &Job,
) -> Result<Page, Error> {
    let DiagramFigure { size, style, decorations, .. } = *figure;
    let is_roomy = size.text_points().is_none_or(|points| points >= MIN_REDUCED_POINTS);
    let size = PageSize { unit: size.unit * if is_roomy { REDUCTION } else { 1.0 }, ..size };
    let (unit, ink) = (size.unit, style.theme.ink());
    let [width, height] = size.pixels.map(|side| side as f32 / unit);
    let top = 2.0 * MARGIN + HEADING;
    let body = [width - 2.0 * MARGIN, height - top - SENTENCE_ROOM - 1.5 * MARGIN];
    if body[0] < MIN_BODY[0] || body[1] < MIN_BODY[1] {
        return Err(Error::Invalid(format!("{size} is too small for a step and its sentence")));
    }
    let background = (!decorations.transparent).then(|| style.theme.paper());
    let (origin, plot) = ([MARGIN, top], [PLOT_SHARE * body[0], body[1]]);
    let [origin, pixels] =
        [origin, plot].map(|sides| sides.map(|side| (side * unit).round() as u32));

    let corner = [MARGIN + plot[0] + MARGIN, top];
    let mut marks = step.tree.marks(source, pin, [body[0] - plot[0] - MARGIN, body[1]], job)?;
    marks.iter_mut().for_each(|mark| mark.transform(unit, corner.map(|along| along * unit)));
    let title = if decorations.title.is_empty() {
        String::new()
    } else {
        format!("{}: ", decorations.title)
    };
    let heading = format!("{title}{}", step.chapter.title());
    let room = body[0] - font::width(step.in_paper, HEADING) - MARGIN;
    let (fitted, baseline) =
        (HEADING.min(room / font::width(&heading, 1.0)), (MARGIN + HEADING) * unit);
    let in_paper = Text::new(
        step.in_paper,
        [(width - MARGIN) * unit, baseline],
        0.85 * HEADING * unit,
        with_alpha(ink, 0.7),
    );
    let frame =
        rectangle(origin.map(|at| at as f32), [0, 1].map(|a| (origin[a] + pixels[a]) as f32));
    marks.extend([
        Mark::Text(Text::new(&heading, [MARGIN * unit, baseline], fitted * unit, ink)),
        Mark::Text(Text { anchor: 1.0, ..in_paper }),
        Mark::Stroke { lines: vec![frame], colour: ink, width: 0.8 * unit },
    ]);
    let sentence =
        Paragraph::new(&lines(&step.sentence, body[0]), SENTENCE, [body[0], SENTENCE_ROOM]);
    marks.extend(sentence.marks(
        [0.5 * width * unit, (top + body[1] + 0.6 * MARGIN) * unit],
        unit,
        ink,
    ));

    let mut page = Page::of_marks(size, &decorations.title, background, marks);
    let decorations =
        &Decorations { highlights: step.highlights.clone(), ..Decorations::default() };
    let size = PageSize { pixels, ..size };
    let plot =
        DiagramFigure { size, decorations, stretch: false, may_grow: false, ..figure.clone() };
    page.place(plot.page(format, job)?, origin);
    Ok(page)
}
