//! Draws and writes the frames of an animation.

use super::slices::{Slice, slices};
use super::{Animation, AnimationFormat, Figure, FoundGroups, Motion};
use crate::diagram::Sites;
use crate::format::{counted, short};
use crate::io::atomic;
use crate::limits::MAX_FRAMES;
use crate::render::construction::Construction;
use crate::render::page::{write_gif, write_pdf};
use crate::render::{FigureFormat, Page};
use crate::scene::{Dataset, HotSpots, Layer};
use crate::{Diagram, Error, Job, Settings};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// In a GIF, in seconds: a frame of a sweep, a level, and a step of a column.
const SWEEP_PAUSE: f64 = 0.15;
const LEVEL_PAUSE: f64 = 0.7;
const SLICE_PAUSE: f64 = 1.0;

/// The frames of one animation, which are drawn one at a time.
pub(crate) struct Frames<'a> {
    /// Its colours are those of the last frame.
    figure: Figure<'a>,
    animation: Animation,
    ends: [f64; 2],
    construction: Option<Construction>,
    /// By a column: each frame's points, and the groups of them all, whose hues each frame takes.
    slices: Vec<Slice>,
    groups: Option<FoundGroups>,
    pub count: usize,
    pub notices: Vec<String>,
}

impl<'a> Frames<'a> {
    pub fn new(mut figure: Figure<'a>, animation: Animation, job: &Job) -> Result<Self, Error> {
        let view = figure.world_view();
        let (ends, count) = animation.range(figure.diagram, view.side())?;
        let (source, pin) =
            ((&*figure.scene.points, &figure.projection), figure.decorations.highlights.pin);
        let construction = (animation.motion == Motion::Construction)
            .then(|| Construction::new(figure.diagram, source, pin, job))
            .transpose()?;
        let (count, slices) = match animation.motion {
            Motion::Column(column) => {
                let ends = [animation.from, animation.to];
                slices(&figure.scene.points, column, ends, animation.frames)
                    .map(|it| (it.len(), it))?
            }
            _ => (construction.as_ref().map_or(count, |built| built.steps.len()), Vec::new()),
        };
        if count > MAX_FRAMES {
            return Err(Error::Invalid(format!(
                "the construction has {}, and the limit is {MAX_FRAMES}",
                counted(count, "step")
            )));
        }
        // All frames have one size and view, and start from one set of colours.
        let usual = if construction.is_some() {
            crate::scene::FigureSize::OF_TREE
        } else {
            crate::scene::FigureSize::of_view(&view)
        };
        figure.scene.figure.size.get_or_insert(usual);
        figure.known_colours = figure.region_colours(job)?;
        let figure = Figure { view: Some(view), compared: None, tree: None, ..figure };
        let (groups, notices) = (None, Vec::new());
        let mut frames =
            Self { figure, animation, ends, construction, slices, groups, count, notices };
        if !frames.slices.is_empty() {
            frames.share_colours(job)?;
        }
        Ok(frames)
    }

    /// Gives the frames of a column one range of colours, and their groups one set of hues.
    fn share_colours(&mut self, job: &Job) -> Result<(), Error> {
        let Figure { diagram, scene, projection, known_groups, .. } = &self.figure;
        if let Some(sites) = diagram.sites().filter(|_| self.figure.shows_groups()) {
            self.groups = Some(FoundGroups::new(
                sites,
                &scene.group_request(*projection),
                *known_groups,
                job,
            )?);
        }
        // Any frame may turn out to have one group, which is then shaded by its density.
        let is_shaded = self.groups.is_some()
            && scene.style.layer == Layer::Groups
            && scene.colour_by.is_none();
        let (mut lows, mut highs) = (Vec::new(), Vec::new());
        if scene.style.range.is_none() && (scene.style.layer.has_range() || is_shaded) {
            for slice in &self.slices {
                let (mut figure, (points, diagram)) =
                    (self.figure.clone(), self.diagram_of(slice, job)?);
                (figure.scene.points, figure.diagram) = (points, &diagram);
                if let Some([low, high]) = figure.own_range(job)? {
                    lows.push(low);
                    highs.push(high);
                }
            }
        }
        // The lowest level of the quietest frame would flood all the others with hot spots.
        lows.sort_by(f64::total_cmp);
        let low = lows.get(if scene.style.layer.has_scale() {
            0
        } else {
            lows.len().saturating_sub(1) / 2
        });
        let range = low.copied().zip(highs.into_iter().reduce(f64::max)).map(<[f64; 2]>::from);
        let range =
            range.map(|it| if scene.style.layer.has_scale() { it } else { HotSpots::rounded(it) });
        self.figure.scene.style.range = self.figure.scene.style.range.or(range);
        // A frame may have too few points for the number of groups, which is then only a notice.
        (self.figure.all_frames, self.figure.group_count) =
            (Some(self.figure.scene.points.clone()), None);
        Ok(())
    }

    fn diagram_of(&self, slice: &Slice, job: &Job) -> Result<(Arc<Dataset>, Diagram), Error> {
        let Figure { diagram: own, scene, projection, .. } = &self.figure;
        let points = scene.points.only(&slice.points);
        let sites = Sites::new(points.point_set(projection)?);
        let total = sites.as_ref().map_or(0.0, Sites::total_weight);
        let settings = Settings {
            min_weight: own.settings().min_weight.map(|it| it.min(total)),
            ..*own.settings()
        };
        Ok((points, Diagram::over_with(own.own_models().clone(), sites, settings, job)?))
    }

