//! The columns of the tables of sales, plans and stock.

use or_core::input::Schema;

const SYNONYMS: &[(&str, &[&str])] = &[
    (
        "week",
        &["week start", "week starting", "week ending", "week number", "week no", "wk", "iso week", "date"],
    ),
    ("year", &["iso year", "yr", "fy", "fiscal year"]),
    ("brand", &["product", "product name", "item", "item name", "sku", "article"]),
    ("units", &["units sold", "sales units", "quantity sold", "qty sold", "quantity", "qty", "sold"]),
    ("price", &["unit price", "selling price", "retail price", "shelf price"]),
    ("store", &["store id", "store no", "shop", "branch", "outlet"]),
    ("promoted", &["on promotion", "on promo", "is promoted"]),
    ("unit_cost", &["cost price", "purchase price", "cost per unit"]),
    ("stockout", &["out of stock", "oos"]),
    ("on_hand", &["on hand qty", "qty on hand", "quantity on hand", "stock on hand", "in stock", "soh"]),
    ("on_order", &["on order qty", "qty on order", "quantity on order"]),
    ("case_size", &["case qty", "case quantity", "case pack", "pack size", "units per case"]),
];
const TELLING: &[&str] = &[
    "month",
    "day",
    "category",
    "location",
    "promo",
    "promotion",
    "deal",
    "discount",
    "cost",
    "stock",
    "inventory",
    "case",
    "pack",
    "order",
    "return",
    "lead",
];

pub const SALES: Schema = Schema::new(&["week", "brand", "units", "price"])
    .optional(&[
        "year",
        "store",
        "family",
        "promoted",
        "unit_cost",
        "stockout",
        "on_hand",
        "on_order",
        "case_size",
    ])
    .synonyms(SYNONYMS)
    .telling(TELLING);
pub const PLAN: Schema = Schema::new(&["brand", "price"])
    .optional(&["week", "year", "store", "family", "promoted", "unit_cost"])
    .synonyms(SYNONYMS)
    .telling(TELLING);
pub const STOCK: Schema = Schema::new(&["brand", "on_hand"])
    .optional(&["store", "family", "on_order", "case_size"])
    .synonyms(SYNONYMS)
    .telling(TELLING);
