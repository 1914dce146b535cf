//! Files to [`Image`](pdp36_core::Image)s: the formats that PDP-10 programs come in.

pub mod cases;
mod diagnostic;
mod image_builder;
mod numbers;
pub mod octal;
pub mod simh;
mod source;

pub use diagnostic::Diagnostic;
pub use source::{Line, Source};
