//! The check passes sound models, and names what each faulty one breaks.

use super::{CustomModel, Member, Property, check_model};
use crate::geometry::{add, length, scaled};
use crate::testing::models::{MeanDistance, Pair};

#[derive(Clone, Copy)]
struct Parts {
    influence: fn(&[Member]) -> f64,
    instability: fn(f64) -> f64,
    domination_factor: fn(f64) -> f64,
    best_subset: fn(&[Member]) -> Option<Vec<usize>>,
}

impl CustomModel for Parts {
    fn influence(&self, cluster: &[Member]) -> f64 {
        (self.influence)(cluster)
    }

    fn instability(&self, x: f64) -> f64 {
        (self.instability)(x)
    }

    fn domination_factor(&self, n: f64) -> f64 {
        (self.domination_factor)(n)
    }

    fn best_subset(&self, points: &[Member]) -> Option<Vec<usize>> {
        (self.best_subset)(points)
    }
}

fn weight(cluster: &[Member]) -> f64 {
    cluster.iter().map(Member::weight).sum()
}

fn radius(cluster: &[Member]) -> f64 {
    cluster.iter().map(Member::distance).fold(0.0, f64::max)
}

const DENSITY: Parts = Parts {
    influence: |cluster| weight(cluster) / radius(cluster).powi(2),
    instability: |x| (1.0 - x).powi(-2) - 1.0,
    domination_factor: f64::sqrt,
    best_subset: |_| None,
};

/// It is stable only where no subset beats the cluster, since pulls can cancel.
const VECTOR: Parts = Parts {
    influence: |cluster| {
        let pull =
            |point: &Member| scaled(point.offset(), point.weight() / point.distance().powi(3));
        length(cluster.iter().map(pull).fold([0.0; 2], add))
    },
    instability: |x| std::f64::consts::PI * ((1.0 - x).powi(-2) - 1.0),
    ..DENSITY
};

#[test]
fn sound_models_pass() {
    check_model(&DENSITY).unwrap();
    check_model(&VECTOR).unwrap();
    check_model::<2>(&Pair).unwrap();
    check_model::<4>(&MeanDistance).unwrap();
}

#[test]
fn each_fault_is_named() {
    use Property::*;
    let with = |influence| Parts { influence, ..DENSITY };
    let faults = [
        (Similarity, "scaling", with(|c| weight(c) / (1.0 + radius(c).powi(2)))),
        (
            Similarity,
            "turning",
            with(|c| weight(c) / c.iter().map(|p| p.offset()[0].powi(2)).sum::<f64>()),
        ),
        (Locality, "moving", Parts { instability: |x| 2.0 * x, ..DENSITY }),
        (Locality, "moving", Parts { instability: DENSITY.instability, ..VECTOR }),
        (Locality, "go to 0", Parts { instability: |x| 0.1 + 9.0 * x, ..DENSITY }),
        (Domination, "leaving", Parts { domination_factor: |_| 1.0, ..DENSITY }),
        (Domination, "leaving", Parts { domination_factor: |n| n.powf(0.3), ..DENSITY }),
        (Domination, "leaving", with(weight)),
        (
            Domination,
            "leaving",
            Parts { domination_factor: |_| 3.0, ..with(|c| c.len() as f64 / radius(c).powi(2)) },
        ),
        (ValidAnswers, "NaN", with(|_| f64::NAN)),
        (ValidAnswers, "gave -", with(|c| -weight(c))),
        (BestSubset, "gave [0]", Parts { best_subset: |_| Some(vec![0]), ..DENSITY }),
    ];
    for (number, (property, words, model)) in faults.into_iter().enumerate() {
        let violation = check_model(&model).expect_err(&format!("fault {number}"));
        assert_eq!(violation.property(), property, "{violation}");
        assert!(violation.to_string().contains(words), "{violation}");
    }
}

#[test]
fn the_points_that_are_given_show_the_fault() {
    let violation = check_model(&Parts { instability: |x| x, ..DENSITY }).unwrap_err();
    let ([before], [after]) = (violation.points(), violation.changed_points()) else {
        panic!("one point is enough: {violation}")
    };
    let x = crate::geometry::distance(before.offset(), after.offset()) / before.distance();
    assert!(((before.distance() / after.distance()).powi(2) - 1.0).abs() > x);

    let violation = check_model(&Parts { domination_factor: |_| 1.0, ..DENSITY }).unwrap_err();
    let best = |points| super::Checked(&DENSITY).best(points).unwrap().influence;
    assert!(best(violation.changed_points()) < 0.98 * best(violation.points()));
}
