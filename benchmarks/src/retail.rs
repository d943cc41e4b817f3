//! An invented chain's till export.

use std::fmt::Write;

use or_core::{Control, Invalid};
use rand::RngExt;
use retail::generate::{self, Recipe};

/// Two years of sales of `families` families of `brands` brands, a hundred families to a store. A
/// last row for each brand gives its stock and repeats its latest price as next week's plan. One
/// week in fifty is a stock-out.
pub fn till(families: usize, brands: usize) -> Result<String, Invalid> {
    let mut recipe = Recipe::default();
    recipe.brands = brands;
    let mut text =
        String::from("store,family,week,brand,units,price,promoted,unit_cost,stockout,on_hand,case_size\n");
    let mut random = Control::default().random(0);
    for index in 0..families {
        let place = format!("{},Family {}", index / 100 + 1, index % 100 + 1);
        for (week, brand, sale) in generate::family("", &recipe, index as u64)?.sales() {
            let (promoted, cost) =
                (u8::from(sale.promoted() == Some(true)), sale.unit_cost().unwrap_or_default());
            let terms = format!("{},{promoted},{cost}", sale.price());
            let stockout = u8::from(random.random_ratio(1, 50));
            _ = writeln!(text, "{place},{week},{brand},{},{terms},{stockout},,", sale.units());
            if week == recipe.weeks as i64 {
                _ = writeln!(text, "{place},{},{brand},,{terms},,30,12", week + 1);
            }
        }
    }
    Ok(text)
}
