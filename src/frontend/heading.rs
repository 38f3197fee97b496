//! The label of a report: the question that it answers.

use super::args::Call;
use super::setup::Session;

/// It leaves out the threads, the kernel, the method and the memory budget, since the meaning of a
/// result does not depend on them.
#[derive(Clone, Copy)]
pub struct Heading<'a> {
    pub session: &'a Session,
    pub call: &'a Call,
    pub digits: u32,
}

impl Heading<'_> {
    /// The system, the cost and the command's own options, in one line.
    pub fn line(&self) -> String {
        let lists = ["systems", "costs"].map(|list| self.call.has(list));
        let restrictions = self.session.restrictions();
        let system = match lists[0] {
            true => (!restrictions.is_empty()).then(|| format!("each system{restrictions}")),
            false => Some(format!("system {}", self.session.description())),
        };
        let is_own = lists[1] || (lists[0] && !self.session.has_cost());
        let cost = (!is_own).then(|| format!("cost {}", self.session.transfer().cost()));
        let options = self
            .call
            .options
            .iter()
            .filter(|(_, values)| !values.is_empty());
        let options = options.map(|(name, values)| format!("{name} = {}", values.join(" and ")));
        Vec::from_iter(system.into_iter().chain(cost).chain(options)).join(", ")
    }

    /// The arguments that repeat the run.
    pub fn arguments(&self) -> Vec<String> {
        let mut words = self.call.words.clone();
        for (name, values) in &self.call.options {
            words.extend(values.is_empty().then(|| format!("--{name}")));
            words.extend(values.iter().map(|value| format!("--{name}={value}")));
        }
        words.extend(self.session.arguments(self.call.has("systems")));
        words.push(format!("--digits={}", self.digits));
        words.extend((!self.session.proves()).then(|| "--no-proof".to_owned()));
        words
    }
}
