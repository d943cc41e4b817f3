//! Reading the sales, with any tables of planned prices and stock.

use retail::Till;

use super::families::Warnings;
use crate::error::Result;
use crate::input::among;
use crate::{Input, Reading};

pub fn read(
    sales: &Input,
    plan: Option<&Input>,
    stock: Option<&Input>,
    reading: &Reading,
) -> Result<(Till, Warnings)> {
    let reading = among(reading, plan.or(stock).is_some());
    let (mut till, mut warnings) = Till::read(sales.open(&reading)?)?;
    if let Some(plan) = plan {
        warnings.extend(till.read_plan(plan.open(&reading.for_other_file())?)?);
    }
    if let Some(stock) = stock {
        warnings.extend(till.read_stock(stock.open(&reading.for_other_file())?)?);
    }
    reading.require_used()?;
    Ok((till, Warnings(warnings)))
}
