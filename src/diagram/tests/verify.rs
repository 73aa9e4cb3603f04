//! `verify` finds a fault that only the pixels of a picture would show.

use crate::geometry::{Bounds, Point};
use crate::influence::*;
use crate::job::Job;
use crate::testing::inputs::uniform;
use crate::testing::{certified, diagram, paper};
use crate::trees::{DistanceTree, SiteId};
use crate::{Model, Settings};

/// A model whose cells are right, and whose probes all answer with the first site.
struct WrongProbes<T>(T);

impl<'a> Prover<2> for WrongProbes<Box<dyn Prover<2> + 'a>> {
    fn examine(
        &mut self,
        depth: usize,
        cube: &Bounds,
        notes: Option<&mut Notes<2>>,
    ) -> Option<Cluster<2>> {
        self.0.examine(depth, cube, notes)
    }

    fn surely_splits(&self, depth: usize, cube: &Bounds) -> bool {
        self.0.surely_splits(depth, cube)
    }

    fn probe(&mut self, depth: usize, query: Point<2>) -> Option<Cluster<2>> {
        Some(Cluster { locus: Locus::Site(SiteId(0)), ..self.0.probe(depth, query)? })
    }

    fn fork<'b>(&self, depth: usize) -> Box<dyn Prover<2> + 'b>
    where
        Self: 'b,
    {
        Box::new(WrongProbes(self.0.fork(depth)))
    }
}

impl Theory for WrongProbes<Box<dyn Influence<2>>> {
    fn domination_factor(&self, count: f64) -> f64 {
        self.0.domination_factor(count)
    }

    fn instability(&self, tolerance: f64) -> f64 {
        self.0.instability(tolerance)
    }
}

impl Influence<2> for WrongProbes<Box<dyn Influence<2>>> {
    fn influence(&self, members: &[SiteId], query: Point<2>) -> InfluenceValue {
        self.0.influence(members, query)
    }

    fn best(&self, query: Point<2>) -> Best {
        self.0.best(query)
    }

    fn explain(&self, members: &[SiteId], locus: &Locus<2>, query: Point<2>) -> Explanation<2> {
        self.0.explain(members, locus, query)
    }

    fn far_guarantee(&self, relative_radius: f64) -> f64 {
        self.0.far_guarantee(relative_radius)
    }

    fn prover(&self, root: &Bounds) -> Box<dyn Prover<2> + '_> {
        Box::new(WrongProbes(self.0.prover(root)))
    }

    fn assignment<'a>(
        &'a self,
        tree: &'a DistanceTree<2>,
        beta: f64,
    ) -> Box<dyn Assignment<2> + 'a> {
        self.0.assignment(tree, beta)
    }
}

#[test]
fn a_wrong_probe_breaks_the_verification() {
    for &model in Model::ALL {
        let mut diagram = diagram(&uniform::<2>(300, 1), certified(model, 0.1));
        assert_eq!(diagram.verify(30, &Job::default()).unwrap().broken, 0);
        let mut box_tree = diagram.box_tree.take().unwrap();
        box_tree.model = Box::new(WrongProbes(box_tree.model));
        diagram.box_tree = Some(box_tree);
        let found = diagram.verify(30, &Job::default()).unwrap();
        assert!(found.broken > found.probes / 2 && found.broken <= found.probes, "{model:?}");
    }
}

#[test]
fn the_probes_that_stand_in_for_the_paper_engine_are_verified_too() {
    for beta in [None, Some(1e-4), Some(0.3)] {
        let settings = Settings { beta, ..paper(Model::Density, 0.1) };
        let found = diagram(&uniform::<2>(100, 1), settings).verify(12, &Job::default()).unwrap();
        assert!(found.probes >= 12 && found.broken == 0, "{beta:?}");
    }
}
