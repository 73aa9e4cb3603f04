//! ARFF and TSPLIB.

use super::*;

pub(super) const ARFF: &str = "% made up\n@relation towns\n@ATTRIBUTE class {1,2}\n\
    @attribute 'first axis' REAL\n@attribute second\tnumeric\n@attribute note string\n@DATA\n\
    2,1.5,-2.25,'it\\'s, 5%'\n% aside\n1,?,3,a\n2, 1234.5, 4, b % aside\n1,-0.125,6.75,c\n";
pub(super) const TSPLIB: &str = "NAME : three\nCOMMENT : x, y\nDIMENSION: 3\n\
    EDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n 1 1.5 -2.25\n 2 1.2345e+03 4\n 3 -0.125 6.75\n";

#[test]
fn arff_classes_are_labels_and_not_coordinates() {
    let loaded = load(ARFF);
    assert_eq!(loaded.xy, POINTS);
    assert_eq!(loaded.axis_names, ["first axis", "second"]);
    assert_notice(&loaded, "missing coordinate (line 10)");
    assert_eq!(loaded.labels.unwrap(), ["2", "2", "1"]);
    assert_eq!(try_table(ARFF).unwrap().cells(0)[3], "it's, 5%");
}

#[test]
fn sparse_arff_leaves_out_zeros() {
    let head = "@relation r\n@attribute x real\n@attribute y real\n";
    let loaded = load(format!("{head}@data\n{{0 1.5, 1 2}}\n{{1 3}}\n{{}}\n"));
    assert_eq!(loaded.xy, [[1.5, 2.0], [0.0, 3.0], [0.0, 0.0]]);
    assert_refused(format!("{head}@data\n{{2 1}}\n"), &["line 5", "sparse"]);
    assert_refused(head, &["@data"]);
}

#[test]
fn arff_is_split_as_weka_splits_it() {
    let head =
        "@relation r\n@attribute x real\n@attribute y real\n@attribute kind{'a b',c}\n@data\n";
    let rows = "1 2, c\n3,4,New York % note\n5\t6\t'it\\'s' {0.5}\n{0 7, 1 8}, {2} % note\n";
    let loaded = load(format!("{head}{rows}"));
    assert_eq!(loaded.xy, [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0], [7.0, 8.0]]);
    assert_eq!(loaded.labels.unwrap(), ["c", "New York", "it's", "a b"]);
    assert_eq!(loaded.weights.unwrap(), [1.0, 1.0, 0.5, 2.0]);
    assert_refused(format!("{head}1,5,2,5,c\n"), &["line 6", "3 attributes"]);
}

#[test]
fn tsplib_nodes_end_with_their_section() {
    for ending in ["", "\n", "EOF\n", "DEMAND_SECTION\n1 0\n2 7\n"] {
        assert_eq!(load(format!("{TSPLIB}{ending}")).xy, POINTS);
    }
    assert_notice(&load(TSPLIB.replace("EUC_2D", "GEO")), "degrees.minutes");
}

#[test]
fn tsplib_without_all_its_nodes_is_refused() {
    assert_refused(TSPLIB.replace(": 3", ": 4"), &["DIMENSION 4", "3 nodes"]);
    assert_refused(TSPLIB.replace("NODE_COORD", "EDGE_WEIGHT"), &["no NODE_COORD_SECTION"]);
}
