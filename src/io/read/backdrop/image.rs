//! PNG and JPEG backdrops, and the world files that place them.

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{colorspace::ColorSpace, options::DecoderOptions};

use crate::io::read::bytes::cancellable;
use crate::io::read::request::Siblings;
use crate::job::Job;
use crate::limits::MAX_PIXELS;
use crate::scene::{BackdropContent, PlacedImage, Placement};
use crate::table::{Problem, Result};

pub(super) fn png(bytes: &[u8], siblings: Siblings, job: &Job) -> Result<BackdropContent> {
    let mut decoder = png::Decoder::new(cancellable(bytes, job));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(Problem::damaged)?;
    let size = checked_size(reader.info().size().into())?;
    let mut levels = vec![0; reader.output_buffer_size().ok_or(Problem::TooLarge)?];
    let frame = reader.next_frame(&mut levels).map_err(Problem::damaged)?;
    if [frame.width, frame.height] != size {
        return Err(Problem::damaged("its first frame is not the size that it gives"));
    }
    let pixels = rgba(&levels, frame.color_type.samples(), size)?;
    Ok(BackdropContent::Image(PlacedImage {
        size,
        pixels,
        placement: world_file(&["pgw", "pngw"], siblings)?,
    }))
}

pub(super) fn jpeg(bytes: &[u8], siblings: Siblings, job: &Job) -> Result<BackdropContent> {
    // Strictness makes a file that is cut short an error, but refuses harmless padding too. So it is
    // kept for a file whose last scan has no end marker after it. Sizes are checked below.
    let last = |marker: [u8; 2]| memchr::memmem::rfind(bytes, &marker);
    let is_cut_short = last([0xff, 0xd9]) < last([0xff, 0xda]);
    let options = DecoderOptions::default()
        .jpeg_set_out_colorspace(ColorSpace::RGB)
        .set_strict_mode(is_cut_short);
    let mut decoder = JpegDecoder::new_with_options(
        cancellable(bytes, job),
        options.set_max_width(usize::MAX).set_max_height(usize::MAX),
    );
    decoder.decode_headers().map_err(Problem::damaged)?;
    let size = checked_size(
        decoder.info().map_or([0; 2], |info| [info.width, info.height].map(u32::from)),
    )?;
    let levels = decoder.decode().map_err(Problem::damaged)?;
    let pixels = rgba(&levels, levels.len() / (size[0] as usize * size[1] as usize), size)?;
    Ok(BackdropContent::Image(PlacedImage {
        size,
        pixels,
        placement: world_file(&["jgw", "jpgw", "jpegw"], siblings)?,
    }))
}

fn checked_size([width, height]: [u32; 2]) -> Result<[u32; 2]> {
    match u64::from(width) * u64::from(height) {
        1..=MAX_PIXELS => Ok([width, height]),
        _ => Err(Problem::invalid(format!(
            "is {width} × {height} pixels, and the limit is {} megapixels",
            MAX_PIXELS / 1_000_000
        ))),
    }
}

fn rgba(levels: &[u8], channels: usize, size: [u32; 2]) -> Result<Vec<[u8; 4]>> {
    if !(1..=4).contains(&channels)
        || levels.len() != channels * size[0] as usize * size[1] as usize
    {
        return Err(Problem::damaged("its pixels do not fill it"));
    }
    let pixel = |levels: &[u8]| match *levels {
        [grey] => [grey, grey, grey, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        _ => [levels[0], levels[1], levels[2], levels.get(3).copied().unwrap_or(255)],
    };
    Ok(levels.chunks_exact(channels).map(pixel).collect())
}

/// Six numbers: the step across, the step down, and the centre of the top left pixel.
fn world_file(extensions: &[&str], siblings: Siblings) -> Result<Option<Placement>> {
    for extension in extensions.iter().chain(&["wld"]) {
        let Some(bytes) = siblings(extension)? else { continue };
        let text = String::from_utf8_lossy(&bytes);
        // Some programs write a decimal comma.
        let number = |word: &str| {
            word.replace(',', ".").parse().ok().filter(|&value| crate::points::is_coordinate(value))
        };
        let numbers: Option<Vec<f64>> =
            text.trim_start_matches('\u{feff}').split_whitespace().map(number).collect();
        let placement = numbers.and_then(|numbers| {
            let [across, down, centre]: [[f64; 2]; 3] =
                numbers.as_chunks().0.try_into().ok().filter(|_| numbers.len() == 6)?;
            let corner = [0, 1].map(|axis| centre[axis] - 0.5 * (across[axis] + down[axis]));
            Some(Placement { corner, across, down })
                .filter(|placement| placement.determinant().is_normal())
        });
        let refusal = || {
            Problem::invalid(format!(
                "has a world file (.{extension}) that is not six numbers, one a line, giving its pixels an area"
            ))
        };
        return placement.map(Some).ok_or_else(refusal);
    }
    Ok(None)
}
