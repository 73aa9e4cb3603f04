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
        ("n,e_RA_ICRS,e_DE_ICRS,RA_ICRS,DE_ICRS", [3, 4], true),
        ("n,mag,pmRA,pmDE,raMean,decMean", [4, 5], true),
        ("n,mag,ALPHA_J2000,DELTA_J2000", [2, 3], true),
        ("n,PC_1,PC_2,X_umap1,X_umap2", [3, 4], false),
        ("n,count,t-SNE 2,t-SNE 1", [3, 2], true),
        ("n,count,umap_0,umap_1", [2, 3], true),
        (" ,Area,FeretX,FeretY,XM,YM", [4, 5], false),
        ("n,Box_X,Box_Y,Location_Center_X,Location_Center_Y", [3, 4], false),
        ("n,area,centroid-0,centroid-1,centroid-2", [4, 3], true),
        ("n,Area,Centroid_1,Centroid_2", [2, 3], true),
        ("n,row,col,imagerow,imagecol", [4, 3], true),
        ("LOC_ID,CLUSTER,LOC_LAT,LOC_LONG", [3, 2], true),
        ("fov,x,y,global_x,global_y", [3, 4], false),
        ("n,Area,CENTERX_PX,CENTERY_PX", [2, 3], true),
        ("n,x,y,global_x,global_y", [1, 2], false),
        ("id,a,b,x_err,y_err", [1, 2], false),
    ];
    for (header, axes, is_certain) in cases {
        let loaded = load(counted(header));
        assert_eq!(loaded.roles.is_certain, is_certain, "{header}");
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
fn a_guess_passes_over_flags_codes_counters_and_constants() {
    let mut random = fastrand::Rng::with_seed(1);
    let decoys: [fn(u32) -> String; 6] = [
        |row| (row % 2).to_string(),
        |row| (row * row % 7).to_string(),
        |row| (500 + 10 * row).to_string(),
        |row| format!("{}", 0.25 * f64::from(row)),
        |_| "2.5".into(),
        |row| format!("{}.0", row * row % 5),
    ];
    for (decoy, step) in decoys.iter().flat_map(|decoy| [(decoy, 1.0), (decoy, 0.125)]) {
        let xy: Vec<[f64; 2]> =
            (0..40).map(|_| [(); 2].map(|()| f64::from(random.u16(..)) * step)).collect();
        let text: String = xy
            .iter()
            .zip(0..)
            .map(|([x, y], row)| format!("{0},{x},{0},{y}\n", decoy(row)))
            .collect();
        let loaded = load(&text);
        assert_eq!(loaded.xy, xy, "{text}");
        assert_notice(&loaded, "a guess");
    }
    let lattice: String =
        (0..25).map(|at| format!("{},{},{}\n", at / 5, at % 5, random.f64())).collect();
    assert_eq!(load(lattice).xy[7], [1.0, 2.0]);
}

#[test]
fn a_curve_in_even_steps_keeps_its_x_when_only_a_class_could_replace_it() {
    for step in [0.5, 10.0] {
        let xy: Vec<[f64; 2]> =
            (0..40).map(|at| [step * f64::from(at), f64::from(at).sin()]).collect();
        let text: String =
            xy.iter().zip(0..).map(|([x, y], row)| format!("{x} {y} {}\n", row % 3 + 1)).collect();
        assert_eq!(load(text).xy, xy);
    }
}

#[test]
fn records_of_degrees_give_the_latitude_first_and_bare_numbers_stay_as_written() {
    let rows = [[40.7506, -73.9972], [40.7157, -73.9863], [40.7318, -73.9892]];
    let with_key = |key: &str| load(rows.map(|[a, b]| format!("{key}{a} {b}\n")).concat());
    for key in ["10001 ", "Chelsea "] {
        assert_eq!((with_key(key).xy[0], with_key(key).geographic), ([-73.9972, 40.7506], true));
    }
    assert_eq!((&with_key("").xy[..], with_key("").geographic), (&rows[..], false));
    let computed = "a,50.12345678912,100.98765432198\nb,51.31415926535,99.27182818284\n";
    assert_eq!(load(computed).xy[0], [50.12345678912, 100.98765432198]);
}

#[test]
fn named_columns_that_do_not_parse_are_an_error() {
    assert_refused("a,b,start_lat,start_lon\n1,2,north,east\n", &["line 2", "start_lon"]);
    assert_refused("a,b,UMAP_1,UMAP_2\n1,2,(3.5),4\n", &["line 2", "UMAP_1"]);
}

#[test]
fn every_row_has_a_cell_for_each_column() {
    let table = from_text("pasted", "x\ty\t\tweight\n1\t2\n").unwrap();
    assert_eq!(table.titles(), ["x", "y", "column 3", "weight"]);
    assert_eq!(table.cells(0), ["1", "2", "", ""]);
}

#[test]
fn named_measurements_are_not_taken_for_degrees() {
    let table = |names: &str, between: &str, after: &str| {
        let rows = ["39.1,18.7,48.94956", "39.5,17.4,48.36821", "40.3,18.2,48.76651"];
        let rows =
            rows.map(|row| format!("a,{row},{between}-24.#{after}\n").replace('#', &row[13..]));
        let loaded = load(format!("name,length,depth,{names}\n{}", rows.concat()));
        (loaded.xy[0], loaded.geographic)
    };
    let (first_two, degrees) = (([39.1, 18.7], false), ([-24.94956, 48.94956], true));
    assert_eq!(table("szél,hossz", "", ""), degrees);
    assert_eq!(table("szél (°),hossz (°)", "", ""), degrees);
    assert_eq!(table("nitrogen (o/oo),carbon (o/oo)", "", ""), first_two);
    assert_eq!(table("share,count,change", "3,", ""), first_two);
    assert_eq!(table("p,q,r,s,t", "", ",0.#,1.#,2.#"), first_two);
}

#[test]
fn spaces_in_a_date_do_not_separate_the_cells_of_a_csv() {
    for price in ["39", "39.81"] {
        let text = format!("symbol,date,price\nA,Jan 1 2000,{price}\nA,Feb 2 2001,{price}\n");
        assert_refused(text, &["two columns of numbers", "Jan 1 2000"]);
    }
}

#[test]
fn numbered_neighbours_are_axes_and_a_first_x_stays_x() {
    let first = |header: &str| {
        let row =
            |square: u32| format!("{},{square}.5,{square}.25,{}.75\n", 7 + square, 10 + square);
        load(format!("{header}\n{}", (1..10).map(|at| row(at * at)).collect::<String>())).xy[0]
    };
    assert_eq!(first("area,score,x1,y1"), [1.25, 11.75]);
    assert_eq!(first("area,score,lat2,lon2"), [11.75, 1.25]);
    assert!(load("lat1,lon1\n47,11\n48,12\n").geographic);
    assert_eq!(first("area,x1,x2,y1"), [1.5, 1.25]);
    assert_eq!(first("x,y1,x4,y4"), [8.0, 1.5]);
}

#[test]
fn a_guess_of_degrees_says_so() {
    let loaded = load("a 40.7506 -73.9972\nb 40.7157 -73.9863\nc 40.7318 -73.9892\n");
    assert_notice(&loaded, "look like longitude and latitude");
}
