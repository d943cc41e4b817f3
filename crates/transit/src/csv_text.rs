//! Rows of identifiers and times as the text of a CSV file, with every cell kept exact.

/// Every row must be as wide as the `header`.
pub(crate) fn of<H, R>(header: H, rows: impl IntoIterator<Item = R>) -> String
where
    H: IntoIterator<Item: AsRef<[u8]>>,
    R: IntoIterator<Item: AsRef<[u8]>>,
{
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = writer.write_record(header);
    written
        .and_then(|()| rows.into_iter().try_for_each(|row| writer.write_record(row)))
        .expect("the rows are as wide as the header");
    let bytes = writer.into_inner().expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("every cell is text")
}
