// The results of several methods side by side.

import { Clock } from "../common/clock.js";
import { amend, desk } from "../common/desk.js";
import { html, nothing, show } from "../common/dom.js";
import { number, percent } from "../common/format.js";
import { METHODS } from "../orders/method.js";
import { latenessName } from "./facts.js";

const LONGEST_BAR = 160;

function aimsOf({ objective, makespan, tardiness }) {
  const aims = [makespan, tardiness?.total ?? 0];
  return objective === "tardiness" ? aims.reverse() : aims;
}

const difference = (value, least) => (Math.abs(value - least) > 1e-9 * least ? value - least : 0);

/** Among equals the last, which is `auto`. */
export const bestOf = (results) =>
  results.reduce((best, result) => {
    const [first, second] = aimsOf(result).map((aim, at) => difference(aim, aimsOf(best)[at]));
    return (first || second) > 0 ? best : result;
  });

export function showMethods() {
  show("comparison", desk.base && desk.plan?.others.length > 1 && methodTable(desk.plan));
}

function methodTable(plan) {
  const { request, others } = plan;
  const clock = new Clock(request);
  const [least] = aimsOf(bestOf(others));
  const excessOf = (result) => difference(aimsOf(result)[0], least);
  const widest = Math.max(...others.map(excessOf));
  const hasDues = plan.result.tardiness;
  const row = (result) => {
    const excess = excessOf(result);
    const behind = result.objective === "tardiness" ? clock.total(excess) : percent((100 * excess) / least);
    const choose = () => amend({ plan: { ...plan, result, help: null } });
    return html`<tr class=${excess ? "" : "best"}>
      <th scope="row"><button type="button" aria-pressed=${result === plan.result} @click=${choose}>${result.algorithm}</button></th>
      <td>${METHODS[result.algorithm]}</td>
      <td class="number">${clock.length(result.makespan)}</td>
      ${hasDues ? html`<td class="number">${clock.total(result.tardiness.total)}</td>` : nothing}
      <td class="number">
        <span class="excess" .style=${`width: ${excess && (LONGEST_BAR * excess) / widest}px`}></span>
        <span class="share">${excess ? behind : "best"}</span>
      </td>
      <td class="number">${number(result.interruptions)}</td>
      <td class="number">${result.solve_seconds.toFixed(2)} s</td>
    </tr>`;
  };
  const figures = ["Makespan", hasDues && latenessName(request), "Behind the best", "Interruptions", "Solved in"];
  return html`<h2 id="comparison-title">The methods side by side</h2>
    <div class="scrolls"><table>
      <thead><tr>
        <th scope="col">Method</th><th scope="col">Gives priority to</th>
        ${figures.filter(Boolean).map((name) => html`<th scope="col" class="number">${name}</th>`)}
      </tr></thead>
      <tbody id="methods">${others.map(row)}</tbody>
    </table></div>`;
}
