//! What [`Model::Custom`](crate::Model::Custom) stands for in the window, if anything.

use crate::influence::SharedModel;
use std::sync::{Mutex, PoisonError};

/// A process shows one window at a time, and its model outlasts each scene that is opened in it.
static MODEL: Mutex<Option<SharedModel>> = Mutex::new(None);

pub(super) fn get() -> Option<SharedModel> {
    MODEL.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

pub(super) fn set(model: Option<SharedModel>) {
    *MODEL.lock().unwrap_or_else(PoisonError::into_inner) = model;
}
