const UNITS = { second: ["s", 1], minute: ["min", 60], hour: ["h", 3600] };
const unitOf = (request) => UNITS[request.time_unit ?? "minute"];

// In English, like the chart and the service's sentences.
export const number = (value) =>
  value.toLocaleString("en", value < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });

export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;

export const length = (time, request) => `${number(time)} ${unitOf(request)[0]}`;

// A gap that rounds to nothing must not look like a proof.
export const percent = (value) =>
  value > 0 && value < 0.01 ? "< 0.01%" : `${value.toLocaleString("en", { maximumFractionDigits: 2 })}%`;

export function inDaysAndHours(time, request) {
  // As a clock shows it, so that it agrees with the chart.
  const minutes = Math.floor(Math.round(time * unitOf(request)[1]) / 60);
  const parts = [[Math.floor(minutes / 1440), "d"], [Math.floor(minutes / 60) % 24, "h"], [minutes % 60, "min"]];
  return minutes < 60 ? "" : parts.filter(([amount]) => amount).map((part) => part.join(" ")).join(" ");
}

export const usesDecimalComma = () => (1.5).toLocaleString(navigator.language).includes(",");
