//! The library's messages name its own options. Here each is put in terms of the flag that sets it.

pub const INPUT_UNITS: &str = "`Scene::units`";
pub const UNITS: &str = "`Scene::convert_units`";

const FLAGS: [(&str, &str); 8] = [
    (INPUT_UNITS, "--input-units"),
    (UNITS, "--units"),
    ("`PointListOptions::spline`", "--spline"),
    ("`PointListOptions::columns`", "--columns"),
    ("`PointListOptions::decimal`", "--decimal"),
    ("`DxfVersion::R2004`", "--dxf-version r2004"),
    ("`JobOptions::section`", "--section"),
    ("`WriteOptions::tool_on`", "--tool-on"),
];

/// A message of the library, for someone at the command line.
pub fn with_flags(message: String) -> String {
    FLAGS.iter().fold(message, |message, (option, flag)| message.replace(option, flag))
}
