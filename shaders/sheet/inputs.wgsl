// What the draw of a sheet reads, and its variants.

// Whether the sheet has strokes; any that are more than round, solid and even; fills; and groups, shadings or lit strokes.
override STROKES: bool = true;
override STYLED: bool = false;
override FILLS: bool = false;
override COMPOSITES: bool = false;
// Whether fragments have a depth.
override HAS_DEPTH: bool = false;
// The draw that brings highlighted curves to the front, and leaves out all others.
override ONLY_HIGHLIGHTED: bool = false;

@group(0) @binding(2) var<uniform> sheet: SheetParams;
@group(0) @binding(3) var<uniform> grid: Grid;
@group(0) @binding(4) var<storage, read> lines: array<SheetLine>;
@group(0) @binding(5) var<storage, read> line_details: array<LineDetail>;
@group(0) @binding(6) var<storage, read> entries: array<u32>;
@group(0) @binding(7) var<storage, read> views: array<InstanceView>;
@group(0) @binding(8) var<storage, read> runs: array<vec2u>;
@group(0) @binding(9) var<storage, read> records: array<vec4u>;
