//! Opens the window, or says plainly why it cannot.

use super::files::UserData;
use super::state::{App, Launch};
use crate::library::scene_of;
use crate::{Diagram, Error};
use eframe::egui::ViewportBuilder;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const WITHOUT_A_WINDOW: &str =
    "`civd render INPUT -o figure.png` and the other commands need no window";

/// Opens the program's window on a diagram's points and settings, and returns when it is closed.
/// A [`CustomModel`](crate::CustomModel) appears beside the built-in ones.
///
/// Call it from the main thread. It needs the feature `gui`.
///
/// ```no_run
/// let points = civd::PointSet::new([[0.0, 0.0], [1.0, 0.0], [0.5, 2.0]])?;
/// civd::open_window(&civd::Diagram::new(points, Default::default())?)?;
/// # Ok::<(), civd::Error>(())
/// ```
///
/// # Errors
/// There is no display, or a system library that the window needs is missing.
pub fn open_window(diagram: &Diagram) -> Result<(), Error> {
    run(Launch { scene: Some(scene_of(diagram)), ..Launch::default() }).map_err(Error::Window)
}

pub(crate) fn run(launch: Launch) -> Result<(), String> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err(format!(
            "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Run civd from a \
             desktop, or over `ssh -X`. {WITHOUT_A_WINDOW}"
        ));
    }
    // The windowing libraries panic when one of theirs is missing. That is reported below.
    let (is_open, report) = (Arc::new(AtomicBool::new(false)), std::panic::take_hook());
    let was_opened = is_open.clone();
    std::panic::set_hook(Box::new(move |panic| {
        if was_opened.load(Relaxed) {
            report(panic)
        }
    }));
    let user_data = UserData::of_user();
    let layout = user_data.preferences.layout;
    let viewport = ViewportBuilder::default()
        .with_app_id("civd")
        .with_inner_size(layout.size)
        .with_maximized(layout.is_maximised)
        .with_min_inner_size(super::preferences::MIN_WINDOW_SIZE);
    // `widgets::install` adds our own fallback.
    let options =
        eframe::NativeOptions { viewport, system_font_fallback: false, ..Default::default() };
    let create: eframe::AppCreator<'_> = Box::new(|creation| {
        is_open.store(true, Relaxed);
        Ok(Box::new(App::new(&creation.egui_ctx, launch, user_data)))
    });
    let outcome = catch_unwind(AssertUnwindSafe(|| eframe::run_native("civd", options, create)));
    // The caller's own panics are to be reported again, whatever happened.
    let has_opened = is_open.swap(true, Relaxed);
    match outcome {
        Ok(Ok(())) => Ok(()),
        Ok(Err(error)) => Err(advice(&error.to_string())),
        Err(_) if has_opened => {
            Err("the window stopped on a fault. Unsaved work is offered when civd next opens"
                .into())
        }
        Err(panic) => Err(advice(super::task::panic_message(&*panic))),
    }
}

fn advice(cause: &str) -> String {
    let lowered = cause.to_lowercase();
    let mentions = |words: &[&str]| words.iter().any(|word| lowered.contains(word));
    let advice = if mentions(&["xkb"]) {
        "the keyboard library is missing. Install libxkbcommon-x11 (on Debian and Ubuntu, libxkbcommon-x11-0)".into()
    } else if mentions(&["glutin", "opengl", "egl", "glx"]) {
        format!(
            "OpenGL is not available ({cause}). Install a graphics driver (on Debian and Ubuntu, libgl1 and libgl1-mesa-dri)"
        )
    } else if mentions(&[".so", "librar"]) {
        format!(
            "a system library is missing ({cause}). The README lists those that the window needs"
        )
    } else {
        // The windowing library puts its own source file first.
        let cause = cause.rsplit(": ").next().unwrap_or(cause);
        format!("the display does not answer ({cause}). Check DISPLAY or WAYLAND_DISPLAY")
    };
    format!("cannot open the window: {advice}. {WITHOUT_A_WINDOW}")
}

#[test]
fn a_missing_library_is_named_with_its_package() {
    assert!(
        advice("Library libxkbcommon-x11.so could not be loaded.").contains("libxkbcommon-x11-0")
    );
    assert!(advice("glutin error: not found").contains("libgl1"));
    assert!(
        advice("os error at x.rs:1: Failed to open connection to X server")
            .contains("(Failed to open")
    );
}
