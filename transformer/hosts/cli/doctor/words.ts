/** What both of doctor's reports print. */
import type { Survey } from "./survey.js";

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function describeSurvey({ tags, loggers, failures }: Survey): string[] {
  return [
    `The sources have ${count(tags, "tag")}.`,
    ...Object.entries(loggers).map(
      ([row, calls]) => `The logger "${row}" guards ${count(calls, "call")}.`,
    ),
    ...failures.map((failure) => `Some sources were not counted: ${failure}`),
  ];
}

/** A word as a POSIX shell would have to be given it. */
export function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}
