//! The readers of SVG, OBJ, NURBS-Python JSON and point lists, through the public API.

mod damage;
mod nurbs_python;
mod obj;
mod point_lists;
mod read_back;
pub mod support;
mod svg_css;
mod svg_geometry;
mod svg_limits;
mod svg_page;
mod svg_paint;
mod svg_style;
mod svg_text;
mod svg_writing;
