//! Reads a file of points, or a scene.

use crate::io::read::{self, Columns, Input, Loaded, Table};
use crate::scene::{Link, Projection, Scale, Scene};
use crate::{Error, Job, PointSet, Settings};
use std::path::Path;
use std::sync::Arc;

/// What to read from a file. Each field is the program's flag of the same name, and `None` leaves
/// the choice to the reader. A column or a table is given by its name, or by its number from 1.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of x, or of longitude.
    pub x: Option<String>,
    /// The column of y, or of latitude.
    pub y: Option<String>,
    /// Only this makes a table three-dimensional.
    pub z: Option<String>,
    /// By default the column named weight, if there is one. The word `none` switches that off.
    pub weight: Option<String>,
    /// A sheet, a layer, or a file in a zip.
    pub table: Option<String>,
    /// A column whose values are the groups, such as a species.
    pub groups_from: Option<String>,
    /// Other columns that will be used, which must be read even from a very wide file.
    pub(crate) needed: Vec<String>,
}

impl ReadOptions {
    pub(crate) fn open(&self, path: &Path, job: &Job) -> Result<Input, read::ReadError> {
        let named = [&self.x, &self.y, &self.z, &self.weight, &self.groups_from];
        let named =
            Vec::from_iter(named.into_iter().flatten().chain(&self.needed).map(String::as_str));
        read::open_with_columns(path, self.table.as_deref(), &named, job)
    }

    pub(crate) fn columns(&self) -> Columns {
        let Self { x, y, z, weight, .. } = self.clone();
        Columns { x, y, z, weight }
    }
}

/// The points of a CSV, spreadsheet, GeoJSON, shapefile or any other file that the program reads,
/// or of a saved scene.
///
/// ```
/// use civd::{Diagram, Job, PointFile, ReadOptions};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("towns.csv");
/// std::fs::write(&path, "town,lat,lon,people\nA,52.1,4.3,900\nB,52.2,4.5,40\nC,,,70\n")?;
/// let mut options = ReadOptions::default();
/// options.weight = Some("people".into());
/// let file = PointFile::read(&path, &options, &Job::new())?;
/// assert!(file.notices().iter().any(|notice| notice.contains("skipped 1 row")));
///
/// let diagram: Diagram = Diagram::new(file.point_set()?, file.settings())?;
/// let cell = diagram.locate(file.scaled([4.35, 52.1]))?;
/// assert_eq!(diagram.members(&cell), [0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct PointFile {
    pub(crate) scene: Scene,
    pub(crate) projection: Projection,
    pub(crate) notices: Vec<String>,
    /// Set if x and y look like degrees, and no scale was chosen.
    pub(crate) scale_advice: Option<&'static str>,
    projection_advice: Option<String>,
}

/// A reader that was cancelled stops with an error of its own, which is no fault of the file.
fn unreadable<E: ToString>(job: &Job) -> impl Fn(E) -> Error {
    |cause| job.check().map_or_else(Error::from, |()| Error::File(cause.to_string()))
}

