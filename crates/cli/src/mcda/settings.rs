//! The flags that tune the methods.

use anyhow::{Result, anyhow};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use optimo::crates::mcda::electre::Discrimination;
use optimo::crates::mcda::{Normalisation, Options};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Methods")]
pub struct Settings {
    /// How columns are made comparable [default: min-max for weighted-sum, vector for topsis, none for electre-i]
    #[arg(long, alias = "normalization", value_name = "RULE", value_parser = rules())]
    normalisation: Option<Normalisation>,
    /// The least concordance, for electre-i and electre-is
    #[arg(long, value_name = "LEVEL", default_value_t = Options::default().concordance, value_parser = within(0.5))]
    concordance: f64,
    /// The most discordance, for electre-i
    #[arg(long, value_name = "LEVEL", default_value_t = Options::default().discordance, value_parser = within(0.0))]
    discordance: f64,
    /// Three rising levels, for electre-ii [default: 3/5, 2/3 and 3/4]
    #[arg(long, value_name = "LOW,MIDDLE,HIGH", value_parser = rising::<3>(0.5))]
    concordance_levels: Option<[f64; 3]>,
    /// Two rising levels, for electre-ii [default: 0.3,0.6]
    #[arg(long, value_name = "LOW,HIGH", value_parser = rising::<2>(0.0))]
    discordance_levels: Option<[f64; 2]>,
    /// The margin between credibilities at 0 and at 1, for electre-iii [default: 0.3,0.15]
    #[arg(long, value_name = "AT_0,AT_1", value_parser = numbers::<2>(0.01))]
    discrimination: Option<[f64; 2]>,
    /// The least credibility, for electre-tri
    #[arg(long, value_name = "LEVEL", default_value_t = Options::default().cut, value_parser = within(0.5))]
    cut: f64,
    /// The share of total regret, against worst regret, for vikor
    #[arg(long, value_name = "V", default_value_t = Options::default().strategy, value_parser = within(0.0))]
    strategy: f64,
    /// The least difference in value between two ranks of the examples, for uta
    #[arg(long, value_name = "DELTA", default_value_t = Options::default().gap, value_parser = within(1e-6))]
    gap: f64,
    /// The number of weights to draw, for smaa
    #[arg(long, value_name = "N", default_value_t = Options::default().samples as u32, value_parser = clap::value_parser!(u32).range(1..))]
    samples: u32,
}

impl Settings {
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.normalisation = self.normalisation;
        options.concordance = self.concordance;
        options.discordance = self.discordance;
        options.levels.concordance = self.concordance_levels.unwrap_or(options.levels.concordance);
        options.levels.discordance = self.discordance_levels.unwrap_or(options.levels.discordance);
        if let Some([at_zero, at_one]) = self.discrimination {
            options.discrimination = Discrimination::new(at_zero, at_one)?;
        }
        options.cut = self.cut;
        options.strategy = self.strategy;
        options.gap = self.gap;
        options.samples = self.samples as usize;
        Ok(options)
    }
}

fn rules() -> impl TypedValueParser<Value = Normalisation> {
    PossibleValuesParser::new(Normalisation::ALL.iter().map(|rule| rule.name())).try_map(|name| {
        Normalisation::ALL.iter().copied().find(|rule| rule.name() == name).ok_or("unknown rule")
    })
}

fn within(least: f64) -> impl Fn(&str) -> Result<f64> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| (least..=1.0).contains(number));
        number.ok_or_else(|| anyhow!("expected a number from {least} to 1"))
    }
}

fn numbers<const N: usize>(least: f64) -> impl Fn(&str) -> Result<[f64; N]> + Clone {
    move |text| {
        let numbers = text.split(',').map(within(least)).collect::<Result<Vec<f64>>>()?;
        numbers.try_into().map_err(|_| anyhow!("expected {N} numbers with commas between them"))
    }
}

fn rising<const N: usize>(least: f64) -> impl Fn(&str) -> Result<[f64; N]> + Clone {
    move |text| {
        Some(numbers(least)(text)?)
            .filter(|levels| levels.is_sorted())
            .ok_or_else(|| anyhow!("expected the lowest first"))
    }
}
