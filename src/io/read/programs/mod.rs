//! What is peculiar to one program's files, in a file named for it.

pub(super) mod cosmx;
pub(super) mod excel;
pub(super) mod imagej;
pub(super) mod odk;
pub(super) mod orange;
pub(super) mod overpass;
pub(super) mod pandas;
pub(super) mod r;
pub(super) mod scikit_image;
pub(super) mod sextractor;
pub(super) mod visium;
pub(super) mod vizier;
