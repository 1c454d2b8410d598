// Numbers and positions as people read and type them.

import { Refusal } from "./api.js";

export function amount(value) {
  const digits = Math.abs(value) >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 4 };
  return (value + 0).toLocaleString("en", digits);
}

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
// A file's or a column's name keeps its case.
export const sentence = (text) => (/^\S*[._/]\w/.test(text) ? text : capital(text)) + (/[.?!:]$/.test(text) ? "" : ".");

// Rounded up, as a pilot would want it.
export const wholeMinutes = (minutes) => Math.ceil(minutes - 1e-6);

export function duration(minutes) {
  const whole = wholeMinutes(minutes);
  return whole < 100 ? `${whole + 0} min` : `${Math.floor(whole / 60).toLocaleString("en")} h ${String(whole % 60).padStart(2, "0")}`;
}

export const megabytes = (bytes) => (bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${amount(+(bytes / 1e6).toFixed(1))} MB`);
export const positionWords = (at) => at.map((part) => +part.toFixed(6)).join(", ");
export const positionName = (geographic) => (geographic ? "latitude, longitude" : "x, y in km");

export function readNumber(text) {
  if (text === null) return null;
  if (!Number.isFinite(Number(text))) throw new Refusal({ message: "Type a number, such as 10 or 2.5." });
  return Number(text);
}

// "52.3, -0.5", "52.3 -0.5", or with decimal commas "52,3; -0,5" and "52,3 -0,5".
export function readPosition(text, geographic) {
  const typed = text.trim().replaceAll("\u2212", "-");
  const parts = typed.split(/\s*;\s*|\s*,\s+|\s+,?/);
  const at = (parts.length === 1 ? typed.split(",") : parts).map((part) => (part ? Number(part.replace(",", ".")) : NaN));
  if (at.length !== 2 || !at.every(Number.isFinite)) {
    throw new Refusal({ message: `Type two numbers, ${positionName(geographic)}, such as ${geographic ? "52.297, -0.502" : "4.5, 12"}.` });
  }
  if (geographic && (Math.abs(at[0]) > 90 || Math.abs(at[1]) > 180)) {
    throw new Refusal({ message: "A latitude is from -90 to 90, and a longitude from -180 to 180." });
  }
  return at;
}
