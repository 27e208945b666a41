// The planner's choice of method and search time.

import { amend, desk } from "../common/desk.js";
import { byId, choices, render } from "../common/dom.js";
import { count } from "../common/format.js";

export const METHODS = {
  auto: "the best plan it can find",
  A1: "no job over another",
  A2: "jobs at random",
  A3: "a short stage 1",
  A4: "a long stage 2",
  A5: "a long stage 2 for a short stage 1",
  A6: "jobs that are shorter at stage 1 than at stage 2",
};
const LIMITS = [
  [null, "Standard"],
  [10, "Up to 10 seconds"],
  [60, "Up to 1 minute"],
  [600, "Up to 10 minutes"],
  [3600, "Up to 1 hour"],
];

const chosen = { algorithm: "auto", time_limit: null };

/** The request's own options win, but only the planner's choices carry over to the next orders. */
export function methodFor({ options }) {
  const algorithm = Object.keys(METHODS).find((name) => name.toLowerCase() === options?.algorithm?.toLowerCase());
  return { algorithm: algorithm ?? chosen.algorithm, time_limit: options?.time_limit ?? chosen.time_limit };
}

export function setUpMethod() {
  const choose = (fields) => {
    Object.assign(chosen, fields);
    amend({ method: { ...desk.method, ...fields } });
  };
  byId("algorithm").onchange = ({ target }) => choose({ algorithm: target.value });
  byId("time-limit").onchange = ({ target }) => choose({ time_limit: Number(target.value) || null });
}

export function showMethod() {
  const { algorithm = "auto", time_limit = null } = desk.method;
  const label = (name) => (name === "auto" ? "auto (best)" : `Rule ${name}`);
  render(choices(Object.keys(METHODS).map((name) => [name, label(name)]), algorithm), byId("algorithm"));
  const own = LIMITS.some(([limit]) => limit === time_limit) ? [] : [[time_limit, `Up to ${count(time_limit, "second")}`]];
  render(choices([...LIMITS, ...own], time_limit), byId("time-limit"));
}
