//! A view put together from kept tiles is the view that would be drawn afresh.

use super::*;
use crate::job::Job;
use crate::points::Pattern;
use crate::scene::{Dataset, Layer, Scene};
use std::cell::RefCell;

const SIZE: [u32; 2] = [300, 200];

fn request(projected: &Arc<ProjectedDiagram>, corner: [f64; 2], pixel: f64) -> ViewRequest {
    let far = [0, 1].map(|axis| corner[axis] + pixel * f64::from(SIZE[axis]));
    ViewRequest {
        projected: ByAddress(projected.clone()),
        view: Bounds::new(corner, far),
        size: SIZE,
        pixels_per_point: 1.0,
        mode: SampleMode::of(Layer::Cluster, false, None),
        style: Style { layer: Layer::Cluster, ..Style::default() },
        emphasis: None,
        plan: ColourPlan::default(),
        shared_colours: None,
        data: Default::default(),
    }
}

fn spec(count: usize) -> DiagramSpec {
    DiagramSpec::of(&Scene::of(Dataset::plain(Pattern::Blobs.points(count, 1))))
}

fn blobs() -> Arc<ProjectedDiagram> {
    Arc::new(ProjectedDiagram::new(spec(200), None, &Job::default()).unwrap())
}

/// The early pictures, and then the finished one.
fn draw(
    request: &ViewRequest,
    cache: &TileCache,
    before: Option<&RenderedView>,
) -> Vec<RenderedView> {
    let (all, groups, job) = (RefCell::new(Vec::new()), &NewestGroups::default(), &Job::default());
    let last = Passes { request, groups, colours: &Arc::default(), before, job }
        .in_passes(cache, &|early| all.borrow_mut().push(early));
    all.into_inner().into_iter().chain([last.unwrap()]).collect()
}

fn missing_area(request: &ViewRequest, cache: &TileCache) -> f64 {
    let view = cache.view(request);
    view.missing(view.span).iter().map(|span| span.area()).sum()
}

#[test]
fn a_pan_solves_only_its_new_tiles_and_going_back_solves_nothing() {
    let (projected, cache, pixel) = (blobs(), TileCache::default(), 1.0 / 256.0);
    let first = request(&projected, [0.0, 0.0], pixel);
    let original = draw(&first, &cache, None).pop().unwrap();
    let panned = request(&projected, [-64.3 * pixel, 0.0], pixel);
    assert_eq!(missing_area(&panned, &cache), 64.0 * 224.0);
    let moved = draw(&panned, &cache, Some(&original)).pop().unwrap();
    assert_eq!(moved.view.min, [-64.0 * pixel, 0.0]);
    let afresh = draw(&request(&projected, moved.view.min, pixel), &TileCache::default(), None)
        .pop()
        .unwrap();
    // The two began at different corners, so their stripes, which are few, may be out of step.
    let unlike =
        moved.image.pixels.iter().zip(&afresh.image.pixels).filter(|(a, b)| a != b).count();
    assert!(unlike < moved.image.pixels.len() / 12, "{unlike}");
    for row in 0..SIZE[1] as usize {
        assert!(
            moved.image.pixels[row * 300 + 64..][..236]
                == original.image.pixels[row * 300..][..236]
        );
    }

    draw(&request(&projected, [0.2, 0.2], 0.3 * pixel), &cache, Some(&moved));
    assert_eq!(missing_area(&first, &cache), 0.0);
    let again = draw(&first, &cache, Some(&moved));
    assert!(again.len() == 1 && again[0].image == original.image);
    assert!(
        missing_area(&request(&blobs(), [0.0, 0.0], pixel), &cache) > 0.0,
        "another diagram shares nothing"
    );
}

#[test]
fn a_slow_zoom_sharpens_from_the_point_that_it_kept_still() {
    let (projected, cache) = (blobs(), TileCache::default());
    let mut before = draw(&request(&projected, [0.0, 0.0], 0.004), &cache, None).pop().unwrap();
    before.timing.whole_view = Some(5.0);
    let passes = draw(&request(&projected, [0.0, 0.0], 0.003), &cache, Some(&before));
    let part = passes.iter().find(|pass| pass.extent == Extent::Tiles).unwrap();
    let [bottom_left, top_right] = [300 * 199, 299].map(|index| part.image.pixels[index].a());
    assert_eq!((bottom_left, top_right), (255, 0));
    assert!(passes.last().unwrap().image.pixels.iter().all(|pixel| pixel.a() == 255));
}

#[test]
fn the_paper_engine_shows_a_full_picture_before_its_own_cells() {
    let mut spec = spec(6);
    spec.settings.engine = crate::Engine::Paper;
    let projected = Arc::new(ProjectedDiagram::new(spec, None, &Job::default()).unwrap());
    let request = ViewRequest { size: [40, 30], ..request(&projected, [0.0, 0.0], 0.004) };
    let passes = draw(&request, &TileCache::default(), None);
    let [.., full, own] = &passes[..] else { panic!("no early picture") };
    assert!(full.sharp.is_none() && full.image.size == [40, 30]);
    assert_eq!(own.sharp.as_ref().unwrap().counts.fallback_pixels, 0);
}

#[test]
fn a_slow_drag_draws_the_places_that_a_point_left_and_reached_as_they_will_be() {
    let (projected, pixel) = (blobs(), 1.0 / 256.0);
    let first = request(&projected, [0.0, 0.0], pixel);
    let mut base = draw(&first, &TileCache::default(), None).pop().unwrap();
    base.timing.whole_view = Some(5.0);
    let mut points = (*projected.spec.points.0).clone();
    let is_in_view = |at: &&mut [f64; 2]| first.view.contains(**at);
    let moved = points.xy.iter_mut().find(is_in_view).unwrap();
    let places = [std::mem::replace(moved, [1.1, 0.05]), [1.1, 0.05]];
    let spec = DiagramSpec { points: ByAddress(Arc::new(points)), ..projected.spec.clone() };
    let (groups, job) = (&NewestGroups::default(), &Job::default());
    let drawing =
        Passes { request: &first, groups, colours: &Arc::default(), before: Some(&base), job };
    let patches = drawing.while_dragging(spec.clone(), Some(&base)).unwrap();

    let at_rest =
        request(&Arc::new(ProjectedDiagram::new(spec, None, job).unwrap()), [0.0, 0.0], pixel);
    let passes = draw(&at_rest, &TileCache::default(), Some(&patches));
    let [finished] = &passes[..] else { panic!("a coarse pass hid the drag's picture") };
    let colour = |image: &ColorImage, [x, y]: [f64; 2]| {
        image.pixels[(199 - (y / pixel) as usize) * 300 + (x / pixel) as usize]
    };
    let apart = |a: &ColorImage, b: &ColorImage, place| {
        (0..4)
            .map(|channel| colour(a, place)[channel].abs_diff(colour(b, place)[channel]))
            .max()
            .unwrap()
    };
    assert!(places.iter().all(|&place| colour(&patches.image, place).a() == 255));
    let [now, before] = [&patches, &base].map(|it| apart(&it.image, &finished.image, places[1]));
    assert!(2 * u32::from(now) < u32::from(before), "{now}, {before}");
    assert!(patches.image.pixels.iter().any(|pixel| pixel.a() == 0), "the rest is left as it was");
}
