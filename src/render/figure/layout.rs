//! Where the plot goes, and what is drawn around it.

use super::group_legend::GroupLegend;
use super::{DiagramFigure, Mark, Position, Text, describe, hatching, rectangle};
use crate::Error;
use crate::geometry::Bounds;
use crate::render::font;
use crate::render::{Legend, Rgba, Swatch, fitted};
use crate::scene::Tick;

/// Lengths here are in units: about the pixels of a figure 800 wide.
const TEXT: f32 = 13.0;
const TITLE: f32 = 18.0;
const EDGE: f32 = 14.0;
const TICK: f32 = 5.0;
const LINE: f32 = 24.0;
const BAR: f32 = 14.0;
const BAR_ROOM: f32 = 104.0;

pub(super) struct Layout {
    pub unit: f32,
    pub plot_origin: [u32; 2],
    pub plot_size: [u32; 2],
    /// What the plot shows, in world coordinates.
    pub view: Bounds<2>,
    /// How far the plot has been narrowed on each side to stay on the globe, in pixels.
    inset: f32,
    ink: Rgba,
    group_legend: Option<GroupLegend>,
}

impl Layout {
    pub fn new(figure: &DiagramFigure<'_>) -> Result<Self, Error> {
        let (wanted, size) = (figure.decorations, figure.size.pixels.map(|side| side as f32));
        let unit = figure.size.unit;
        let is_bare = wanted.is_bare();
        let has_bar = figure.style.layer.has_scale();
        let room = |is_wanted: bool, units: f32| if is_wanted { units } else { 0.0 };
        let widest = ticks(figure, &fitted(&figure.view, size.map(f64::from)), 1, size[1] / unit)
            .iter()
            .map(|(_, label)| font::width(label, TEXT))
            .fold(0.0, f32::max);
        let group_legend = match figure
            .hues
            .legend(&figure.style, figure.style.hatching)
            .filter(|_| wanted.legend)
        {
            Some(Legend::Groups { groups, count, others }) => {
                // At most a quarter of the width, and the height that the other text leaves.
                let room = [0.25 * size[0] / unit, size[1] / unit - 2.0 * EDGE - 4.2 * LINE];
                Some(GroupLegend::new(&groups, count, &others, room))
            }
            _ => None,
        };
        let beside = group_legend
            .as_ref()
            .map_or(room(wanted.legend && has_bar, BAR_ROOM), GroupLegend::width);
        let [left, top, right, bottom] = [
            room(wanted.axes, widest + 2.0 * TICK + LINE + 4.0),
            room(!wanted.title.is_empty(), LINE + 8.0),
            beside.max(room(wanted.axes, 10.0)),
            room(wanted.axes, 1.8 * LINE)
                + room(wanted.legend && beside == 0.0, LINE + 4.0)
                + room(wanted.caption, LINE)
                + room(figure.engine_note().is_some(), LINE),
        ]
        .map(|margin| (room(!is_bare, EDGE + margin) * unit).round() as u32);
        let plot_size = [
            figure.size.pixels[0].saturating_sub(left + right),
            figure.size.pixels[1].saturating_sub(top + bottom),
        ];
        if !is_bare && plot_size.iter().any(|&side| side < 16) {
            return Err(Error::Invalid(format!(
                "{} leaves no room for the diagram among its labels",
                figure.size
            )));
        }
        let wide = if figure.stretch {
            figure.view
        } else {
            fitted(&figure.view, plot_size.map(f64::from))
        };
        let globe = figure
            .projection
            .globe()
            .filter(|globe| !figure.stretch && globe.overlap(&wide).is_some());
        let view = globe
            .and_then(|globe| crate::render::slid_into(&wide, &globe).overlap(&globe))
            .unwrap_or(wide);
        let kept = [0, 1].map(|axis| {
            ((f64::from(plot_size[axis]) * view.extent()[axis] / wide.extent()[axis]).round()
                as u32)
                .clamp(1, plot_size[axis])
        });
        let [across, down] = [0, 1].map(|axis| (plot_size[axis] - kept[axis]) / 2);
        Ok(Self {
            unit,
            view,
            inset: across as f32,
            plot_origin: [left + across, top + down],
            plot_size: kept,
            ink: figure.style.theme.ink(),
            group_legend,
        })
    }

    /// Of outlines, borders and hatching, in pixels.
    pub fn line_width(&self) -> u32 {
        ((0.75 * self.unit).round() as u32).max(1)
    }

