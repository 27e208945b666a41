// The chart of the plan, and its controls.

export function setUpChartView() {}
