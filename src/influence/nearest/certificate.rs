//! The nearest model's stop rule: the point nearest the centre, against each rival at the corners.

use super::Nearest;
use crate::format::{counted, short};
use crate::geometry::{
    Ball, Bounds, Frame, MAX_CORNERS, Point, corner_offset, length_squared, smaller, sub,
};
use crate::influence::certificate::{BoxContext, Certificate};
use crate::influence::{Cluster, Notes, ROUNDING};
use crate::trees::SiteId;

/// A longer list costs more to compare than the k-d tree does to ask again from a smaller box.
const MAX_LISTED: usize = 48;
/// More than rounding can move a squared distance to a corner.
const CORNER_ROUNDING: f64 = 1e-12;

/// The points that may be nearest somewhere in the box. Empty while they are too many.
#[derive(Clone, Default)]
pub(in crate::influence) struct RivalSites(Vec<SiteId>);

impl<const D: usize> Nearest<D> {
    /// The nearest of `sites` to the frame's centre, and its squared distance there.
    #[inline(always)]
    fn nearest_of(&self, sites: &[SiteId], frame: &Frame<D>) -> (SiteId, f64) {
        let squared = |site| length_squared(frame.local(self.kd().position(site)));
        sites.iter().fold((sites[0], f64::INFINITY), |best, &site| {
            let away = squared(site);
            if away < best.1 { (site, away) } else { best }
        })
    }

    /// Keeps the rivals that may beat `best` somewhere, and returns the least ratio of a rival's
    /// distance to `best`'s.
    ///
    /// With z = |q|², both squared distances are linear in (q, z), so their ratio is least at a
    /// corner, with z at 0 or D.
    #[inline(always)]
    fn compare(
        &self,
        best: SiteId,
        sites: &[SiteId],
        frame: &Frame<D>,
        kept: &mut RivalSites,
    ) -> f64 {
        let at_corners = |site: SiteId, margin: f64| -> [f64; MAX_CORNERS] {
            let offset: Point<D> = frame.local(self.kd().position(site));
            let mut squares = [0.0; MAX_CORNERS];
            for (corner, squared) in squares.iter_mut().enumerate().take(1 << D) {
                *squared = length_squared(sub(offset, corner_offset(corner))) + margin;
            }
            squares
        };
        let (own, diagonal) = (at_corners(best, CORNER_ROUNDING), D as f64);
        // The ratio at z = D divides by `own − diagonal`, which must be safely above zero.
        let is_clear = own[..1 << D].iter().all(|&squared| squared > 1.001 * diagonal);
        let mut min_ratio = if is_clear { 1.0 } else { 0.0 };
        kept.0.clear();
        kept.0.push(best);
        for &site in sites.iter().filter(|&&site| site != best) {
            let rival = at_corners(site, -CORNER_ROUNDING);
            // A rival that ties to within rounding is kept.
            if (0..1 << D).fold(false, |wins, c| wins | (rival[c] < own[c] * (1.0 + 1e-14))) {
                kept.0.push(site);
                for corner in 0..1 << D {
                    min_ratio =
                        smaller(min_ratio, (rival[corner] - diagonal) / (own[corner] - diagonal));
                }
            }
        }
        if kept.0.len() == 1 { 1.0 } else { min_ratio.max(0.0).sqrt() }
    }
}

impl<const D: usize> Certificate<D> for Nearest<D> {
    type State = RivalSites;
    type Scratch = Vec<SiteId>;

    fn start(&self, _: Frame<D>) -> RivalSites {
        RivalSites::default()
    }

    fn examine(
        &self,
        at: BoxContext<'_, Self, D>,
        notes: Option<&mut Notes<D>>,
    ) -> Option<Cluster<D>> {
        let BoxContext { frame, parent, state, scratch } = at;
        let (kd, half_diagonal) = (self.kd(), (D as f64).sqrt());
        let (best, away, ratio) = if parent.0.is_empty() {
            let (best, away) = kd.nearest(frame.centre);
            let away = away * frame.scale;
            let radius_squared = (away + 2.0 * half_diagonal).powi(2) * (1.0 + ROUNDING);
            state.0.clear();
            if kd.collect_in(&Ball { frame, radius_squared }, MAX_LISTED, scratch) {
                (best, away, self.compare(best, scratch, &frame, state))
            } else {
                (best, away, (away - half_diagonal) / (away + half_diagonal))
            }
        } else {
            let (best, squared) = self.nearest_of(&parent.0, &frame);
            (best, squared.sqrt(), self.compare(best, &parent.0, &frame, state))
        };
        let (away, ratio) = (away / frame.scale, ratio * (1.0 - ROUNDING));
        if let Some(notes) = notes {
            notes.list(state.0.iter().map(|&site| Bounds::at(kd.position(site))));
            notes.say(match state.0.len() {
                0 => {
                    format!("More than {MAX_LISTED} points are about as near, so none is listed.")
                }
                kept => {
                    format!("The list keeps {} that may be nearest here.", counted(kept, "point"))
                }
            });
            notes.candidate = Some(crate::influence::Tried::Point(kd.position(best)));
            notes.conclude(
                &format!("the point {} from the centre", short(away)),
                ratio,
                self.epsilon,
            );
        }
        (ratio >= 1.0 - self.epsilon).then(|| self.cluster(best, away, ratio))
    }

    fn probe(
        &self,
        BoxContext { frame, parent, .. }: BoxContext<'_, Self, D>,
    ) -> Option<Cluster<D>> {
        let listed = (!parent.0.is_empty()).then(|| self.nearest_of(&parent.0, &frame));
        let (site, away) = match listed {
            Some((site, squared)) if squared.is_normal() => (site, squared.sqrt() / frame.scale),
            _ => self.kd().nearest(frame.centre),
        };
        Some(self.cluster(site, away, 1.0 - ROUNDING))
    }
}
