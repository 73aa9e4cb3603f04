use super::*;
use crate::app::task::{Problem, Task};
use eframe::egui::Context;

#[test]
fn the_old_picture_stays_until_a_coarse_one_comes_and_sharpens() {
    let mut window = Window::with(&blobs_csv(3000));
    window.widget("True error").click();
    let (started, mut widths) = (Instant::now(), vec![window.picture().size[0]]);
    while widths.len() < 3 {
        assert!(started.elapsed() < TIMEOUT);
        window.harness.step();
        let shown =
            window.app().own.pane.textures.in_order().next().expect("there is always a picture");
        widths.push(shown.rendered.image.size[0]);
        widths.dedup();
    }
    assert!(widths[1] < widths[2] && widths[2] <= widths[0], "{widths:?}");
    assert!(window.shows("Drawing"));
    window.click("Cell type");
    assert_eq!(window.app().shows_scene(), Some(true));
}

#[test]
fn a_newer_request_cancels_the_older() {
    let (context, mut task, started) =
        (Context::default(), Task::<u32, u32>::default(), Instant::now());
    for key in [1, 2] {
        while task.current().is_none() || task.latest().map(|value| **value) != Some(key) {
            assert!(started.elapsed() < TIMEOUT);
            task.request(&context, Some(key), |&key, _, reporter| {
                reporter.publish(key);
                loop {
                    reporter.job.check()?;
                    std::thread::yield_now();
                }
            });
        }
    }
    assert_eq!(task.problem(), None);
}

#[test]
fn a_fault_in_the_worker_shows_a_message_and_loses_nothing() {
    let mut window = Window::with(FIVE);
    window.tap(window.at([2.0, 1.0]), PLAIN);
    let (scene, context) = (window.scene().clone(), window.harness.ctx.clone());
    let app = window.harness.state_mut().as_mut().unwrap();
    let request = app.own.pane.render_task.current().unwrap().request.clone();
    app.own.pane.render_task = Task::default();
    app.own.pane.render_task.request(
        &context,
        Some((request, 0)),
        |_, _, _| -> Result<_, Problem> { panic!("out of ink") },
    );
    window.settle();
    assert!(
        window.shows("out of ink") && *window.scene() == scene && window.app().document.can_undo()
    );
    window.click("Vector");
    assert!(!window.shows("out of ink") && window.app().shows_scene() == Some(true));
}

#[test]
fn ready_never_shows_over_an_old_picture() {
    let mut window = Window::with(FIVE);
    for control in ["Vector", "Colour-blind palette", "Cell type", "Density"] {
        let old = window.picture();
        window.widget(control).click();
        let (started, scene) = (Instant::now(), window.scene().clone());
        while *window.scene() == scene || !window.shows("Ready") {
            assert!(started.elapsed() < TIMEOUT);
            window.harness.step();
        }
        assert!(window.picture() != old, "{control}");
    }
}