    fn value(&self, index: usize) -> f64 {
        let ([from, to], share) = (self.ends, index as f64 / (self.count - 1).max(1) as f64);
        match self.animation.motion {
            _ if share == 1.0 => to,
            Motion::Epsilon => from * (to / from).powf(share),
            Motion::Depth => (from + share * (to - from)).round(),
            _ => from + share * (to - from),
        }
    }

    pub fn page(&mut self, index: usize, format: FigureFormat, job: &Job) -> Result<Page, Error> {
        job.check()?;
        job.start_part(index, self.count);
        let (value, own, changed) =
            (self.value(index), self.figure.diagram, std::cell::OnceCell::new());
        let mut figure = self.figure.clone();
        let set_to = |name: &str| {
            Some(format!(
                "{name} = {}",
                short(crate::format::rounded_to(value, 0.002 * value.abs()))
            ))
        };
        let subtitle = match (self.animation.motion, &self.construction) {
            (_, Some(Construction { pin, steps })) => {
                let step = &steps[index];
                figure.decorations.highlights = step.highlights.clone();
                (figure.view, figure.step) = (Some(step.view), Some((step, *pin)));
                None
            }
            (Motion::Column(_), _) => {
                let (points, diagram) = self.diagram_of(&self.slices[index], job)?;
                (figure.scene.points, figure.diagram) = (points, changed.get_or_init(|| diagram));
                figure.known_groups = self.groups.as_ref();
                Some(self.slices[index].title.clone())
            }
            (Motion::Letter(letter), _) => {
                let mut models = own.own_models().clone();
                models.formula = models.formula.map(|it| it.set(letter, value)).transpose()?;
                let diagram =
                    Diagram::over_with(models, own.sites().cloned(), *own.settings(), job)?;
                figure.diagram = changed.get_or_init(|| diagram);
                set_to(&letter.to_string())
            }
            (Motion::Depth, _) => {
                figure.decorations.highlights.depth = Some(value as usize);
                set_to("depth")
            }
            (motion, _) => {
                let diagram =
                    own.with_settings(self.animation.settings_at(value, *own.settings()))?;
                figure.diagram = changed.get_or_init(|| diagram);
                set_to(if motion == Motion::Epsilon { "ε" } else { "t" })
            }
        };
        if let Some(subtitle) = subtitle {
            let title = &mut figure.scene.figure.title;
            let comma = if title.is_empty() { "" } else { ", " };
            *title = format!("{title}{comma}{subtitle}");
        }
        if changed.get().is_some() {
            figure.known_colours = figure.region_colours(job)?;
        }
        let drawn = figure.page(format, job)?;
        self.figure.known_colours = figure.known_colours;
        let is_new = |notice: &String| !self.notices.contains(notice);
        let new: Vec<String> = drawn.notices.into_iter().filter(is_new).collect();
        self.notices.extend(new);
        Ok(drawn.page)
    }

    fn pause(&self, index: usize) -> f64 {
        match (&self.construction, self.animation.motion) {
            (Some(built), _) => built.steps[index].seconds(),
            _ if index + 1 == self.count => 1.5,
            (_, Motion::Depth) => LEVEL_PAUSE,
            (_, Motion::Column(_)) => SLICE_PAUSE,
            _ => SWEEP_PAUSE,
        }
    }

    /// The files that saving to `path` writes: itself, or such as `a-001.png` for each frame.
    pub fn paths(&self, path: &Path, format: AnimationFormat) -> Vec<PathBuf> {
        if matches!(format, AnimationFormat::Gif | AnimationFormat::Of(FigureFormat::Pdf)) {
            return vec![path.into()];
        }
        let numbered = |number: usize| {
            let mut name = path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{number:03}."));
            name.push(path.extension().unwrap_or_default());
            path.with_file_name(name)
        };
        (1..=self.count).map(numbered).collect()
    }

    /// Writes the file that is at `index` among [`Self::paths`].
    pub fn write(
        &mut self,
        index: usize,
        format: AnimationFormat,
        out: &mut dyn Write,
        job: &Job,
    ) -> io::Result<()> {
        let count = self.count;
        // A GIF has no partly see-through pixels.
        self.figure.decorations.transparent &= format != AnimationFormat::Gif;
        let mut page = |index, format| {
            self.page(index, format, job)
                .map(|page| (page, self.pause(index)))
                .map_err(io::Error::other)
        };
        match format {
            AnimationFormat::Gif => {
                write_gif((0..count).map(|it| page(it, FigureFormat::Png)), out)
            }
            AnimationFormat::Of(FigureFormat::Pdf) => {
                write_pdf((0..count).map(|it| Ok(page(it, FigureFormat::Pdf)?.0)), out)
            }
            AnimationFormat::Of(format) => page(index, format)?.0.write(format, out),
        }
    }

    /// No file is written unless all seem writable.
    pub fn save(
        &mut self,
        path: &Path,
        format: AnimationFormat,
        job: &Job,
    ) -> Result<(), atomic::WriteError> {
        let paths = self.paths(path, format);
        paths.iter().try_for_each(|path| atomic::check(path))?;
        let write = |(index, path): (usize, &PathBuf)| {
            atomic::write(path, |out| self.write(index, format, out, job))
        };
        paths.iter().enumerate().try_for_each(write)
    }
}
