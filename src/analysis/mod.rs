//! Tables computed from stored tables.

pub struct Finding {
    pub name: &'static str,
    pub headline: String,
    pub table: crate::store::Frame,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

pub fn run(_: &crate::store::Folder) -> crate::Result<Vec<Finding>> {
    Ok(vec![])
}
