//! What a model supplies to the certified engine.

use super::{Cluster, PaperNotes, Tried};
use crate::geometry::{Bounds, Frame, Point};
use crate::trees::KdTree;

/// More of a box's list than this cannot usefully be drawn.
const MAX_LISTED: usize = 3000;

/// A stop rule. Each box works from what its parent passed down, and from nothing else, so the
/// box-tree is the same whichever walk reaches it.
pub(super) trait Certificate<const D: usize>: Sync {
    /// What a box passes to its children.
    type State: Clone + Default + Send;
    /// Buffers that carry nothing that could change an answer.
    type Scratch: Default + Send;

    /// What the root box inherits.
    fn start(&self, root: Frame<D>) -> Self::State;

    /// Fills in `state` for the box, and returns a cluster if one provably serves all of it.
    fn examine(
        &self,
        at: BoxContext<'_, Self, D>,
        notes: Option<&mut Notes<D>>,
    ) -> Option<Cluster<D>>;

    /// A quick test that `examine` would find no cluster, for a walk that would not go on inside.
    fn surely_splits(&self, _parent: &Self::State, _frame: &Frame<D>) -> bool {
        false
    }

    /// A cluster that keeps the promise at the frame's centre, a query point in the parent's box.
    /// `None` leaves it to the exact solver.
    fn probe(&self, at: BoxContext<'_, Self, D>) -> Option<Cluster<D>>;
}

/// All that a certificate works with on one box, or on one query point.
pub(super) struct BoxContext<'a, C: Certificate<D> + ?Sized, const D: usize> {
    pub frame: Frame<D>,
    pub parent: &'a C::State,
    pub state: &'a mut C::State,
    pub scratch: &'a mut C::Scratch,
}

/// The points in the frame of one box, or of one query point.
#[derive(Clone, Copy)]
pub(super) struct LocalPoints<'a, const D: usize> {
    pub kd: &'a KdTree<D>,
    pub frame: &'a Frame<D>,
    /// 1 for the frame's box, and 0 for its centre alone.
    pub half_side: f64,
}

/// A certificate partway down the box-tree. It holds the state of each box above.
pub(crate) trait Prover<const D: usize>: Send {
    fn examine(
        &mut self,
        depth: usize,
        cube: &Bounds<D>,
        notes: Option<&mut Notes<D>>,
    ) -> Option<Cluster<D>>;

    /// As [`Certificate::surely_splits`].
    fn surely_splits(&self, depth: usize, cube: &Bounds<D>) -> bool;

    /// As [`Certificate::probe`], in the box last examined at `depth − 1`.
    fn probe(&mut self, depth: usize, query: Point<D>) -> Option<Cluster<D>>;

    /// A copy that can examine boxes at `depth` with the same parent, for another thread.
    fn fork<'b>(&self, depth: usize) -> Box<dyn Prover<D> + 'b>
    where
        Self: 'b;
}

/// One state for each depth, reused from box to box so that a walk hardly allocates.
pub(super) struct StateStack<'a, C: Certificate<D>, const D: usize> {
    certificate: &'a C,
    /// Entry `depth` is what a box at `depth` inherits.
    levels: Vec<(Frame<D>, C::State)>,
    scratch: C::Scratch,
}

impl<'a, C: Certificate<D>, const D: usize> StateStack<'a, C, D> {
    pub fn boxed(certificate: &'a C, root: &Bounds<D>) -> Box<dyn Prover<D> + 'a> {
        let frame = Frame::of(root);
        let levels = vec![(frame, certificate.start(frame))];
        Box::new(Self { certificate, levels, scratch: C::Scratch::default() })
    }

    fn context(&mut self, depth: usize, frame: Frame<D>) -> BoxContext<'_, C, D> {
        if self.levels.len() < depth + 2 {
            self.levels.resize_with(depth + 2, Default::default);
        }
        let (above, below) = self.levels.split_at_mut(depth + 1);
        below[0].0 = frame;
        BoxContext {
            frame,
            parent: &above[depth].1,
            state: &mut below[0].1,
            scratch: &mut self.scratch,
        }
    }
}

impl<C: Certificate<D>, const D: usize> Prover<D> for StateStack<'_, C, D> {
    fn examine(
        &mut self,
        depth: usize,
        cube: &Bounds<D>,
        notes: Option<&mut Notes<D>>,
    ) -> Option<Cluster<D>> {
        let certificate = self.certificate;
        certificate.examine(self.context(depth, Frame::of(cube)), notes)
    }

    fn surely_splits(&self, depth: usize, cube: &Bounds<D>) -> bool {
        self.certificate.surely_splits(&self.levels[depth].1, &Frame::of(cube))
    }

    fn probe(&mut self, depth: usize, query: Point<D>) -> Option<Cluster<D>> {
        let (certificate, frame) = (self.certificate, self.levels[depth].0.moved_to(query));
        certificate.probe(self.context(depth, frame))
    }

    fn fork<'b>(&self, depth: usize) -> Box<dyn Prover<D> + 'b>
    where
        Self: 'b,
    {
        let mut levels = vec![Default::default(); depth];
        levels.push(self.levels[depth].clone());
        Box::new(Self { certificate: self.certificate, levels, scratch: C::Scratch::default() })
    }
}

/// An engine's own account of one box, for the window's Box-tree panel.
#[derive(Debug, Clone, Default)]
pub(crate) struct Notes<const D: usize> {
    pub sentences: Vec<String>,
    /// The bounds of the first nodes in the box's list, once it has been dealt with.
    pub listed: Vec<Bounds<D>>,
    pub list_length: usize,
    /// The ranges of radius about the box in which the best ball may still lie.
    pub rings: Vec<[f64; 2]>,
    /// The share of the best influence that the best candidate was proved to have, if there was one.
    pub ratio: Option<f64>,
    pub candidate: Option<Tried<D>>,
    pub paper: PaperNotes,
}

impl<const D: usize> Notes<D> {
    pub fn say(&mut self, sentence: impl Into<String>) {
        self.sentences.push(sentence.into());
    }

    pub fn list(&mut self, nodes: impl ExactSizeIterator<Item = Bounds<D>>) {
        self.list_length = nodes.len();
        self.listed = nodes.take(MAX_LISTED).collect();
    }

    /// The closing sentence of a certificate that compared a candidate with its rivals.
    pub fn conclude(&mut self, candidate: &str, ratio: f64, epsilon: f64) {
        self.ratio = Some(ratio);
        let (needed, shown) = (1.0 - epsilon, crate::format::ratio_label(ratio));
        self.say(if ratio >= needed {
            format!(
                "Stopped: {candidate} has at least {shown} of the best influence everywhere \
                 in the box, and {needed:.4} is enough."
            )
        } else {
            format!(
                "Split: {candidate} can be proved only {shown} of the best influence across \
                 the box, and {needed:.4} is needed."
            )
        });
    }
}
