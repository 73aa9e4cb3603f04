//! `verify` finds a fault that only the pixels of a picture would show.

use crate::diagram::verify::Verification;
use crate::geometry::{Bounds, Point};
use crate::influence::pixels::{PixelModel, PixelSolver, PixelSpace};
use crate::influence::*;
use crate::job::Job;
use crate::testing::inputs::uniform;
use crate::testing::{certified, diagram, paper};
use crate::trees::{DistanceTree, SiteId};
use crate::{Model, Settings};

/// A prover whose cells are right, and whose probes all answer with the first site.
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

/// A model with either wrong probes, or a pixel solver that is wrong only in large views.
struct Faulty {
    model: Box<dyn Influence<2>>,
    is_in_probes: bool,
}

impl PixelModel for Faulty {
    fn solver<'a>(&'a self, space: &'a PixelSpace, epsilon: f64) -> Box<dyn PixelSolver + 'a> {
        let mut solver = self.model.pixel_model().unwrap().solver(space, epsilon);
        if space.corner.iter().any(|&along| along < -2000.0) {
            solver.loosen_a_bound();
        }
        solver
    }
}

impl Theory for Faulty {
    fn domination_factor(&self, count: f64) -> f64 {
        self.model.domination_factor(count)
    }

    fn instability(&self, tolerance: f64) -> f64 {
        self.model.instability(tolerance)
    }
}

impl Influence<2> for Faulty {
    fn influence(&self, members: &[SiteId], query: Point<2>) -> InfluenceValue {
        self.model.influence(members, query)
    }

    fn best(&self, query: Point<2>) -> Best {
        self.model.best(query)
    }

    fn explain(&self, members: &[SiteId], locus: &Locus<2>, query: Point<2>) -> Explanation<2> {
        self.model.explain(members, locus, query)
    }

    fn far_guarantee(&self, relative_radius: f64) -> f64 {
        self.model.far_guarantee(relative_radius)
    }

    fn prover(&self, root: &Bounds) -> Box<dyn Prover<2> + '_> {
        let prover = self.model.prover(root);
        if self.is_in_probes { Box::new(WrongProbes(prover)) } else { prover }
    }

    fn pixel_model(&self) -> Option<&dyn PixelModel> {
        (!self.is_in_probes).then_some(self)
    }

    fn assignment<'a>(
        &'a self,
        tree: &'a DistanceTree<2>,
        beta: f64,
    ) -> Box<dyn Assignment<2> + 'a> {
        self.model.assignment(tree, beta)
    }
}

fn verify_with_a_fault(model: Model, is_in_probes: bool, cells: usize) -> Verification<2> {
    let mut diagram = diagram(&uniform::<2>(300, 1), certified(model, 0.1));
    assert_eq!(diagram.verify(cells, &Job::default()).unwrap().broken, 0);
    let mut box_tree = diagram.box_tree.take().unwrap();
    box_tree.model = Box::new(Faulty { model: box_tree.model, is_in_probes });
    diagram.box_tree = Some(box_tree);
    diagram.verify(cells, &Job::default()).unwrap()
}

#[test]
fn a_wrong_probe_breaks_the_verification() {
    for &model in Model::ALL {
        let found = verify_with_a_fault(model, true, 30);
        assert!(found.broken > found.probes / 2 && found.broken <= found.probes, "{model:?}");
    }
}

#[test]
fn a_pixel_solver_that_is_wrong_only_in_large_views_breaks_the_verification() {
    for model in [Model::Density, Model::Vector] {
        assert!(verify_with_a_fault(model, false, 300).broken > 0, "{model:?}");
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
