// The service's refusals speak to programmers, of jobs, fields and times from 0. These are a planner's words for them.

import { Clock } from "./clock.js";
import { Problem } from "./errors.js";

const NUMBER = String.raw`(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)`;
// A name in quotes is the user's own text, and stays as it is.
const QUOTED = /((?<!\w)'.*?'(?!\w))/;

const WORDS = [
  ["let the job pause (may_pause) or be interrupted", "interrupt the order"],
  ["set may_pause, let it be preemptive, or lengthen a shift", "allow the order to be split, or lengthen a shift"],
  ["take running_on from", "interrupt"],
  ["is released at", "may not start before"],
  [/\b([Jj])ob(s?)\b/g, (_, initial, plural) => `${initial === "J" ? "O" : "o"}rder${plural}`],
];

function plain(text, clock) {
  const show = (time) =>
    clock.hasDates ? clock.show(Number(time)) : Number(time) ? clock.length(Number(time)) : "the start of the plan";
  const rules = [
    [new RegExp(String.raw`\b(at|until|from) time ${NUMBER}`, "g"), (_, word, time) => `${word} ${show(time)}`],
    [new RegExp(String.raw`^ from ${NUMBER} to ${NUMBER}`), (_, start, end) => ` from ${show(start)} to ${show(end)}`],
    [
      new RegExp(String.raw`\b(until|starts? at|released at) ${NUMBER}(?=[,; ]|\.?$)(?! (?:s|min|h)\b)`, "g"),
      (_, words, time) => `${words} ${show(time)}`,
    ],
    [new RegExp(String.raw`needs ${NUMBER} in one piece`), (_, time) => `needs ${clock.total(Number(time))} in one piece`],
    ...WORDS,
  ];
  return text
    .split(QUOTED)
    .map((part, at) => (at % 2 ? part : rules.reduce((changed, [old, words]) => changed.replace(old, words), part)))
    .join("");
}

/** The refusal of `request`, on that request's clock. Any other error stays as it is. */
export function inPlainWords(error, request) {
  if (!(error instanceof Problem) || error.status !== 422) return error;
  const clock = new Clock(request);
  const errors = error.faults.map((fault) => ({ ...fault, message: plain(fault.message, clock) }));
  return new Problem(plain(error.message, clock), error.status, { ...error.body, errors });
}
