//! The spline mathematics, against closed forms, worked values and the properties that define it.

mod basis;
mod blossoms;
mod changes;
mod derivatives;
mod families;
mod faults;
mod interpolation;
mod measures;
mod properties;
mod support;
mod worked_values;
