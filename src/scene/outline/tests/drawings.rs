//! SVG and JSON.

use std::f64::consts::PI;

use super::*;

fn svg(body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' viewBox='0 0 200 100'>\n{body}</svg>"
    )
}

#[test]
fn svg_shapes_and_curves_have_their_exact_areas() {
    for (body, area) in [
        ("<rect x='1' width='50%' height='1in' transform='scale(.5)'/>", 2400.0),
        ("<rect width='40' height='20' rx='5'/>", 800.0 - 25.0 * (4.0 - PI)),
        ("<circle r='10' transform='skewX(30) rotate(40 5 5)'/>", 100.0 * PI),
        ("<g transform='matrix(2 0 0 -3 7 7)'><ellipse rx='10' ry='5'/></g>", 300.0 * PI),
        ("<polygon points='0,0 10,0 0,10'/>", 50.0),
        ("<style>g > .a { transform: scale(3) }</style><g><rect class='a' width='2' height='1'/></g>", 18.0),
        ("<line x2='8'/><path d='M0 6 8.001 0M0 6V0M0 0H8M8 0h9'/>", 24.0),
        ("<polyline points='0 0 10 0 0 10 0 0'/>", 50.0),
        // Archimedes: two thirds of the control triangle.
        ("<path d='M0 0Q10 30 20 0z'/>", 200.0),
        ("<path d='M0 0c0 10 10 10 10 0z'/>", 60.0),
        ("<path d='M0 0a10 5 0 1 0 20 0a10 5 0 1 0-20 0'/>", 50.0 * PI),
        ("<defs><rect id='a' width='2' height='3'/></defs><use xlink:href='#a' transform='scale(2)'/>", 24.0),
        (
            "<symbol id='a' viewBox='0 0 1 1'><rect width='1' height='1'/></symbol><use href='#a' width='8' height='5'/>",
            25.0,
        ),
        (
            "<g style='display:none'><circle r='9'/></g><circle r='9' visibility='hidden'/><rect width='2' height='1'/>",
            2.0,
        ),
    ] {
        assert_areas(&shapes(svg(body)).unwrap(), &[area], 1e-3);
    }
}

#[test]
fn svg_transforms_apply_from_the_inside_out() {
    let body =
        "<g transform='translate(10 20) scale(2)'><polygon transform='matrix(0 1 -1 0 0 0)' points='0,0 1,0 0,3'/></g>";
    assert_eq!(loops(svg(body)), Ok(vec![points(&[10, 20, 10, 22, 4, 20])]));
    let about_centre = "<polygon transform='scale(2)' transform-origin='center' points='100,50 101,50 100,53'/>";
    assert_eq!(loops(svg(about_centre)), Ok(vec![points(&[100, 50, 102, 50, 100, 56])]));
}

#[test]
fn what_a_drawing_holds_besides_outlines_gets_a_note() {
    let square = "<rect x='50' y='50' width='10' height='10'/>";
    for (other, note) in [
        ("<path d='M0 0 9 0 9 9'/>", "an open path"),
        ("<rect width='100%' height='100%'/>", "fills the page"),
        ("<image href='cell.png'/><use href='other.svg#a'/>", "2 texts, images or linked files"),
        ("<circle r='0'/>", "an object with no outline"),
        ("<g display='none'><circle r='5'/></g>", "a hidden shape"),
        ("<style>#a { display: none }</style><circle id='a' r='5'/>", "cannot be seen"),
        ("<g fill-opacity='0'><circle r='5'/></g>", "cannot be seen"),
        ("<path d='M9 9H190V90H9z' fill='none' stroke='red'/>", "frame"),
        ("<circle cx='55' cy='55' r='2'/>", "nested in loop 2"),
    ] {
        let shapes = shapes(svg(&format!("{other}{square}"))).unwrap();
        assert_areas(&shapes, &[100.0], 0.0);
        assert_note(&shapes, note);
    }
    assert_refused(svg("<path d='M0 0 9 0 9 9'/>"), "open path");
    assert_refused(svg("<path d='M0 0 9 0 9 9 L 4'/>"), "line 2: the `d` of this <path>");
    assert_refused(svg("\n<path d='M0 0 8 8 8 0 0 8z'/>"), "line 3: the outline crosses itself at (4, 4)");
}

