//! The paper engine: Algorithm 2, Decomposition, and Algorithm 3, AI-Decomposition.
//!
//! It knows a model only through 𝒫(n) and β. Clusters come from the model's assignment.

use super::walk::Decision;
use super::{ActiveEngine, BoxTree, Cell, CellType};
use crate::format::{counted, short};
use crate::geometry::{Bounds, Point, length};
use crate::influence::{Account, Assignment, Cluster, Notes, PaperNotes, PathRecord, Removal};
use crate::trees::{DistanceNodeId, DistanceTree, KdTree, SiteId};
use std::sync::Arc;

/// What a box passes to its children.
#[derive(Clone, Default)]
struct Level<const D: usize> {
    /// The nodes that are still near the box: L in the paper.
    list: Vec<DistanceNodeId>,
    /// The nodes that this box recorded, in order.
    removed: Vec<Removal>,
    path_record: PathRecord<D>,
}

pub(super) struct Decomposition<'a, const D: usize> {
    box_tree: &'a BoxTree<D>,
    kd: &'a KdTree<D>,
    tree: &'a DistanceTree<D>,
    beta: f64,
    assignment: Arc<dyn Assignment<D> + 'a>,
    /// Entry `depth` is what a box at `depth` inherits.
    levels: Vec<Level<D>>,
    pending: Vec<DistanceNodeId>,
}

impl<const D: usize> BoxTree<D> {
    /// Algorithm 3: the root box is E(root), and its list is the distance-tree's root.
    pub(super) fn decomposition(&self, beta: f64) -> Decomposition<'_, D> {
        let tree = self.distance_tree();
        Decomposition {
            box_tree: self,
            kd: &self.trees.kd,
            tree,
            beta,
            assignment: self.model.assignment(tree, beta).into(),
            levels: vec![Level { list: vec![tree.root()], ..Level::default() }],
            pending: Vec::new(),
        }
    }
}

impl<'a, const D: usize> Decomposition<'a, D> {
    /// Everything outside the root box is dominated by all the points.
    pub fn outside(&self) -> Cell<D> {
        let (node, root) = (self.tree.root(), self.far_boundary(self.tree.root()));
        let cell = self.cell(
            CellType::One,
            root,
            0,
            self.assignment.dominated(node, &Bounds::at(root.max)),
        );
        Cell { bounds: None, hole: Some(root), ..cell }
    }

    /// Algorithm 2 on one box.
    pub fn examine(
        &mut self,
        depth: usize,
        cube: &Bounds<D>,
        mut notes: Option<&mut Notes<D>>,
    ) -> Decision<D> {
        self.levels.resize_with(self.levels.len().max(depth + 2), Level::default);
        let mut level = std::mem::take(&mut self.levels[depth + 1]);
        let opened = self.open_overlapping(depth, cube, &mut level);
        self.record_far(depth, cube, &mut level);
        if let Some(notes) = notes.as_deref_mut() {
            self.write_notes(cube, opened, &level, notes);
        }
        let decision = match level.list[..] {
            // Step 3.
            [] => {
                let cluster = self.assignment.assign(cube, &level.path_record);
                Decision::Cell(self.cell(CellType::Two, *cube, depth, cluster))
            }
            [node] => self.try_domination(depth, cube, node, &mut level, notes),
            // Step 5.
            _ => Decision::Split,
        };
        self.levels[depth + 1] = level;
        decision
    }

    /// Step 1: replaces each node whose E(v) overlaps the box by half an edge with its children.
    fn open_overlapping(&mut self, depth: usize, cube: &Bounds<D>, level: &mut Level<D>) -> usize {
        let mut opened = 0;
        level.list.clear();
        self.pending.clone_from(&self.levels[depth].list);
        while let Some(node) = self.pending.pop() {
            let overlaps = |_: &[DistanceNodeId; 2]| {
                let overlap = cube.overlap(&self.far_boundary(node));
                overlap.is_some_and(|overlap| overlap.side() >= cube.side() / 2.0)
            };
            match self.tree.children(node).filter(overlaps) {
                Some(children) => {
                    self.pending.extend(children);
                    opened += 1;
                }
                None => level.list.push(node),
            }
        }
        opened
    }

    /// Step 2: removes the nodes that are far from the box, and records their distances.
    fn record_far(&self, depth: usize, cube: &Bounds<D>, level: &mut Level<D>) {
        let Level { list, removed, path_record } = level;
        let diameter = cube.diameter();
        removed.clear();
        list.retain(|&node| {
            let distance = cube.distance_to(self.representative(node));
            // Step 1 already ensures the second, unless rounding has bent the box out of square.
            let limit = distance * self.beta / 2.0;
            let is_far = diameter < limit && self.tree.span(node) <= limit;
            if is_far {
                removed.push(Removal { node, distance });
            }
            !is_far
        });
        *path_record = self.levels[depth].path_record;
        if !removed.is_empty() {
            self.assignment.record(removed, list, path_record);
            path_record.recorded += removed.len();
            let all = path_record.nearest.iter().chain(removed.iter());
            path_record.nearest = all.min_by(|a, b| a.distance.total_cmp(&b.distance)).copied();
        }
    }

