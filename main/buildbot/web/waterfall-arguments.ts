import type { Context } from 'hono';
import { UserError } from '../../errors/user-error.ts';
import type { BuildFilter } from '../../store/builds/build-filter.ts';

// The query arguments of Buildbot's waterfall, which its other pages and its feeds share.

const SECONDS = /^\d{1,11}(\.\d+)?$/;
const COUNT = /^[1-9]\d{0,8}$/;

function numberIn({ req }: Context, argument: string, form: RegExp, expected: string): number | undefined {
  const text = req.query(argument);
  if (!text) return undefined;
  if (form.test(text)) return Number(text);
  throw new UserError('invalid', `"${argument}" is ${JSON.stringify(text)}, but should be ${expected}.`);
}

export function countIn(context: Context, argument: 'num_events' | 'numbuilds'): number | undefined {
  return numberIn(context, argument, COUNT, 'a whole number from 1');
}

export function spanIn(context: Context, now: number): Pick<BuildFilter, 'from' | 'until'> {
  const [from, until, length] = ['first_time', 'last_time', 'show_time'].map((argument) => {
    const seconds = numberIn(context, argument, SECONDS, 'a number of seconds');
    return seconds === undefined ? undefined : Math.round(seconds * 1000);
  });
  return { from: length === undefined ? from : Math.max(0, (until ?? now) - length), until };
}
