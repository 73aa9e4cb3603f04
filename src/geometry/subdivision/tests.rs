use super::*;
use crate::geometry::{distance, signed_area};
use crate::job::Job;
use std::f64::consts::PI;

const SIZE: [f64; 2] = [1200.0, 800.0];
/// A part in 15,000 of the longer side.
const ACCURACY: f64 = 0.08;

fn trace(label: impl Fn(Point<2>) -> Label + Sync, seeds: &[Point<2>]) -> Subdivision {
    Subdivision::trace(SIZE, label, seeds, Job::default().step(1.0)).unwrap()
}

fn area(curves: &[Curve]) -> f64 {
    curves.iter().map(|curve| signed_area(&curve.flattened(64))).sum()
}

fn points_of(traced: &Subdivision) -> Vec<Point<2>> {
    traced.borders().flat_map(|border| border.curve.flattened(16)).collect()
}

#[test]
fn a_circle_is_a_few_arcs_and_a_hole_in_its_surroundings() {
    let (centre, radius) = ([600.0, 400.0], 300.0);
    let traced = trace(|at| 1 + u64::from(distance(at, centre) < radius), &[]);
    let [border] = traced.borders().collect::<Vec<_>>()[..] else { panic!("{traced:?}") };
    assert!(border.curve.pieces.len() <= 16, "{border:?}");
    assert!(points_of(&traced).iter().all(|&at| (distance(at, centre) - radius).abs() < ACCURACY));
    let regions = traced.unions(Some);
    assert!((area(&regions[&2]) / (PI * radius * radius) - 1.0).abs() < 2e-4);
    assert_eq!(regions[&1].len(), 2);
    assert!((area(&regions[&1]) + area(&regions[&2]) - 1204.0 * 804.0).abs() < 5000.0);
}

#[test]
fn straight_borders_are_single_lines_that_meet_at_their_junction() {
    let sites = [[600.0, 100.0], [300.0, 400.0], [900.0, 400.0]];
    let nearest = |at| (0..3).min_by_key(|&site| distance(at, sites[site]).to_bits()).unwrap();
    let traced = trace(|at| 1 + nearest(at) as u64, &sites);
    assert_eq!(traced.borders().count(), 3);
    for Border { curve, .. } in traced.borders() {
        let [from, to] = curve.flattened(8)[..] else { panic!("{curve:?}") };
        assert!([from, to].iter().any(|&end| distance(end, [600.0, 400.0]) < ACCURACY));
    }
}

#[test]
fn a_sharp_tip_is_not_cut_off_where_it_crosses_the_grid() {
    for tip in [[700.3, 400.9], [702.1, 402.2], [703.4, 399.4]] {
        let is_inside = |[x, y]: Point<2>| (y - tip[1]).abs() < 0.2 * (tip[0] - x);
        let points = points_of(&trace(|at| 1 + u64::from(is_inside(at)), &[]));
        assert!(points.iter().any(|&at| distance(at, tip) < 2.0 * ACCURACY), "{tip:?}");
    }
}

#[test]
fn a_tip_that_just_crosses_a_grid_line_stays_joined_to_its_region() {
    // A line of the grid runs at y = 317.07.
    let traced = trace(|[x, y]| 1 + u64::from(y < 317.16 - 0.7 * (x - 600.0).abs()), &[]);
    assert_eq!(traced.borders().count(), 1);
    assert!(points_of(&traced).iter().any(|&at| distance(at, [600.0, 317.16]) < ACCURACY));
}

#[test]
fn thin_strips_and_seeded_specks_are_found() {
    let speck = [100.7, 700.2];
    let label = |at @ [x, y]: Point<2>| match y - 0.3 * x {
        _ if distance(at, speck) < 0.3 => 4,
        ..100.0 => 1,
        ..100.1 => 2,
        _ => 3,
    };
    let regions = trace(label, &[speck]).unions(Some);
    assert!(regions[&2].len() == 1 && (area(&regions[&2]) / 120.0 - 1.0).abs() < 0.2);
    assert!((area(&regions[&4]) / (PI * 0.09) - 1.0).abs() < 0.3);
}

#[test]
fn noise_is_an_error_and_not_a_hang() {
    let label =
        |[x, y]: Point<2>| 1 + fastrand::Rng::with_seed((x * 1e9 + y * 1e3) as u64).u64(..2);
    let traced = Subdivision::trace(SIZE, label, &[], Job::default().step(1.0));
    assert_eq!(traced.err(), Some(TraceError::Noise));
}
