// In English, like the chart and the service's sentences.

export const number = (value) =>
  value.toLocaleString("en", Math.abs(value) < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 2 });

export const count = (amount, noun, plural = `${noun}s`) => `${number(amount)} ${amount === 1 ? noun : plural}`;

// A gap that rounds to nothing must not look like a proof.
export const percent = (value) =>
  value > 0 && value < 0.01 ? "< 0.01%" : `${value.toLocaleString("en", { maximumFractionDigits: 2 })}%`;

/** The first few, and how many more there are. */
export const some = (names, most = 6) =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${number(names.length - most)} more` : "");

export const byName = new Intl.Collator("en", { numeric: true }).compare;

export const usesDecimalComma = () => (1.5).toLocaleString(navigator.language).includes(",");
