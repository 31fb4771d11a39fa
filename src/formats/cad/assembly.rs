//! Parts placed in parts, measured first and only then copied into a scene.

use std::collections::HashMap;
use std::fmt::Display;

use glam::DAffine3;

use super::guard::{cycle, too_deep, too_large};
use crate::formats::nesting::{Nesting, NestingFault};
use crate::formats::{Place, ReadError, text};
use crate::limits::{MAX_EXPANDED_POINTS, MAX_MAGNITUDE};
use crate::scene::{Color, Curve, Scene, Surface};
use crate::solid::{self, Brep, Node};
use crate::spline::BSpline;

/// What a curve costs beyond its control points, in control points: a line takes far more memory than its two ends.
const CURVE_OVERHEAD: usize = 3;

/// Likewise for a surface, which has two knot vectors.
const SURFACE_OVERHEAD: usize = 2 * CURVE_OVERHEAD;

/// Likewise for a node of the assembly's tree.
const NODE_OVERHEAD: usize = 8;

/// What a part hands down to everything in it that does not say otherwise.
#[derive(Clone, Default)]
pub(in crate::formats) struct Presentation {
    pub(in crate::formats) name: Option<String>,
    pub(in crate::formats) layer: Option<String>,
    pub(in crate::formats) color: Option<Color>,
    /// Whether its curves are the edges of faces.
    pub(in crate::formats) is_edge: bool,
}

impl Presentation {
    /// Black and white are what CAD programs give a curve that has no colour, and one of them vanishes on any
    /// background, so both become the view's default.
    pub(in crate::formats) fn color_of(shares: [f64; 3]) -> Option<Color> {
        Some(Self::face_color_of(shares))
            .filter(|color| ![[0; 3], [255; 3]].iter().any(|plain| color.0.starts_with(plain)))
    }

    /// A shaded face shows in any colour.
    pub(in crate::formats) fn face_color_of(shares: [f64; 3]) -> Color {
        let [red, green, blue] = shares.map(|share| (share * 255.0).round() as u8);
        Color::rgb(red, green, blue)
    }

    fn within(&self, outer: &Self) -> Self {
        Self {
            name: self.name.as_ref().or(outer.name.as_ref()).cloned(),
            layer: self.layer.as_ref().or(outer.layer.as_ref()).cloned(),
            color: self.color.or(outer.color),
            is_edge: self.is_edge || outer.is_edge,
        }
    }
}

/// Geometry in a space of its own, and the parts that are placed in that space.
pub(in crate::formats) struct Component {
    pub(in crate::formats) place: Place,
    pub(in crate::formats) look: Presentation,
    pub(in crate::formats) curves: Vec<(BSpline, Presentation)>,
    pub(in crate::formats) surfaces: Vec<Surface>,
    /// Its faces, which are not copied but placed.
    pub(in crate::formats) brep: Option<Brep>,
    pub(in crate::formats) children: Vec<Occurrence>,
}

impl Component {
    pub(in crate::formats) fn new(place: Place) -> Self {
        Self {
            place,
            look: Presentation::default(),
            curves: Vec::new(),
            surfaces: Vec::new(),
            brep: None,
            children: Vec::new(),
        }
    }

    /// What to call it. A product's or subfigure's name is the layer of what it holds.
    fn title(&self) -> Option<String> {
        self.look.layer.clone().or_else(|| self.look.name.clone())
    }

    /// The name and layer of the part and of everything in it.
    fn labels(&self) -> impl Iterator<Item = [&Option<String>; 2]> {
        let looks = self.curves.iter().map(|(_, look)| look).chain([&self.look]);
        looks.map(|look| [&look.name, &look.layer]).chain(self.surfaces.iter().map(|own| [&own.name, &own.layer]))
    }

    pub(in crate::formats) fn add_curves(&mut self, splines: Vec<BSpline>, look: &Presentation) {
        self.curves.extend(splines.into_iter().map(|spline| (spline, look.clone())));
    }
}