impl PointFile {
    /// Reads the file at `path`, or standard input for `-`.
    ///
    /// # Errors
    /// [`Error::File`] names the place in the file and the cause. Also if columns are asked of a
    /// scene, or it was cancelled.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions, job: &Job) -> Result<Self, Error> {
        let path = path.as_ref();
        job.run(|| {
            let input = options.open(path, job).map_err(unreadable(job))?;
            let mut file = Self::of_input(input, path, options, &|_| (), job)?.with_flag_advice();
            Link::ALL.into_iter().try_for_each(|link| file.read_link(link, path, None, job))?;
            Ok(file)
        })
    }

    /// `adjust` may change the scene before its scale is applied.
    pub(crate) fn of_input(
        input: Input,
        path: &Path,
        options: &ReadOptions,
        adjust: &dyn Fn(&mut Scene),
        job: &Job,
    ) -> Result<Self, Error> {
        let columns = options.columns();
        match input {
            Input::Scene(_) if columns != Columns::default() || options.table.is_some() => {
                let message =
                    "a scene has no columns to choose; drop --x, --y, --z, --weight and --table";
                Err(Error::Invalid(message.into()))
            }
            Input::Scene(text) => {
                let scene = Scene::parse(&read::name_of(path), &text).map_err(unreadable(job))?;
                Self::of_scene(scene, path, options, adjust, job)
            }
            Input::Table(table) => {
                let loaded = table.points(&columns, job).map_err(unreadable(job))?;
                Self::of_table(loaded, table.into(), path, options, adjust, job)
            }
        }
    }

    /// For points whose columns have been chosen.
    pub(crate) fn of_table(
        loaded: Loaded,
        table: Arc<Table>,
        path: &Path,
        options: &ReadOptions,
        adjust: &dyn Fn(&mut Scene),
        job: &Job,
    ) -> Result<Self, Error> {
        let scale_advice = loaded.scale_advice();
        let (points, notices) = loaded.into_dataset_from(table);
        let file = Self::of_scene(Scene::of(points), path, options, adjust, job)?;
        let scale_advice = scale_advice
            .filter(|_| file.scene.scale == Scale::Auto && file.scene.points.crs.is_none());
        Ok(Self { notices: [notices, file.notices].concat(), scale_advice, ..file })
    }

    fn of_scene(
        mut scene: Scene,
        path: &Path,
        options: &ReadOptions,
        adjust: &dyn Fn(&mut Scene),
        job: &Job,
    ) -> Result<Self, Error> {
        let saved_filter = scene.filter.clone();
        scene.lift_filter();
        adjust(&mut scene);
        if let Some(column) = &options.groups_from {
            scene.grouping.corrected = None;
            read::take_groups_from(Arc::make_mut(&mut scene.points), column, &read::name_of(path))
                .map_err(unreadable(job))?;
        }
        scene.apply_filter().map_err(Error::File)?;
        if scene.filter != saved_filter {
            scene.check_some_pass().map_err(Error::File)?;
        }
        if let Some(name) = scene.dot_column() {
            scene.points.table().and_then(|it| it.find_column(name)).map_err(Error::File)?;
        }
        let categories = options.groups_from.as_ref().and(scene.points.categories.as_ref());
        let mut notices = Vec::from_iter(categories.and_then(|own| own.notice()));
        notices.extend(scene.filter.notices(&scene.points));
        let passed = scene.points.subset.as_ref().map(|_| scene.points.count_label());
        notices.extend(passed.map(|count| format!("the filter leaves {count}")));
        let (projection, projection_advice) = Projection::new(scene.scale, &scene.points);
        Ok(Self { scene, projection, notices, scale_advice: None, projection_advice })
    }

    /// Adds the advice about the scale to the notices. The window gives it in words of its own.
    pub(crate) fn with_flag_advice(mut self) -> Self {
        self.notices.extend(self.scale_advice.map(String::from));
        self.notices.extend(self.projection_advice.take().map(|it| format!("{it} (see --scale)")));
        self
    }

    /// Reads the file that was `chosen`, or else the scene's own. If that one cannot be had, a
    /// notice says so, since the rest is whole. `path` is the scene's.
    pub(crate) fn read_link(
        &mut self,
        link: Link,
        path: &Path,
        chosen: Option<&Path>,
        job: &Job,
    ) -> Result<(), Error> {
        self.notices.extend(match chosen {
            Some(chosen) => {
                read::link_file(&mut self.scene, link, chosen, job).map_err(unreadable(job))?
            }
            None => read::restore_link(&mut self.scene, link, path, job),
        });
        self.projection = self.projection.with_y_downward(self.scene.has_y_downward());
        Ok(job.check()?)
    }

    /// What was chosen, guessed or skipped, in the words that the program prints.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// 3 if the points have a z, and otherwise 2.
    pub fn dimensions(&self) -> usize {
        2 + usize::from(self.scene.points.z.is_some())
    }

    /// A scene's own settings, or else the defaults.
    pub fn settings(&self) -> Settings {
        self.scene.settings.applicable()
    }

    /// A scene's formula, which [`crate::Diagram::of_model`] takes if the settings have
    /// [`Model::Formula`](crate::Model::Formula).
    pub fn formula(&self) -> Option<&crate::Formula> {
        self.scene.own_models.formula.as_ref()
    }

    /// Each point's position and weight, as the file has them. Members count them from 0, in this
    /// order.
    ///
    /// # Errors
    /// `D` is not [`Self::dimensions`].
    pub fn points<const D: usize>(&self) -> Result<Vec<([f64; D], f64)>, Error> {
        self.check_dimensions(D)?;
        let points = &self.scene.points;
        Ok((0..points.len()).map(|row| (points.position(row), points.weight(row))).collect())
    }

    /// The points as the program measures them: each is [`Self::scaled`].
    ///
    /// # Errors
    /// `D` is not [`Self::dimensions`].
    pub fn point_set<const D: usize>(&self) -> Result<PointSet<D>, Error> {
        self.check_dimensions(D)?;
        self.scene.points.point_set(&self.projection)
    }

    /// From the file's coordinates to those of [`Self::point_set`]. They differ for longitude and
    /// latitude, which are scaled to their true shape, and for a scene with a scale or
    /// an image of its own.
    pub fn scaled<const D: usize>(&self, position: [f64; D]) -> [f64; D] {
        const { assert!(D == 2 || D == 3, "a file has 2 or 3 dimensions") };
        self.projection.world_from_user(position)
    }

    /// The way back from [`Self::scaled`], such as for the corners of a cell.
    pub fn unscaled<const D: usize>(&self, position: [f64; D]) -> [f64; D] {
        const { assert!(D == 2 || D == 3, "a file has 2 or 3 dimensions") };
        let mut position = self.projection.unwrapped_from_world(position);
        position[0] = self.projection.wrapped(position[0]);
        position
    }

    fn check_dimensions(&self, asked: usize) -> Result<(), Error> {
        match self.dimensions() {
            own if own == asked => Ok(()),
            own => {
                Err(Error::Invalid(format!("the file's points have {own} dimensions, not {asked}")))
            }
        }
    }

    /// Refuses a diagram that was not made from [`Self::point_set`].
    pub(super) fn check_diagram<const D: usize>(
        &self,
        diagram: &crate::Diagram<D>,
    ) -> Result<(), Error> {
        match self.point_set::<D>()?.hash() == diagram.points_hash() {
            true => Ok(()),
            false => Err(Error::Invalid("the diagram is not of this file's `point_set`".into())),
        }
    }
}

impl std::fmt::Debug for PointFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (formatter.debug_struct("PointFile"))
            .field("points", &self.scene.points.len())
            .field("notices", &self.notices)
            .finish_non_exhaustive()
    }
}
