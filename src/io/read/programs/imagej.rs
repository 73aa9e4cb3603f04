//! The measurements of ImageJ and Fiji.

/// It outranks the ends of `FeretX` and `FeretY`.
pub(crate) const CENTRE_OF_MASS: [&str; 2] = ["xm", "ym"];
pub(crate) const BOX_CORNER: [&str; 2] = ["bx", "by"];
