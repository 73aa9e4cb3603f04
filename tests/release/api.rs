//! Every public type, method, field and trait, used from outside the crate.

use civd::{Bounds, Cell, CellType, Diagram, Engine, Error, Model, PointSet, Settings, Stats};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::f64::consts::PI;
use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

const MODELS: [Model; 3] = [Model::Density, Model::Vector, Model::Nearest];

/// A pair, a repeated point and a lone one.
const POINTS: [[f64; 2]; 5] = [[0.0, 0.0], [0.2, 0.1], [3.0, 3.0], [3.0, 3.0], [-2.0, 4.0]];

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

fn diagram(settings: Settings) -> Result<Diagram, Error> {
    Diagram::new(PointSet::new(POINTS)?, settings)
}

fn cells<const D: usize>(diagram: &Diagram<D>) -> Vec<Cell<D>> {
    let mut cells = Vec::new();
    diagram.for_each_cell(|cell| cells.push(*cell)).unwrap();
    cells
}

fn assert_close(found: f64, expected: f64) {
    assert!((found / expected - 1.0).abs() < 1e-12, "{found} is not {expected}");
}

/// Fails to compile if one of the types lacks one of the traits.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$type>();)+
        };
    };
}

implements!(Diagram, Diagram<3> => Debug + Send + Sync + Unpin + 'static);
implements!(
    Bounds, Bounds<3>, Cell, Cell<3>, CellType, Engine, Error, Model, PointSet, PointSet<3>,
    Settings, Stats
    => Debug + Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
implements!(
    Bounds, Bounds<3>, Cell, Cell<3>, CellType, Engine, Model, Settings, Stats => Copy + PartialEq
);
implements!(CellType, Engine, Model => Eq + Hash);
implements!(Engine, Model, Settings => Default + Serialize + DeserializeOwned);
implements!(Stats => Eq + Default + Serialize);
implements!(Error => PartialEq + std::error::Error);

/// Fails to compile if a signature changes, even in a way that most calls would not notice.
#[allow(clippy::type_complexity)]
const fn signatures<const D: usize>() {
    let _: fn([f64; D], [f64; D]) -> Bounds<D> = Bounds::new;

    let _: fn(Vec<[f64; D]>) -> Result<PointSet<D>, Error> = PointSet::new;
    let _: fn(Vec<([f64; D], f64)>) -> Result<PointSet<D>, Error> = PointSet::weighted;
    let _: fn(&PointSet<D>) -> usize = PointSet::len;
    let _: fn(&PointSet<D>) -> bool = PointSet::is_empty;

    let _: fn(PointSet<D>, Settings) -> Result<Diagram<D>, Error> = Diagram::new;
    let _: fn(&Diagram<D>, Settings) -> Result<Diagram<D>, Error> = Diagram::with_settings;
    let _: fn(&Diagram<D>) -> &Settings = Diagram::settings;
    let _: fn(&Diagram<D>, [f64; D]) -> Result<Cell<D>, Error> = Diagram::locate;
    let _: fn(&Diagram<D>, &Cell<D>) -> Vec<usize> = Diagram::members;
    let _: fn(&Diagram<D>, &Cell<D>, [f64; D]) -> f64 = Diagram::influence;
    let _: fn(&Diagram<D>) -> Result<Stats, Error> = Diagram::stats;
    let _: fn(&Diagram<D>, fn(&Cell<D>)) -> Result<(), Error> = Diagram::for_each_cell;

    let _: fn(&Cell<D>) -> Option<Bounds<D>> = Cell::bounds;
    let _: fn(&Cell<D>) -> Option<Bounds<D>> = Cell::hole;
    let _: fn(&Cell<D>) -> CellType = Cell::cell_type;
    let _: fn(&Cell<D>) -> f64 = Cell::guarantee;
    let _: fn(&Cell<D>) -> u64 = Cell::cluster_id;
    let _: fn(&Cell<D>) -> usize = Cell::cluster_size;
    let _: fn(&Cell<D>) -> bool = Cell::is_limited_by_precision;
}

const _: [(); 2] = [signatures::<2>(), signatures::<3>()];

#[test]
fn settings_keep_their_fields_and_defaults() {
    let Settings { model, engine, epsilon, exponent, beta, min_weight, .. } = Settings::default();
    assert_eq!((model, engine), (Model::Density, Engine::Certified));
    assert_eq!((Model::default(), Engine::default()), (model, engine));
    assert_eq!([epsilon, exponent], [0.1f64, 2.0]);
    assert_eq!([beta, min_weight], [None::<f64>; 2]);
}

#[test]
fn variants_keep_their_names_and_their_order() {
    // Binary serde formats store a variant's position.
    assert_eq!(MODELS.map(|model| model as u8), [0, 1, 2]);
    assert_eq!([Engine::Certified as u8, Engine::Paper as u8], [0, 1]);
    assert_eq!([CellType::One as u8, CellType::Two as u8], [0, 1]);
    let (models, engines) = (r#"["Density","Vector","Nearest"]"#, r#"["Certified","Paper"]"#);
    assert_eq!(serde_json::to_string(&MODELS).unwrap(), models);
    assert_eq!(serde_json::from_str::<[Model; 3]>(models).unwrap(), MODELS);
    let both = [Engine::Certified, Engine::Paper];
    assert_eq!(serde_json::to_string(&both).unwrap(), engines);
    assert_eq!(serde_json::from_str::<[Engine; 2]>(engines).unwrap(), both);
}

#[test]
fn settings_and_stats_keep_their_serde_forms() {
    let full = settings(|full| {
        (full.model, full.engine) = (Model::Vector, Engine::Paper);
        (full.epsilon, full.exponent) = (0.25, 3.0);
        (full.beta, full.min_weight) = (Some(0.125), Some(2.0));
    });
    // Without the closing brace, since new fields may follow.
    let json = r#"{"model":"Vector","engine":"Paper","epsilon":0.25,"exponent":3.0,"beta":0.125,"min_weight":2.0"#;
    assert!(serde_json::to_string(&full).unwrap().starts_with(json));
    assert_eq!(serde_json::from_str::<Settings>(&format!("{json}}}")).unwrap(), full);
    let ron = "Settings(model: Vector, engine: Paper, epsilon: 0.25, exponent: 3.0, \
               beta: Some(0.125), min_weight: Some(2.0))";
    assert_eq!(ron::from_str::<Settings>(ron).unwrap(), full);
    assert_eq!(serde_json::from_str::<Settings>("{}").unwrap(), Settings::default());
    assert!(serde_json::from_str::<Settings>(r#"{"epsilom":0.5}"#).is_err());

    let stats = r#"{"points":0,"cells":0,"type1":0,"type2":0,"clusters":0,"depth":0"#;
    assert!(serde_json::to_string(&Stats::default()).unwrap().starts_with(stats));
}

#[test]
fn bounds_and_point_sets_hold_what_they_are_given() {
    let mut bounds: Bounds = Bounds::new([0.0, 1.0], [2.0, 3.0]);
    bounds.max[1] = 4.0;
    let Bounds { min, max, .. } = bounds;
    assert_eq!([min, max], [[0.0, 1.0], [2.0, 4.0]]);

    let points: PointSet = PointSet::new(POINTS).unwrap();
    assert_eq!((points.len(), points.is_empty()), (5, false));
    assert_eq!(PointSet::weighted(std::iter::once(([1.0, 2.0, 3.0], 7.0))).unwrap().len(), 1);
    assert!(PointSet::<3>::new([]).unwrap().is_empty());
}

#[test]
fn each_model_keeps_its_formula_in_both_engines() {
    let points = PointSet::weighted([([-1.0, 0.0], 2.0), ([1.0, 0.0], 3.0)]).unwrap();
    // From (0, 2) both points are √5 away. With t = 3 their pulls add up to (1, −10) / 25.
    for (model, query, members, influence) in [
        (Model::Density, [0.0, 2.0], vec![0, 1], 1.0 / PI),
        (Model::Vector, [0.0, 2.0], vec![0, 1], 101f64.sqrt() / 25.0),
        (Model::Nearest, [-1.0, 0.25], vec![0], 4.0),
    ] {
        for engine in [Engine::Certified, Engine::Paper] {
            let asked = settings(|s| (s.model, s.engine, s.exponent) = (model, engine, 3.0));
            let diagram = Diagram::new(points.clone(), asked).unwrap();
            let cell = diagram.locate(query).unwrap();
            assert_eq!(*diagram.settings(), asked);
            assert_eq!(diagram.members(&cell), members, "{asked:?}");
            assert_close(diagram.influence(&cell, query), influence);
            assert!((0.9 - 1e-12..=1.0).contains(&cell.guarantee()), "{asked:?}");
        }
    }
}

#[test]
fn a_cell_tells_its_box_and_its_cluster() {
    let diagram = diagram(Settings::default()).unwrap();
    let query = [0.1, -1.0];
    let cell: Cell = diagram.locate(query).unwrap();
    let Bounds { min, max, .. } = cell.bounds().unwrap();
    assert!((0..2).all(|axis| (min[axis]..max[axis]).contains(&query[axis])));
    assert_eq!(diagram.locate(min).unwrap(), cell, "a cell includes its low corner");
    assert_ne!(diagram.locate(max).unwrap(), cell, "a cell excludes its high corner");
    assert_eq!((cell.cell_type(), cell.cluster_size(), cell.hole()), (CellType::One, 2, None));
    assert!(!cell.is_limited_by_precision());

    let repeated = diagram.locate([3.0, 3.0]).unwrap();
    assert_eq!(diagram.members(&repeated), [2, 3]);
    assert_eq!(diagram.influence(&repeated, [3.0, 3.0]), f64::INFINITY);

    let outside = diagram.locate([1e9, 0.0]).unwrap();
    assert!(outside.bounds().is_none() && outside.hole().is_some());
    assert_eq!(diagram.members(&outside), [0, 1, 2, 3, 4]);
}

#[test]
fn a_box_too_small_to_halve_says_so() {
    let next = 1f64.next_up();
    let points = PointSet::new([[1.0, 1.0], [next, 1.0], [1.0, next]]).unwrap();
    let diagram = Diagram::new(points, Settings::default()).unwrap();
    let cell = diagram.locate([1.0, 1.0]).unwrap();
    assert!(cell.is_limited_by_precision());
    assert_eq!(diagram.members(&cell), [0]);
}

#[test]
fn stats_count_the_cells_that_a_walk_visits() {
    for model in MODELS {
        let diagram = diagram(settings(|s| (s.model, s.epsilon) = (model, 0.3))).unwrap();
        let all = cells(&diagram);
        assert_eq!(all[0].bounds(), None, "the outside cell comes first");
        let Stats { points, cells, type1, type2, clusters, depth, .. } = diagram.stats().unwrap();
        let count = |kind| all.iter().filter(|cell| cell.cell_type() == kind).count() as u64;
        assert_eq!(cells, all.len() as u64);
        assert_eq!([type1, type2], [count(CellType::One), count(CellType::Two)]);
        assert!(points == POINTS.len() && depth > 2usize);

        let mut members_by_id = std::collections::HashMap::new();
        for cell in &all {
            let members = diagram.members(cell);
            assert_eq!(members.len(), cell.cluster_size());
            assert_eq!(*members_by_id.entry(cell.cluster_id()).or_insert(members.clone()), members);
        }
        assert_eq!(clusters, members_by_id.len() as u64);
    }
}

#[test]
fn with_settings_gives_what_a_new_diagram_would() {
    let first = diagram(Settings::default()).unwrap();
    let before = cells(&first);
    for asked in [
        settings(|s| (s.model, s.epsilon) = (Model::Vector, 0.3)),
        settings(|s| s.min_weight = Some(3.0)),
        settings(|s| (s.engine, s.beta) = (Engine::Paper, Some(0.45))),
    ] {
        let derived = first.with_settings(asked).unwrap();
        assert_eq!(*derived.settings(), asked);
        assert!(cells(&derived) == cells(&diagram(asked).unwrap()), "{asked:?}");
    }
    assert!(cells(&first) == before);
    assert!(matches!(first.with_settings(settings(|s| s.epsilon = 2.0)), Err(Error::Invalid(_))));
}

#[test]
fn a_cell_serves_every_diagram_of_the_same_points_and_settings() {
    for engine in [Engine::Certified, Engine::Paper] {
        let [first, second] = [(); 2].map(|()| diagram(settings(|s| s.engine = engine)).unwrap());
        let cell = first.locate([0.1, -1.0]).unwrap();
        assert_eq!(second.locate([0.1, -1.0]).unwrap(), cell);
        assert_eq!(second.members(&cell), [0, 1]);
    }
}

#[test]
fn three_dimensions_and_no_points_both_work() {
    let points = PointSet::new([[0.0, 0.0, 0.0], [0.0, 0.0, 5.0]]).unwrap();
    let space: Diagram<3> = Diagram::new(points, Settings::default()).unwrap();
    let cell: Cell<3> = space.locate([0.0, 0.0, 4.0]).unwrap();
    assert_eq!(space.members(&cell), [1]);
    assert_close(space.influence(&cell, [0.0, 0.0, 4.0]), 3.0 / (4.0 * PI));

    let empty: Diagram = Diagram::new(PointSet::new([]).unwrap(), Settings::default()).unwrap();
    let cell = empty.locate([1.0, 2.0]).unwrap();
    assert_eq!((cell.bounds(), cell.hole(), cell.cluster_size()), (None, None, 0));
    assert_eq!((empty.members(&cell), empty.influence(&cell, [1.0, 2.0])), (vec![], 0.0));
    assert_eq!((empty.stats().unwrap(), cells(&empty)), (Stats::default(), vec![]));
}

#[test]
fn errors_keep_their_variants_and_fields() {
    let error = PointSet::new([[0.0, 0.0], [2e100, 0.0]]).unwrap_err();
    assert!(matches!(error, Error::Coordinate { index: 1usize, value: 2e100f64, .. }));
    let error = PointSet::weighted([([0.0, 0.0], -1.0)]).unwrap_err();
    assert!(matches!(error, Error::Weight { index: 0usize, value: -1f64, .. }));
    let error = diagram(settings(|s| s.min_weight = Some(6.0))).unwrap_err();
    assert!(matches!(error, Error::TooLight { least: 6f64, total: 5f64, .. }));

    let huge = diagram(settings(|s| (s.engine, s.epsilon) = (Engine::Paper, 0.01))).unwrap();
    for error in [huge.stats().unwrap_err(), huge.for_each_cell(|_| ()).unwrap_err()] {
        let Error::TooManyCells { estimate: Some(cells), limit, .. } = error else {
            panic!("{error}")
        };
        assert!(limit == 200_000_000u64 && cells > limit as f64);
    }

    assert!(matches!(huge.locate([f64::NAN, 0.0]), Err(Error::Invalid(_))));
    for bad in [
        settings(|s| s.epsilon = 0.0),
        settings(|s| s.exponent = 0.0),
        settings(|s| s.beta = Some(0.1)),
        settings(|s| (s.model, s.min_weight) = (Model::Vector, Some(1.0))),
    ] {
        assert!(matches!(diagram(bad), Err(Error::Invalid(_))), "{bad:?}");
    }
    assert_eq!(Error::Invalid(String::from("why")).to_string(), "why");
    assert!(Error::TooManyPoints.to_string().contains("points"));
    assert_eq!(Error::Cancelled.to_string(), "cancelled");
}

#[test]
fn the_ends_of_each_documented_range_are_accepted() {
    let points = PointSet::weighted([([-1e100, 0.0], 1e-50), ([1e100, 0.0], 1e50)]).unwrap();
    for asked in [
        settings(|s| s.epsilon = 0.001),
        settings(|s| s.epsilon = 0.9),
        settings(|s| (s.model, s.exponent) = (Model::Vector, 1.0)),
        settings(|s| (s.model, s.exponent) = (Model::Vector, 8.0)),
        settings(|s| (s.engine, s.beta) = (Engine::Paper, Some(1e-6))),
        settings(|s| s.min_weight = Some(0.0)),
    ] {
        let diagram = Diagram::new(points.clone(), asked).unwrap();
        assert!(diagram.members(&diagram.locate([1e150, -1e150]).unwrap()).contains(&1));
    }
}