#[test]
fn an_svg_entity_is_never_fetched() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.xml");
    std::fs::write(&other, "<circle r='5'/>").unwrap();
    let declaration = format!("<!DOCTYPE svg [<!ENTITY other SYSTEM '{}'><!ENTITY side '3'>]>", other.display());
    assert_areas(&shapes(declaration.clone() + &svg("<rect width='&side;' height='2'/>")).unwrap(), &[6.0], 0.0);
    assert_refused(declaration + &svg("&other;"), "unknown entity");
}

#[test]
fn json_from_each_tool_gives_the_same_triangle() {
    for (text, y_axis) in [
        (r#"{"loops": [{"points": [[0, 0], [4, 0], [0, 2]]}], "notes": []}"#, None),
        (r#"[{"X": 0, "Y": 0}, {"X": 4, "Y": 0}, {"X": 0, "Y": 2}]"#, None),
        (r#"{“x”: [0, 4, 0], “y”: [0, 0, 2]}"#, None),
        (
            r#"{"type": "MultiPolygon", "bbox": [0, 0, 4, 2], "coordinates": [[[[0, 0, 7], [4, 0, 7], [0, 2, 7]]]]}"#,
            None,
        ),
        (
            r#"[{"geometry": {"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [0, 2]]]}, "properties": {"objectType": "cell"}}]"#,
            Some(YAxis::Down),
        ),
        (
            r#"{"shapes": [{"shape_type": "polygon", "points": [[0, 0], [4, 0], [0, 2]]}], "imageHeight": 9}"#,
            Some(YAxis::Down),
        ),
        (r#"{"annotations": [{"segmentation": [[0, 0, 4, 0, 0, 2]], "bbox": [0, 0, 4, 2]}]}"#, Some(YAxis::Down)),
    ] {
        assert_eq!(loops(text), Ok(vec![points(&[0, 0, 4, 0, 0, 2])]), "{text}");
        assert_eq!(Outline::from_bytes(text.as_bytes()).unwrap().y_axis, y_axis, "{text}");
    }
}

#[test]
fn json_holes_lines_and_corners_are_understood() {
    let collection = r#"{"type": "GeometryCollection", "geometries": [
        {"type": "Polygon", "coordinates": [[[0, 0], [9, 0], [0, 9], [0, 0]], [[1, 1], [1, 2], [2, 1], [1, 1]]]},
        {"type": "LineString", "coordinates": [[20, 0], [29, 0], [20, 9]]}]}"#;
    let read = shapes(collection).unwrap();
    assert_areas(&read, &[40.5], 0.0);
    assert_note(&read, "a hole");
    assert_note(&read, "an open path");
    let by_corners = r#"{"shapes": [{"shape_type": "rectangle", "points": [[4, 3], [0, 0]]},
        {"shape_type": "circle", "points": [[20, 0], [23, 4]]}]}"#;
    assert_areas(&shapes(by_corners).unwrap(), &[12.0, 25.0 * PI], 2e-4);
    let record = |k: usize| format!(r#"{{"cell": {}, "x": {}, "y": {}}}"#, k / 3, [0, 1, 0, 5, 7, 5][k], k % 3 / 2);
    assert_areas(&shapes(format!("[{}]", [0, 1, 2, 3, 4, 5].map(record).join(","))).unwrap(), &[0.5, 1.0], 0.0);
    let unknown = r#"{"annotations": [{"segmentation": [[0, 0, 4, 0, 0, 2]]}, {"keypoints": [1, 2, 2]}]}"#;
    assert_note(&shapes(unknown).unwrap(), "an object with no outline");
    for (value, cause) in [
        ("NaN", "`NaN`"),
        ("nan", "`NaN`"),
        ("-Infinity", "`Infinity`"),
        ("0 /* a */", "JSON does not allow a comment"),
    ] {
        assert_refused(
            format!("{{\"a\": \"//\",\n\"points\": [[0, 0], [4, {value}], [0, 2]]}}"),
            &format!("line 2: {cause}"),
        );
    }
    assert_refused("/* a\nb */\n{\"x\": 1, \"y\": 2}", "line 1: JSON does not allow a comment");
    let annotation = r#"{"segmentation": [[0, 0, 4, 0, 0, 3]], "box": [[0, 0], [4, 0], [4, 3]]}"#;
    assert_eq!(shapes(format!("// a\n# b\n{annotation}")).unwrap(), shapes(annotation).unwrap());
    assert_refused(r#"{"points": [[0, 0], [4, null], [0, 2]]}"#, "point 2 of a loop, `[4,null]`");
    assert_refused("{\"points\":\n[[0, 0], [4,", "line 2: the JSON is cut off");
}
