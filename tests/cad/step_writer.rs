//! Small STEP files, written an instance at a time.

use std::fmt::Write;

use loftline::formats::{Import, ReadError};
use loftline::glam::DVec3;

use super::support::try_read;

/// Contexts: millimetres and radians, and inches and degrees.
pub const METRIC: &str = "#5";
pub const IMPERIAL: &str = "#10";
pub const ORIGIN: &str = "#12";

const PREAMBLE: &str = "ISO-10303-21;
HEADER;
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#2=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#5=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2))REPRESENTATION_CONTEXT('',''));
#6=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#1);
#7=(CONVERSION_BASED_UNIT('INCH',#6)LENGTH_UNIT()NAMED_UNIT(*));
#8=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174533),#2);
#9=(CONVERSION_BASED_UNIT('DEGREE',#8)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
#10=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#9,#7))REPRESENTATION_CONTEXT('',''));
#11=CARTESIAN_POINT('',(0.,0.,0.));
#12=AXIS2_PLACEMENT_3D('',#11,$,$);
";

/// A product's definition and the representation of its shape.
pub struct Product {
    pub definition: String,
    pub shape: String,
}

/// Each method returns the reference to what it added. The first is `#100`.
#[derive(Default)]
pub struct Step {
    data: String,
    count: usize,
}

impl Step {
    /// The reference that the instance `ahead` of the next one will get.
    pub fn upcoming(&self, ahead: usize) -> String {
        format!("#{}", 100 + self.count + ahead)
    }

    pub fn add(&mut self, record: impl AsRef<str>) -> String {
        let reference = self.upcoming(0);
        writeln!(self.data, "{reference}={};", record.as_ref()).unwrap();
        self.count += 1;
        reference
    }

    pub fn point(&mut self, point: impl Into<DVec3>) -> String {
        let DVec3 { x, y, z } = point.into();
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub fn points(&mut self, points: &[[f64; 3]]) -> String {
        points.iter().map(|&point| self.point(point)).collect::<Vec<_>>().join(",")
    }

    pub fn direction(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    pub fn frame(&mut self, origin: [f64; 3], z: [f64; 3], x: [f64; 3]) -> String {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    pub fn polyline(&mut self, points: &[[f64; 3]]) -> String {
        let points = self.points(points);
        self.add(format!("POLYLINE('',({points}))"))
    }

    /// An edge whose ends are one vertex if they are one point.
    pub fn edge(&mut self, curve: &str, start: DVec3, end: DVec3, same_sense: bool) -> String {
        let mut vertex = |point: DVec3| {
            let point = self.point(point);
            self.add(format!("VERTEX_POINT('',{point})"))
        };
        let first = vertex(start);
        let last = if start.distance(end) < 1e-12 { first.clone() } else { vertex(end) };
        self.add(format!("EDGE_CURVE('',{first},{last},{curve},{})", logical(same_sense)))
    }

    /// A curve trimmed by parameters.
    pub fn trimmed(&mut self, curve: &str, from: f64, to: f64, sense: bool) -> String {
        let trims = format!("(PARAMETER_VALUE({from:?})),(PARAMETER_VALUE({to:?}))");
        self.add(format!("TRIMMED_CURVE('',{curve},{trims},{},.PARAMETER.)", logical(sense)))
    }

    pub fn composite(&mut self, curves: &[(&str, bool)]) -> String {
        let segment = |&(curve, sense): &(&str, bool)| {
            self.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,{},{curve})", logical(sense)))
        };
        let segments = curves.iter().map(segment).collect::<Vec<_>>().join(",");
        self.add(format!("COMPOSITE_CURVE('',({segments}),.F.)"))
    }

    pub fn representation(&mut self, items: &str, context: &str) -> String {
        self.add(format!("SHAPE_REPRESENTATION('',({items}),{context})"))
    }

    pub fn product(&mut self, name: &str, items: &str, context: &str) -> Product {
        let shape = self.representation(items, context);
        let product = self.add(format!("PRODUCT('P-1','{name}','',())"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
        Product { definition, shape }
    }

    pub fn relate(&mut self, [first, second]: [&str; 2], [from, to]: [&str; 2]) -> String {
        let transformation = self.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{from},{to})"));
        self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{first},{second})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({transformation})SHAPE_REPRESENTATION_RELATIONSHIP())"
        ))
    }

    pub fn usage(&mut self, component: &Product, assembly: &Product, relationship: Option<&str>) {
        let products = format!("{},{}", assembly.definition, component.definition);
        let usage = self.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{products},$)"));
        if let Some(relationship) = relationship {
            let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            self.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relationship},{shape})"));
        }
    }

    pub fn place(&mut self, component: &Product, assembly: &Product, frames: [&str; 2]) {
        let relationship = self.relate([&component.shape, &assembly.shape], frames);
        self.usage(component, assembly, Some(&relationship));
    }

    pub fn mapped(&mut self, representation: &str, [origin, target]: [&str; 2]) -> String {
        let map = self.add(format!("REPRESENTATION_MAP({origin},{representation})"));
        self.add(format!("MAPPED_ITEM('',{map},{target})"))
    }

    pub fn text(&self) -> String {
        format!("{PREAMBLE}{}ENDSEC;\nEND-ISO-10303-21;\n", self.data)
    }

    pub fn read(&self) -> Result<Import, ReadError> {
        try_read(self.text(), "step")
    }

    /// Reads the file as one metric part with these items.
    pub fn read_part(mut self, items: &str) -> Result<Import, ReadError> {
        self.product("part", items, METRIC);
        self.read()
    }
}

pub fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}
