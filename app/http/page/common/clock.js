// A request's times as the plant's clocks show them, wherever the browser is. Without a start they are numbers.

import { number } from "./format.js";

const UNITS = { second: ["s", 1000], minute: ["min", 60_000], hour: ["h", 3_600_000] };
const DAY = 86_400_000;
const LAST_INSTANT = Date.UTC(9999, 0);

const offsetIn = (text) => {
  const [, sign, hours, minutes] = /([+-])(\d\d):?(\d\d)(:\d\d)?$/.exec(text) ?? [0, "+", 0, 0];
  return Number(`${sign}${60 * hours + Number(minutes)}`) * 60_000;
};

export class Clock {
  #origin;
  #unit;
  #offsetAt;

  constructor({ start, zone, time_unit }) {
    [this.symbol, this.#unit] = UNITS[time_unit ?? "minute"];
    this.hasDates = Boolean(start);
    this.#origin = Date.parse(start);
    const inZone = zone && new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
    this.#offsetAt = (instant) => offsetIn(inZone ? inZone.format(instant) : start);
  }

  /** Of a request's time or instant. */
  time(moment) {
    return typeof moment === "string" ? (Date.parse(moment) - this.#origin) / this.#unit : (moment ?? null);
  }

  /** For a request: an instant where it can be, as that stays true when the start moves. */
  moment(time) {
    if (!this.#isDate(time)) return time;
    const offset = this.#offsetAt(this.#instant(time));
    const size = new Date(Math.abs(offset)).toISOString().slice(11, 16);
    return `${this.#wall(time).toISOString().slice(0, 19)}${offset < 0 ? "-" : "+"}${size}`;
  }

  hours(amount) {
    return (amount * UNITS.hour[1]) / this.#unit;
  }

  /** The present time, or null without dates. */
  present() {
    return this.hasDates ? this.time(new Date().toISOString()) : null;
  }

  length(time) {
    return `${number(time)} ${this.symbol}`;
  }

  /** Where there are dates, in its two largest units, as in the chart: `2 d 3 h`. */
  duration(time, inDays = true) {
    const minutes = Math.round((time * this.#unit) / 60_000);
    if (!this.hasDates || minutes < 60) return this.length(time);
    const hours = Math.floor(minutes / 60);
    const parts = inDays && hours >= 24 ? [[Math.floor(hours / 24), "d"], [hours % 24, "h"]] : [[hours, "h"], [minutes % 60, "min"]];
    return parts.filter(([amount]) => amount).map(([amount, symbol]) => `${number(amount)} ${symbol}`).join(" ");
  }

  /** A sum over orders or machines, which days would misstate. */
  total(time) {
    return this.duration(time, false);
  }

  /** `Mon 1 Mar`, with the year if that is in doubt. */
  day(time) {
    const [weekday, day, month, year] = this.#wall(time).toUTCString().split(/,? /);
    return `${weekday} ${Number(day)} ${month}${Math.abs(time * this.#unit) > 300 * DAY ? ` ${year}` : ""}`;
  }

  /** `Mon 1 Mar 06:00`, or on the given day only `06:00`. */
  show(time, day) {
    if (!this.#isDate(time)) return number(time);
    const hour = this.field(time).slice(11);
    return this.day(time) === day ? hour : `${this.day(time)} ${hour}`;
  }

  /** A due date. One at midnight is the end of the day before, and is called by that day: `Fri 5 Mar`. */
  due(time) {
    return this.isMidnight(time) ? this.day(time - this.hours(1)) : this.show(time);
  }

  isMidnight(time) {
    return this.#isDate(time) && this.#wall(time) % DAY === 0;
  }

  /** When the day after that of `time` begins. */
  nextMidnight(time) {
    return this.#fromWall((Math.floor(this.#wall(time) / DAY) + 1) * DAY);
  }

  /** As the value of an input. */
  field(time) {
    if (time === null || !this.hasDates) return String(time ?? "");
    return this.#isDate(time) ? this.#wall(time).toISOString().slice(0, this.symbol === "s" ? 19 : 16) : "";
  }

  fromField(text) {
    if (!text) return null;
    return this.hasDates ? this.#fromWall(Date.parse(`${text}Z`)) : Number(text);
  }

  #instant(time) {
    return Math.round((this.#origin + time * this.#unit) / 1000) * 1000;
  }

  #isDate(time) {
    return this.hasDates && this.#instant(time) > -LAST_INSTANT / 5 && this.#instant(time) < LAST_INSTANT;
  }

  /** A date whose UTC fields are those of the plant's clock. */
  #wall(time) {
    return new Date(this.#instant(time) + this.#offsetAt(this.#instant(time)));
  }

  /** Like the service, it reads a skipped or repeated time with the offset from before the change. */
  #fromWall(wall) {
    const offsets = [this.#offsetAt(wall - DAY), this.#offsetAt(wall + DAY)];
    const offset = offsets.find((each) => this.#offsetAt(wall - each) === each) ?? offsets[0];
    return (wall - offset - this.#origin) / this.#unit;
  }
}
