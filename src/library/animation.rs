//! A figure in motion: its construction, its box-tree level by level, a sweep of one number, or
//! the steps of a column.

use crate::limits::MAX_FRAMES;
use crate::render::FigureFormat;
use crate::{Diagram, Error, Settings};

const USUAL_FRAMES: usize = 24;
const USUAL_LEVELS: usize = 9;
/// No box-tree is deeper, since a double cannot be halved more often.
const MAX_DEPTH: f64 = 2200.0;

/// What changes from frame to frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Motion {
    Construction,
    Depth,
    Epsilon,
    Exponent,
    /// One of a formula's.
    Letter(char),
    /// The points change, by the column of their table that has this index.
    Column(usize),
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

    pub(super) fn settings_at(&self, value: f64, settings: Settings) -> Settings {
        match self.motion {
            Motion::Epsilon => Settings { epsilon: value, beta: None, ..settings },
            Motion::Exponent => Settings { exponent: value, ..settings },
            _ => settings,
        }
    }

    /// Its two ends and its number of frames, for a diagram whose view has this side.
    pub fn range(&self, diagram: &Diagram, side: f64) -> Result<([f64; 2], usize), Error> {
        let usual = match self.motion {
            Motion::Construction | Motion::Column(_) => [0.0; 2],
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
        let levels = (ends[1] - ends[0]).abs().min(MAX_DEPTH) as usize + 1;
        let frames = match self.motion {
            Motion::Depth => self.frames.map_or(levels, |frames| frames.min(levels)),
            _ => self.frames.unwrap_or(USUAL_FRAMES),
        };
        Self { frames: Some(frames).filter(|_| self.motion != Motion::Construction), ..*self }
            .check()?;
        Ok((ends, frames))
    }
}
