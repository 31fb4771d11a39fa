//! The twin of `shaders/sheet/layout.wgsl`. A test compares every field and constant of the two.

#![allow(dead_code, reason = "most of the flags are set and read only by the shaders")]

use bytemuck::{Pod, Zeroable};

/// What the curves of one path share. Curves that are in a group or have a shading always have one.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct PathRecord {
    /// Of its fill.
    pub color: u32,
    /// The address of its plane, and above that the flags.
    pub flags: u32,
    pub shading: u32,
    pub group: u32,
}

pub(crate) const PATH_PLANE_MASK: u32 = (1 << 24) - 1;
pub(crate) const PATH_EVEN_ODD: u32 = 1 << 24;
pub(crate) const PATH_DEFAULT_COLOR: u32 = 1 << 25;
/// It paints nothing, but adds its region to its group's clip. Such paths come first in the group.
pub(crate) const PATH_CLIPS: u32 = 1 << 26;

#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct GroupRecord {
    pub opacity: f32,
    pub parent: u32,
    /// The last of its ancestors, if it has any.
    pub outermost: u32,
    /// Its depth, from 1, and above that the flag.
    pub flags: u32,
}

pub(crate) const GROUP_DEPTH_MASK: u32 = 255;
pub(crate) const GROUP_CLIPPED: u32 = 256;

/// A plane is a *frame* of four words: an origin as its high and its low part, and two axes. With this flag in the first,
/// it is one of constant z, and any origin in it will do.
pub(crate) const FRAME_IS_LEVEL: u32 = 1;

/// A shading takes these words.
///
/// ```text
/// 0      flags      number of stops
/// 1      the focal circle's x, y and radius
/// 2..6   its frame
/// 6..    for each stop:  offset   colour
/// ```
pub(crate) const SHADING_FRAME: u32 = 2;
pub(crate) const SHADING_STOPS: u32 = 6;
pub(crate) const SHADING_RADIAL: u32 = 1;
pub(crate) const SHADING_REPEATS: u32 = 2;
pub(crate) const SHADING_REFLECTS: u32 = 4;

/// The line that ends at one vertex. For the first vertex of a filled contour, that is the line that closes it.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct SheetLine {
    /// In pixels from the lower left corner of the viewport.
    pub ends: [f32; 4],
    /// The address of its path, or for a curve without one [`LONE_CURVE`] and its index.
    pub path: u32,
    /// The flags, and above them its instance.
    pub flags: u32,
    /// How far its stroke reaches from it. That is the radius, unless it tapers or has corners.
    pub reach: f32,
    /// The address of its style, which the draw reads for the colour. It is 0 if that is in another page of records than
    /// the sheet's first batch has, and its details and flags then hold a copy.
    pub style: u32,
}

pub(crate) const LONE_CURVE: u32 = 1 << 31;

pub(crate) const LINE_STROKED: u32 = 1;
/// It bounds a fill.
pub(crate) const LINE_EDGE: u32 = 2;
pub(crate) const LINE_GHOST: u32 = 4;
pub(crate) const LINE_STARTS_RUN: u32 = 8;
pub(crate) const LINE_ENDS_RUN: u32 = 16;
/// The join at its start, unless that is round.
pub(crate) const LINE_MITER: u32 = 32;
pub(crate) const LINE_BEVEL: u32 = 64;
/// Its style's caps, unless they are round; and whether its style has anything that is not.
pub(crate) const LINE_BUTT: u32 = 128;
pub(crate) const LINE_SQUARE: u32 = 256;
pub(crate) const LINE_CROSS_EDGED: u32 = 512;
pub(crate) const LINE_DEFAULT_COLOR: u32 = 1024;
pub(crate) const LINE_HIGHLIGHTED: u32 = 2048;
pub(crate) const LINE_LIT: u32 = 4096;
pub(crate) const LINE_INSTANCE_SHIFT: u32 = 13;

/// More about a [`SheetLine`], unless its sheet has only round, even strokes and no depth.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct LineDetail {
    /// At its end.
    pub radius: f32,
    pub depth: f32,
    /// As in [`VertexDetail`](crate::VertexDetail).
    pub phase: f32,
    pub advance: f32,
    /// Its dash list, packed as `shaders/stroke/common.wgsl` says.
    pub dashes: u32,
    pub shading: u32,
    /// Its curve's index.
    pub contour: u32,
    /// At its end, if it has a gradient or no style.
    pub color: u32,
}

