//! The one walk over the box-tree. A visitor says where it goes.
//!
//! The tree can be over a thousand levels deep, so the walk keeps its own stack.

use super::decomposition::Decomposition;
use super::{ActiveEngine, BoxTree, Cell};
use crate::Error;
use crate::geometry::{Bounds, Point};
use crate::influence::{Cluster, Notes, Prover};
use crate::job::Job;
use std::sync::Mutex;

/// Asking rayon whether a thread is idle costs about as much as a cheap box, so it is done seldom.
const BOXES_BETWEEN_OFFERS: u64 = 16;

/// What an engine makes of a box.
pub(super) enum Decision<const D: usize> {
    Cell(Cell<D>),
    Split,
    /// The box less `inner` is a cell, and the walk goes on in `inner`.
    Shrink {
        inner: Bounds<D>,
        rest: Cell<D>,
    },
}

#[derive(Debug, Clone, Copy)]
pub(super) struct BoxNode<const D: usize> {
    pub cube: Bounds<D>,
    pub depth: usize,
}

impl<const D: usize> BoxNode<D> {
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> {
        (0..1 << D).map(move |index| Self { cube: self.cube.child(index), depth: self.depth + 1 })
    }
}

/// An engine partway down the tree: it holds what each box above passes on.
pub(super) enum Descent<'a, const D: usize> {
    Certified(&'a BoxTree<D>, Box<dyn Prover<D> + 'a>),
    Paper(&'a BoxTree<D>, Decomposition<'a, D>),
}

impl<'a, const D: usize> Descent<'a, D> {
    fn box_tree(&self) -> &'a BoxTree<D> {
        let (Self::Certified(box_tree, _) | Self::Paper(box_tree, _)) = self;
        box_tree
    }

    #[inline]
    pub fn examine(&mut self, node: &BoxNode<D>, mut notes: Option<&mut Notes<D>>) -> Decision<D> {
        let BoxNode { cube, depth } = *node;
        // A box with no double inside it has no centre to work from.
        let decision = match self {
            Self::Paper(_, engine) => engine.examine(depth, &cube, notes.as_deref_mut()),
            Self::Certified(..) if !cube.can_split() => Decision::Split,
            Self::Certified(box_tree, prover) => {
                match prover.examine(depth, &cube, notes.as_deref_mut()) {
                    Some(cluster) => {
                        Decision::Cell(box_tree.certified_cell(Some(cube), depth, cluster))
                    }
                    None => Decision::Split,
                }
            }
        };
        if matches!(decision, Decision::Split) && !cube.can_split() {
            if let Some(notes) = notes {
                notes.say(
                    "Stopped: doubles cannot halve this box, so places in it are solved exactly.",
                );
            }
            let box_tree = self.box_tree();
            return Decision::Cell(box_tree.certified_cell(
                Some(cube),
                depth,
                box_tree.best_at(cube.min),
            ));
        }
        decision
    }

    /// A cluster that keeps the promise at `query`, in a box at `depth` that is not examined.
    #[inline]
    pub fn probe(&mut self, depth: usize, query: Point<D>) -> Cluster<D> {
        match self {
            Self::Certified(_, prover) => prover.probe(depth, query),
            Self::Paper(..) => None,
        }
        .unwrap_or_else(|| self.box_tree().best_at(query))
    }

    fn fork(&self, depth: usize) -> Self {
        match self {
            Self::Certified(box_tree, prover) => Self::Certified(box_tree, prover.fork(depth)),
            Self::Paper(box_tree, engine) => Self::Paper(box_tree, engine.fork(depth)),
        }
    }
}

pub(super) trait Visitor<const D: usize> {
    /// Whether to examine a box. A visitor that says no may probe it instead.
    fn enters(&mut self, node: &BoxNode<D>, descent: &mut Descent<'_, D>) -> bool;

    /// Where the engine should write its account of the box that is being entered.
    fn notes(&mut self) -> Option<&mut Notes<D>> {
        None
    }

    /// Hears what became of a box, and says whether to go on into its parts. Only a visitor that
    /// probes has a reason to go on inside a cell.
    fn leaves(&mut self, node: &BoxNode<D>, decision: &Decision<D>) -> Result<bool, Error>;

    /// Whether a box is enough work to give to another thread.
    fn is_worth_a_thread(&self, _node: &BoxNode<D>) -> bool {
        true
    }
}

impl<const D: usize> Decision<D> {
    pub fn cell(&self) -> Option<&Cell<D>> {
        match self {
            Self::Cell(cell) | Self::Shrink { rest: cell, .. } => Some(cell),
            Self::Split => None,
        }
    }

