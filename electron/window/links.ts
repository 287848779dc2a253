import { isScreen } from './destination.ts';

/** The installers register the scheme. */
const LINK = /^headrace:\/*/i;
const LONGEST_LINK = 2000;
const ANY_MASTER = 'http://master.invalid';

/** Windows and Linux hand a link over as an argument. */
export function linkArgument(args: readonly string[]): string | undefined {
  return args.find((argument) => LINK.test(argument));
}

/** The screen that a `headrace://` link names. Any web page can send one, so it can do nothing but show that. */
export function screenOfLink(link: string | undefined): string | undefined {
  if (link === undefined || link.length > LONGEST_LINK || !LINK.test(link)) return undefined;
  const url = URL.parse(link.replace(LINK, `${ANY_MASTER}/`));
  return url && isScreen(url.href, ANY_MASTER) ? url.href.slice(ANY_MASTER.length) : undefined;
}
