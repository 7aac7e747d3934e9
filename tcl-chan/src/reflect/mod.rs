//! Channels and transforms that scripts implement: `chan create` and `chan push`.

mod channel;
mod handler;
mod transform;

pub(crate) use channel::{create, post_event};
pub(crate) use transform::push;
