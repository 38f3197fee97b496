//! How the digits of λ grow with the number of nodes.

use super::transfer::Transfer;
use crate::IntoClosedForm;
use crate::Result;
use crate::effort::Effort;
use crate::number::JetOrders;
use crate::pipeline::{discretise, target_bits};
use crate::plan::{Plan, Sizes};
use crate::solve::Ritz;

/// The most sizes that are tried.
const SAMPLES: usize = 24;

impl Transfer {
    /// Pairs of a number of nodes and the correct digits of λ(s, w) on them, up to `digits`.
    ///
    /// ```
    /// # use ruelle::{Cost, System, Transfer};
    /// let curve = Transfer::new(System::standard(), Cost::steps()).convergence(2, 0, 40)?;
    /// assert!(curve.windows(2).all(|pair| pair[0].1 < pair[1].1));
    /// # Ok::<(), ruelle::Error>(())
    /// ```
    pub fn convergence(
        &self,
        s: impl IntoClosedForm,
        w: impl IntoClosedForm,
        digits: u32,
    ) -> Result<Vec<(usize, f64)>> {
        let s = s.into_closed_form()?;
        let w = w.into_closed_form()?;
        let bits = target_bits(digits)? + 32;
        let request = self.request()?.at(self.point(&s, &w)?, JetOrders::POINT);
        request.spec.gap()?;
        self.run(|| {
            let effort = request.effort(&(0..1), bits);
            self.control.announce(effort.times(SAMPLES as f64))?;
            let (spec, truth) = (request.spec, self.eigenvalue(&s, &w, digits)?);
            let full = Sizes::for_eigenfunctions(&spec, bits, 1.0);
            let truth = &**truth.number();
            let mut curve = Vec::new();
            for nodes in (8..full.nodes).step_by(full.nodes.div_ceil(8 * SAMPLES) * 8) {
                let sizes = full.clone().with_nodes(nodes);
                let nodes = sizes.nodes;
                let operator = discretise(&spec, Plan::Collocation(sizes), |_| Effort::default())?;
                let (lambda, _) = Ritz::new(&*operator, 1)?.pair(0);
                let error = (&*lambda - truth).abs_upper() / truth.size();
                let correct = -error.approx_log2() * std::f64::consts::LOG10_2;
                if correct >= f64::from(digits) {
                    break;
                }
                curve.push((nodes, correct));
            }
            Ok(curve)
        })
    }
}
