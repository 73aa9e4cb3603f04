//! Writes pages as the frames of a GIF.

use super::Page;
use crate::render::Image;
use rustc_hash::FxHashMap;
use std::io::{self, Write};

const COLOURS: usize = 256;
/// Colours nearer than one of these, in levels, share an entry of the palette.
const SPACINGS: [i32; 8] = [1, 3, 5, 8, 12, 18, 28, 64];

type Rgb = [u8; 3];

fn squared_distance(a: Rgb, b: Rgb) -> i32 {
    (0..3).map(|channel| (i32::from(a[channel]) - i32::from(b[channel])).pow(2)).sum()
}

/// The commonest colours are kept exactly, so a cluster has the same one in every frame.
fn palette_of(counts: &FxHashMap<Rgb, u32>) -> Vec<Rgb> {
    let mut colours: Vec<Rgb> = counts.keys().copied().collect();
    colours.sort_by_cached_key(|colour| (std::cmp::Reverse(counts[colour]), *colour));
    let spread = |spacing: i32| {
        let mut palette: Vec<Rgb> = Vec::new();
        for &colour in &colours {
            if palette.iter().all(|&known| squared_distance(known, colour) >= spacing * spacing) {
                palette.push(colour);
            }
            if palette.len() > COLOURS {
                return None;
            }
        }
        Some(palette)
    };
    // At the widest spacing fewer colours than that fit in the whole cube.
    SPACINGS.into_iter().find_map(spread).unwrap_or_default()
}

fn frame_of(image: &Image, [width, height]: [u16; 2]) -> gif::Frame<'static> {
    let rgb = |&[red, green, blue, _]: &[u8; 4]| [red, green, blue];
    let mut counts: FxHashMap<Rgb, u32> = FxHashMap::default();
    for run in image.pixels.chunk_by(|a, b| a == b) {
        *counts.entry(rgb(&run[0])).or_default() += run.len() as u32;
    }
    let palette = palette_of(&counts);
    for (&colour, index) in &mut counts {
        let nearest = (0..palette.len()).min_by_key(|&it| squared_distance(palette[it], colour));
        *index = nearest.unwrap_or(0) as u32;
    }
    let indices: Vec<u8> = image.pixels.iter().map(|pixel| counts[&rgb(pixel)] as u8).collect();
    gif::Frame::from_palette_pixels(width, height, indices, palette.concat(), None)
}

/// Each page comes with how many seconds it stays. They are of one size, and opaque.
pub(crate) fn write_gif(
    pages: impl Iterator<Item = io::Result<(Page, f64)>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (mut out, mut encoder) = (Some(out), None);
    for page in pages {
        let (page, seconds) = page?;
        let [Ok(width), Ok(height)] = page.size.pixels.map(u16::try_from) else {
            return Err(io::Error::other("a GIF has at most 65,535 pixels a side"));
        };
        if let Some(out) = out.take() {
            let started =
                encoder.insert(gif::Encoder::new(out, width, height, &[]).map_err(cause)?);
            started.set_repeat(gif::Repeat::Infinite).map_err(cause)?;
        }
        let frame = gif::Frame {
            delay: (100.0 * seconds) as u16,
            ..frame_of(&page.image(), [width, height])
        };
        encoder.iter_mut().try_for_each(|encoder| encoder.write_frame(&frame)).map_err(cause)?;
    }
    encoder.map_or(Ok(()), |encoder| encoder.into_inner().map(drop).map_err(cause))
}

fn cause(error: gif::EncodingError) -> io::Error {
    match error {
        gif::EncodingError::Io(error) => error,
        other => io::Error::other(other),
    }
}
