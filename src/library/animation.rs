//! A figure in motion: its construction, its box-tree level by level, or a sweep of one number.

use super::Figure;
use crate::format::{counted, short};
use crate::io::atomic;
use crate::limits::MAX_FRAMES;
use crate::render::construction::Construction;
use crate::render::page::{write_gif, write_pdf};
use crate::render::{FigureFormat, Page};
use crate::{Diagram, Error, Job, Settings};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const USUAL_FRAMES: usize = 24;
const USUAL_LEVELS: usize = 9;
/// No box-tree is deeper, since a double cannot be halved more often.
const MAX_DEPTH: f64 = 2200.0;
/// In a GIF, in seconds: a frame of a sweep, a level, and each letter of a sentence.
const SWEEP_PAUSE: f64 = 0.15;
const LEVEL_PAUSE: f64 = 0.7;
const LETTER_PAUSE: f64 = 0.035;

/// What changes from frame to frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Motion {
    Construction,
    Depth,
    Epsilon,
    Exponent,
    /// One of a formula's.
    Letter(char),
}

impl std::str::FromStr for Motion {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text {
            "construction" => Self::Construction,
            "depth" => Self::Depth,
            "epsilon" => Self::Epsilon,
            "exponent" => Self::Exponent,
            _ => Self::Letter(text.parse().map_err(
                |_| "it must be construction, depth, epsilon, exponent or a letter of the formula",
            )?),
        })
    }
}

/// What is not given has a usual value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Animation {
    pub motion: Motion,
    pub from: Option<f64>,
    pub to: Option<f64>,
    pub frames: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum AnimationFormat {
    Gif,
    /// A PDF has a page for each frame, and the others a file.
    Of(FigureFormat),
}

impl AnimationFormat {
    pub const ALL: [(&str, Self); 4] = [
        ("gif", Self::Gif),
        ("pdf", Self::Of(FigureFormat::Pdf)),
        ("png", Self::Of(FigureFormat::Png)),
        ("svg", Self::Of(FigureFormat::Svg)),
    ];
}

impl Animation {
    pub fn of(motion: Motion) -> Self {
        Self { motion, from: None, to: None, frames: None }
    }

    /// The checks that need no diagram.
    pub fn check(&self) -> Result<(), Error> {
        let ends = || [self.from, self.to].into_iter().flatten();
        let why = match (self.motion, self.frames) {
            (Motion::Construction, frames) if frames.is_some() || ends().count() > 0 => {
                "a construction has a frame for each of its steps, and no range".into()
            }
            (_, Some(frames)) if !(1..=MAX_FRAMES).contains(&frames) => {
                format!("an animation has from 1 to {MAX_FRAMES} frames, and not {frames}")
            }
            (Motion::Depth, _)
                if ends().any(|it| it.fract() != 0.0 || !(0.0..=MAX_DEPTH).contains(&it)) =>
            {
                format!("a depth is a whole number from 0 to {MAX_DEPTH}")
            }
            _ => {
                return ends()
                    .try_for_each(|end| self.settings_at(end, Settings::default()).check_ranges());
            }
        };
        Err(Error::Invalid(why))
    }

    fn settings_at(&self, value: f64, settings: Settings) -> Settings {
        match self.motion {
            Motion::Epsilon => Settings { epsilon: value, beta: None, ..settings },
            Motion::Exponent => Settings { exponent: value, ..settings },
            _ => settings,
        }
    }

    /// Its two ends and its number of frames, for a diagram whose view has this side.
    pub fn range(&self, diagram: &Diagram, side: f64) -> Result<([f64; 2], usize), Error> {
        let usual = match self.motion {
            Motion::Construction => [0.0; 2],
            Motion::Depth => {
                diagram.check_has_cells()?;
                let root = diagram.root_box().map_or(side, |root| root.side());
                let first = self.from.unwrap_or((root / side).log2().floor().max(0.0));
                [first, first + USUAL_LEVELS as f64]
            }
            Motion::Epsilon => diagram.check_has_cells().map(|()| [0.6, 0.03])?,
            Motion::Exponent if diagram.settings().model.about().uses_exponent => [1.0, 5.0],
            Motion::Exponent => {
                return Err(Error::Invalid(
                    "only the vector and falloff models have an exponent".into(),
                ));
            }
            Motion::Letter(letter) => {
                let lacking =
                    || Error::Invalid(format!("only a formula has a letter {letter} to change"));
                diagram.formula().ok_or_else(lacking)?.set(letter, 1.0).map(|_| [0.5, 3.0])?
            }
        };
        let ends = [self.from.unwrap_or(usual[0]), self.to.unwrap_or(usual[1])];
        let levels = (ends[1] - ends[0]).abs() as usize + 1;
        let frames = match self.motion {
            Motion::Depth => self.frames.map_or(levels, |frames| frames.min(levels)),
            _ => self.frames.unwrap_or(USUAL_FRAMES),
        };
        Self { frames: Some(frames).filter(|_| self.motion != Motion::Construction), ..*self }
            .check()?;
        Ok((ends, frames))
    }
}

/// The frames of one animation, which are drawn one at a time.
pub(crate) struct Frames<'a> {
    /// Its colours are those of the last frame.
    figure: Figure<'a>,
    animation: Animation,
    ends: [f64; 2],
    construction: Option<Construction>,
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
        let count = construction.as_ref().map_or(count, |built| built.steps.len());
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
        Ok(Self { figure, animation, ends, construction, count, notices: Vec::new() })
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
        let name = match (self.animation.motion, &self.construction) {
            (_, Some(Construction { pin, steps })) => {
                let step = &steps[index];
                figure.decorations.highlights = step.highlights.clone();
                (figure.view, figure.step) = (Some(step.view), Some((step, *pin)));
                None
            }
            (Motion::Letter(letter), _) => {
                let mut models = own.own_models().clone();
                models.formula = models.formula.map(|it| it.set(letter, value)).transpose()?;
                let diagram =
                    Diagram::over_with(models, own.sites().cloned(), *own.settings(), job)?;
                figure.diagram = changed.get_or_init(|| diagram);
                Some(letter.to_string())
            }
            (Motion::Depth, _) => {
                figure.decorations.highlights.depth = Some(value as usize);
                Some("depth".into())
            }
            (motion, _) => {
                let diagram =
                    own.with_settings(self.animation.settings_at(value, *own.settings()))?;
                figure.diagram = changed.get_or_init(|| diagram);
                Some(if motion == Motion::Epsilon { "ε" } else { "t" }.into())
            }
        };
        if let Some(name) = name {
            let title = &mut figure.scene.figure.title;
            let comma = if title.is_empty() { "" } else { ", " };
            *title = format!(
                "{title}{comma}{name} = {}",
                short(crate::format::rounded_to(value, 0.002 * value.abs()))
            );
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
            (Some(built), _) => 1.0 + LETTER_PAUSE * built.steps[index].sentence.len() as f64,
            _ if index + 1 == self.count => 1.5,
            (_, Motion::Depth) => LEVEL_PAUSE,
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