/// One use of a part.
pub(in crate::formats) struct Occurrence {
    /// Its index among the parts.
    pub(in crate::formats) part: usize,
    pub(in crate::formats) parent_from_part: DAffine3,
    /// What [`OccurrenceColors`] know it by.
    pub(in crate::formats) key: Option<usize>,
}

/// The colours of single occurrences, under the key of one of them. Each holds where all the keys beside it lie on the
/// way down from the top, and so can single out one bolt of one of several wheels.
pub(in crate::formats) type OccurrenceColors = HashMap<usize, Vec<(Vec<usize>, Color)>>;

/// The scene with each part wherever `roots` place it: a copy of its curves and surfaces, and a node for its faces.
/// A cycle is an error even if no root leads to it, since
/// its parts would otherwise vanish.
pub(in crate::formats) fn assemble(
    mut parts: Vec<Component>,
    roots: &[Occurrence],
    colors: &OccurrenceColors,
) -> Result<Scene, ReadError> {
    let (mut scene, mut body_colors) = (Scene::default(), Vec::new());
    let mut keep = |part: &mut Component| {
        let mut brep = part.brep.take()?;
        body_colors.push(if colors.is_empty() { None } else { take_body_color(&mut brep) });
        scene.assembly.parts.push(solid::Part::new(part.title(), brep));
        Some(scene.assembly.parts.len() - 1)
    };
    let solids: Vec<_> = parts.iter_mut().map(&mut keep).collect();
    let (parts, has_faces) = (&parts[..], solids.iter().map(Option::is_some).collect());
    let longest = |which: usize| {
        let names = parts.iter().flat_map(Component::labels).filter_map(|labels| labels[which].as_deref());
        names.map(text::points_for_name).max().unwrap_or(0)
    };
    let name_points = longest(0) + longest(1);
    let mut assembly = Expansion {
        parts,
        name_points,
        sizes: Nesting::default(),
        solids,
        has_faces,
        body_colors,
        colors,
        path: Vec::new(),
        scene,
    };
    for part in 0..parts.len() {
        assembly.measure(part)?;
    }
    let mut total = 0;
    for root in roots {
        total = assembly.measure(root.part)?.saturating_add(total);
        if total > MAX_EXPANDED_POINTS {
            return Err(too_large(parts[root.part].place));
        }
    }
    for root in roots {
        assembly.copy(root, (None, DAffine3::IDENTITY), (&Presentation::default(), None))?;
    }
    // Some parts may be placed nowhere.
    assembly.scene.assembly.retain(|_| true);
    Ok(assembly.scene)
}

/// Takes a part's commonest colour off its faces and returns it, so that each occurrence can put its own in that place.
/// Faces that are picked out in other colours keep them.
fn take_body_color(brep: &mut Brep) -> Option<Color> {
    let mut colors = brep.faces.iter().map(|face| Some(face.color?.0)).collect::<Option<Vec<_>>>()?;
    colors.sort_unstable();
    let body = Color(colors.chunk_by(|a, b| a == b).max_by_key(|same| same.len())?[0]);
    brep.faces.iter_mut().for_each(|face| _ = face.color.take_if(|color| *color == body));
    Some(body)
}

struct Expansion<'a> {
    parts: &'a [Component],
    /// What the longest name and layer add to a copy, which may inherit any.
    name_points: usize,
    sizes: Nesting<usize, usize>,
    /// Each one's index among the scene's parts, if it has faces of its own.
    solids: Vec<Option<usize>>,
    /// Whether there are faces in it or anywhere below it, once it is measured.
    has_faces: Vec<bool>,
    /// For each of the scene's parts, the colour that its nodes have to give it.
    body_colors: Vec<Option<Color>>,
    colors: &'a OccurrenceColors,
    /// The keys of the occurrences that are being copied, from the top down.
    path: Vec<Option<usize>>,
    scene: Scene,
}

