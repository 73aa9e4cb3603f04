use super::*;
use crate::influence::{Property, check_properties};
use crate::testing::{certified, diagram};
use crate::{Diagram, Job, Model, PointSet, Settings};

type Points = Vec<([f64; 2], f64)>;

fn random_points(count: usize, random: &mut fastrand::Rng) -> Points {
    (0..count).map(|_| ([random.f64(), random.f64()], 0.5 + 2.0 * random.f64())).collect()
}

fn build(points: &Points, formula: Formula) -> Result<Diagram, Error> {
    Diagram::of_model(
        PointSet::weighted(points.clone())?,
        formula,
        Settings::default(),
        &Job::new(),
    )
}

#[test]
fn typed_built_in_models_give_their_exact_answers() {
    let mut random = fastrand::Rng::with_seed(1);
    let models = [Model::Density, Model::Vector, Model::Nearest, Model::Falloff];
    for (preset, model) in PRESETS[1..].iter().zip(models) {
        for count in [1, 2, 7, 8, 9, 13, 16] {
            let points = random_points(count, &mut random);
            let exponent = preset.formula().text().letters.get(&'t').copied().unwrap_or(2.0);
            let built_in = diagram(&points, Settings { exponent, ..certified(model, 0.1) });
            let typed = build(&points, preset.formula()).unwrap();
            let places = (0..20).map(|_| [0; 2].map(|_| 1.4 * random.f64() - 0.2));
            for query in places.chain([points[0].0]) {
                let [own, other] = [&typed, &built_in].map(|it| it.best_cluster(query).unwrap());
                assert_eq!(own.members(), other.members(), "{} at {query:?}", preset.title);
                let ratio = own.influence() / other.influence();
                assert!((ratio - 1.0).abs() < 1e-9 || own.influence() == other.influence());
            }
        }
    }
}

