//! Everything in a DXF file but its geometry. From R13 on, AutoCAD opens a file only if it has every table, both
//! spaces, a few dictionaries and a handle on each record.

use std::collections::HashMap;

use super::DxfVersion;
use super::layers::LayerTable;
use super::line_types::LineTypeTable;
use crate::formats::buffer::Buffer;
use crate::formats::dxf::{color, line_type, units};
use crate::scene::{Color, Scene, Style, Units, Width};
use crate::spline::Bounds;

// Handles that records refer to. The tables and blocks count on from FIRST_FREE, and the entities come after those.
const ROOT_DICTIONARY: usize = 1;
const GROUP_DICTIONARY: usize = 2;
const PLOT_STYLE_DICTIONARY: usize = 3;
const PLOT_STYLE: usize = 4;
const MODEL_SPACE: usize = 5;
const PAPER_SPACE: usize = 6;
const FIRST_FREE: usize = 0x10;
/// More than the tables and blocks take, apart from the layers.
const FIXED_HANDLES: usize = 0x30;

const SPACES: [(&str, usize); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

/// How much taller than the drawing the view is that the file opens with.
const VIEW_MARGIN: f64 = 1.1;

pub(in crate::formats) struct DxfFile<'a> {
    scene: &'a Scene,
    modern: bool,
    /// From the scene's units to the file's. It is 1 but for points and pixels, which DXF lacks.
    pub scale: f64,
    units_code: i64,
    bounds: Bounds,
    layers: LayerTable,
    /// `None` in a file for a machine, where every line is solid and every layer on.
    line_types: Option<LineTypeTable>,
    color_indices: HashMap<Color, u8>,
    first_handle: usize,
    records: usize,
}

impl<'a> DxfFile<'a> {
    /// A file for the curves of `scene`, whose entities number their records below `records`.
    pub fn new(scene: &'a Scene, version: DxfVersion, bounds: Bounds, records: usize) -> Self {
        let foreign = scene.units.filter(|&units| units::to_code(units).is_none());
        let scale = foreign.map_or(1.0, Units::millimeters);
        let units_code = foreign.map(|_| Units::Millimeters).or(scene.units).and_then(units::to_code).unwrap_or(0);
        let mut color_indices = HashMap::new();
        for color in scene.curves.iter().filter_map(|curve| curve.style.color) {
            color_indices.entry(color).or_insert_with(|| color::nearest_index(color));
        }
        let layers = LayerTable::new(scene, version);
        let first_handle = FIRST_FREE + FIXED_HANDLES + layers.table.len();
        let bounds = Bounds { min: bounds.min * scale, max: bounds.max * scale };
        let modern = version != DxfVersion::R12;
        Self {
            scene,
            modern,
            scale,
            units_code,
            bounds,
            layers,
            line_types: None,
            color_indices,
            first_handle,
            records,
        }
    }

    /// The same file with line types, line weights and the states of layers. It needs a version after R12.
    pub fn with_looks(self) -> Self {
        let line_types = LineTypeTable::new(self.scene);
        Self { first_handle: self.first_handle + line_types.table.len(), line_types: Some(line_types), ..self }
    }

    /// Starts an entity with the layer and colour of a curve.
    pub fn entity(&self, buffer: &mut Buffer, kind: &str, record: usize, curve: usize, classes: &[&str]) {
        self.start(buffer, kind, [self.first_handle + record, MODEL_SPACE], &["AcDbEntity"]);
        let (layer, color) = (&self.layers.table[self.layers.of_curve[curve]], self.scene.curves[curve].style.color);
        buffer.pair(8, &layer.name);
        // Some cutters' programs go by the entity's colour and never look up the layer's.
        if color.is_some() || layer.color.is_some() {
            self.color(buffer, color, false);
        }
        if let Some(line_types) = &self.line_types {
            if let Some((place, period)) = line_types.of_curve[curve] {
                buffer.pair(6, &line_types.table[place].0).real(48, period * self.scale);
            }
            let width = self.scene.curves[curve].style.width;
            if matches!(width, Width::Pixels(_)) && width != Style::default().width {
                buffer.count(370, line_type::nearest_weight(width.value()));
            }
        }
        self.classes(buffer, classes);
    }

    /// Starts a record that belongs to an entity, given the numbers of both.
    pub fn member(&self, buffer: &mut Buffer, kind: &str, records: [usize; 2], curve: usize, classes: &[&str]) {
        self.start(buffer, kind, records.map(|record| self.first_handle + record), &["AcDbEntity"]);
        buffer.pair(8, &self.layers.table[self.layers.of_curve[curve]].name);
        self.classes(buffer, classes);
    }

