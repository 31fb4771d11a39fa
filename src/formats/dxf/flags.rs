//! The bits of group 70, for each kind of record that is read or written.

pub(in crate::formats) mod polyline {
    pub const CLOSED: i64 = 1;
    pub const SPATIAL: i64 = 8;
    pub const POLYGON_MESH: i64 = 16;
    pub const POLYFACE_MESH: i64 = 64;
}

pub(in crate::formats) mod vertex {
    /// A control point of a spline-fit polyline, which is not on the line.
    pub const FRAME: i64 = 16;
    pub const SPATIAL: i64 = 32;
}

pub(super) mod spline {
    pub const CLOSED: i64 = 1;
    pub const PERIODIC: i64 = 2;
    pub const RATIONAL: i64 = 4;
    pub const PLANAR: i64 = 8;
}

pub(super) mod block {
    pub const EXTERNAL: i64 = 4;
}

pub(super) mod layer {
    pub const FROZEN: i64 = 1;
}

/// These are the bits of group 92, in a loop of a hatch.
pub(super) mod boundary {
    pub const EXTERNAL: i64 = 1;
    pub const POLYLINE: i64 = 2;
    pub const OUTERMOST: i64 = 16;
}

pub(super) mod attribute {
    pub const INVISIBLE: i64 = 1;
    pub const CONSTANT: i64 = 2;
}

/// These are the bits of group 71, in a text.
pub(super) mod text {
    pub const BACKWARDS: i64 = 2;
    pub const UPSIDE_DOWN: i64 = 4;
}

/// These are the bits of group 90, in an `MTEXT`.
pub(super) mod background {
    pub const FILLED: i64 = 1;
    pub const LIKE_WINDOW: i64 = 2;
    pub const FRAMED: i64 = 16;
}
