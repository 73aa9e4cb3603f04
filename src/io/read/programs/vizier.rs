//! VizieR names each table in a comment above it.

pub(crate) struct TableName<'a> {
    pub line: u32,
    pub name: &'a str,
}

pub(crate) fn table_name(comment: &str, line: u32) -> Option<TableName<'_>> {
    Some(TableName { line, name: comment.strip_prefix("#Table\t")?.trim_end_matches(':') })
}
