//! The heat that each region generates and stores.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use thermnet_diagnostics::Problem;
use thermnet_lower::Lowering;
use thermnet_lower::heating::{self, Conductor, Heating};
use thermnet_lower::material::Material;
use thermnet_solver::Signal;

use super::fields::LIMIT;
use super::grid::Cell;
use super::mesh::Mesh;
use super::plan::{Fill, Plan, Region};

/// What one copy of a zone holds.
#[derive(Clone, Copy, Default)]
pub struct Content {
    pub power: Option<Signal>,
    pub density: Option<Signal>,
    /// Of the cells that it fills.
    pub filled_volume: f64,
}

pub fn fill<'a>(
    net: &mut Lowering<'a>,
    plan: &Plan<'a>,
    mesh: &Mesh,
) -> Result<Vec<Content>, Problem> {
    let is_heated = |region: &Region<'_>| heating::FIELDS.iter().any(|key| region.inputs.has(key));
    let is_laid_over = |region: &Region<'_>| matches!(region.fill, Fill::Unchanged);
    // Heat goes where no later region fills the space or heats it.
    let heaters = match (plan.regions.iter()).any(|r| is_laid_over(r) && is_heated(r)) {
        false => Cow::Borrowed(&mesh.owners),
        true => Cow::Owned(
            mesh.paint(|zone| !is_laid_over(&plan.regions[zone]) || is_heated(&plan.regions[zone])),
        ),
    };
    let mut contents = vec![Content::default(); plan.regions.len()];
    mesh.members(0).for_each(|cell| {
        contents[mesh.owner(cell)].filled_volume += mesh.grid.volume(cell);
    });
    for (zone, region) in plan.regions.iter().enumerate() {
        if matches!(region.fill, Fill::Empty(_)) {
            continue;
        }
        let material = Material::of(net, region.inputs);
        contents[zone].density = material.density();
        let cells = mesh.members(zone).filter(|&cell| mesh.owner(cell) == zone);
        net.watch_melting(
            &material,
            cells.map(|cell| mesh.node(cell)),
            is_heated(region),
        );
        if is_heated(region) {
            let heated =
                || (mesh.members(zone)).filter(|cell| usize::from(heaters[cell.index]) == zone);
            contents[zone].power = generate(net, region, &material, mesh, heated)?;
        }
        if mesh.members(zone).next().is_none() {
            if region.inputs.has(&LIMIT) {
                return Err(hidden(region, "its `limit` applies to nothing"));
            }
            net.warn(hidden(region, "it changes nothing"));
        }
    }
    if net.is_transient() {
        store(net, plan, mesh, &contents)?;
    }
    Ok(contents)
}

fn subject(region: &Region<'_>) -> String {
    match region.name.as_str() {
        "" => "the block's own material".to_owned(),
        name => format!("region `{name}`"),
    }
}

fn hidden(region: &Region<'_>, consequence: &str) -> Problem {
    let message = format!("nothing is left of {}, so {consequence}", subject(region));
    Problem::coded("hidden_region", message)
        .at(region.inputs.span())
        .hint("later regions cover all of it, or it lies in empty space; list it after them")
}

/// Spreads a region's heat by volume, and returns all of it.
fn generate<I: Iterator<Item = Cell>>(
    net: &mut Lowering<'_>,
    region: &Region<'_>,
    material: &Material<'_>,
    mesh: &Mesh,
    cells: impl Fn() -> I,
) -> Result<Option<Signal>, Problem> {
    let volume: f64 = cells().map(|cell| mesh.grid.volume(cell)).sum();
    let conductor = Conductor {
        volume: Some(volume.into()),
        section: None,
    };
    let Some(heating) = Heating::read(net, region.inputs, material, conductor)? else {
        return Ok(None);
    };
    if volume == 0.0 {
        return Err(hidden(region, "its heat has nowhere to go"));
    }
    if heating.follows_own_temperature() {
        let mut powers = Vec::new();
        for cell in cells() {
            let temperature = net.temperature(mesh.node(cell));
            let whole = heating.at(net, temperature)?;
            let power = net.product(whole, (mesh.grid.volume(cell) / volume).into());
            net.source(mesh.node(cell), power);
            powers.push(power);
        }
        return Ok(Some(net.sum(powers)));
    }
    // No temperature is read here, so any will do.
    let power = heating.at(net, 0.0.into())?;
    let mut shares = Shares::of(power);
    cells().for_each(|cell| {
        let share = shares.get(net, mesh.grid.volume(cell) / volume);
        net.source(mesh.node(cell), share);
    });
    Ok(Some(power))
}

fn store<'a>(
    net: &mut Lowering<'a>,
    plan: &Plan<'a>,
    mesh: &Mesh,
    contents: &[Content],
) -> Result<(), Problem> {
    let (mut stores_heat, mut massless) = (false, Vec::new());
    for (zone, region) in plan.regions.iter().enumerate() {
        if contents[zone].filled_volume == 0.0 {
            continue;
        }
        let Some((density, specific_heat)) = Material::of(net, region.inputs).storage(net)? else {
            massless.push(region);
            continue;
        };
        stores_heat = true;
        let mut masses = Shares::of(density);
        for cell in mesh.members(zone).filter(|&cell| mesh.owner(cell) == zone) {
            let mass = masses.get(net, mesh.grid.volume(cell));
            specific_heat.store(net, mesh.node(cell), mass)?;
        }
    }
    for region in massless.into_iter().filter(|_| stores_heat) {
        let message = format!("{} stores no heat, unlike the rest", subject(region));
        let warning = Problem::coded("no_capacity", message).at(region.inputs.span());
        net.warn(warning.hint("give it `density` and `specific_heat`"));
    }
    Ok(())
}

/// Multiples of a signal. Equal cells get the same one, so a profile is scaled once and not for each.
struct Shares {
    whole: Signal,
    known: FxHashMap<u64, Signal>,
}

impl Shares {
    fn of(whole: Signal) -> Self {
        Self {
            whole,
            known: FxHashMap::default(),
        }
    }

    #[inline]
    fn get(&mut self, net: &mut Lowering<'_>, factor: f64) -> Signal {
        match self.whole.constant() {
            Some(whole) => (whole * factor).into(),
            None => *(self.known.entry(factor.to_bits()))
                .or_insert_with(|| net.product(self.whole, factor.into())),
        }
    }
}
