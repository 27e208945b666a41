// What several views read from a plan.

export const isLate = ({ late_by, end }) => late_by > 1e-6 + 1e-9 * end;

export const latenessName = ({ jobs }) =>
  jobs.some(({ weight }) => (weight ?? 1) !== 1) ? "Weighted lateness" : "Total lateness";

export const setupTime = ({ setups }, from = 0) =>
  setups.reduce((sum, { start, end }) => sum + Math.max(0, end - Math.max(start, from)), 0);
