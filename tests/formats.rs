//! Every reader and writer. The folders beside this file are one test program, so that the suite links quickly.

mod cad;
mod cut;
mod drawings;
mod dxf;
mod exports;
mod extremes;
mod scene_file;
mod strands;
