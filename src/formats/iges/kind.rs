//! The numbers of the entity types.

pub(super) const CIRCULAR_ARC: i64 = 100;
pub(super) const COMPOSITE_CURVE: i64 = 102;
pub(super) const CONIC_ARC: i64 = 104;
pub(super) const COPIOUS_DATA: i64 = 106;
pub(super) const PLANE: i64 = 108;
pub(super) const LINE: i64 = 110;
pub(super) const CUBIC_SPLINE: i64 = 112;
pub(super) const CUBIC_SURFACE: i64 = 114;
pub(super) const POINT: i64 = 116;
pub(super) const RULED_SURFACE: i64 = 118;
pub(super) const REVOLVED_SURFACE: i64 = 120;
pub(super) const TABULATED_CYLINDER: i64 = 122;
pub(super) const DIRECTION: i64 = 123;
pub(super) const MATRIX: i64 = 124;
pub(super) const B_SPLINE_CURVE: i64 = 126;
pub(super) const B_SPLINE_SURFACE: i64 = 128;
pub(super) const OFFSET_CURVE: i64 = 130;
pub(super) const OFFSET_SURFACE: i64 = 140;
pub(super) const BOUNDARY: i64 = 141;
pub(super) const CURVE_ON_SURFACE: i64 = 142;
pub(super) const BOUNDED_SURFACE: i64 = 143;
pub(super) const TRIMMED_SURFACE: i64 = 144;
pub(super) const SOLID_ASSEMBLY: i64 = 184;
pub(super) const SOLID: i64 = 186;
pub(super) const SUBFIGURE: i64 = 308;
pub(super) const COLOR: i64 = 314;
pub(super) const ASSOCIATIVITY: i64 = 402;
pub(super) const PROPERTY: i64 = 406;
pub(super) const SUBFIGURE_INSTANCE: i64 = 408;
pub(super) const SOLID_INSTANCE: i64 = 430;
pub(super) const VERTEX_LIST: i64 = 502;
pub(super) const EDGE_LIST: i64 = 504;
pub(super) const LOOP: i64 = 508;
pub(super) const FACE: i64 = 510;
pub(super) const SHELL: i64 = 514;

/// Whether it is a curve that holds its own geometry.
pub(super) fn is_simple_curve(kind: i64) -> bool {
    matches!(kind, CIRCULAR_ARC | CONIC_ARC | COPIOUS_DATA | LINE | CUBIC_SPLINE | B_SPLINE_CURVE)
}

/// Whether it is a surface with a list of boundaries.
pub(super) fn is_face(kind: i64) -> bool {
    matches!(kind, BOUNDED_SURFACE | TRIMMED_SURFACE | FACE)
}

/// Whether it is a surface that holds its own geometry.
pub(super) fn is_spline_surface(kind: i64) -> bool {
    matches!(kind, CUBIC_SURFACE | B_SPLINE_SURFACE)
}

/// Whether it is a surface that ends somewhere, and so is a face as it stands.
pub(super) fn has_sides(kind: i64) -> bool {
    is_spline_surface(kind) || matches!(kind, RULED_SURFACE | REVOLVED_SURFACE | TABULATED_CYLINDER | OFFSET_SURFACE)
}

/// Whether it is a point or a connect point, which a composite curve may list among its curves.
pub(super) fn is_point(kind: i64) -> bool {
    matches!(kind, POINT | 132)
}

/// Whether it is drawn by drawing the entities or edges that it points to.
pub(super) fn is_container(kind: i64) -> bool {
    matches!(kind, COMPOSITE_CURVE | PLANE | BOUNDARY..=TRIMMED_SURFACE | SOLID_ASSEMBLY | SOLID | SUBFIGURE)
        || matches!(kind, SUBFIGURE_INSTANCE | SOLID_INSTANCE | EDGE_LIST | LOOP | FACE | SHELL)
}

/// Whether it points to other geometry in a way that is known here.
pub(super) fn holds_others(kind: i64) -> bool {
    is_container(kind)
        || matches!(kind, RULED_SURFACE | REVOLVED_SURFACE | TABULATED_CYLINDER | OFFSET_CURVE | OFFSET_SURFACE)
        || matches!(kind, 190..=198)
}

/// Whether all the geometry that it points to is known.
pub(super) fn is_understood(kind: i64) -> bool {
    holds_others(kind) || is_simple_curve(kind) || is_shapeless(kind) || is_point(kind) || is_spline_surface(kind)
}

/// Whether it only describes other entities, so that no shape is lost when it is passed over: the null entity,
/// directions, definitions of fonts and units, attribute tables and views, among others.
pub(super) fn is_shapeless(kind: i64) -> bool {
    matches!(kind, MATRIX | COLOR | ASSOCIATIVITY | PROPERTY | VERTEX_LIST)
        || matches!(kind, 0 | DIRECTION | 302 | 304 | 306 | 310 | 312 | 316 | 322 | 410 | 422)
}

/// What to call it in a report, such as `point (116)`.
pub(super) fn name(kind: i64) -> String {
    let name = match kind {
        CIRCULAR_ARC => "circular arc",
        COMPOSITE_CURVE => "composite curve",
        CONIC_ARC => "conic arc",
        COPIOUS_DATA => "copious data",
        PLANE => "plane",
        LINE => "line",
        CUBIC_SPLINE => "parametric spline",
        CUBIC_SURFACE => "parametric spline surface",
        POINT => "point",
        RULED_SURFACE => "ruled surface",
        REVOLVED_SURFACE => "surface of revolution",
        TABULATED_CYLINDER => "tabulated cylinder",
        B_SPLINE_CURVE => "B-spline curve",
        B_SPLINE_SURFACE => "B-spline surface",
        OFFSET_CURVE => "offset curve",
        OFFSET_SURFACE => "offset surface",
        BOUNDARY => "boundary",
        CURVE_ON_SURFACE => "curve on a surface",
        BOUNDED_SURFACE => "bounded surface",
        TRIMMED_SURFACE => "trimmed surface",
        150..=182 => "constructive solid",
        SOLID_ASSEMBLY => "solid assembly",
        SOLID => "solid",
        190..=198 => "analytic surface",
        212 | 213 => "text",
        230 => "hatch",
        202..=228 => "annotation",
        SUBFIGURE => "subfigure",
        320 | 420 => "network subfigure",
        ASSOCIATIVITY => "group",
        404 => "drawing",
        SUBFIGURE_INSTANCE => "subfigure instance",
        412 | 414 => "array",
        416 => "reference to another file",
        SOLID_INSTANCE => "solid instance",
        EDGE_LIST => "edge list",
        LOOP => "loop",
        FACE => "face",
        SHELL => "shell",
        _ => "entity",
    };
    format!("{name} ({kind})")
}
