//! Every limit on what Loftline accepts. Going past one gives an error that names it.

// Splines

/// The highest degree of a curve, or of a surface in either direction. CAD kernels stop here too.
pub const MAX_DEGREE: usize = 25;

/// The largest magnitude of a coordinate, knot or weight, so that products of three stay finite.
pub const MAX_MAGNITUDE: f64 = 1e100;

/// The largest ratio between two weights of one spline. Past it, the curve crosses its whole control polygon within a
/// few steps of an `f64` parameter.
pub const MAX_WEIGHT_RATIO: f64 = 1e12;

/// The highest order of a derivative. Those of a rational curve never end, but grow like the factorial of the order.
pub const MAX_DERIVATIVE_ORDER: usize = 100;

/// The most knots or parameters that a spline function makes from a bare count.
pub const MAX_GENERATED_VALUES: usize = 200_000_000;

// Input files

/// The largest input file, in bytes.
pub const MAX_FILE_BYTES: u64 = 1 << 30;

/// How deeply blocks, groups, subfigures and assemblies may nest.
pub const MAX_NESTING: usize = 256;

/// The most control points that a file may expand to through its blocks, arrays and references. Curves and their
/// names count too, by the memory that they take. It is also the most that a file of strands holds, and that the
/// program adds to a file's splines.
pub const MAX_EXPANDED_POINTS: usize = 20_000_000;

/// The longest name or layer read from any format but the scene file, as in AutoCAD. Longer ones are cut here, since
/// many curves may each hold a copy.
pub const MAX_NAME_CHARACTERS: usize = 255;

/// The most curves and block references that the `INSERT`s of a DXF file may place. A short curve takes far more memory
/// than its control points alone.
pub const MAX_DXF_COPIES: usize = 4_000_000;

/// The most turns of a DXF `HELIX` that comes without its spline, as in AutoCAD.
pub const MAX_DXF_HELIX_TURNS: f64 = 500.0;

/// The most lines, dashes and dots in the pattern of one DXF hatch. A denser one is drawn as a tint.
pub const MAX_DXF_HATCH_LINES: usize = 250_000;

/// The most steps that all hatches of a DXF file may take: one for each line of their patterns, and for each edge of a
/// boundary that a family of lines or an island is held against. Later patterns are drawn as tints.
pub const MAX_DXF_HATCH_STEPS: usize = 10_000_000;

/// The most characters of text that are drawn from a DXF file, before its blocks are copied. Later texts are skipped.
pub const MAX_DXF_CHARACTERS: usize = 200_000;

/// How many times its own size the entity references of an SVG file may stand for, beyond a first megabyte.
pub const MAX_XML_ENTITY_GROWTH: usize = 16;

/// How many times its own size a `.svgz` file may unpack to, beyond a first 16 megabytes.
pub const MAX_GZIP_GROWTH: u64 = 200;

/// How deeply the clip paths and markers of an SVG file may use further ones.
pub const MAX_SVG_DEFINITION_DEPTH: usize = 32;

/// The most attributes of one SVG element, and the most namespace prefixes in one file.
pub const MAX_XML_ATTRIBUTES: usize = 256;

/// The most names, classes and combinators in one CSS selector. A rule with a longer one is skipped.
pub const MAX_SELECTOR_PARTS: usize = 64;

/// The most steps that matching an SVG file's style sheets may take, for each byte of the file.
pub const MAX_STYLE_STEPS_PER_BYTE: usize = 100;

/// The longest keyword or number in a STEP file, in bytes.
pub const MAX_STEP_WORD_BYTES: usize = 512;

/// The most types that one complex STEP instance may combine.
pub const MAX_STEP_INSTANCE_TYPES: usize = 64;

// Results

/// The most vertices that one flattening for an export may need. It is held against a bound found before any are
/// made, which is typically 1.5 times the real number.
pub const MAX_VERTICES: usize = 50_000_000;

/// The farthest that a job for a cutter may reach from its origin, in millimetres. It is also the most for its other numbers.
pub const MAX_JOB_MILLIMETERS: f64 = 1e7;

/// The finest tolerance of a job, in millimetres. Its numbers then still fit the 79 characters of a line of G-code.
pub const MIN_JOB_TOLERANCE: f64 = 1e-4;

/// The most dashes in a job.
pub const MAX_JOB_DASHES: usize = 2_000_000;

/// The most passes over one contour of a job.
pub const MAX_PASSES: u32 = 1000;

/// The most equal steps in one span that can be asked for by number.
pub const MAX_STEPS: u32 = 10_000;

/// The most triangles that one mesh, or one frame, may be planned for. The plan is up to twice the final count.
pub const MAX_TRIANGLES: usize = 30_000_000;

/// The most triangles in an OBJ or STL file, in which a part is repeated wherever it is placed. It is 10 GB of STL.
pub const MAX_WRITTEN_TRIANGLES: usize = 200_000_000;

/// The most curves in one `CurveSet`. A vertex's tag has 29 bits for their index.
pub const MAX_CURVES: usize = 500_000_000;

/// The most instances in one set. How each shows in a view must fit one storage binding of 128 MiB.
pub const MAX_INSTANCES: usize = 500_000;

/// The device memory that the buffers of one view of a `CurveSet` may take, unless `Renderer::set_memory_limit` says
/// otherwise. It is held against a bound found before any are made, and is room for about 200 million vertices.
pub const MAX_FRAME_BYTES: u64 = 1 << 33;

/// The longest side of a rendered picture, in pixels.
pub const MAX_IMAGE_SIDE: u32 = 32_768;

/// The widest stroke on screen, in pixels. A width in model units stops growing here.
pub const MAX_STROKE_PIXELS: f64 = 4096.0;

/// The most lengths in a dash pattern. Every pixel of a dashed stroke searches them.
pub const MAX_DASH_LENGTHS: usize = 32;

/// The most lines that one filled path, or one group with all that is in it, may need in a view.
pub const MAX_SHEET_LINES: usize = 4_000_000;

/// The most stops of a shading. Every pixel of it searches them.
pub const MAX_SHADING_STOPS: usize = 1024;

/// How deep groups with a clip or an opacity can be nested. Every pixel within them keeps a colour for each level.
pub const MAX_GROUP_DEPTH: usize = 16;
