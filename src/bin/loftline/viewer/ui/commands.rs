//! Every command, with its name and its key. The menus, the keyboard and the list of keys all read this one table.

use crate::platform::IS_BROWSER;
use crate::viewer::app::App;
use crate::viewer::editor::Tool;
use egui::{Context, Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    New,
    Open,
    Reload,
    Recover,
    Save,
    SaveAs,
    Export,
    Quit,
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    SelectAll,
    SelectTool,
    TransformTool,
    PanTool,
    Pen,
    SplitTool,
    MeasureTool,
    Snap,
    Join,
    QuarterTurn,
    MirrorAcross,
    MirrorUp,
    Isolate,
    DrawCurve,
    AddPoint,
    Duplicate,
    Delete,
    NextPoint,
    PreviousPoint,
    NextObject,
    PreviousObject,
    ToggleClosed,
    InsertKnot,
    RaiseDegree,
    BezierForm,
    Hide,
    ShowAll,
    Fit,
    FitSelection,
    ZoomIn,
    ZoomOut,
    Top,
    Front,
    Right,
    ThreeQuarter,
    Perspective,
    Grid,
    Zebra,
    Curvature,
    Vertices,
    Compare,
    Basis,
    SidePanels,
    LightTheme,
    NextExample,
    PreviousExample,
    Keys,
}

type MenuItem = (Command, &'static str, Modifiers, Key);

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);

/// The menus, each as groups of commands.
pub const MENUS: [(&str, &[&[MenuItem]]); 5] = [
    (
        "File",
        &[
            &[
                (Command::New, "New", CTRL, Key::N),
                (Command::Open, "Open…", CTRL, Key::O),
                (Command::Reload, "Reload", CTRL, Key::R),
                (Command::Recover, "Recover unsaved changes", CTRL_SHIFT, Key::R),
            ],
            &[
                (Command::Save, "Save", CTRL, Key::S),
                (Command::SaveAs, "Save as…", CTRL_SHIFT, Key::S),
                (Command::Export, "Export…", CTRL, Key::E),
            ],
            &[(Command::Quit, "Quit", CTRL, Key::Q)],
        ],
    ),
    (
        "Edit",
        &[
            &[(Command::Undo, "Undo", CTRL, Key::Z), (Command::Redo, "Redo", CTRL_SHIFT, Key::Z)],
            &[
                (Command::Cut, "Cut", CTRL, Key::X),
                (Command::Copy, "Copy", CTRL, Key::C),
                (Command::Paste, "Paste", CTRL, Key::V),
                (Command::SelectAll, "Select all", CTRL, Key::A),
            ],
            &[
                (Command::AddPoint, "Add a point", PLAIN, Key::A),
                (Command::Duplicate, "Duplicate", CTRL, Key::D),
                (Command::Delete, "Delete", PLAIN, Key::Delete),
            ],
            &[
                (Command::ToggleClosed, "Close or open", PLAIN, Key::C),
                (Command::InsertKnot, "Insert knot", PLAIN, Key::I),
                (Command::RaiseDegree, "Raise degree", PLAIN, Key::R),
                (Command::BezierForm, "Bézier form", PLAIN, Key::B),
            ],
            &[
                (Command::NextPoint, "Next point", PLAIN, Key::CloseBracket),
                (Command::PreviousPoint, "Previous point", PLAIN, Key::OpenBracket),
                (Command::NextObject, "Next curve or surface", PLAIN, Key::Period),
                (Command::PreviousObject, "Previous curve or surface", PLAIN, Key::Comma),
            ],
        ],
    ),
    (
        "Tools",
        &[
            &[
                (Command::SelectTool, "Select", PLAIN, Key::S),
                (Command::TransformTool, "Move, rotate and scale", PLAIN, Key::T),
                (Command::PanTool, "Pan", PLAIN, Key::W),
                (Command::Pen, "Pen", PLAIN, Key::D),
                (Command::DrawCurve, "Draw a curve", PLAIN, Key::N),
                (Command::SplitTool, "Split", PLAIN, Key::X),
                (Command::MeasureTool, "Measure", SHIFT, Key::M),
            ],
            &[
                (Command::Join, "Join", CTRL, Key::J),
                (Command::QuarterTurn, "Rotate by 90°", SHIFT, Key::R),
                (Command::MirrorAcross, "Mirror left to right", SHIFT, Key::X),
                (Command::MirrorUp, "Mirror top to bottom", SHIFT, Key::Y),
            ],
            &[(Command::Snap, "Snap", SHIFT, Key::S)],
        ],
    ),
    (
        "View",
        &[
            &[
                (Command::Fit, "Fit", PLAIN, Key::F),
                (Command::FitSelection, "Fit the selection", SHIFT, Key::F),
                (Command::ZoomIn, "Zoom in", PLAIN, Key::Plus),
                (Command::ZoomOut, "Zoom out", PLAIN, Key::Minus),
            ],
            &[
                (Command::Top, "Top", PLAIN, Key::Num1),
                (Command::Front, "Front", PLAIN, Key::Num2),
                (Command::Right, "Right", PLAIN, Key::Num3),
                (Command::ThreeQuarter, "Three-quarter", PLAIN, Key::Num4),
                (Command::Perspective, "Perspective", PLAIN, Key::P),
            ],
            &[
                (Command::Hide, "Hide the selection", PLAIN, Key::H),
                (Command::Isolate, "Isolate the selection", SHIFT, Key::I),
                (Command::ShowAll, "Show everything", SHIFT, Key::H),
            ],
            &[
                (Command::Grid, "Grid", PLAIN, Key::G),
                (Command::Zebra, "Zebra stripes", PLAIN, Key::Z),
                (Command::Curvature, "Curvature of faces", SHIFT, Key::Z),
                (Command::Vertices, "Vertices as dots", PLAIN, Key::V),
                (Command::Compare, "Methods side by side", PLAIN, Key::M),
                (Command::Basis, "Knots and basis functions", PLAIN, Key::K),
                (Command::SidePanels, "Side panels", CTRL, Key::B),
                (Command::LightTheme, "Light background", PLAIN, Key::L),
            ],
        ],
    ),
    (
        "Help",
        &[
            &[(Command::Keys, "Keys and mouse", PLAIN, Key::Questionmark)],
            &[
                (Command::NextExample, "Next in the gallery", PLAIN, Key::PageDown),
                (Command::PreviousExample, "Previous in the gallery", PLAIN, Key::PageUp),
            ],
        ],
    ),
];

