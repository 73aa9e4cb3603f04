//! Where the points are densest: contours of the density model's influence, when only clusters of
//! some least weight compete. `docs/hot-spots.md` gives the rules.

use super::{Dataset, Projection};
use crate::diagram::{Grid, PixelRect, Sample, Sampling, Sink};
use crate::format::rounded_to;
use crate::geometry::{Bounds, Loop, contours, simplified};
use crate::points::sample_rows;
use crate::{Diagram, Error, Job, Settings};

/// A view is sampled at about this many query points, whatever its size on the page.
const SAMPLES: f64 = 160_000.0;
/// The samples' errors must be small beside the step from one level to the next.
const EPSILON: f64 = 0.05;
const LEVELS: u8 = 5;
/// The lowest and the highest level have these shares of the points below them.
const SHARES_BELOW: [f64; 2] = [0.35, 0.92];
/// The highest is at least this many times the lowest, so that chance in even points stays pale.
const MIN_CONTRAST: f64 = 2.5;
/// Each pass of the blur reaches one sample farther.
const BLUR_PASSES: usize = 4;
/// This many points tell the levels as well as all would.
const MAX_TRIED: usize = 20_000;

/// Densities are weights per km² where that is known, and otherwise per square unit.
#[derive(Debug)]
pub(crate) struct HotSpots {
    diagram: Diagram,
    projection: Projection,
    pub least_weight: f64,
    /// The lowest and the highest level that suit the points. `None` if they have no finite density.
    pub range: Option<[f64; 2]>,
}

/// The logarithms of the densities of blocks of samples.
struct Densities(Vec<(PixelRect, f32)>);

impl Sink for Densities {
    const READS_TYPES: bool = false;

    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        if let Sample::Cell(cell) | Sample::Fine(cell) = sample {
            self.0.push((pixels, cell.cluster.influence.log10() as f32));
        }
    }
}

impl HotSpots {
    /// Those of a diagram's points, whatever its model. `None` if it has none.
    pub fn new(
        of: &Diagram,
        points: &Dataset,
        projection: &Projection,
        job: &Job,
    ) -> Result<Option<Self>, Error> {
        let Some(sites) = of.sites() else { return Ok(None) };
        // A density from the nearest √n of n positions is the textbook balance of noise and blur.
        let usual = sites.total_weight() / (sites.len() as f64).sqrt();
        let usual = rounded_to(usual, 0.1 * usual).min(sites.total_weight());
        let least_weight = of.settings().min_weight.filter(|&it| it > 0.0).unwrap_or(usual);
        let settings =
            Settings { epsilon: EPSILON, min_weight: Some(least_weight), ..Settings::default() };
        let diagram = Diagram::draft(sites.clone(), settings)?;
        let mut spots = Self { diagram, projection: *projection, least_weight, range: None };

        let grid = Grid::with_pixels(points.bulk_view(projection), 0.25 * SAMPLES);
        let (field, width) = (spots.field(&grid, job)?, grid.size()[0] as usize);
        let step = points.len().div_ceil(MAX_TRIED).max(1);
        let tried = sample_rows(0..points.len(), step)
            .map(|row| projection.world_from_user(points.xy[row]));
        let at_points = tried.filter(|&at| grid.bounds().contains(at)).filter_map(|at| {
            let [column, row] = grid.pixel_from_world(at).map(|along| along as usize);
            field.get(row * width + column.min(width - 1)).copied()
        });
        let mut values: Vec<f32> = at_points.filter(|value| value.abs() < 300.0).collect();
        values.sort_by(f32::total_cmp);
        spots.range = (!values.is_empty()).then(|| {
            let at = |share: f64| 10f64.powf(values[(share * values.len() as f64) as usize].into());
            let [low, high] = SHARES_BELOW.map(at);
            Self::rounded([low, high.max(MIN_CONTRAST * low)])
        });
        Ok(Some(spots))
    }

