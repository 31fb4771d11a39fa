//! The twin of `shaders/shared/common.wgsl`, and the means to test any Rust layout against its shader.

use glam::DVec3;

/// The unit of the retained buffers.
pub(crate) type Word = [u32; 4];

/// Values that one thread of the prefix sum adds up.
pub(crate) const SUM_CHUNK: u32 = 32;

pub(crate) const WORKGROUP_SIZE: u32 = 64;

/// A position as the sum of two `f32` vectors, which holds 48 bits.
#[inline]
pub(crate) fn high_and_low(position: DVec3) -> [[f32; 3]; 2] {
    let high = position.as_vec3();
    [high.to_array(), (position - high.as_dvec3()).as_vec3().to_array()]
}

/// `assert_same_layout!(source, structs { Name { field ... } ... } constants { NAME ... })` checks that the WGSL
/// `source` declares exactly these structs and whole-number constants, with the offsets and values that they have in
/// Rust.
#[cfg(test)]
macro_rules! assert_same_layout {
    ($source:expr, structs { $($name:ident { $($field:ident)* })* } constants { $($constant:ident)* }) => {{
        use std::collections::BTreeMap;
        let module = naga::front::wgsl::parse_str($source).unwrap();
        let structs = module.types.iter().filter_map(|(_, ty)| {
            let naga::TypeInner::Struct { members, span } = &ty.inner else { return None };
            let fields = members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize));
            Some((ty.name.as_deref().unwrap(), (*span as usize, Vec::from_iter(fields))))
        });
        let in_rust = [$((
            stringify!($name),
            (size_of::<$name>(), vec![$((stringify!($field), std::mem::offset_of!($name, $field))),*]),
        )),*];
        assert_eq!(BTreeMap::from_iter(structs), BTreeMap::from(in_rust));
        let constants = module.constants.iter().filter_map(|(_, each)| match module.global_expressions[each.init] {
            naga::Expression::Literal(naga::Literal::U32(value)) => Some((each.name.as_deref().unwrap(), value as u64)),
            _ => None,
        });
        assert_eq!(BTreeMap::from_iter(constants), BTreeMap::from([$((stringify!($constant), $constant as u64)),*]));
    }};
}
#[cfg(test)]
pub(crate) use assert_same_layout;

#[test]
fn the_common_constants_agree() {
    use crate::limits::MAX_DEGREE;
    let source = include_str!("../../shaders/shared/common.wgsl");
    assert_same_layout!(source, structs {} constants { MAX_DEGREE SUM_CHUNK WORKGROUP_SIZE });
}