    pub fn has_parts(&self) -> bool {
        !matches!(self, Self::Cell(_))
    }
}

/// A walk that has some boxes still to see.
pub(super) struct Walk<'a, const D: usize> {
    pub descent: Descent<'a, D>,
    /// The next is last, and the largest is first.
    pending: Vec<BoxNode<D>>,
}

impl<const D: usize> BoxTree<D> {
    pub(super) fn walk(&self) -> Walk<'_, D> {
        self.link_on_demand();
        self.walk_without_linking()
    }

    /// For a visitor that holds back the cells that [await their types](Self::awaits_its_type).
    pub(super) fn walk_without_linking(&self) -> Walk<'_, D> {
        let descent = match self.engine {
            ActiveEngine::Paper { beta, .. } => Descent::Paper(self, self.decomposition(beta)),
            ActiveEngine::Exact => unreachable!("a diagram with no cells is never walked"),
            ActiveEngine::Certified => Descent::Certified(self, self.model.prover(&self.root())),
        };
        let has_boxes = self.trees.kd.len() > 1;
        let root = BoxNode { cube: self.root(), depth: 0 };
        Walk { descent, pending: has_boxes.then_some(root).into_iter().collect() }
    }
}

impl<'a, const D: usize> Walk<'a, D> {
    /// Sees one box. Returns whether there was one.
    #[inline]
    fn step(&mut self, visitor: &mut impl Visitor<D>) -> Result<bool, Error> {
        let Some(node) = self.pending.pop() else { return Ok(false) };
        if visitor.enters(&node, &mut self.descent) {
            let decision = self.descent.examine(&node, visitor.notes());
            if let Descent::Paper(box_tree, _) = self.descent {
                box_tree.model.fault()?;
            }
            match (visitor.leaves(&node, &decision)?, decision) {
                (false, _) => {}
                (true, Decision::Shrink { inner, .. }) => {
                    self.pending.push(BoxNode { cube: inner, depth: node.depth + 1 });
                }
                (true, _) => self.pending.extend(node.children().rev()),
            }
        }
        Ok(true)
    }

    /// Walks on this thread, depth first, in a fixed order.
    pub fn in_order(&mut self, visitor: &mut impl Visitor<D>, job: &Job) -> Result<(), Error> {
        while self.step(visitor)? {
            job.check()?;
        }
        Ok(())
    }

    /// Walks on every thread of the pool, and returns the visitors in no fixed order.
    pub fn in_parallel<V: Visitor<D> + Send>(
        self,
        new_visitor: &(impl Fn() -> V + Sync),
        job: &Job,
    ) -> Result<Vec<V>, Error> {
        let finished = Mutex::new(Vec::new());
        rayon::scope(|scope| self.share(scope, new_visitor, job, &finished));
        finished.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()).into_iter().collect()
    }

    /// Keeps its largest waiting box on offer, for any thread that runs out of work.
    fn share<'s, V: Visitor<D> + Send>(
        mut self,
        scope: &rayon::Scope<'s>,
        new_visitor: &'s (impl Fn() -> V + Sync),
        job: &'s Job,
        finished: &'s Mutex<Vec<Result<V, Error>>>,
    ) where
        'a: 's,
    {
        let mut visitor = new_visitor();
        let has_other_threads = rayon::current_num_threads() > 1;
        let mut run = || {
            for turn in 0u64.. {
                if turn % BOXES_BETWEEN_OFFERS == 0
                    && has_other_threads
                    && rayon_core::current_thread_has_pending_tasks() == Some(false)
                    && let Some((_, waiting)) = self.pending.split_last()
                    && let Some(index) =
                        waiting.iter().position(|node| visitor.is_worth_a_thread(node))
                {
                    let node = self.pending.remove(index);
                    let other =
                        Walk { descent: self.descent.fork(node.depth), pending: vec![node] };
                    scope.spawn(move |scope| other.share(scope, new_visitor, job, finished));
                }
                job.check()?;
                if !self.step(&mut visitor)? {
                    break;
                }
            }
            Ok(())
        };
        let result = run().map(|()| visitor);
        finished.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).push(result);
    }
}
