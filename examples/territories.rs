//! Walks along a line between two groups of points, and says whose territory each step is in.
//!
//! `cargo run --example territories`

use civd::{Diagram, PointSet, Settings};

fn main() -> Result<(), civd::Error> {
    let village = [[0.0, 0.0], [0.4, 0.3], [0.1, 0.6]];
    let town = [[9.0, 0.0], [9.5, 0.6], [9.8, -0.3], [9.2, -0.6], [10.1, 0.3]];
    let mut settings = Settings::default();
    settings.epsilon = 0.05;
    let diagram = Diagram::new(PointSet::new(village.into_iter().chain(town))?, settings)?;

    for x in 0..10 {
        let query = [f64::from(x), 0.2];
        let cell = diagram.locate(query)?;
        println!(
            "x = {x}: points {:?} have a density of {:.3}, proved at least {:.1}% of the best",
            diagram.members(&cell),
            diagram.influence(&cell, query),
            100.0 * cell.guarantee()
        );
    }
    let stats = diagram.stats()?;
    println!("The whole diagram has {} cells and {} clusters.", stats.cells, stats.clusters);
    Ok(())
}