    /// Step 4: with one node left, tests whether it dominates the box.
    fn try_domination(
        &self,
        depth: usize,
        cube: &Bounds<D>,
        node: DistanceNodeId,
        level: &mut Level<D>,
        notes: Option<&mut Notes<D>>,
    ) -> Decision<D> {
        let nearest_recorded = level.path_record.nearest.map_or(f64::INFINITY, |r| r.distance);
        let count = self.kd.root().aggregate.weight / self.tree.aggregate(self.kd, node).weight;
        let nearness =
            (cube.distance_to(self.representative(node)) + cube.diameter()) / nearest_recorded;
        let limit = self.beta / (2.0 * self.box_tree.model.domination_factor(count));
        let dominated =
            || self.cell(CellType::One, *cube, depth, self.assignment.dominated(node, cube));
        let decision = match (self.tree.children(node), cube.overlap(&self.far_boundary(node))) {
            _ if nearness >= limit => Decision::Split,
            // Steps 4.1.2 and 4.1.3.
            (Some(children), Some(overlap)) => {
                let inner = cube.smallest_cube_over(&overlap);
                level.list = children.to_vec();
                Decision::Shrink {
                    inner,
                    rest: Cell { hole: Some(inner), depth: depth + 1, ..dominated() },
                }
            }
            // Step 4.1.1.
            _ => Decision::Cell(dominated()),
        };
        if let Some(notes) = notes {
            notes.paper.domination = Some([nearness, limit]);
            let test = format!(
                "(r_min + D) / r_c is {}, and β / 2P(n) is {}",
                short(nearness),
                short(limit)
            );
            notes.say(match decision {
                Decision::Split => {
                    format!("Step 5, split: the last node does not dominate. {test}.")
                }
                Decision::Cell(_) => format!("Step 4, stopped: the last node dominates. {test}."),
                Decision::Shrink { .. } => format!(
                    "Step 4, shrank: the last node dominates outside its E(v), so that part is a \
                     type-1 cell and the walk goes on inside. {test}."
                ),
            });
        }
        decision
    }

    fn write_notes(&self, cube: &Bounds<D>, opened: usize, level: &Level<D>, notes: &mut Notes<D>) {
        let (removed, list) = (level.removed.clone(), level.list.clone());
        let nearest = level.path_record.nearest;
        notes.paper = PaperNotes { opened, removed, list, nearest, domination: None };
        notes.list(level.list.iter().map(|&node| {
            Bounds::of(self.tree.sites(node).iter().map(|&site| self.kd.position(site)))
        }));
        let (diameter, beyond) = (short(cube.diameter()), short(2.0 * cube.diameter() / self.beta));
        notes.say(format!(
            "Step 1: opened {} whose E(v) overlaps the box by half an edge or more.",
            counted(opened, "node")
        ));
        notes.say(format!(
            "Step 2: the diameter D is {diameter}, so nodes beyond 2D / β = {beyond} are far. \
             Recorded {}{}.",
            counted(level.removed.len(), "node"),
            level
                .path_record
                .nearest
                .map_or(String::new(), |r| format!("; r_c is {}", short(r.distance)))
        ));
        match level.list.len() {
            0 => notes.say("Step 3, stopped: the list is empty, so the box is a type-2 cell."),
            1 => {}
            left => notes.say(format!("Step 5, split: {} are still near.", counted(left, "node"))),
        }
    }

    fn cell(
        &self,
        cell_type: CellType,
        cube: Bounds<D>,
        depth: usize,
        cluster: Cluster<D>,
    ) -> Cell<D> {
        let guarantee = match self.box_tree.engine {
            ActiveEngine::Paper { epsilon: Some(epsilon), .. } => 1.0 - epsilon,
            _ => 0.0,
        };
        Cell {
            bounds: Some(cube),
            hole: None,
            cell_type,
            depth,
            cluster: Cluster { guarantee, ..cluster },
            points_hash: self.box_tree.trees.points.hash(),
        }
    }

    fn far_boundary(&self, node: DistanceNodeId) -> Bounds<D> {
        self.tree.far_boundary(self.kd, node, self.beta)
    }

    fn representative(&self, node: DistanceNodeId) -> Point<D> {
        self.kd.position(self.tree.representative(node))
    }

    /// Whether a box at `depth` might hold a cell with this side. It cannot while two nodes are
    /// too near all of it to be recorded by such a cell.
    pub fn may_hold_cell(&self, depth: usize, cube: &Bounds<D>, side: f64) -> bool {
        // Step 2 solved for the distance, less a margin for rounding.
        let near = 2.0 * (D as f64).sqrt() * side / self.beta * (1.0 - 1e-9);
        let stays =
            |node: &&DistanceNodeId| length(cube.farthest_from(self.representative(**node))) < near;
        self.levels[depth].list.iter().filter(stays).nth(1).is_none()
    }

    /// Every removal from the root down to the box last examined at `depth`.
    pub fn recorded(&self, depth: usize) -> Vec<Removal> {
        self.levels[..depth + 2].iter().flat_map(|level| level.removed.iter().copied()).collect()
    }

    /// The members of the type-2 cell last examined at `depth`.
    pub fn members(&self, depth: usize, cube: &Bounds<D>) -> Vec<SiteId> {
        self.assignment.members(cube, &self.levels[depth + 1].path_record, &self.recorded(depth))
    }

    /// How those were chosen.
    pub fn account(&self, depth: usize, cube: &Bounds<D>) -> Account<D> {
        self.assignment.account(cube, &self.levels[depth + 1].path_record, &self.recorded(depth))
    }

    pub fn fork(&self, depth: usize) -> Self {
        let mut levels = vec![Level::default(); depth];
        levels.push(self.levels[depth].clone());
        Self { assignment: self.assignment.clone(), levels, pending: Vec::new(), ..*self }
    }
}