    /// Everything before the first entity.
    pub fn opening(&self) -> Buffer {
        let mut buffer = Buffer::default();
        self.header(section(&mut buffer, "HEADER"));
        if self.modern {
            section(buffer.pair(0, "ENDSEC"), "CLASSES");
        }
        let mut handles = FIRST_FREE;
        self.tables(section(buffer.pair(0, "ENDSEC"), "TABLES"), &mut handles);
        section(buffer.pair(0, "ENDSEC"), "BLOCKS");
        for (name, space) in SPACES.into_iter().filter(|_| self.modern) {
            self.start(&mut buffer, "BLOCK", [take(&mut handles), space], &["AcDbEntity"]);
            buffer.pair(8, "0").pair(100, "AcDbBlockBegin").pair(2, name).count(70, 0);
            buffer.point(10, glam::DVec3::ZERO).pair(3, name).pair(1, "");
            self.start(&mut buffer, "ENDBLK", [take(&mut handles), space], &["AcDbEntity"]);
            buffer.pair(8, "0").pair(100, "AcDbBlockEnd");
        }
        section(buffer.pair(0, "ENDSEC"), "ENTITIES");
        buffer
    }

    /// Everything after the last entity.
    pub fn closing(&self) -> Buffer {
        let mut buffer = Buffer::default();
        buffer.pair(0, "ENDSEC");
        if self.modern {
            let dictionary = &["AcDbDictionary"];
            self.start(section(&mut buffer, "OBJECTS"), "DICTIONARY", [ROOT_DICTIONARY, 0], dictionary);
            buffer.pair(3, "ACAD_GROUP").handle(350, GROUP_DICTIONARY);
            buffer.pair(3, "ACAD_PLOTSTYLENAME").handle(350, PLOT_STYLE_DICTIONARY);
            self.start(&mut buffer, "DICTIONARY", [GROUP_DICTIONARY, ROOT_DICTIONARY], dictionary);
            self.start(&mut buffer, "ACDBDICTIONARYWDFLT", [PLOT_STYLE_DICTIONARY, ROOT_DICTIONARY], dictionary);
            buffer.pair(3, "Normal").handle(350, PLOT_STYLE);
            buffer.pair(100, "AcDbDictionaryWithDefault").handle(340, PLOT_STYLE);
            self.start(&mut buffer, "ACDBPLACEHOLDER", [PLOT_STYLE, PLOT_STYLE_DICTIONARY], &[]);
            buffer.pair(0, "ENDSEC");
        }
        buffer.pair(0, "EOF");
        buffer
    }

    fn header(&self, buffer: &mut Buffer) {
        buffer.pair(9, "$ACADVER").pair(1, if self.modern { "AC1018" } else { "AC1009" });
        buffer.pair(9, "$DWGCODEPAGE").pair(3, format!("ANSI_{}", self.layers.code_page));
        buffer.pair(9, "$EXTMIN").point(10, self.bounds.min).pair(9, "$EXTMAX").point(10, self.bounds.max);
        // R12 has no units, but its readers pass over variables that they do not know, and later ones use them.
        buffer.pair(9, "$INSUNITS").count(70, self.units_code);
        if let Some(units) = units::from_code(self.units_code) {
            buffer.pair(9, "$MEASUREMENT").count(70, u8::from(!units.is_imperial()));
        }
        if self.modern {
            buffer.pair(9, "$HANDSEED").handle(5, self.first_handle + self.records);
        }
    }

