//! A typed formula, against a model in Rust that has no `best_subset`, and against a built-in one.

use super::seconds;
use civd::measure::uniform;
use civd::{CustomModel, Diagram, Figure, Formula, Job, Member, PointSet, Settings};
use std::error::Error;

const QUERIES: u32 = 200;

struct Inertia;

impl CustomModel for Inertia {
    fn influence(&self, cluster: &[Member]) -> f64 {
        let weight: f64 = cluster.iter().map(Member::weight).sum();
        let moment: f64 = cluster.iter().map(|it| it.weight() * it.distance().powi(2)).sum();
        weight * weight / moment
    }

    fn instability(&self, x: f64) -> f64 {
        (1.0 - x).powi(-2) - 1.0
    }

    fn domination_factor(&self, n: f64) -> f64 {
        n
    }
}

fn diagram(model: impl CustomModel + 'static) -> Result<Diagram, civd::Error> {
    Diagram::of_model(PointSet::new(uniform(12))?, model, Settings::default(), &Job::new())
}

pub fn rows() -> Result<(), Box<dyn Error>> {
    let query = |diagram: &Diagram| {
        let place = |step: u32| [0.618, 0.755].map(|stride| (stride * f64::from(step)).fract());
        let all = || (0..QUERIES).try_for_each(|step| diagram.best_cluster(place(step)).map(drop));
        seconds(|| all().expect("the model is sound")) / f64::from(QUERIES)
    };
    let figure = |diagram: &Diagram| {
        seconds(|| Figure::new(diagram).exact(true).image(&Job::new()).expect("it can be traced"))
    };
    let searched = query(&diagram(Inertia)?);
    let built_in = figure(&Diagram::new(PointSet::new(uniform(12))?, Settings::default())?);
    println!(
        "\n| Formula, on 12 points | A query | Against a `CustomModel` | A figure, over density's |"
    );
    println!("|---|---|---|---|");
    for text in [
        "sum(w)^2 / sum(w*d^2)",
        "sum(w) / max(d)^2",
        "hypot(sum(w*x/d^3), sum(w*y/d^3))",
        "sum(w) / max(d)^2.3",
    ] {
        let typed = diagram(Formula::new(text)?)?;
        let (own, drawn) = (query(&typed), figure(&typed) / built_in);
        println!("| `{text}` | {:.1} µs | {:.1} × | {drawn:.1} × |", 1e6 * own, searched / own);
    }
    Ok(())
}
