//! The offline HTML report.

pub fn make(
    _: &crate::store::Folder,
    _: &[crate::analysis::Finding],
) -> crate::Result<Vec<String>> {
    Ok(vec![])
}