/// An *entry* of a tile is a line's index, a flag for the first of its path's entries, and this many low bits. Those are 0
/// for a line that reaches the tile. Otherwise they are a signed count of turns that the line's path makes to its left.
/// A sheet without fills has no turns, and says there which of the tile's eight patches the line comes near.
pub(crate) const WINDING_BITS: u32 = 9;
pub(crate) const ENTRY_STARTS_PATH: u32 = 512;
pub(crate) const ENTRY_LINE_SHIFT: u32 = 10;

/// Lines that one thread deals out to rows.
pub(crate) const LINE_CHUNK: u32 = 128;
/// A row's lines that one thread deals out to tiles. It takes up to as many more to finish a path.
pub(crate) const ROW_CHUNK: u32 = 96;
/// Entries in which one thread marks the starts of paths.
pub(crate) const ENTRY_CHUNK: u32 = 64;
/// The most rows of tiles, and the most columns.
pub(crate) const MOST_ROWS: u32 = 256;

/// What the host knows about a sheet.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct SheetParams {
    /// With tiles of side t, the fills' boxes meet at most `a + b / t + c / t²` tiles between them.
    pub interior: [f32; 3],
    /// The side of the smallest tiles, a power of two.
    pub least_side: f32,
    pub viewport: [f32; 2],
    /// In pixels.
    pub tolerance: f32,
    /// A tile's entries are drawn in runs of at least this many, and end only with a path or an outermost group.
    pub least_run: u32,
    pub line_capacity: u32,
    pub row_capacity: u32,
    pub entry_capacity: u32,
    /// How many tiles there are with the least side.
    pub most_tiles: u32,
    pub unused: [u32; 2],
    /// For `from_anchor` in `shaders/shared/common.wgsl`.
    pub zero: u32,
    pub has_instances: u32,
}

/// The tiles that the device has chosen for a sheet.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub(crate) struct Grid {
    pub side: f32,
    pub columns: u32,
    pub rows: u32,
    /// One for each row and each chunk of lines. A prefix sum finds its count in the fourth word.
    pub cells: u32,
    pub lines: u32,
    pub chunks: u32,
    pub unused: [u32; 2],
}

#[test]
fn every_struct_and_whole_constant_is_the_same() {
    const MAX_GROUP_DEPTH: usize = crate::limits::MAX_GROUP_DEPTH;
    const _: () = assert!(crate::limits::MAX_INSTANCES < 1 << (32 - LINE_INSTANCE_SHIFT));
    const _: () = assert!(
        crate::limits::MAX_SHEET_LINES < 1 << (32 - ENTRY_LINE_SHIFT) && 2 * ROW_CHUNK < 1 << (WINDING_BITS - 1)
    );
    crate::encode::layout::assert_same_layout!(
        include_str!("../../../../shaders/sheet/layout.wgsl"),
        structs {
            PathRecord { color flags shading group }
            GroupRecord { opacity parent outermost flags }
            SheetLine { ends path flags reach style }
            LineDetail { radius depth phase advance dashes shading contour color }
            SheetParams {
                interior least_side viewport tolerance least_run line_capacity row_capacity entry_capacity most_tiles
                unused zero has_instances
            }
            Grid { side columns rows cells lines chunks unused }
        }
        constants {
            PATH_PLANE_MASK PATH_EVEN_ODD PATH_DEFAULT_COLOR PATH_CLIPS GROUP_DEPTH_MASK GROUP_CLIPPED MAX_GROUP_DEPTH
            FRAME_IS_LEVEL SHADING_FRAME SHADING_STOPS SHADING_RADIAL SHADING_REPEATS SHADING_REFLECTS LONE_CURVE
            LINE_STROKED LINE_EDGE LINE_GHOST LINE_STARTS_RUN LINE_ENDS_RUN LINE_MITER LINE_BEVEL LINE_BUTT LINE_SQUARE
            LINE_CROSS_EDGED LINE_DEFAULT_COLOR LINE_HIGHLIGHTED LINE_LIT LINE_INSTANCE_SHIFT WINDING_BITS
            ENTRY_STARTS_PATH ENTRY_LINE_SHIFT ENTRY_CHUNK LINE_CHUNK ROW_CHUNK MOST_ROWS
        }
    );
}
