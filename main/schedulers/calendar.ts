import { Cron } from 'croner';
import { z } from 'zod';
import { integer, oneOrMore, text } from '../model/options.ts';

const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
const CRON_HELP = 'expected five cron fields, such as "30 2 * * 1-5"';
const CRON_FIELDS = [
  ['minute', '0 to 59'],
  ['hour', '0 to 23'],
  ['day of the month', '1 to 31'],
  ['month', '1 to 12'],
  ['day of the week', '0 to 7'],
] as const;

/** A number, a list of them, or "*" for every one. */
function field(item: z.ZodType<number>): z.ZodType<number[] | undefined> {
  return z.preprocess((value) => (value === '*' ? undefined : value), oneOrMore(item).optional());
}

const dayOfWeek = z.preprocess(
  (value) => {
    const name = typeof value === 'string' && value.length >= 3 ? value.toLowerCase() : undefined;
    const index = DAYS.findIndex((day) => name && day.toLowerCase().startsWith(name));
    return index >= 0 ? index : value;
  },
  integer(0, 6),
);

export const calendarOptions = {
  minute: z
    .union([z.literal('*'), oneOrMore(integer(0, 59))], 'expected minutes from 0 to 59, or "*"')
    .optional()
    .meta({
      common: true,
      description:
        'The minutes of the hour at which to build. The default is 0, so a scheduler with no other field builds every hour.',
    }),
  hour: field(integer(0, 23)).optional().meta({
    common: true,
    description: 'The hours at which to build, from 0 to 23. The default is every hour.',
  }),
  dayOfMonth: field(integer(1, 31))
    .optional()
    .describe('The days of the month on which to build. The default is every day.'),
  month: field(integer(1, 12))
    .optional()
    .describe('The months in which to build, where January is 1. The default is every month.'),
  dayOfWeek: field(dayOfWeek)
    .optional()
    .describe(
      'The days of the week on which to build, by name or by number, where Monday is 0. If days of the month are set too, a day that matches either is built.',
    ),
  cron: text()
    .optional()
    .describe('Five cron fields, in place of the options above. Here Sunday is 0, as in cron.'),
  timeZone: text()
    .refine(isTimeZone, 'expected a time zone, such as Europe/Berlin or UTC')
    .optional()
    .describe("The time zone of the schedule, such as Europe/Berlin. The default is the master's time zone."),
};

export type Calendar = z.infer<z.ZodObject<typeof calendarOptions>>;

/** The first slot after a time, or null if there is none. */
export function nextSlot(calendar: Calendar, after: number): number | null {
  // By default only a single time of day is kept from being skipped or repeated when the clocks change.
  const cron = new Cron(toCron(calendar), { timezone: calendar.timeZone, fixedTimeRule: 'no-wildcard' });
  return cron.nextRun(new Date(after))?.getTime() ?? null;
}

export function errorIn(calendar: Calendar): string | undefined {
  const { cron, minute, hour, dayOfMonth, month, dayOfWeek: days } = calendar;
  if (cron !== undefined && [minute, hour, dayOfMonth, month, days].some(Boolean)) {
    return 'give either "cron" or the separate fields, not both';
  }
  // Croner would take text with a colon for a single date.
  if (cron?.includes(':')) return CRON_HELP;
  // Croner would also accept six fields, and read the first as seconds.
  if (cron !== undefined && !/^(@\w+|\S+(\s+\S+){4})$/.test(cron.trim())) return CRON_HELP;
  try {
    return nextSlot(calendar, 0) === null ? 'no date fits this schedule' : undefined;
  } catch {
    return errorInCron(toCron(calendar));
  }
}

/** Finds the wrong field by trying each alone, since Croner's own messages count from 0 and name its internals. */
function errorInCron(cron: string): string {
  const fields = cron.trim().split(/\s+/);
  if (fields.length !== CRON_FIELDS.length) return CRON_HELP;
  for (const [index, [name, range]] of CRON_FIELDS.entries()) {
    try {
      new Cron(fields.map((each, at) => (at === index ? each : '*')).join(' '));
    } catch {
      return `"${fields[index] ?? ''}" cannot be the ${name}. Write numbers from ${range}, as in "5", "1,3", "1-5" or "*/2"`;
    }
  }
  return CRON_HELP;
}

export function toCron({ cron, minute = [0], hour, dayOfMonth, month, dayOfWeek: days }: Calendar): string {
  const fromSunday = days?.map((day) => (day + 1) % 7);
  return (
    cron ?? [minute, hour, dayOfMonth, month, fromSunday].map((values) => String(values ?? '*')).join(' ')
  );
}

export function inCalendarWords(calendar: Calendar): string {
  const { cron, minute = [0], hour, dayOfMonth, month, dayOfWeek: days, timeZone } = calendar;
  const zone = timeZone ? ` (${timeZone})` : '';
  const inFields = `On the schedule "${toCron(calendar)}"${zone}`;
  if (cron !== undefined || minute === '*' || dayOfMonth || month) return inFields;
  const pad = (value: number): string => String(value).padStart(2, '0');
  if (!hour) return days ? inFields : `Every hour at ${inList(minute.map((m) => `:${pad(m)}`))}${zone}`;
  const times = hour.flatMap((h) => minute.map((m) => `${pad(h)}:${pad(m)}`));
  return `Every ${inList(days?.map((day) => DAYS[day] ?? '') ?? ['day'])} at ${inList(times)}${zone}`;
}

function inList(items: string[]): string {
  return new Intl.ListFormat('en-GB').format(items);
}

function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}