impl Expansion<'_> {
    /// How many points a part expands to. Each placement in a part that is not empty counts as a point, since it takes
    /// as long to follow.
    fn measure(&mut self, index: usize) -> Result<usize, ReadError> {
        let part = &self.parts[index];
        match self.sizes.enter(index) {
            Ok(None) => {}
            Ok(Some(points)) => return Ok(points),
            Err(NestingFault::Cycle) => return Err(cycle(part.place)),
            Err(NestingFault::TooDeep) => return Err(too_deep(part.place)),
        }
        let mut points: usize = part.curves.iter().map(|(spline, _)| spline.points().len() + CURVE_OVERHEAD).sum();
        points += part.surfaces.iter().map(|surface| surface.spline().points().len() + SURFACE_OVERHEAD).sum::<usize>();
        points += (part.curves.len() + part.surfaces.len()) * self.name_points;
        for child in &part.children {
            points = points.saturating_add(self.measure(child.part)?);
            self.has_faces[index] |= self.has_faces[child.part];
        }
        if self.has_faces[index] {
            points = points.saturating_add(NODE_OVERHEAD + 2 * self.name_points);
        }
        if points > 0 {
            points = points.saturating_add(part.children.len());
        }
        Ok(self.sizes.leave(points))
    }

    /// The colour that the last occurrence of the path has on that path.
    fn occurrence_color(&self) -> Option<Color> {
        let is_on_path = |keys: &[usize]| keys.iter().all(|&key| self.path.contains(&Some(key)));
        let choices = self.colors.get(&(*self.path.last()?)?)?.iter().filter(|choice| is_on_path(&choice.0));
        choices.max_by_key(|choice| choice.0.len()).map(|choice| choice.1)
    }

    /// `parent` is the node above, and where that lies in the scene. `given` is the colour of an occurrence above.
    fn copy(
        &mut self,
        placed: &Occurrence,
        parent: (Option<usize>, DAffine3),
        (outer, given): (&Presentation, Option<Color>),
    ) -> Result<(), ReadError> {
        let (index, scene_from_part) = (placed.part, parent.1 * placed.parent_from_part);
        if self.sizes.size(index) == Some(0) {
            return Ok(());
        }
        let part = &self.parts[index];
        self.path.push(placed.key);
        let (look, given) = (part.look.within(outer), self.occurrence_color().or(given));
        let misplaced = |error: &dyn Display| ReadError::new(part.place, format!("once it is placed, {error}"));
        let nodes = &mut self.scene.assembly.nodes;
        let node = self.has_faces[index].then_some(nodes.len());
        if node.is_some() {
            if !scene_from_part.to_cols_array().iter().all(|number| number.abs() <= MAX_MAGNITUDE) {
                return Err(misplaced(&format!("it passes the limit of {MAX_MAGNITUDE:e} on magnitudes")));
            }
            let (layer, parent_from_node) = (look.layer.clone(), placed.parent_from_part);
            nodes.push(Node {
                name: part.title(),
                layer,
                color: given.or(self.solids[index].and_then(|solid| self.body_colors[solid])).or(look.color),
                parent: parent.0,
                parent_from_node,
                part: self.solids[index],
            });
        }
        for (spline, own) in &part.curves {
            let mut curve = Curve::from(spline.transformed(&scene_from_part).map_err(|error| misplaced(&error))?);
            Presentation { name: curve.name, layer: curve.layer, color: curve.style.color, is_edge: curve.is_edge } =
                own.within(&look);
            self.scene.curves.push(curve);
        }
        for mut surface in part.surfaces.iter().cloned() {
            surface.transform(&scene_from_part).map_err(|error| misplaced(&error))?;
            let own = Presentation { name: surface.name, layer: surface.layer, color: surface.color, is_edge: false };
            Presentation { name: surface.name, layer: surface.layer, color: surface.color, .. } = own.within(&look);
            self.scene.surfaces.push(surface);
        }
        part.children.iter().try_for_each(|child| self.copy(child, (node, scene_from_part), (&look, given)))?;
        self.path.pop();
        Ok(())
    }
}
