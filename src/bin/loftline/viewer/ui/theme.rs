//! The fonts, colours and spacing of the panels.

use std::sync::Arc;

use egui::epaint::text::{FallbackRequest, FontInsert};
use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Stroke, Style, TextStyle, Theme,
    vec2,
};
use loftline::scene::Color;
use loftline::text::{Font, Fonts};

use crate::overlay::{Palette, mix};

pub fn palette(theme: Theme) -> Palette {
    if theme == Theme::Dark { Palette::DARK } else { Palette::LIGHT }
}

pub fn color(Color([red, green, blue, alpha]): Color) -> Color32 {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::empty();
    // The library has this one already, and naming it here would put a second copy in the program.
    let (ubuntu, _) = Font::default().with_fonts(Fonts::Embedded).file_for('a').expect("the embedded font has Latin");
    let faces = [
        ("Ubuntu", ubuntu),
        ("Hack", epaint_default_fonts::HACK_REGULAR),
        ("Emoji", epaint_default_fonts::NOTO_EMOJI_REGULAR),
        ("Icons", epaint_default_fonts::EGUI_ICONS),
    ];
    fonts.font_data.extend(faces.map(|(name, data)| (name.to_owned(), Arc::new(FontData::from_static(data)))));
    fonts.families.insert(FontFamily::Proportional, ["Ubuntu", "Icons", "Hack", "Emoji"].map(str::to_owned).to_vec());
    fonts.families.insert(FontFamily::Monospace, ["Hack", "Icons", "Ubuntu", "Emoji"].map(str::to_owned).to_vec());
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(system_font));
    // Quitting is our own command, since it may have to ask first.
    context.options_mut(|options| options.quit_shortcuts.clear());
    // A press may select something else, so a field must hand over its value then and not at the release.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    for theme in [Theme::Dark, Theme::Light] {
        context.style_mut_of(theme, |style| restyle(style, &palette(theme)));
    }
}

/// An installed font for a character that the panels' own lack, as in a Japanese layer name. Only then are any looked for.
fn system_font(request: &FallbackRequest<'_>) -> Option<FontInsert> {
    let (bytes, index) = Font::default().file_for(request.cluster.chars().next()?)?;
    let name = format!("{:p} {index}", bytes.as_ptr());
    Some(FontInsert::new(&name, FontData { index, ..FontData::from_static(bytes) }, Vec::new()))
}

fn restyle(style: &mut Style, palette: &Palette) {
    let sizes =
        [(TextStyle::Body, 14.0), (TextStyle::Button, 14.0), (TextStyle::Small, 12.0), (TextStyle::Heading, 19.0)];
    style.text_styles.extend(sizes.map(|(text, size)| (text, FontId::proportional(size))));
    style.text_styles.insert(TextStyle::Monospace, FontId::monospace(12.0));
    // Every frame of an animation is a whole frame, which a software adapter feels.
    style.animation_time = 0.0;
    style.interaction.selectable_labels = false;
    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding, spacing.interact_size) =
        (vec2(6.0, 5.0), vec2(7.0, 2.0), vec2(40.0, 21.0));
    (spacing.slider_width, spacing.slider_rail_height, spacing.combo_width, spacing.combo_height) =
        (104.0, 4.0, 150.0, 320.0);

    // The panels are tints of the canvas, towards a bluish grey.
    let tint = |share: f64| color(mix(palette.background, palette.muted, share));
    let text = color(palette.ink);
    let visuals = &mut style.visuals;
    (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (tint(0.09), tint(0.11), tint(0.0));
    (visuals.window_stroke, visuals.weak_text_color) =
        (Stroke::new(1.0, tint(0.36)), Some(color(mix(palette.muted, palette.ink, 0.5))));
    visuals.selection.bg_fill = color(mix(palette.background, palette.accent, 0.3));
    visuals.selection.stroke = Stroke::new(1.0, color(palette.ink));
    (visuals.warn_fg_color, visuals.error_fg_color) = (color(palette.chosen), color(palette.series[3]));
    (visuals.slider_trailing_fill, visuals.indent_has_left_vline, visuals.text_cursor.blink) = (true, false, false);
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, tint(0.24));
    for (widget, fill) in [
        (&mut widgets.noninteractive, 0.09),
        (&mut widgets.inactive, 0.26),
        (&mut widgets.hovered, 0.38),
        (&mut widgets.active, 0.48),
        (&mut widgets.open, 0.32),
    ] {
        (widget.bg_fill, widget.weak_bg_fill, widget.fg_stroke.color) = (tint(fill), tint(fill), text);
        (widget.corner_radius, widget.expansion) = (CornerRadius::same(4), 0.0);
    }
}
