//! xlsx and ods, built here from their XML.

use super::*;

pub(super) const XLSX_ROWS: &str = r#"<row r="1"><c r="A1" t="inlineStr"><is><t>Survey</t></is></c></row>
    <row r="3"><c r="B3" t="s"><v>1</v></c><c r="D3" t="s"><v>0</v></c></row>
    <row r="4"><c r="B4"><v>-2.25</v></c><c r="D4"><f>3/2</f><v>1.5</v></c></row>
    <row r="5"><c r="B5"><v>4</v></c><c r="D5" t="str"><v>1234.5</v></c></row>
    <row r="6"><c r="B6" t="e"><v>#N/A</v></c><c r="D6"><v>1</v></c></row>
    <row r="1048576"><c r="B1048576"><v>6.75</v></c><c r="D1048576"><v>-0.125</v></c></row>"#;
pub(super) const ODS_ROWS: &str = r#"<table:table-row>
    <table:table-cell><text:p>y</text:p></table:table-cell>
    <table:table-cell><office:annotation><text:p>aside</text:p></office:annotation>
      <text:p><text:span>x</text:span></text:p></table:table-cell></table:table-row>
    <table:table-row table:number-rows-repeated="2">
    <table:table-cell table:number-columns-repeated="2" office:value="1.234"><text:p>1,2</text:p></table:table-cell>
    <table:table-cell><text:p>A<text:s/>&amp;&#66;</text:p></table:table-cell>
    <table:table-cell table:number-columns-repeated="16381"/></table:table-row>
    <table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>
    <table:table-row><table:covered-table-cell/><table:table-cell office:value="3"/></table:table-row>"#;

/// A workbook with a sheet of notes and a hidden sheet before the given rows.
pub(super) fn xlsx(rows: impl AsRef<[u8]>) -> Vec<u8> {
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let links = |links: String| format!("<Relationships>{links}</Relationships>").into_bytes();
    let sheet =
        |rows: &[u8]| [b"<worksheet><sheetData>", rows, b"</sheetData></worksheet>"].concat();
    let book = format!(
        r#"<workbook xmlns:r="{kinds}"><sheets><sheet name="Notes" sheetId="1" r:id="a"/>
        <sheet name="Old" sheetId="2" state="hidden" r:id="b"/>
        <sheet name="Data" sheetId="3" r:id="c"/></sheets></workbook>"#
    );
    let sheet_links =
        ["a", "b", "c"].map(|id| link(id, "worksheet", &format!("worksheets/{id}.xml")));
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    zipped(&[
        ("_rels/.rels", links(link("a", "officeDocument", "xl/workbook.xml"))),
        ("xl/workbook.xml", book.into()),
        ("xl/_rels/workbook.xml.rels", links(sheet_links.concat())),
        ("xl/styles.xml", styles.into()),
        ("xl/sharedStrings.xml", "<sst><si><t>x</t></si><si><t>y</t></si></sst>".into()),
        ("xl/worksheets/a.xml", sheet(br#"<row><c t="str"><v>Read me</v></c></row>"#)),
        ("xl/worksheets/b.xml", sheet(b"<row><c><v>9</v></c><c><v>9</v></c></row>")),
        ("xl/worksheets/c.xml", sheet(rows.as_ref())),
    ])
}

pub(super) fn ods(rows: impl AsRef<[u8]>) -> Vec<u8> {
    let start = br#"<office:document-content>
        <style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>
        <table:table table:name="Old" table:style-name="hidden"><table:table-row>
        <table:table-cell office:value="9" table:number-columns-repeated="2"/>
        </table:table-row></table:table><table:table table:name="Data">"#;
    zipped(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet".to_vec()),
        (
            "content.xml",
            [start, rows.as_ref(), b"</table:table></office:document-content>"].concat(),
        ),
    ])
}

#[test]
fn xlsx_reads_the_first_visible_sheet_with_points() {
    let loaded = load(xlsx(XLSX_ROWS));
    assert_eq!(loaded.xy, POINTS);
    assert_notice(&loaded, "sheet \"Data\"");
    assert_notice(&loaded, "missing coordinate (row 6)");
}

#[test]
fn a_date_is_no_coordinate() {
    let rows = XLSX_ROWS.replace(r#"<c r="B5"><v>4<"#, r#"<c r="B5" s="1"><v>45413<"#);
    assert_refused(xlsx(rows), &["row 5", "2024-05-01"]);
}

#[test]
fn ods_repeats_cells_and_rows_and_reads_stored_values() {
    let loaded = load(ods(ODS_ROWS));
    assert_eq!(loaded.xy, [[1.234, 1.234]; 2]);
    assert_notice(&loaded, "missing coordinate (row 1000004)");
    assert_eq!(loaded.labels.unwrap(), ["A &B"; 2]);
}