    /// A range whose ends are fit to be levels.
    pub fn rounded([low, high]: [f64; 2]) -> [f64; 2] {
        [low, high].map(|end| round_level(end, high / low))
    }

    /// What a density is measured in.
    pub fn unit(&self) -> &'static str {
        let sites = self.diagram.sites();
        let is_weighted = sites.is_some_and(|it| it.total_weight() != it.point_count() as f64);
        match (is_weighted, self.projection.has_true_units()) {
            (false, true) => "Points per km²",
            (false, false) => "Points per unit area",
            (true, true) => "Weight per km²",
            (true, false) => "Weight per unit area",
        }
    }

    /// The densities of the contours, in increasing order: even steps of a log scale, rounded.
    pub fn levels(&self, chosen: Option<[f64; 2]>) -> Vec<f64> {
        let Some([low, high]) = chosen.or(self.range) else { return Vec::new() };
        let between = (1..LEVELS - 1).map(|step| {
            let share = f64::from(step) / f64::from(LEVELS - 1);
            round_level(low.powf(1.0 - share) * high.powf(share), high / low)
        });
        let between = between.filter(|&level| low < level && level < high);
        let mut levels: Vec<f64> = [low].into_iter().chain(between).chain([high]).collect();
        levels.dedup();
        levels
    }

    /// For each level, the loops round all that is denser, in world coordinates. It takes this
    /// `share` of the usual samples.
    pub fn contours(
        &self,
        view: Bounds<2>,
        share: f64,
        levels: &[f64],
        job: &Job,
    ) -> Result<Vec<Vec<Loop>>, Error> {
        let grid = Grid::with_pixels(view, share * SAMPLES);
        let (field, size) = (self.field(&grid, job)?, grid.size());
        let in_world = |corners: &Loop| -> Loop {
            simplified(corners, 0.02).into_iter().map(|at| grid.world_from_pixel(at)).collect()
        };
        let of_level = |level: &f64| {
            let loops =
                contours(size, |[x, y]| field[(y * size[0] + x) as usize], level.log10() as f32);
            loops.iter().map(in_world).collect()
        };
        Ok(levels.iter().map(of_level).collect())
    }

    /// The logarithm of the density at each sample, a little blurred, row by row from the bottom.
    fn field(&self, grid: &Grid, job: &Job) -> Result<Vec<f32>, Error> {
        let [width, height] = grid.size().map(|side| side as usize);
        let mut field = vec![0.0; width * height];
        let parts =
            self.diagram.sample(grid, Sampling::Field, &|| Densities(Vec::new()), job.step(0.0))?;
        for (pixels, value) in parts.into_iter().flat_map(|part| part.0) {
            for pixel @ [column, row] in pixels.pixels() {
                let area = self.projection.square_km_per_unit(grid.centre(pixel));
                let value = value - area.filter(|&it| it > 0.0).map_or(0.0, f64::log10) as f32;
                // On top of a point that is heavy enough alone, the density is infinite.
                field[row as usize * width + column as usize] = value.clamp(-1e4, 1e4);
            }
        }
        job.check()?;
        for (step, length) in (0..BLUR_PASSES).flat_map(|_| [(1, width), (width, height)]) {
            let before = field.clone();
            for (index, value) in field.iter_mut().enumerate() {
                if (1..length.saturating_sub(1)).contains(&(index / step % length)) {
                    *value =
                        0.5 * before[index] + 0.25 * (before[index - step] + before[index + step]);
                }
            }
        }
        Ok(field)
    }
}

/// As round as levels can be whose highest is `contrast` times their lowest.
fn round_level(level: f64, contrast: f64) -> f64 {
    let decade = 10f64.powf(level.log10().floor());
    let away = |factor: &f64| (factor * decade / level).ln().abs();
    let factors = [1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0].into_iter();
    let nearest = factors.min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(1.0) * decade;
    rounded_to(if contrast >= 4.0 { nearest } else { level }, 0.1 * decade)
}
