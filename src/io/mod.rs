//! Files in and out.

pub(crate) mod atomic;
mod byte_order_mark;
pub(crate) mod destination;
pub(crate) mod examples;
pub(crate) mod read;
mod scene_file;
pub(crate) mod scene_name;
pub(crate) mod temporary;
pub(crate) mod write;
