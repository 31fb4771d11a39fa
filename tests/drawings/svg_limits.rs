//! Small files that would cost much are refused before they do, and large plain ones are not.

use loftline::formats::{ReadOptions, read};
use loftline::limits::{MAX_GROUP_DEPTH, MAX_NAME_CHARACTERS, MAX_NESTING};

use super::support::*;

const DOT: &str = "<circle r='1'/>";

fn nested(depth: usize, inner: &str) -> String {
    format!("{}{inner}{}", "<g>".repeat(depth), "</g>".repeat(depth))
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn nesting_is_limited() {
    assert_eq!(svg_curves(&nested(MAX_NESTING - 1, DOT)).len(), 1);
    assert_refused("a.svg", svg(&nested(200_000, DOT)), "nest deeper than the limit");
    let chain = numbered(20_000, |i| format!("<use id='a{i}' href='#a{}'/>", i + 1));
    assert_refused("a.svg", svg(&chain), "nest deeper than the limit");
}

#[test]
fn use_may_not_lead_back_to_itself() {
    for body in [
        "<use id='a' href='#a'/>",
        "<g id='a'><use href='#a'/></g>",
        "<symbol id='a'><use href='#b'/></symbol><symbol id='b'><use href='#a'/></symbol><use href='#a'/>",
    ] {
        assert_refused("a.svg", svg(body), "line 2: this element contains itself");
    }
}

#[test]
fn use_may_not_expand_without_limit() {
    let doubling = |levels: usize, leaf: &str| {
        let groups = numbered(levels, |i| format!("<g id='a{}'><use href='#a{i}'/><use href='#a{i}'/></g>", i + 1));
        svg(&format!("<defs><g id='a0'>{leaf}</g>{groups}</defs><use href='#a{levels}'/>"))
    };
    assert_eq!(import("a.svg", doubling(10, DOT)).scene.curves.len(), 1024);
    assert_refused("a.svg", doubling(80, DOT), "expand past the limit");
    assert_refused("a.svg", doubling(80, ""), "expand past the limit");
    assert_refused(
        "a.svg",
        doubling(12, &format!("<path d='M0 0l{}'/>", " 1 1".repeat(9000))),
        "expand past the limit",
    );
}

#[test]
fn entities_may_not_expand_without_limit_or_name_files() {
    let with = |entities: &str, body: &str| format!("<!DOCTYPE svg [{entities}]>{}", svg(body));
    let laughs = numbered(9, |i| format!("<!ENTITY a{} '{}'>", i + 1, format!("&a{i};").repeat(10)));
    assert_refused("a.svg", with(&format!("<!ENTITY a0 'ha'>{laughs}"), "&a9;"), "expand past the limit");
    assert_refused(
        "a.svg",
        with(&format!("<!ENTITY a '{}'>", "a".repeat(50_000)), &"&a;".repeat(50_000)),
        "expand past",
    );
    let disguised = format!("<!ENTITY a '<!-- <!ENTITY -->{}'>", "a".repeat(50_000));
    assert_refused("a.svg", with(&disguised, &"&a;".repeat(1000)), "expand past");
    assert_refused("a.svg", with("<!ENTITY a '&a;'>", "&a;"), "entity");
    assert_refused("a.svg", with("<!ENTITY a SYSTEM 'other.svg'>", "&a;"), "unknown entity");
}

#[test]
fn attributes_and_namespaces_are_limited() {
    assert_refused("a.svg", svg(&format!("<g{}/>", numbered(50_000, |i| format!(" a{i}='>'")))), "more attributes");
    assert_refused("a.svg", svg(&numbered(300, |i| format!("<g xmlns:a{i}='b'/>"))), "more namespaces");
}

#[test]
fn style_sheets_may_not_cost_without_limit() {
    let backtracking = format!("<style>a {}circle{{stroke:red}}</style>{}", "g ".repeat(25), nested(100, DOT));
    assert_refused("a.svg", svg(&backtracking), "style sheets cost more than the limit");
    let all_on_all = format!("<style>{}</style>{}", "*{fill:red}".repeat(9000), "<g/>".repeat(9000));
    assert_refused("a.svg", svg(&all_on_all), "style sheets cost more than the limit");
    let rules = numbered(9000, |i| format!(".c{i}{{stroke:red}}"));
    let shapes = numbered(9000, |i| format!("<line class='c{i}' x2='1'/>"));
    assert_eq!(svg_curves(&format!("<style>{rules}</style>{shapes}")).len(), 9000);
}

#[test]
fn a_long_name_is_cut() {
    let curves = svg_curves(&format!("<circle r='1' id='{}'/>", "é".repeat(9000)));
    assert_eq!(curves[0].name, Some("é".repeat(MAX_NAME_CHARACTERS)));
}

#[test]
fn a_selector_with_too_many_parts_is_skipped_by_the_limit_s_name() {
    use loftline::limits::MAX_SELECTOR_PARTS;

    let skipped = |parts: usize| {
        let text = format!(r#"<svg><style>{}{{stroke: red}}</style><path d="M0 0H1"/></svg>"#, ".a".repeat(parts));
        read(text.as_bytes(), "svg", &ReadOptions::default()).unwrap().report.skipped_summary()
    };
    assert_eq!(skipped(MAX_SELECTOR_PARTS), None);
    assert!(skipped(MAX_SELECTOR_PARTS + 1).unwrap().contains(&format!("limit of {MAX_SELECTOR_PARTS} parts")));
}

#[test]
fn markers_and_clips_may_not_expand_without_limit() {
    let refusal = |body: String| {
        read(svg(&body).as_bytes(), "svg", &ReadOptions::default().with_details(true)).unwrap_err().to_string()
    };
    // Each copy costs much and makes little, so that the limit is soon reached.
    let padding = "x".repeat(100_000);
    let line = |i| format!("<path class='{padding}' d='M0 0H1H2H3H4H5' marker-mid='url(#m{i})'/>");
    let markers = numbered(20, |i| format!("<marker id='m{i}'>{}</marker>", line(i + 1)));
    assert!(refusal(markers + &line(0)).contains("expand past the limit"));
    let chain = numbered(99, |i| format!("<clipPath id='c{i}' clip-path='url(#c{})'>{DOT}</clipPath>", i + 1));
    assert!(refusal(chain + "<circle r='2' clip-path='url(#c0)'/>").contains("nest deeper than the limit"));
    let own = "<marker id='m'><path d='M0 0H1' marker-end='url(#m)'/></marker><path d='M0 0H1' marker-end='url(#m)'/>";
    assert_eq!(picture(own).scene.curves.len(), 2);
}

#[test]
fn groups_past_the_limit_fade_each_shape() {
    let levels = MAX_GROUP_DEPTH + 1;
    let import = picture(&(format!("<g opacity='.5'>{DOT}").repeat(levels) + DOT + &"</g>".repeat(levels)));
    let last = import.scene.curves.last().unwrap();
    assert_eq!(
        (last.group.as_ref().unwrap().depth(), last.fill().unwrap().color.unwrap().0[3]),
        (MAX_GROUP_DEPTH, 128)
    );
    assert_warned(&import, "nested past the limit");
}

#[test]
fn a_compressed_file_is_unpacked_within_a_limit() {
    use std::io::Write;

    let packed = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish()).unwrap()
    };
    let (plain, small) = (import("a.svg", svg(DOT)).scene, packed(&svg(DOT)));
    for name in ["a.svgz", "a.svg", ""] {
        assert_eq!(import(name, &small).scene, plain);
    }
    assert_refused("a.svgz", &small[..small.len() - 9], "compression is damaged");
    assert_refused("a.svgz", packed(&" ".repeat(1 << 20)).repeat(30), "unpacks past the limit");
}
