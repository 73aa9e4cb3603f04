//! How the number of cells grows with the number of points, or as ε shrinks, in each engine.

use crate::diagram::Sites;
use crate::limits::DEFAULT_MAX_CELLS;
use crate::render::{Chart, Page, PageSize, Series};
use crate::scene::Theme;
use crate::{Diagram, Engine, Error, Job, PointSet, Settings};
use std::io::{self, Write};

const EPSILONS: [f64; 6] = [0.4, 0.2, 0.1, 0.05, 0.02, 0.01];
/// Against n, samples of the points are taken: these shares of them, and at most so many.
const SHARES: [f64; 6] = [1.0 / 32.0, 1.0 / 16.0, 0.125, 0.25, 0.5, 1.0];
const MAX_SAMPLED: usize = 1024;
/// Diagrams with more cells than this are estimated, not counted.
const MAX_COUNTED: f64 = 1e6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Against {
    Epsilon,
    Points,
}

/// How many cells a diagram has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CellCount {
    pub settings: Settings,
    pub points: usize,
    pub cells: f64,
    /// And not estimated.
    is_counted: bool,
}

impl CellCount {
    pub fn of(diagram: &Diagram, job: &Job) -> Result<Self, Error> {
        let rough = diagram.estimate_cells(DEFAULT_MAX_CELLS as f64, job)?;
        let is_counted = rough <= MAX_COUNTED;
        let cells = match is_counted {
            true => diagram.stats_within(u64::MAX, job)?.cells as f64,
            false => diagram.estimate_cells_closely(job)?.unwrap_or(rough),
        };
        let points = diagram.sites().map_or(0, Sites::len);
        Ok(Self { settings: *diagram.settings(), points, cells, is_counted })
    }
}

#[derive(Clone)]
pub(crate) struct Growth {
    against: Against,
    counts: Vec<CellCount>,
}

impl Growth {
    /// `publish` is given each stage on the way.
    pub fn new(
        diagram: &Diagram,
        against: Against,
        publish: impl Fn(Self),
        job: &Job,
    ) -> Result<Self, Error> {
        let mut growth = Self { against, counts: Vec::new() };
        let Some(sites) = diagram.sites() else { return Ok(growth) };
        let own = Settings { min_weight: None, ..*diagram.settings() };
        let mut points = sites.input_points();
        fastrand::Rng::with_seed(1).shuffle(&mut points);
        let mut sizes =
            SHARES.map(|share| (share * points.len().min(MAX_SAMPLED) as f64) as usize).to_vec();
        sizes.retain(|&size| size >= 2);
        let cases: Vec<(Option<Sites>, Settings)> = match against {
            Against::Epsilon => EPSILONS
                .map(|epsilon| (Some(sites.clone()), Settings { epsilon, beta: None, ..own }))
                .into(),
            Against::Points => {
                let sample = |&size: &usize| {
                    PointSet::weighted(points[..size].iter().map(|it| (it.position, it.weight)))
                };
                sizes
                    .iter()
                    .map(|size| Ok((Sites::new(sample(size)?), own)))
                    .collect::<Result<_, Error>>()?
            }
        };
        for &engine in Engine::ALL.iter().filter(|&&it| it == Engine::Paper || !own.model.is_own())
        {
            for (sites, settings) in &cases {
                let settings = Settings { engine, ..*settings }.applicable();
                let diagram =
                    Diagram::over_with(diagram.own_models().clone(), sites.clone(), settings, job)?;
                growth.counts.push(CellCount::of(&diagram, job)?);
                publish(growth.clone());
            }
        }
        Ok(growth)
    }

    fn along(&self, count: &CellCount) -> f64 {
        match self.against {
            Against::Epsilon => count.settings.epsilon,
            Against::Points => count.points as f64,
        }
    }

    fn by_engine(&self) -> impl Iterator<Item = &[CellCount]> {
        self.counts.chunk_by(|a, b| a.settings.engine == b.settings.engine)
    }

    /// Of the least-squares line through the logarithms: the power that the cells grow by.
    fn slope(&self, counts: &[CellCount]) -> Option<f64> {
        let logarithms =
            || counts.iter().map(|count| [self.along(count), count.cells].map(f64::ln));
        let mean =
            [0, 1].map(|axis| logarithms().map(|it| it[axis]).sum::<f64>() / counts.len() as f64);
        let moment = |axis: usize| {
            logarithms().map(|it| (it[0] - mean[0]) * (it[axis] - mean[axis])).sum::<f64>()
        };
        Some(moment(1) / moment(0)).filter(|slope| slope.is_finite())
    }

    pub fn chart(&self) -> Chart {
        let series = |counts: &[CellCount]| {
            let slope =
                self.slope(counts).map_or(String::new(), |slope| format!(", slope {slope:.2}"));
            Series {
                label: format!("{} engine{slope}", counts[0].settings.engine.name()),
                points: counts.iter().map(|count| [self.along(count), count.cells]).collect(),
                dots: counts.iter().map(|count| count.is_counted).collect(),
            }
        };
        let across =
            if self.against == Against::Epsilon { "ε" } else { "n, the number of points" };
        let (axes, series) =
            ([across, "cells"].map(String::from), self.by_engine().map(series).collect());
        Chart { axes, is_logarithmic: true, series }
    }

    /// One column wide.
    pub fn page(&self) -> Result<Page, Error> {
        let size = PageSize::new(crate::scene::FigureSize::PRESETS[0].size, None)?;
        let mut marks =
            self.chart().marks(size.pixels.map(|side| side as f32 / size.unit), Theme::Light);
        marks.iter_mut().for_each(|mark| mark.transform(size.unit, [0.0; 2]));
        Ok(Page::of_marks(size, "Number of cells", Some(Theme::Light.paper()), marks))
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "model,engine,points,epsilon,beta,cells,counted,slope")?;
        for counts in self.by_engine() {
            let text = |value: Option<f64>| value.map_or(String::new(), |value| value.to_string());
            for CellCount { settings, points, cells, is_counted } in counts {
                let (model, engine) = (settings.model.about().name, settings.engine.name());
                let [beta, slope] = [settings.beta, self.slope(counts)].map(text);
                writeln!(
                    out,
                    "{model},{engine},{points},{},{beta},{cells:.0},{is_counted},{slope}",
                    settings.epsilon
                )?;
            }
        }
        Ok(())
    }
}

#[test]
fn the_slope_is_the_power_that_the_counts_grow_by() {
    let count = |points: usize| {
        let cells = 7.0 * (points as f64).powf(1.5);
        CellCount { settings: Settings::default(), points, cells, is_counted: true }
    };
    let growth = Growth { against: Against::Points, counts: [2, 5, 40].map(count).into() };
    assert_eq!(growth.chart().series[0].label, "certified engine, slope 1.50");
    assert_eq!(growth.slope(&growth.counts[..1]), None);
}
