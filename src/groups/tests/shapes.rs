//! The natural groups of generated shapes.

use super::*;

/// Asserts one group, with nearly every point in it. A small sample can hold a valley by chance,
/// so one in 25 of those may differ.
fn assert_one_group(name: &str, sample: impl Fn(&mut Sampler, usize) -> Vec<Point<2>>) {
    for (count, seeds) in [(20, 100), (60, 100), (300, 50), (3000, 4), (60_000, 1)] {
        let (mut split, mut noise) = (0, 0.0);
        for seed in 0..seeds {
            let grouped = Grouped::new(&sample(&mut Sampler::new(seed), count));
            split += u64::from(grouped.count() > 1);
            noise += share_of(&grouped.labels(), NO_GROUP) / seeds as f64;
        }
        assert!(split <= seeds / 25, "{name} of {count}: {split} of {seeds} were split");
        assert!(noise < 0.005, "{name} of {count}: {noise} is noise");
    }
}

#[test]
fn uniform_points_are_one_group() {
    assert_one_group("a square", |sampler, count| sampler.rectangle(count, [0.0; 2], [1.0; 2]));
}

#[test]
fn a_gaussian_is_one_group_with_its_tails() {
    assert_one_group("a round one", |sampler, count| sampler.blob(count, [0.0; 2], 1.0));
    assert_one_group("a long one", |sampler, count| {
        sampler.blob(count, [0.0; 2], 1.0).into_iter().map(|[x, y]| [6.0 * x, y]).collect()
    });
}

#[test]
fn a_ring_is_one_group() {
    for deviation in [0.0, 0.04] {
        assert_one_group("a ring", |sampler, count| {
            sampler.curve(count, deviation, |t| polar(1.0, t))
        });
    }
}

#[test]
fn a_lattice_is_one_group() {
    for side in [4, 5, 7, 12, 30, 100] {
        let square = lattice(side);
        let hexagonal = square.iter().map(|&[x, y]| [x + 0.5 * (y % 2.0), 0.866 * y]).collect();
        assert_found(&[square], 1.0, &format!("square, {side}"));
        assert_found(&[hexagonal], 1.0, &format!("hexagonal, {side}"));
    }
}

#[test]
fn snapped_points_make_no_false_peaks() {
    let snap = |points: Vec<Point<2>>| points.into_iter().map(|p| p.map(f64::round)).collect();
    for cells_per_root in [0.3, 0.7, 1.5] {
        assert_one_group("a snapped square", |sampler, count| {
            snap(sampler.rectangle(count, [0.0; 2], [cells_per_root * (count as f64).sqrt(); 2]))
        });
    }
    assert_one_group("a snapped Gaussian", |sampler, count| {
        snap(sampler.blob(count, [0.0; 2], 4.0))
    });
    let blobs: Vec<_> = Sampler::new(0).five_blobs(2000).into_iter().map(snap).collect();
    assert_found(&blobs, 0.99, "snapped blobs");
}

#[test]
fn repeated_points_make_no_false_peaks() {
    for seed in 0..10 {
        let mut points = Sampler::new(seed).rectangle(1000, [0.0; 2], [1.0; 2]);
        let repeats = points[..5].repeat(500);
        points.extend(repeats);
        assert_found(&[points], 1.0, &format!("seed {seed}"));
    }
}

#[test]
fn five_blobs_are_five_groups_at_any_size() {
    for (each, seeds) in [(12, 20), (40, 20), (400, 5), (20_000, 1)] {
        for seed in 0..seeds {
            assert_found(
                &Sampler::new(seed).five_blobs(each),
                0.9,
                &format!("{each}, seed {seed}"),
            );
        }
    }
}

#[test]
fn a_few_clicked_clumps_are_groups() {
    for seed in 0..40 {
        let mut sampler = Sampler::new(seed);
        let corners = &[[0.0, 0.0], [5.0, 0.0], [2.5, 4.0]][..2 + seed as usize % 2];
        let clump = |&corner| {
            let count = sampler.0.usize(5..=8);
            sampler.rectangle(count, corner, [1.0; 2])
        };
        assert_found(&corners.iter().map(clump).collect::<Vec<_>>(), 1.0, &format!("seed {seed}"));
    }
}

