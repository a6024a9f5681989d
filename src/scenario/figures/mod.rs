//! The `figures:` section: which figures to draw, checked against what the sweep will store.

mod needs;
mod offered;
mod read;
mod request;
mod schema;

pub use read::parse;
pub use request::{
    AnalysisKind, ColumnSource, ColumnSources, FigureEntry, FigureKind, FigureRequest, Figures,
    RECRUIT_ROLES, STOCK_ROLES, stored_yield,
};
pub use schema::schema;
