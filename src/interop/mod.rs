//! Conversions for other crates, each behind the feature of its name. The feature `mint` needs no code here: it
//! switches on glam's own conversions, and every point and matrix in the API is glam's.

#[cfg(feature = "kurbo")]
mod kurbo;
#[cfg(feature = "serde")]
mod serde;