#[test]
fn other_formulas_agree_with_a_plain_search_of_all_subsets() {
    type Rows<'a> = &'a [[f64; 4]];
    fn sum(rows: Rows<'_>, of: impl Fn([f64; 4]) -> f64) -> f64 {
        rows.iter().copied().map(of).sum()
    }
    fn farthest(rows: Rows<'_>) -> f64 {
        rows.iter().map(|row| row[3]).fold(0.0, f64::max)
    }
    type Plain = fn(Rows<'_>) -> f64;
    let cases: [(&str, Plain); 8] = [
        ("sum(w)^2 / sum(w*d^2)", |r| sum(r, |m| m[0]).powi(2) / sum(r, |m| m[0] * m[3] * m[3])),
        ("sum(w/d) / n^0.63", |r| sum(r, |m| m[0] / m[3]) / (r.len() as f64).powf(0.63)),
        ("n^1.5 * max(d)^-3", |r| (r.len() as f64).powf(1.5) / farthest(r).powf(3.0)),
        ("exp(-mean(d)) * ln(1 + n)", |r| {
            (-sum(r, |m| m[3]) / r.len() as f64).exp() * (1.0 + r.len() as f64).ln()
        }),
        ("(n >= 3 or max(d) < 0.1) * min(w/d) + max(0, sum(x))^0", |r| {
            let least = r.iter().map(|m| m[0] / m[3]).fold(f64::MAX, f64::min);
            1.0 + if r.len() >= 3 || farthest(r) < 0.1 { least } else { 0.0 }
        }),
        // Too large to square.
        ("hypot(1e200 * sum(x), 1e200 * sum(y))", |r| {
            1e200 * sum(r, |m| m[1]).hypot(sum(r, |m| m[2]))
        }),
        ("n / (max(d) + sum((x - mean(x))^2))", |r| {
            let mean = sum(r, |m| m[1]) / r.len() as f64;
            r.len() as f64 / (farthest(r) + sum(r, |m| (m[1] - mean).powi(2)))
        }),
        ("sum(w / d / sqrt(n))", |r| sum(r, |m| m[0] / m[3]) / (r.len() as f64).sqrt()),
    ];
    let mut random = fastrand::Rng::with_seed(2);
    for (text, plain) in cases {
        for count in [1, 2, 3, 4, 8, 9, 12] {
            let (points, [qx, qy]) =
                (random_points(count, &mut random), [random.f64(), random.f64()]);
            let value = |members: &[usize]| {
                let row = |&index: &usize| {
                    let ([x, y], weight) = points[index];
                    [weight, x - qx, y - qy, (x - qx).hypot(y - qy)]
                };
                plain(&members.iter().map(row).collect::<Vec<_>>())
            };
            let subsets = (1..1u32 << count)
                .map(|bits| (0..count).filter(|bit| bits >> bit & 1 == 1).collect::<Vec<_>>());
            let mut values: Vec<f64> = subsets.map(|members| value(&members)).collect();
            values.sort_by(|a, b| b.total_cmp(a));
            let diagram = build(&points, Formula::new(text).unwrap()).unwrap();
            let best = diagram.best_cluster([qx, qy]).unwrap();
            let is_close = |a: f64, b: f64| (a - b).abs() <= 1e-10 * b;
            assert!(is_close(best.influence(), values[0]), "{text}, {count}");
            assert!(is_close(value(best.members()), values[0]), "{text}, {count}");
            let ranking = diagram.inspect([qx, qy]).unwrap().ranking;
            assert_eq!(ranking.len(), values.len().min(6));
            assert!(
                ranking.iter().zip(values).all(|(own, it)| is_close(own.influence.value(), it))
            );
        }
    }
}

#[test]
fn a_bad_value_names_its_subset_and_its_place() {
    let points: Points = (0..11).map(|index| ([f64::from(index), 0.0], 1.0)).collect();
    for (text, expected) in [
        ("10.5 - max(d)", "is -0.5 for the points {10} at the place (-1, 0)"),
        ("sqrt(10 - n)", "is not a number for the points {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}"),
        ("max(ln(d - 1.5))^2", "is not a number for the points {0} "),
        ("1 / (n - 1)", "is infinite for the points {"),
    ] {
        let diagram = build(&points, Formula::new(text).unwrap()).unwrap();
        let message = diagram.best_cluster([-1.0, 0.0]).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn bad_text_is_refused_at_its_character() {
    for (text, expected) in [
        ("sum(w) / d", "at character 10: “d” belongs to one member"),
        ("sum(wd)", "at character 5: “wd” is not known"),
        ("n + \"a\"", "at character 5: expected a number"),
        ("sum(w", "at character 6: expected"),
    ] {
        let message = Formula::new(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let formula = PRESETS[0].formula();
    assert!(formula.set('a', 1.0).is_err() && formula.with_bounds("x", "").is_err());
    assert!(
        formula.with_bounds("n", "n").unwrap_err().to_string().starts_with("in δ, at character 1")
    );
}

#[test]
fn cells_need_bounds_and_then_keep_the_promise() {
    let mut random = fastrand::Rng::with_seed(3);
    let (points, formula) = (random_points(6, &mut random), PRESETS[1].formula());
    let exact = build(&points, formula.clone()).unwrap();
    assert!(exact.stats().is_err() && exact.proved_epsilon().is_none() && exact.beta().is_none());
    let cell = exact.locate([0.5; 2]).unwrap();
    assert_eq!(exact.members(&cell), exact.best_cluster([0.5; 2]).unwrap().members());

    let cells = build(&points, formula.with_bounds("(1-x)^-2 - 1", "sqrt(n)").unwrap()).unwrap();
    let beside_a_point = points[0].0.map(|along| along + 1e-7);
    let types = [beside_a_point, [0.5; 2]].map(|at| cells.locate(at).unwrap().cell_type().number());
    assert_eq!(types, [1, 2]);
    for query in (0..100).map(|_| [random.f64(), random.f64()]) {
        let own = cells.influence(&cells.locate(query).unwrap(), query);
        assert!(own >= 0.9 * exact.best_cluster(query).unwrap().influence());
    }
    let message = build(&random_points(17, &mut random), formula).unwrap_err().to_string();
    assert!(message.contains("at most 16 distinct points, and there are 17"), "{message}");
}

#[test]
fn each_property_is_checked_apart() {
    let broken = |formula: Formula| {
        let found = check_properties(&formula, &Job::new()).unwrap();
        found
            .into_iter()
            .filter_map(|(property, fault)| fault.map(|_| property))
            .collect::<Vec<_>>()
    };
    for preset in &PRESETS[..5] {
        assert_eq!(broken(preset.formula()), [], "{}", preset.title);
    }
    assert!(broken(PRESETS[7].formula()).contains(&Property::Similarity));
    assert_eq!(broken(Formula::new("n").unwrap()), [Property::Domination]);
    assert_eq!(broken(PRESETS[1].formula().with_bounds("x", "n").unwrap()), [Property::Locality]);
}

/// Any text is refused within itself, or else the quick search agrees with the plain evaluation.
fn try_random_formulas(seed: u64) {
    fn grown(random: &mut fastrand::Rng, depth: u32, leaves: &[&str]) -> String {
        if depth == 0 {
            return leaves[random.usize(..leaves.len())].into();
        }
        let mut part = |leaves: &[&str]| grown(&mut random.fork(), depth - 1, leaves);
        let [a, b, inner] = [part(leaves), part(leaves), part(&["w", "x", "y", "d", "2"])];
        let mut pick = |all: &[&str]| all[random.usize(..all.len())].to_owned();
        match pick(&["leaf", "sign", "sign", "term", "term", "call"]).as_str() {
            "sign" => {
                format!("({a} {} {b})", pick(&["+", "*", "/", "^", "-", "<", "or"]))
            }
            "term" => format!("{}({inner})", pick(&["sum", "mean", "min", "max"])),
            "call" => format!("{}({a})", pick(&["abs", "sqrt", "exp", "-", "cos"])),
            _ => pick(leaves),
        }
    }
    let mut random = fastrand::Rng::with_seed(seed);
    let mut text: Vec<char> = grown(&mut random, 3, &["n", "a", "0.5", "3"]).chars().collect();
    if random.u8(..4) == 0 {
        let at = random.usize(..text.len());
        text[at] = random.choice("(),^\"`é.e w\0".chars().collect::<Vec<_>>()).unwrap();
    }
    let influence: String = text.iter().collect();
    let formula = match Formula::try_from(FormulaText { influence, ..FormulaText::default() }) {
        Ok(formula) => formula,
        Err(FormulaError { error, .. }) => return assert!(error.at <= text.len()),
    };
    let points = random_points(random.usize(1..6), &mut random);
    let points: Vec<Member> = points.iter().map(|&(at, weight)| Member::new(at, weight)).collect();
    let subsets::Winner { subset, value } = formula.0.program.winner(&points);
    let plain = formula.influence(&subsets::members_of(subset, &points));
    assert!(
        (value - plain).abs() <= 1e-9 * plain.abs()
            || value == plain
            || value.is_nan() && plain.is_nan(),
        "{formula:?}: {value} {plain}"
    );
}

#[test]
fn random_formulas_are_refused_or_evaluated_alike_in_both_ways() {
    (0..4000).for_each(try_random_formulas);
}

#[test]
#[ignore = "runs for ten minutes"]
fn fuzz_formulas() {
    let started = std::time::Instant::now();
    let count =
        (4000..).take_while(|_| started.elapsed().as_secs() < 600).map(try_random_formulas).count();
    println!("{count} formulas");
}
