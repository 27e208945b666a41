// What several views read from a plan.

export const isLate = ({ late_by, end }) => late_by > 1e-6 + 1e-9 * end;

export const latenessName = ({ jobs }) =>
  jobs.some(({ weight }) => (weight ?? 1) !== 1) ? "Weighted lateness" : "Total lateness";

export const setupTime = ({ setups }, from = 0) =>
  setups.reduce((sum, { start, end }) => sum + Math.max(0, end - Math.max(start, from)), 0);

/** By job, its first stage-1 segment that ends after `from`. */
export const startsOf = ({ segments }, from = 0) =>
  new Map(segments.filter(({ stage, end }) => stage === 1 && end > from).reverse().map((piece) => [piece.job, piece]));
