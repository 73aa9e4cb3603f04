//! Defines a new influence function, checks its three properties, and draws its diagram.
//!
//! `cargo run --release --example custom_model -- figure.png`, or `.svg` or `.pdf`

use civd::{CustomModel, Diagram, Figure, Job, Member, PointSet, Settings};

/// A cluster's weight over its mean squared distance. Unlike in density, every member's distance
/// counts, and not only the farthest one's.
pub struct Inertia;

impl CustomModel for Inertia {
    fn name(&self) -> &str {
        "Inertia"
    }

    fn influence(&self, cluster: &[Member]) -> f64 {
        let weight: f64 = cluster.iter().map(Member::weight).sum();
        let moment: f64 = cluster.iter().map(|p| p.weight() * p.distance().powi(2)).sum();
        weight * weight / moment
    }

    /// Each distance changes by a factor from 1 − x to 1 + x.
    fn instability(&self, x: f64) -> f64 {
        (1.0 - x).powi(-2) - 1.0
    }

    /// A cluster with a point n times as far as p is weaker than p alone.
    fn domination_factor(&self, n: f64) -> f64 {
        n
    }

    /// The best cluster is some number of the nearest points. Without this, all subsets are tried.
    fn best_subset(&self, points: &[Member]) -> Option<Vec<usize>> {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by(|&a, &b| points[a].distance().total_cmp(&points[b].distance()));
        let (mut weight, mut moment, mut best, mut best_count) = (0.0, 0.0, 0.0, 1);
        for (count, &index) in (1..).zip(&order) {
            weight += points[index].weight();
            moment += points[index].weight() * points[index].distance().powi(2);
            if weight * weight / moment > best {
                (best, best_count) = (weight * weight / moment, count);
            }
        }
        order.truncate(best_count);
        Some(order)
    }
}

/// Three spirals of points, of different sizes.
pub fn diagram() -> Result<Diagram, civd::Error> {
    let spiral = |([x, y], count): ([f64; 2], u32)| {
        (0..count).map(f64::from).map(move |k| {
            let (radius, angle) = (0.3 * (k + 0.5).sqrt(), 2.4 * k);
            [x + radius * angle.cos(), y + radius * angle.sin()]
        })
    };
    let spirals = [([0.0, 0.0], 20), ([6.0, 1.0], 12), ([2.5, 4.5], 9)];
    let points = PointSet::new(spirals.into_iter().flat_map(spiral))?;
    Diagram::of_model(points, Inertia, Settings::default(), &Job::new())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    civd::check_model(&Inertia)?;
    let diagram = diagram()?;
    if let (Some(beta), Some(epsilon)) = (diagram.beta(), diagram.proved_epsilon()) {
        println!("The check found no fault, and β = {beta:.4} proves ε = {epsilon}.");
    }
    let path = std::env::args().nth(1).unwrap_or("inertia.png".into());
    Figure::new(&diagram).pixels(900, 760).legend(true).caption(true).save(&path, &Job::new())?;
    println!("Wrote {path}.");
    Ok(())
}
