//! The starter input: an invented family's sales, and next week's plan and stock.

use or_core::Invalid;
use retail::generate::{self, Recipe};

const HEAD: &str = "\
# Invented weekly sales of four brands of juice. Weeks may be numbers or dates.
# promoted, unit_cost and stockout (1 if the brand ran out) are optional, as are store and family.
# The last rows have no units: they plan the coming weeks, and give the stock and the case size.
# Run: optimo retail order FILE --out order
week,brand,units,price,promoted,unit_cost,stockout,on_hand,on_order,case_size
";

pub fn sales() -> Result<String, Invalid> {
    let mut recipe = Recipe::default();
    (recipe.brands, recipe.weeks) = (4, 78);
    let family = generate::family("", &recipe, 1)?;
    let mut sales: Vec<_> = family.sales().collect();
    sales.sort_by_key(|&(week, ..)| week);
    let mut text = HEAD.to_owned();
    for &(week, brand, sale) in &sales {
        let (promoted, cost) =
            (u8::from(sale.promoted() == Some(true)), sale.unit_cost().unwrap_or_default());
        text += &format!("{week},{brand},{},{:.2},{promoted},{cost:.2},0,,,\n", sale.units(), sale.price());
    }
    // No brand is promoted in the first week. Next week the first is, at 15% off, for one week.
    for (&(_, brand, sale), (cut, on_hand)) in
        sales.iter().zip([(0.15, 40), (0.0, 25), (0.0, 300), (0.0, 10)])
    {
        let (price, cost) = (sale.price() * (1.0 - cut), sale.unit_cost().unwrap_or_default() * (1.0 - cut));
        text += &format!(
            "{},{brand},,{price:.2},{},{cost:.2},,{on_hand},0,12\n",
            recipe.weeks + 1,
            u8::from(cut > 0.0)
        );
    }
    let (_, brand, usual) = sales[0];
    let cost = usual.unit_cost().unwrap_or_default();
    text += &format!("{},{brand},,{:.2},0,{cost:.2},,,,\n", recipe.weeks + 2, usual.price());
    Ok(text)
}