#[test]
fn rings_spirals_crescents_and_lines_come_out_whole() {
    for seed in 0..5 {
        let mut sampler = Sampler::new(seed);
        let rings = [1.0, 2.0, 3.0].map(|radius| sampler.curve(700, 0.05, |t| polar(radius, t)));
        assert_found(&rings, 0.98, &format!("rings, seed {seed}"));
        let spirals = [0.0, 0.5]
            .map(|start| sampler.curve(800, 0.03, |t| polar(1.0 + 4.0 * t, start + 1.5 * t)));
        assert_found(&spirals, 0.98, &format!("spirals, seed {seed}"));
        let crescents = [1.0, -1.0].map(|side| {
            sampler.curve(400, 0.06, |t| {
                let [x, y] = polar(1.0, 0.5 * t);
                [x - 0.5 * side, side * (y - 0.25)]
            })
        });
        assert_found(&crescents, 0.98, &format!("crescents, seed {seed}"));
        let lines = [0.0, 1.0, 2.0, 3.0].map(|y| sampler.curve(400, 0.05, |t| [10.0 * t, y]));
        assert_found(&lines, 0.98, &format!("lines, seed {seed}"));
    }
}

#[test]
fn groups_may_differ_in_size_and_density() {
    for seed in 0..5 {
        let mut sampler = Sampler::new(seed);
        let blobs = [
            sampler.blob(2000, [0.0, 0.0], 0.3),
            sampler.blob(2000, [3.0, 1.0], 0.3),
            sampler.blob(100, [20.0, 0.0], 1.5),
            sampler.blob(60, [20.0, 12.0], 1.0),
        ];
        assert_found(&blobs, 0.97, &format!("seed {seed}"));
    }
}

#[test]
fn many_overlapping_groups_of_like_size_are_all_found() {
    let mut sampler = Sampler::new(0);
    let blobs: Vec<_> =
        lattice(7).iter().map(|at| sampler.blob(150, at.map(|c| 5.5 * c), 1.0)).collect();
    assert_found(&blobs, 0.9, "49 blobs");
}

#[test]
fn shapes_that_touch_at_a_corner_are_apart() {
    let squares = [0.0, 20.0].map(|at| lattice(20).iter().map(|p| p.map(|c| c + at)).collect());
    assert_found(&squares, 0.98, "two squares");
}

#[test]
fn groups_at_every_scale_give_a_readable_number() {
    for seed in 0..3 {
        let mut sampler = Sampler::new(seed);
        let clump = |rank: usize| {
            // Zipf's law of sizes, with spreads over two orders of magnitude.
            let centre = [(); 2].map(|()| 1000.0 * sampler.0.f64().powi(3));
            let deviation = 0.01f64.powf(sampler.0.f64());
            sampler.blob(25 + 3000 / rank, centre, deviation)
        };
        let count = Grouped::new(&(1..=80).flat_map(clump).collect::<Vec<_>>()).count();
        assert!((6..=20).contains(&count), "seed {seed}: {count}");
    }
}

#[test]
fn dozens_of_islands_of_unlike_sizes_are_all_shown() {
    let mut sampler = Sampler::new(0);
    let island = |(at, rank): (&Point<2>, usize)| {
        let count = 40 + 2500 / rank;
        sampler.blob(count, at.map(|along| 60.0 * along), 0.1 * (count as f64).sqrt())
    };
    let islands: Vec<_> = lattice(6).iter().zip(1..).map(island).collect();
    assert_found(&islands, 0.95, "36 islands");
}

#[test]
fn towns_of_jittered_addresses_have_groups_at_two_scales() {
    for (addresses, repeats) in [(54, 30), (12, 50), (150, 6)] {
        let mut sampler = Sampler::new(0);
        let towns = [[0.0, 0.0], [14.0, 1.0], [6.0, 12.0]].map(|centre| {
            let places = sampler.blob(addresses, centre, 1.0);
            places.into_iter().flat_map(|at| sampler.blob(repeats, at, 0.001)).collect::<Vec<_>>()
        });
        assert_found(&towns, 0.9, &format!("{addresses} addresses"));
        let second = Grouped::new(&towns.concat()).hierarchy.second_count(0.0).unwrap();
        assert!(second > 20 && (repeats < 30 || second.abs_diff(3 * addresses) <= 3), "{second}");
    }
    assert_eq!(
        Grouped::new(&Sampler::new(0).five_blobs(99).concat()).hierarchy.second_count(0.0),
        None
    );
}

