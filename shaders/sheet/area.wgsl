// How much of a pixel a fill covers: the mean over the pixel of how often the contours wind round each point.
//
// An edge counts for all that is to its right, with the sign of its direction. A tile lists only the edges that come near
// it, so the many that pass wholly to its left must be made up for. Let F(y) be the share of the pixel's height below y.
// An edge from p to q on the left adds F(q.y) - F(p.y), and along a chain of them all but the two ends cancel:
//
//            │       tile        │
//   ────╮────┼───────────────────┤ top      Each end of such a chain is above the row, where F = 1, or below it, where
//       ╰─╮  │                   │          F = 0, or within it. The tile is given the sum as if F were 0 within the row:
//         •──┼──────╮            │          the whole number of turns just below its top. An end that is within the row
//            │      │            │          is also the end of a listed edge, which sees that it lies left of the tile
//   ─────────┼──────╯────────────┤          and adds what is missing.
//
// Both sides compare the very same numbers with the tile's borders, so rounding cannot make them disagree.

// Below this width in pixels, an edge counts as upright.
const UPRIGHT = 1e-3;

// `corner` is the pixel's lower left one, and `tile` has its tile's left side and top.
fn edge_area(ends: vec4f, corner: vec2f, tile: vec2f) -> f32 {
    let xs = ends.xz - corner.x;
    let ys = ends.yw - corner.y;
    let within = saturate(ys);
    let rise = ys.y - ys.x;
    let crossings = xs.x + (xs.y - xs.x) * saturate((within - ys.x) / select(rise, 1.0, rise == 0.0));
    let left = min(crossings.x, crossings.y);
    let width = max(abs(crossings.y - crossings.x), UPRIGHT);
    // The shares of this stretch that are left of the pixel, and left of its right side.
    let shares = saturate((vec2f(0.0, 1.0) - left) / width);
    let middle = 0.5 * (saturate(left) + saturate(left + width));
    let area = (within.y - within.x) * (shares.x + (shares.y - shares.x) * (1.0 - middle));
    let missing = select(vec2f(), within, (ends.xz < tile.xx) & (ends.yw < tile.yy));
    return area + missing.x - missing.y;
}

fn fill_coverage(winding: f32, is_even_odd: bool) -> f32 {
    return select(min(abs(winding), 1.0), abs(winding - 2.0 * round(0.5 * winding)), is_even_odd);
}