/// Keys that other programs have taught.
const ALIASES: [(Command, Modifiers, Key); 6] = [
    (Command::Redo, CTRL, Key::Y),
    (Command::Reload, PLAIN, Key::F5),
    (Command::Delete, PLAIN, Key::Backspace),
    (Command::ZoomIn, PLAIN, Key::Equals),
    (Command::Fit, PLAIN, Key::Home),
    (Command::Keys, PLAIN, Key::F1),
];

fn rows() -> impl Iterator<Item = &'static MenuItem> {
    MENUS.iter().flat_map(|(_, groups)| groups.iter().copied().flatten())
}

/// The letters that the viewer takes from a browser when they come with Ctrl.
#[cfg(target_family = "wasm")]
pub fn command_letters() -> String {
    let keys = rows().map(|&(command, _, modifiers, key)| (command, modifiers, key)).chain(ALIASES);
    keys.filter(|&(command, modifiers, _)| modifiers.command && command.has_key()).map(|(.., key)| key.name()).collect()
}

impl Command {
    pub fn is_offered(self) -> bool {
        !(IS_BROWSER && self == Self::Quit)
    }

    /// A browser has its own use for these commands' keys.
    fn has_key(self) -> bool {
        !(IS_BROWSER && matches!(self, Self::New | Self::Reload | Self::Recover | Self::Quit))
    }

    pub fn label(self) -> &'static str {
        rows().find(|row| row.0 == self).map_or("", |row| row.1)
    }

    pub fn shortcut(self, context: &Context) -> String {
        let written = |&(.., modifiers, key): &MenuItem| match key.symbol_or_name() {
            _ if key == Key::Minus => "-".to_owned(),
            symbol if modifiers == PLAIN && symbol.is_ascii() => symbol.to_owned(),
            _ => context.format_shortcut(&KeyboardShortcut::new(modifiers, key)),
        };
        rows().find(|row| row.0 == self && self.has_key()).map(written).unwrap_or_default()
    }

    pub fn of_key(key: Key, held: Modifiers) -> Option<Self> {
        // Many layouts need Shift or AltGr, which arrives as Ctrl+Alt, to reach a digit or a sign.
        let is_letter = matches!(key.name().as_bytes(), [letter] if letter.is_ascii_alphabetic());
        let fits = |wanted: Modifiers| {
            wanted.command == (held.command && !held.alt) && (!is_letter || wanted.shift == held.shift)
        };
        let mut keys = rows().map(|&(command, _, modifiers, key)| (command, modifiers, key)).chain(ALIASES);
        keys.find(|&(command, modifiers, other)| command.has_key() && other == key && fits(modifiers))
            .map(|(command, ..)| command)
    }

    pub fn tool(self) -> Option<Tool> {
        Some(match self {
            Self::SelectTool => Tool::Select,
            Self::TransformTool => Tool::Transform,
            Self::PanTool => Tool::Pan,
            Self::SplitTool => Tool::Split,
            Self::MeasureTool => Tool::Measure,
            _ => return None,
        })
    }

    /// Whether a field that has the keyboard takes this command's key for its own text.
    pub fn also_edits_text(self) -> bool {
        matches!(self, Self::Undo | Self::Redo | Self::Cut | Self::Copy | Self::Paste | Self::SelectAll)
    }

    pub fn is_enabled(self, app: &App) -> bool {
        let document = &app.editor.document;
        match self {
            Self::Undo => document.undo_label().is_some(),
            Self::Redo => document.redo_label().is_some(),
            Self::Reload => {
                app.editor.source().map_or(app.editor.example_index().is_some(), |source| source.can_reload())
            }
            Self::Recover => app.offer().is_some(),
            Self::Cut
            | Self::Copy
            | Self::Duplicate
            | Self::Delete
            | Self::QuarterTurn
            | Self::MirrorAcross
            | Self::MirrorUp => document.selection().is_some(),
            Self::Hide | Self::Isolate | Self::FitSelection => {
                document.selection().is_some() || document.selected_part().is_some()
            }
            Self::Zebra | Self::Curvature => app.editor.has_faces(),
            Self::Join => document.selected_count() > 1,
            Self::AddPoint
            | Self::ToggleClosed
            | Self::InsertKnot
            | Self::RaiseDegree
            | Self::BezierForm
            | Self::Compare => document.selected_curve().is_some(),
            _ => true,
        }
    }
}