#[test]
fn a_small_far_clump_never_joins_a_huge_group() {
    let mut sampler = Sampler::new(0);
    let huge = sampler.blob(12_000, [0.0; 2], 1.0);
    for away in [9.0, 20.0] {
        for count in [8, 15] {
            let shapes = [huge.clone(), sampler.blob(count, [away, 0.0], 0.1)];
            assert_found(&shapes, 0.99, &format!("{count} at {away}"));
        }
        let labels =
            Grouped::new(&[sampler.blob(3, [away, 0.0], 0.1), huge.clone()].concat()).labels();
        assert_eq!(labels[..3], [NO_GROUP; 3]);
    }
}

#[test]
fn a_far_clump_that_is_too_light_to_be_shown_is_in_no_group() {
    let mut sampler = Sampler::new(0);
    let clump = |(at, rank): (&Point<2>, usize)| {
        let deviation = 0.01f64.powf(sampler.0.f64());
        sampler.blob(60 + 3000 / rank, at.map(|along| 20.0 * along), deviation)
    };
    let clumps: Vec<_> = lattice(6).iter().zip(1..).flat_map(clump).collect();
    let grouped = Grouped::new(&[sampler.blob(26, [300.0, 50.0], 1.0), clumps].concat());
    assert!(grouped.count() <= 20);
    assert_eq!(grouped.labels()[..26], [NO_GROUP; 26]);
}

#[test]
fn a_background_is_left_in_no_group() {
    for seed in 0..5 {
        let mut sampler = Sampler::new(seed);
        let bars = [1.0, 5.0].map(|y| sampler.rectangle(1500, [1.0, y], [8.0, 1.5]));
        for shapes in
            [bars.to_vec(), [2.0, 7.0].map(|at| sampler.blob(1500, [at; 2], 0.4)).to_vec()]
        {
            let background = sampler.rectangle(600, [-2.0; 2], [14.0; 2]);
            let grouped = Grouped::new(&[shapes.concat(), background].concat());
            let labels = grouped.labels();
            assert_eq!(grouped.count(), 2, "seed {seed}");
            assert_labelled(&labels, &shapes, 0.97, &format!("seed {seed}"));
            assert!(share_of(&labels[3000..], NO_GROUP) > 0.75, "seed {seed}");
        }
    }
}

#[test]
fn far_strays_are_left_in_no_group() {
    let blobs = Sampler::new(0).five_blobs(100);
    let strays = vec![[300.0, 0.0], [-1e6, 1e6], [0.0, 1e90]];
    let grouped = Grouped::new(&[blobs.concat(), strays].concat());
    assert_eq!(grouped.count(), 5);
    assert_labelled(&grouped.labels(), &blobs, 0.99, "blobs");
    assert_eq!(grouped.labels()[500..], [NO_GROUP; 3]);
}

#[test]
fn weights_make_groups_where_positions_show_none() {
    let bump =
        |[x, y]: Point<2>, centre: f64| (-((x - centre).powi(2) + (y - 20.0).powi(2)) / 32.0).exp();
    let random = Sampler::new(0).rectangle(1600, [0.0; 2], [40.0; 2]);
    for points in [lattice(40), random] {
        let weigh = |&point| (point, 0.01 + bump(point, 10.0) + bump(point, 30.0));
        let grouped = Grouped::weighted(&points.iter().map(weigh).collect());
        assert_eq!(grouped.count(), 2);
        let peaks = grouped.hierarchy.cut(2, 0.0).peaks;
        let xs: Vec<f64> = peaks.iter().map(|&peak| grouped.kd.position(peak)[0]).collect();
        assert!(
            (xs[0].min(xs[1]) - 10.0).abs() < 4.0 && (xs[0].max(xs[1]) - 30.0).abs() < 4.0,
            "{xs:?}"
        );
    }
}

#[test]
fn groups_are_found_in_three_dimensions_and_on_a_line() {
    let mut sampler = Sampler::new(0);
    let blobs = [0.0, 8.0, 16.0].map(|z| sampler.blob(500, [0.0, 0.0, z], 1.0));
    assert_found(&blobs, 0.98, "blobs that differ only in z");
    assert_found(&blobs[..1], 0.99, "one blob");
    let runs = [0.0, 2.0, 4.0].map(|start| sampler.curve(200, 0.0, |t| [start + t, 0.0]));
    assert_found(&runs, 1.0, "runs on a line");
}