    fn corners(&self) -> [Position; 2] {
        [self.plot_origin, [0, 1].map(|axis| self.plot_origin[axis] + self.plot_size[axis])]
            .map(|corner| corner.map(|along| along as f32))
    }

    fn text(&self, text: &str, at: Position, anchor: f32) -> Text {
        Text { anchor, ..Text::new(text, at, TEXT * self.unit, self.ink) }
    }

    /// Text centred under or over the plot, made smaller if it would not fit the page.
    fn centred(&self, text: &str, baseline: f32, size: f32, page_width: f32) -> Mark {
        let [min, max] = self.corners();
        let room = page_width - 2.0 * EDGE * self.unit;
        let size = (size * self.unit).min(room / font::width(text, 1.0));
        let fits_plot = font::width(text, size) <= max[0] - min[0];
        let middle = if fits_plot { 0.5 * (min[0] + max[0]) } else { 0.5 * page_width };
        Mark::Text(Text { size, ..self.text(text, [middle, baseline], 0.5) })
    }

    fn lines(&self, lines: Vec<Vec<Position>>) -> Mark {
        Mark::Stroke { lines, colour: self.ink, width: 0.8 * self.unit }
    }

    pub fn decorate(
        &self,
        figure: &DiagramFigure<'_>,
        view: &Bounds<2>,
        legend: &Legend,
    ) -> Vec<Mark> {
        let (wanted, unit, [min, max]) = (figure.decorations, self.unit, self.corners());
        let (mut marks, mut baseline, page_width) =
            (Vec::new(), max[1], figure.size.pixels[0] as f32);
        if self.plot_size != figure.size.pixels {
            marks.push(self.lines(vec![rectangle(min, max)]));
        }
        if !wanted.title.is_empty() {
            marks.push(self.centred(&wanted.title, min[1] - 14.0 * unit, TITLE, page_width));
        }
        if wanted.axes {
            self.axes(figure, view, &mut marks);
            baseline += 1.8 * LINE * unit;
        }
        match legend {
            _ if !wanted.legend => {}
            Legend::Bar { title, colours, ticks } => {
                self.bar(title, colours, ticks, page_width, &mut marks)
            }
            Legend::Groups { others, .. } => {
                // Room was left for the stripes before it was known whether any would show.
                let has_stripes = others.iter().any(|swatch| swatch.is_hatched);
                if let Some(legend) = &self.group_legend {
                    marks.extend(legend.marks([max[0], min[1]], unit, self.ink, has_stripes));
                }
            }
            Legend::Swatches(swatches) => {
                baseline += (LINE + 4.0) * unit;
                self.swatches(swatches, baseline, figure, &mut marks);
            }
        }
        if wanted.caption {
            marks.push(self.centred(
                &describe(figure.diagram),
                baseline + LINE * unit,
                TEXT - 1.0,
                page_width,
            ));
        }
        if let Some(note) = figure.engine_note().filter(|_| !wanted.is_bare()) {
            let lines = if wanted.caption { 2.0 } else { 1.0 };
            marks.push(self.centred(note, baseline + lines * LINE * unit, TEXT - 1.0, page_width));
        }
        marks
    }

    fn axes(&self, figure: &DiagramFigure<'_>, view: &Bounds<2>, marks: &mut Vec<Mark>) {
        let (unit, [min, max]) = (self.unit, self.corners());
        let (tick, mut lines) = (TICK * unit, Vec::new());
        for (share, label) in ticks(figure, view, 0, (max[0] - min[0]) / unit) {
            let x = min[0] + share * (max[0] - min[0]);
            lines.push(vec![[x, max[1]], [x, max[1] + tick]]);
            let half = 0.5 * font::width(&label, TEXT * unit);
            if x + half < figure.size.pixels[0] as f32 {
                marks.push(Mark::Text(self.text(
                    &label,
                    [x, max[1] + tick + (TEXT + 2.0) * unit],
                    0.5,
                )));
            }
        }
        for (share, label) in ticks(figure, view, 1, (max[1] - min[1]) / unit) {
            let y = max[1] - share * (max[1] - min[1]);
            lines.push(vec![[min[0] - tick, y], [min[0], y]]);
            marks.push(Mark::Text(self.text(
                &label,
                [min[0] - 1.7 * tick, y + 0.36 * TEXT * unit],
                1.0,
            )));
        }
        let [across, upward] = figure.axis_names;
        marks.push(self.centred(
            across,
            max[1] + 1.75 * LINE * unit,
            TEXT,
            figure.size.pixels[0] as f32,
        ));
        let at = [self.inset + (EDGE + 0.8 * TEXT) * unit, 0.5 * (min[1] + max[1])];
        marks.extend([
            Mark::Text(Text { is_turned: true, ..self.text(upward, at, 0.5) }),
            self.lines(lines),
        ]);
    }

