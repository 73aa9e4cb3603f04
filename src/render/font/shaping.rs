//! From a line of text to glyphs in the order that they are drawn.

use super::{BUILT_IN, Font};
use harfrust::{BufferClusterLevel, Direction, ShapeOptions, ShapePlan, Shaper, UnicodeBuffer};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};
use ttf_parser::GlyphId;
use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

/// Finds a font for a character that the built-in one lacks.
pub(super) type Fallback<'a> = &'a dyn Fn(char) -> Option<&'static Font>;

pub(in crate::render) struct Glyph {
    pub font: &'static Font,
    pub id: GlyphId,
    /// From the start of the baseline, in ems, with y upward.
    pub offset: [f32; 2],
    /// The bytes of the text that it stands for. Neighbours may share them.
    pub source: Range<usize>,
}

pub(in crate::render) struct ShapedText {
    pub text: String,
    /// From left to right.
    pub glyphs: Vec<Glyph>,
    /// In ems.
    pub width: f32,
    pub is_right_to_left: bool,
}

/// A stretch of text in one font and one script.
struct Run {
    bytes: Range<usize>,
    font: &'static Font,
    /// `None` while it holds only digits, punctuation and the like.
    script: Option<Script>,
}

pub(super) fn shape(text: &str, fallback: Fallback<'_>) -> ShapedText {
    let bidi = ParagraphBidiInfo::new(text, None);
    let is_right_to_left = bidi.paragraph_level.is_rtl();
    let mut shaped =
        ShapedText { text: text.into(), glyphs: Vec::new(), width: 0.0, is_right_to_left };
    if text.is_empty() {
        return shaped;
    }
    let (levels, stretches) = bidi.visual_runs(0..text.len());
    for bytes in stretches {
        let is_reversed = levels[bytes.start].is_rtl();
        let mut runs = runs(text, bytes, fallback);
        if is_reversed {
            runs.reverse();
        }
        let direction = if is_reversed { Direction::RightToLeft } else { Direction::LeftToRight };
        runs.iter().for_each(|run| shaped.append(run, direction));
    }
    shaped
}

fn runs(text: &str, bytes: Range<usize>, fallback: Fallback<'_>) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (offset, character) in text[bytes.clone()].char_indices() {
        let (start, script) = (bytes.start + offset, character.script());
        let (end, before) = (start + character.len_utf8(), runs.last().map(|run| run.font));
        // An accent or a joiner belongs with the letter before it.
        let font = (before.filter(|font| script == Script::Inherited && font.has(character)))
            .or(Some(&*BUILT_IN).filter(|font| font.has(character)))
            .or_else(|| fallback(character))
            .or(before)
            .unwrap_or(&BUILT_IN);
        let script = Some(script).filter(|it| !matches!(it, Script::Common | Script::Inherited));
        match runs.last_mut() {
            Some(run) if run.font == font && run.script.zip(script).is_none_or(|(a, b)| a == b) => {
                (run.bytes.end, run.script) = (end, run.script.or(script));
            }
            _ => runs.push(Run { bytes: start..end, font, script }),
        }
    }
    runs
}

/// Making a plan takes far longer than shaping a label with it, so each is kept.
fn plan_for(font: &'static Font, shaper: &Shaper<'_>, buffer: &UnicodeBuffer) -> Arc<ShapePlan> {
    static PLANS: Mutex<Vec<(&Font, Arc<ShapePlan>)>> = Mutex::new(Vec::new());
    let direction = buffer.direction();
    let script = Some(buffer.script()).filter(|&script| script != harfrust::script::UNKNOWN);
    let mut plans = PLANS.lock().unwrap_or_else(PoisonError::into_inner);
    let known = plans.iter().find(|(own, plan)| {
        *own == font && plan.direction() == direction && plan.script() == script
    });
    known.map(|(_, plan)| plan.clone()).unwrap_or_else(|| {
        let plan = Arc::new(ShapePlan::new(shaper, direction, script, None, &[]));
        plans.push((font, plan.clone()));
        plan
    })
}

impl ShapedText {
    fn append(&mut self, Run { bytes, font, .. }: &Run, direction: Direction) {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(&self.text[bytes.clone()]);
        // Arabic letters join their neighbours, even those in another font.
        buffer.set_pre_context(&self.text[..bytes.start]);
        buffer.set_post_context(&self.text[bytes.end..]);
        buffer.set_direction(direction);
        buffer.set_cluster_level(BufferClusterLevel::MonotoneCharacters);
        buffer.guess_segment_properties();
        let shaper = font.shaper.shaper(&font.tables).build();
        let plan = plan_for(font, &shaper, &buffer);
        let output = shaper.shape(buffer, ShapeOptions::new().plan(Some(&plan)));

        let start_of = |glyph: &harfrust::GlyphInfo| bytes.start + glyph.cluster as usize;
        let mut starts: Vec<usize> = output.glyph_infos().iter().map(start_of).collect();
        starts.sort_unstable();
        for (glyph, position) in output.glyph_infos().iter().zip(output.glyph_positions()) {
            let start = start_of(glyph);
            let end = starts.get(starts.partition_point(|&other| other <= start));
            let [across, up] = [position.x_offset, position.y_offset].map(|by| font.ems(by as f32));
            self.glyphs.push(Glyph {
                font,
                id: GlyphId(glyph.glyph_id as u16),
                offset: [self.width + across, up],
                source: start..end.copied().unwrap_or(bytes.end),
            });
            self.width += font.ems(position.x_advance as f32);
        }
    }

    /// The characters that no font has, which are drawn as boxes.
    pub fn missing(&self) -> impl Iterator<Item = char> {
        let boxes = self.glyphs.iter().filter(|glyph| glyph.id.0 == 0);
        boxes.filter_map(|glyph| self.text[glyph.source.clone()].chars().next())
    }
}
