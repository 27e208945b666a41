// The answers that a planner asks of a plan.

export function setUpAnswers() {}
