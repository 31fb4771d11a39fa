//! AP242's tessellated geometry: faces that come as triangles, and edges that come as polylines.

use std::collections::HashMap;
use std::rc::Rc;

use glam::DVec3;

use super::syntax::{Entity, Value};
use crate::formats::cad::Fault;
use crate::solid::Facets;
use crate::spline::BSpline;

/// The lists of coordinates that have been read. One may serve every face and edge of a solid.
#[derive(Default)]
pub(super) struct Coordinates(HashMap<usize, Rc<[DVec3]>>);

impl Coordinates {
    fn get(&mut self, reference: Value<'_>) -> Result<Rc<[DVec3]>, Fault> {
        let entity = reference.entity()?;
        if let Some(known) = self.0.get(&entity.index()) {
            return Ok(Rc::clone(known));
        }
        let [_, list] = entity.read("COORDINATES_LIST", 1)?;
        let points: Rc<[DVec3]> = list.list()?.map(triple).collect::<Result<_, _>>()?;
        self.0.insert(entity.index(), Rc::clone(&points));
        Ok(points)
    }
}

/// The triangles of a tessellated face or surface set, or `None` for any other entity.
pub(super) fn facets(entity: Entity<'_>, lists: &mut Coordinates) -> Result<Option<Facets>, Fault> {
    // Each type, its supertype, and how many attributes that has with the name.
    const TYPES: [(&str, &str, usize); 4] = [
        ("TRIANGULATED_FACE", "TESSELLATED_FACE", 5),
        ("COMPLEX_TRIANGULATED_FACE", "TESSELLATED_FACE", 5),
        ("TRIANGULATED_SURFACE_SET", "TESSELLATED_SURFACE_SET", 4),
        ("COMPLEX_TRIANGULATED_SURFACE_SET", "TESSELLATED_SURFACE_SET", 4),
    ];
    let Some((owner, supertype, inherited)) = TYPES.into_iter().find(|own| entity.is(own.0)) else { return Ok(None) };
    let [coordinates, _, normals] = entity.attributes(supertype, 1)?;
    let [subset, first_list] = entity.attributes(owner, inherited)?;
    let all = lists.get(coordinates)?;
    let chosen = indices(subset, all.len())?;
    let count = if chosen.is_empty() { all.len() } else { chosen.len() };

    let rows = |lists: Value<'_>| lists.list()?.map(|row| indices(row, count)).collect::<Result<Vec<_>, _>>();
    let mut triangles = Vec::new();
    // A plain triangle is a strip of three.
    for strip in rows(first_list)? {
        let wound = |(index, three): (usize, &[u32])| [three[index % 2], three[1 - index % 2], three[2]];
        triangles.extend(strip.windows(3).enumerate().map(wound));
    }
    if owner.starts_with("COMPLEX") {
        for fan in rows(entity.attributes::<3>(owner, inherited)?[2])? {
            triangles.extend(fan.windows(2).skip(1).map(|side| [fan[0], side[0], side[1]]));
        }
    }
    // Only the points that it uses are kept.
    let mut used = triangles.as_flattened().to_vec();
    used.sort_unstable();
    used.dedup();
    triangles.as_flattened_mut().iter_mut().for_each(|corner| *corner = used.partition_point(|at| at < corner) as u32);
    let points = used.iter().map(|&index| all[*chosen.get(index as usize).unwrap_or(&index) as usize]).collect();
    let normals = match normals.list()?.map(triple).collect::<Result<Vec<_>, _>>()? {
        normals if normals.len() == 1 => vec![normals[0]; used.len()],
        normals if normals.len() == count => used.iter().map(|&index| normals[index as usize]).collect(),
        _ => Vec::new(),
    };
    Ok(Some(Facets { points, normals, triangles }))
}

/// The polylines of a tessellated edge or curve set.
pub(super) fn polylines(entity: Entity<'_>, lists: &mut Coordinates) -> Result<Vec<BSpline>, Fault> {
    let (coordinates, strips) = if let Ok([coordinates, strips]) = entity.read("TESSELLATED_CURVE_SET", 1) {
        (coordinates, strips.list()?.collect())
    } else {
        let [coordinates, _, strip] = entity.attributes("TESSELLATED_EDGE", 1)?;
        (coordinates, vec![strip])
    };
    let points = lists.get(coordinates)?;
    let polyline = |strip: Value<'_>| {
        let corners = indices(strip, points.len())?.into_iter().map(|index| points[index as usize]);
        Ok(BSpline::polyline(corners.collect(), false)?)
    };
    strips.into_iter().map(polyline).collect()
}

fn triple(list: Value<'_>) -> Result<DVec3, Fault> {
    Ok(DVec3::from_array(
        list.reals()?.try_into().map_err(|_| Fault::invalid("a point or normal needs three numbers"))?,
    ))
}

/// Positions counted from 1 in a list of `count`, as indices.
fn indices(list: Value<'_>, count: usize) -> Result<Vec<u32>, Fault> {
    let index = |value: Value<'_>| match value.count()? {
        number if (1..=count).contains(&number) => Ok(number as u32 - 1),
        number => Err(Fault::invalid(format!("it names point {number}, but there are {count}"))),
    };
    list.list()?.map(index).collect()
}