    fn bar(
        &self,
        title: &str,
        colours: &[Rgba],
        ticks: &[(f32, String)],
        page_width: f32,
        marks: &mut Vec<Mark>,
    ) {
        let (unit, [min, max]) = (self.unit, self.corners());
        let [left, right] = [max[0] + EDGE * unit, max[0] + (EDGE + BAR) * unit];
        let height_at = |share: f32| max[1] - share * (max[1] - min[1]);
        for (step, &colour) in colours.iter().enumerate().step_by(2) {
            // Each step reaches the top, under the later ones, so that no seam can show.
            let bottom = height_at(step as f32 / colours.len() as f32);
            marks.push(Mark::Fill {
                loops: vec![rectangle([left, min[1]], [right, bottom])],
                colour,
            });
        }
        let mut lines = vec![rectangle([left, min[1]], [right, max[1]])];
        for (share, label) in ticks {
            let y = height_at(*share);
            lines.push(vec![[right, y], [right + 0.8 * TICK * unit, y]]);
            marks.push(Mark::Text(self.text(
                label,
                [right + 1.5 * TICK * unit, y + 0.36 * TEXT * unit],
                0.0,
            )));
        }
        let at = [page_width - self.inset - EDGE * unit, height_at(0.5)];
        marks.extend([
            Mark::Text(Text { is_turned: true, ..self.text(title, at, 0.5) }),
            self.lines(lines),
        ]);
    }

    fn swatches(
        &self,
        swatches: &[Swatch],
        baseline: f32,
        figure: &DiagramFigure<'_>,
        marks: &mut Vec<Mark>,
    ) {
        let width_of = |swatch: &Swatch| BAR + 6.0 + font::width(&swatch.label, TEXT - 1.0) + 16.0;
        let total = swatches.iter().map(width_of).sum::<f32>() - 16.0;
        let ([min, max], page_width) = (self.corners(), figure.size.pixels[0] as f32);
        let unit = self.unit.min((page_width - 2.0 * EDGE * self.unit) / total);
        let middle = if total * unit <= max[0] - min[0] {
            0.5 * (min[0] + max[0])
        } else {
            0.5 * page_width
        };
        let mut x = middle - 0.5 * total * unit;
        for swatch in swatches {
            let corners =
                [[x, baseline - (BAR - 2.5) * unit], [x + BAR * unit, baseline + 2.5 * unit]];
            let square = vec![rectangle(corners[0], corners[1])];
            marks.push(Mark::Fill { loops: square.clone(), colour: swatch.colour });
            if swatch.is_hatched {
                marks.push(hatching(square, corners, self.ink, self.line_width() as f32));
            }
            let label = self.text(&swatch.label, [x + (BAR + 6.0) * unit, baseline], 0.0);
            marks.push(Mark::Text(Text { size: (TEXT - 1.0) * unit, ..label }));
            x += width_of(swatch) * unit;
        }
    }
}

/// Round values along an axis `length` units long, each with its share of the way along.
fn ticks(
    figure: &DiagramFigure<'_>,
    view: &Bounds<2>,
    axis: usize,
    length: f32,
) -> Vec<(f32, String)> {
    let labelled = |count: f32| -> Vec<(f32, String)> {
        let placed = |tick: Tick| {
            (
                ((tick.position - view.min[axis]) / view.extent()[axis]) as f32,
                tick.label.replace('-', "−"),
            )
        };
        figure
            .projection
            .ticks(view, axis, f64::from(count.clamp(2.0, 9.0)))
            .into_iter()
            .map(placed)
            .collect()
    };
    let usual = labelled(length / 85.0);
    let widest = usual.iter().map(|(_, label)| font::width(label, TEXT)).fold(0.0, f32::max);
    if axis == 0 && widest > 55.0 { labelled(length / (1.6 * widest)) } else { usual }
}
