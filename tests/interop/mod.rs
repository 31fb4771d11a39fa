//! The optional features that join Loftline to other crates. `scripts/test` switches them all on.

#[cfg(feature = "kurbo")]
mod kurbo;
#[cfg(feature = "mint")]
mod mint;
#[cfg(feature = "serde")]
mod serde;
