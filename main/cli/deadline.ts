import { InvalidArgumentError, Option } from 'commander';
import { duration } from '../model/options.ts';

const LONGEST_SECONDS = 86_400;

export function timeoutOption(seconds: number): Option {
  return new Option('--timeout <duration>', 'how long to wait for the master')
    .default(seconds, `${seconds}s`)
    .argParser((text) => {
      const { data = 0 } = duration().safeParse(text);
      if (data > 0 && data <= LONGEST_SECONDS) return data;
      throw new InvalidArgumentError('Expected a duration of up to a day, such as 5s or 2m.');
    });
}

/** Ends this process if it is still running after so many seconds, so that a master which hangs holds up no commit. */
export function giveUpAfter(seconds: number, consequence: string): void {
  setTimeout(() => {
    console.error(`The Headrace master has not answered in ${seconds} s. ${consequence}`);
    process.exit(1);
  }, seconds * 1000).unref();
}
