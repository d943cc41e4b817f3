//! The part of a saved plan that a scheduler fixes, by name.

use or_core::Invalid;
use or_core::input::Date;

use crate::dates::week_from;
use crate::week::Plan;

impl Plan {
    /// The work that `names` choose of a plan for the week from `monday`, as [`keeping`](Self::keeping)
    /// makes it. A name is that of a block or duty, for every day; `DATE:NAME`, for one; a date, for
    /// its whole day; or `blocks`, for all blocks. One that chooses nothing is an error.
    pub fn keeping_named(&self, monday: Date, names: &[impl AsRef<str>]) -> Result<Self, Invalid> {
        let (dates, mut is_used) = (week_from(monday), vec![false; names.len()]);
        let kept = self.keeping(|day, own| {
            let date = dates[day].to_string();
            let is_block = || self.days[day].blocks.iter().any(|block| *block.name == *own);
            let mut is_kept = false;
            for (name, is_used) in names.iter().map(|name| name.as_ref().trim()).zip(&mut is_used) {
                if [own, &date, &format!("{date}:{own}")].contains(&name) || (name == "blocks" && is_block())
                {
                    (is_kept, *is_used) = (true, true);
                }
            }
            is_kept
        });
        match is_used.iter().position(|is_used| !is_used) {
            Some(unused) => {
                let reason = format!("the plan has no block, duty or date {:?}", names[unused].as_ref());
                Err(Invalid::new("the work to keep", reason))
            }
            None => Ok(kept),
        }
    }
}
