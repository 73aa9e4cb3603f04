//! The arithmetic of a system: its scale at a place, and the way to another system.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xyz;

/// NAD27 is defined by grid files. This is its mean shift over the contiguous United States.
const NAD27_WITHOUT_GRIDS: &str = "+ellps=clrk66 +towgs84=-8,160,176";
/// Short enough for the scale to be even, and long enough for rounding not to show.
const STEP_METRES: f64 = 10.0;
/// A sound projection comes back to within millimetres, and a change of datum to within a metre.
const MAX_ROUND_TRIP_METRES: f64 = 1000.0;
const METRES_PER_DEGREE: f64 = 111_000.0;

#[derive(Debug, Clone)]
pub(crate) struct System {
    proj: Proj,
    /// The same ellipsoid, in metres from its centre.
    geocentric: Proj,
    /// What `proj4rs` wants for a unit of ours: radians if it is an angle, and otherwise 1.
    factor: f64,
    datum: Datum,
    /// The parameter that gives the shift to WGS 84.
    shift: Option<String>,
}

/// How a datum is tied to WGS 84, from the best to the worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Datum {
    /// Within a metre or two, as NAD83 and ETRS89 are.
    Same,
    /// By one shift for the whole country, which is mostly right to about ten metres.
    Shifted,
    Unknown,
}

/// What one unit of the coordinates is on the ground, at one place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LocalScale {
    /// Along x and along y.
    pub metres: [f64; 2],
    pub square_metres: f64,
    pub latitude: f64,
}

impl System {
    pub(super) fn new(parameters: &str, degrees_per_unit: f64) -> Option<Self> {
        let mut parameters = parameters.replace("+datum=NAD27", NAD27_WITHOUT_GRIDS);
        let has = |word: &str| parameters.contains(word);
        let shift = parameters.split(' ').find_map(|word| word.strip_prefix("+towgs84="));
        let is_small =
            |shift: &str| shift.split(',').all(|it| it.parse().is_ok_and(|it: f64| it.abs() < 1.0));
        let datum = match shift {
            Some(shift) if is_small(shift) => Datum::Same,
            Some(_) => Datum::Shifted,
            None if ["=WGS84", "=NAD83", "=GRS80", "=@null"].into_iter().any(has) => Datum::Same,
            None if has("+datum=") => Datum::Shifted,
            None => Datum::Unknown,
        };
        // With no shift at all, `proj4rs` would leave out that of the other system too.
        if datum == Datum::Same && shift.is_none() && !has("+datum=") && !has("=@null") {
            parameters += " +towgs84=0,0,0";
        }
        let proj = Proj::from_proj_string(&parameters).ok().filter(|it| !it.is_geocent())?;
        // Some projections take the Earth as a sphere, though their datum does not.
        let others = parameters.split(' ').filter(|word| !word.starts_with("+proj="));
        let unprojected = others.fold("+proj=longlat".to_owned(), |all, word| all + " " + word);
        let (major, minor) = Proj::from_proj_string(&unprojected).ok()?.ellipse_parameters();
        let geocentric = Proj::from_proj_string(&format!("+proj=geocent +a={major} +b={minor}"));
        let factor = if proj.is_latlong() { degrees_per_unit.to_radians() } else { 1.0 };
        let shift = super::register::shift_in(&parameters).map(String::from);
        Some(Self { proj, geocentric: geocentric.ok()?, factor, datum, shift })
    }

    pub fn is_wgs84_degrees(&self) -> bool {
        self.factor == 1f64.to_radians()
            && self.datum == Datum::Same
            && self.proj.from_greenwich() == 0.0
    }

    /// The length of a unit by its name. `None` if it is an angle, or if the map is one of the whole
    /// world, which is true to scale only near one line.
    pub fn nominal_metres(&self) -> Option<f64> {
        let is_of_world = ["merc", "webmerc", "eqc", "cea", "mill"].contains(&self.proj.projname());
        (!self.proj.is_latlong() && !is_of_world).then(|| self.proj.to_meter())
    }

    /// `None` off the map.
    pub fn scale_at(&self, [x, y]: [f64; 2]) -> Option<LocalScale> {
        let step = STEP_METRES
            / if self.proj.is_latlong() { METRES_PER_DEGREE } else { self.proj.to_meter() };
        let in_space = |x: f64, y: f64| {
            let found =
                transform_xyz(&self.proj, &self.geocentric, x * self.factor, y * self.factor, 0.0);
            found.ok().map(<[f64; 3]>::from)
        };
        let here = in_space(x, y)?;
        let [along_x, along_y] = [in_space(x + step, y)?, in_space(x, y + step)?]
            .map(|there| [0, 1, 2].map(|axis| (there[axis] - here[axis]) / step));
        let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let squares = [dot(along_x, along_x), dot(along_y, along_y)];
        let square_metres = (squares[0] * squares[1] - dot(along_x, along_y).powi(2)).sqrt();
        let (major, minor) = self.geocentric.ellipse_parameters();
        let latitude =
            (here[2] * (major / minor).powi(2)).atan2(here[0].hypot(here[1])).to_degrees();
        square_metres.is_normal().then_some(LocalScale {
            metres: squares.map(f64::sqrt),
            square_metres,
            latitude,
        })
    }
}

/// Moves positions from one system into another.
pub(crate) struct Transformer<'a> {
    pub from: &'a System,
    pub to: &'a System,
}

impl Transformer<'_> {
    pub fn reversed(&self) -> Self {
        Self { from: self.to, to: self.from }
    }

    /// `None` where the other system has no place for it. Far from its own region a projection
    /// gives numbers all the same, but they do not lead back.
    pub fn apply(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let moved = self.apply_unchecked(point)?;
        let back = self.reversed().apply_unchecked(moved)?;
        let (mut across, up) = (back[0] - point[0], back[1] - point[1]);
        let mut metres = self.from.proj.to_meter();
        if self.from.proj.is_latlong() {
            across = (across * self.from.factor).sin() * (point[1] * self.from.factor).cos()
                / self.from.factor;
            metres = METRES_PER_DEGREE;
        }
        (across.hypot(up) * metres < MAX_ROUND_TRIP_METRES).then_some(moved)
    }

    fn apply_unchecked(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        let [x, y] = point.map(|value| value * self.from.factor);
        let (x, y, _) = transform_xyz(&self.from.proj, &self.to.proj, x, y, 0.0).ok()?;
        Some([x, y].map(|value| value / self.to.factor))
            .filter(|it| it[0].is_finite() && it[1].is_finite())
    }

    /// How far off the result may be, if that is more than a metre or two.
    pub fn caveat(&self) -> Option<&'static str> {
        match self.from.datum.max(self.to.datum) {
            Datum::Same => None,
            Datum::Shifted if self.from.shift == self.to.shift => None,
            Datum::Shifted => {
                Some("with no grid file, the change of datum may be off by ten metres or more")
            }
            Datum::Unknown => Some(
                "the shift between the datums is not known or needs a grid file, so it may be off by hundreds of metres",
            ),
        }
    }
}
