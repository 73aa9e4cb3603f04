//! Which columns are chosen.

use super::*;

/// Three rows under the header: the first column counts them, and column k holds k + 0.5.
fn counted(header: &str) -> String {
    let rest: String =
        (1..header.split(',').count()).map(|column| format!(",{column}.5")).collect();
    format!("{header}\n1{rest}\n2{rest}\n3{rest}\n")
}

#[test]
fn axes_are_found_by_name_and_else_by_position() {
    let cases = [
        ("id,count,X,Y", [2, 3], true),
        ("rownames,lat,long,depth", [2, 1], true),
        ("n,decimalLatitude,decimalLongitude", [2, 1], true),
        ("n,Northing (m),Easting (m)", [2, 1], true),
        ("n,size,POINT_Y,POINT_X", [3, 2], true),
        ("n,size,ycoord,xcoord", [3, 2], true),
        ("X,x,y", [1, 2], true),
        ("rownames,eruptions,waiting", [1, 2], true),
        (",a,b", [1, 2], true),
        ("row,shop_id,a,b", [2, 3], true),
        ("id,height,weight", [1, 2], false),
        ("n,a,b", [1, 2], false),
        ("id,x1,x2,y", [1, 2], false),
        ("id,y,time", [2, 1], false),
        ("id,lon,lat,x,y", [3, 4], false),
        ("id,start_lat,start_lng,end_lat,end_lng", [2, 1], false),
    ];
    for (header, axes, is_certain) in cases {
        let preview = try_table(counted(header)).unwrap().preview();
        assert_eq!(
            ([preview.x, preview.y], preview.is_certain),
            (axes.map(Some), is_certain),
            "{header}"
        );
        let loaded = load(counted(header));
        assert_eq!(loaded.xy, [axes.map(|column| column as f64 + 0.5); 3], "{header}");
        assert_eq!((loaded.z, loaded.weights), (None, None), "{header}");
    }
}

#[test]
fn a_count_is_a_coordinate_when_nothing_else_can_be() {
    assert_eq!(load("0,5\n1,6\n2,7\n").xy, [[0.0, 5.0], [1.0, 6.0], [2.0, 7.0]]);
    assert_eq!(load("0,1\n1,0\n").xy, [[0.0, 1.0], [1.0, 0.0]]);
}

#[test]
fn the_column_numbers_of_pandas_are_no_point() {
    let loaded = load(format!("0,1\n{}", "0.5,2.0\n".repeat(10)));
    assert_eq!(loaded.xy, [[0.5, 2.0]; 10]);
    assert_notice(&loaded, "line 1 was read as column numbers");
}

#[test]
fn only_degrees_under_geographic_names_are_geographic() {
    let loaded = load("Lat,Lng\n-20.5,181.5\n");
    assert_eq!((loaded.geographic, loaded.axis_names), (true, ["Lng".into(), "Lat".into()]));
    assert!(!load("x,y\n1,2\n").geographic);
    let projected = load("lon,lat\n529308,181031\n");
    assert!(!projected.geographic);
    assert_notice(&projected, "planar");
}

#[test]
fn columns_can_be_asked_for_by_name_or_number() {
    let text = counted("id,x,y,Depth,1");
    let some = |name: &str| Some(name.to_owned());
    let all = Columns { x: some("3"), y: some("column"), z: some("depth"), weight: some("1") };
    assert_says(try_load(&text, &all), &["no column \"column\"", "1 to 5", "\"Depth\""]);
    let loaded = try_load(&text, &Columns { y: None, ..all.clone() }).unwrap();
    assert_eq!(loaded.xy[0], [2.5, 1.5]);
    assert_eq!((loaded.z.unwrap()[0], loaded.weights.unwrap()[0]), (3.5, 4.5));
    assert_says(try_load(&text, &Columns { y: some("y"), ..all }), &["two axes"]);
    assert_says(try_load(&text, &weighted_by("0")), &["no column"]);
    assert_eq!(try_load("5,6,7\n", &weighted_by("column 1")).unwrap().xy, [[6.0, 7.0]]);
}

#[test]
fn an_open_choice_is_refused() {
    assert_refused(counted("id,x,y,x"), &["column 2", "column 4", "--x"]);
    assert_refused(counted("id,value"), &["two columns", "--x and --y"]);
    assert_refused(counted("id,x,weight"), &["two columns"]);
    assert_refused("1\n2\n3\n", &["two columns"]);
}

#[test]
fn the_label_is_the_likeliest_column_left() {
    assert_eq!(load("kind,class,Name,x,y\na,1,b,2,3\n").labels.unwrap(), ["b"]);
    assert_eq!(load("x,y,remark\n2,3,a\n").labels.unwrap(), ["a"]);
    assert_eq!(load("2.5\t3.5\t7\n").labels.unwrap(), ["7"]);
    assert_eq!(load("x,y,depth\n2,3,7\n").labels, None);
}

#[test]
fn a_preview_is_a_short_rectangle() {
    let text = format!("x\ty\t\tweight\n{}", "1\t2\n".repeat(50));
    let preview = from_text("pasted", &text).unwrap().preview();
    assert_eq!(preview.headers, ["x", "y", "column 3", "weight"]);
    assert_eq!(preview.rows, vec![["1", "2", "", ""]; 12]);
    assert_eq!(preview.weight, Some(3));
}
