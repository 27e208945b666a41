// The editor's calendars: weekly shifts, holidays and overtime.

import { html, nothing } from "../common/dom.js";
import { some } from "../common/format.js";
import { WEEK } from "./draft.js";
import { addButton, calendarSelect, clockInput, freeName, numberInput, removeButton, textInput, tick } from "./inputs.js";

const WORKDAYS = WEEK.slice(0, 5);
const PATTERNS = {
  "One shift": [["06:00", "14:00"]],
  "Two shifts": [
    ["06:00", "14:00"],
    ["14:00", "22:00"],
  ],
  "Three shifts": [
    ["06:00", "14:00"],
    ["14:00", "22:00"],
    ["22:00", "06:00"],
  ],
};
const SHIFT_HOURS = 8;
const OVERTIME_HOURS = 2;

const newShift = ([start, end]) => ({ days: new Set(WORKDAYS), start, end, units: null });

const hoursAfter = (time, hours) =>
  `${String((Number(time.slice(0, 2)) + hours) % 24).padStart(2, "0")}${time.slice(2) || ":00"}`;

const lastEnd = (calendar) => calendar.shifts.at(-1)?.end ?? PATTERNS["One shift"][0][0];

const usersOf = ({ centres, resources }) => [...centres.flatMap(({ machines }) => machines), ...resources];

/** The first calendar is for every machine, as most shops have only one. */
function addCalendar(draft, name) {
  const calendar = {
    id: freeName(
      name,
      draft.calendars.map(({ id }) => id),
    ),
    shifts: PATTERNS[name].map(newShift),
  };
  if (!draft.calendars.length)
    for (const machine of draft.centres.flatMap(({ machines }) => machines)) machine.calendar = calendar;
  draft.calendars.push(calendar);
}

function forget(draft, calendar) {
  for (const user of usersOf(draft).filter((each) => each.calendar === calendar)) user.calendar = null;
  for (const list of ["holidays", "overtime"])
    draft[list] = draft[list].filter((item) => item.calendar !== calendar && draft.calendars.length);
}

const hoursFields = (item, what) => html`<span class="row hours">
  ${clockInput("time", item, "start", `Beginning of ${what}`)} to ${clockInput("time", item, "end", `End of ${what}`)}
</span>`;

/** Only operators and tools come in numbers. */
function unitsField(item, draft, calendar, what) {
  const isForResources = draft.resources.some((each) => each.calendar && (!calendar || each.calendar === calendar));
  return isForResources || item.units !== null
    ? html`<label class="inline">Present ${numberInput(item, "units", `How many are present in ${what}`, { placeholder: "all" })}</label>`
    : nothing;
}

function calendarCard(calendar, draft) {
  const { id, shifts } = calendar;
  const users = usersOf(draft)
    .filter((user) => user.calendar === calendar)
    .map((user) => user.id);
  const shiftRow = (shift, at) => {
    const what = `shift ${at + 1} of ${id}`;
    return html`<div class="row">
      <span class="row days" role="group" aria-label="Days of ${what}">${WEEK.map((day) => tick(shift.days, day, day[0].toUpperCase() + day.slice(1)))}</span>
      ${hoursFields(shift, what)} ${unitsField(shift, draft, calendar, what)} ${removeButton(shifts, shift, what)}
    </div>`;
  };
  const addShift = () => shifts.push(newShift([lastEnd(calendar), hoursAfter(lastEnd(calendar), SHIFT_HOURS)]));
  return html`<div class="part">
    <div class="row">
      ${textInput(calendar, "id", `Name of the calendar ${id}`)}
      <span class="grows muted">${users.length ? `For ${some(users)}` : "Not in use. Choose it for a machine under Work centres."}</span>
      ${removeButton(draft.calendars, calendar, `the calendar ${id}`, () => forget(draft, calendar))}
    </div>
    ${shifts.map(shiftRow)}
    <div><button type="button" class="link" aria-label="Add a shift to ${id}" @click=${addShift}>Add a shift</button></div>
  </div>`;
}

function datedParts(draft) {
  const { holidays, overtime, calendars } = draft;
  const holidayRow = (holiday, at) => html`<div class="row">
    ${clockInput("date", holiday, "from", `First day of holiday ${at + 1}`)}
      to ${clockInput("date", holiday, "until", `Last day of holiday ${at + 1}`)}
    ${calendarSelect(holiday, draft, `Calendar of holiday ${at + 1}`, "All calendars")}
      ${removeButton(holidays, holiday, `holiday ${at + 1}`)}
  </div>`;
  const overtimeRow = (item, at) => {
    const what = `overtime ${at + 1}`;
    return html`<div class="row">
      ${clockInput("date", item, "date", `Day of ${what}`)} ${hoursFields(item, what)}
        ${calendarSelect(item, draft, `Calendar of ${what}`, "All calendars")}
      ${unitsField(item, draft, item.calendar, what)} ${removeButton(overtime, item, what)}
    </div>`;
  };
  const start = lastEnd(calendars[0]);
  return html`<h3>Holidays <span class="muted">No shift begins on these days. For one day, leave the last day empty.</span></h3>
    ${holidays.map(holidayRow)}
    <div>${addButton("Add a holiday", () => holidays.push({ from: "", until: "", calendar: null }))}</div>
    <h3>Overtime <span class="muted">Hours that are worked on one date, also on a weekend or a holiday.</span></h3>
    ${overtime.map(overtimeRow)}
    <div>${addButton("Add overtime", () => overtime.push({ date: "", start, end: hoursAfter(start, OVERTIME_HOURS), units: null, calendar: null }))}</div>`;
}

export const shiftsSection = (draft) => html`
  <p class="muted">A calendar is a week of shifts. Work stops outside them, and goes on with the next. For a break, end a shift and begin another.</p>
  ${draft.calendars.map((calendar) => calendarCard(calendar, draft))}
  <div class="row" role="group" aria-label="Add a calendar">
    Add a calendar: ${Object.keys(PATTERNS).map((name) => addButton(name, () => addCalendar(draft, name)))}
  </div>
  ${draft.calendars.length ? datedParts(draft) : nothing}`;