    fn tables(&self, buffer: &mut Buffer, handles: &mut usize) {
        let layers: Vec<&[u8]> = self.layers.table.iter().map(|layer| &layer.name[..]).collect();
        let solid: &[&[u8]] = if self.modern { &[b"ByBlock", b"ByLayer", b"CONTINUOUS"] } else { &[b"CONTINUOUS"] };
        let dashed = self.dashed_line_types().iter().map(|(name, _)| name.as_bytes());
        let line_types: Vec<_> = solid.iter().copied().chain(dashed).collect();
        let tables: [(&str, &str, &[&[u8]]); 9] = [
            ("VPORT", "Viewport", &[b"*ACTIVE"]),
            ("LTYPE", "Linetype", &line_types),
            ("LAYER", "Layer", &layers),
            ("STYLE", "TextStyle", &[b"STANDARD"]),
            ("VIEW", "View", &[]),
            ("UCS", "UCS", &[]),
            ("APPID", "RegApp", &[b"ACAD"]),
            ("DIMSTYLE", "DimStyle", &[]),
            ("BLOCK_RECORD", "Block", &SPACES.map(|space| space.0.as_bytes())),
        ];
        for (kind, class, names) in tables {
            if !self.modern && !matches!(kind, "LTYPE" | "LAYER") {
                continue;
            }
            let table = take(handles);
            buffer.pair(0, "TABLE").pair(2, kind);
            if self.modern {
                buffer.handle(5, table).handle(330, 0).pair(100, "AcDbSymbolTable");
            }
            buffer.count(70, i16::try_from(names.len()).unwrap_or(i16::MAX));
            if kind == "DIMSTYLE" {
                buffer.pair(100, "AcDbDimStyleTable");
            }
            for (index, name) in names.iter().enumerate() {
                let handle = if kind == "BLOCK_RECORD" { SPACES[index].1 } else { take(handles) };
                let classes = ["AcDbSymbolTableRecord", &format!("AcDb{class}TableRecord")];
                self.start(buffer, kind, [handle, table], &classes);
                self.table_entry(buffer.pair(2, name), kind, index, names.len());
            }
            buffer.pair(0, "ENDTAB");
        }
    }

    fn dashed_line_types(&self) -> &[(String, Vec<f64>)] {
        self.line_types.as_ref().map_or(&[], |line_types| &line_types.table)
    }

    fn table_entry(&self, buffer: &mut Buffer, kind: &str, index: usize, count: usize) {
        if kind != "BLOCK_RECORD" {
            buffer.count(70, 0);
        }
        match kind {
            "VPORT" => {
                let (center, side) = (self.bounds.center(), self.bounds.size().max_element());
                buffer.real(10, 0.0).real(20, 0.0).real(11, 1.0).real(21, 1.0).real(12, center.x).real(22, center.y);
                buffer.point(16, glam::DVec3::Z).real(40, if side > 0.0 { VIEW_MARGIN * side } else { 1.0 });
                buffer.real(41, 1.0);
            }
            "LTYPE" => {
                // The dashed ones come last.
                let dashed = self.dashed_line_types();
                let elements = (index + dashed.len()).checked_sub(count).map_or(&[][..], |place| &dashed[place].1);
                buffer.pair(3, "").count(72, b'A').count(73, elements.len());
                buffer.real(40, if elements.is_empty() { 0.0 } else { 1.0 });
                for &element in elements {
                    buffer.real(49, element).count(74, 0);
                }
            }
            "LAYER" => {
                let (layer, has_looks) = (&self.layers.table[index], self.line_types.is_some());
                self.color(buffer, layer.color, has_looks && layer.is_hidden);
                buffer.pair(6, "CONTINUOUS");
                if has_looks && layer.is_unplotted {
                    buffer.count(290, 0);
                }
                if self.modern {
                    buffer.handle(390, PLOT_STYLE);
                }
            }
            "STYLE" => drop(buffer.real(40, 0.0).real(41, 1.0).real(50, 0.0).count(71, 0).pair(3, "txt")),
            _ => {}
        }
    }

    fn start(&self, buffer: &mut Buffer, kind: &str, [handle, owner]: [usize; 2], classes: &[&str]) {
        buffer.pair(0, kind);
        if self.modern {
            buffer.handle(5, handle).handle(330, owner);
        }
        self.classes(buffer, classes);
    }

    fn classes(&self, buffer: &mut Buffer, classes: &[&str]) {
        for class in classes.iter().filter(|_| self.modern) {
            buffer.pair(100, class);
        }
    }

    fn color(&self, buffer: &mut Buffer, color: Option<Color>, is_off: bool) {
        let index = color.map_or(color::FOREGROUND, |color| self.color_indices[&color]);
        buffer.count(62, if is_off { -i16::from(index) } else { index.into() });
        if let Some(color) =
            color.filter(|color| self.modern && color::from_index(index) != Some(color.with_alpha(255)))
        {
            buffer.count(420, u32::from_be_bytes(color.0) >> 8);
        }
    }
}

fn section<'b>(buffer: &'b mut Buffer, name: &str) -> &'b mut Buffer {
    buffer.pair(0, "SECTION").pair(2, name)
}

fn take(handles: &mut usize) -> usize {
    std::mem::replace(handles, *handles + 1)
}
