export const MAIN_LOG = 'stdio';

/** A log's name goes into URLs, and must differ from the names of the hidden logs. */
export const LOG_NAME = /^(?!\.+$)\P{Cc}{1,100}$/u;

const MAX_LOGFILES = 100;

/** Why a command cannot have logfiles with these names, if there is a reason. */
export function checkLogfileNames(names: readonly string[]): string | undefined {
  if (names.length > MAX_LOGFILES) return `a command can follow at most ${MAX_LOGFILES} logfiles`;
  const bad = names.find((name) => name === MAIN_LOG || !LOG_NAME.test(name));
  if (bad === undefined) return undefined;
  return `a logfile cannot be named ${JSON.stringify(bad)}. Use one line of up to 100 characters, other than "${MAIN_LOG}"`;
}
