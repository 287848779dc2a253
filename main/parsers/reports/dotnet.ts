import type { TestName, TestStatus } from '../../model/findings.ts';
import type { XmlFormat } from './nested-results.ts';
import { joinLines, milliseconds, unnamedFailure } from './report.ts';

/** NUnit 2 and 3. A suite is listed if it failed by itself, as in its tear-down. */
export const NUNIT: XmlFormat = {
  elements: ['test-run', 'test-suite', 'test-case', 'assertions'],
  fields: ['message', 'stack-trace', 'output'],
  resultOf(found) {
    // The assertions only repeat the failure's text.
    if (found.element === 'assertions') return undefined;
    const { name = 'test run', fullname = name, classname, time, duration = time } = found.attributes;
    const { result = '', label = '', success = '', executed = '' } = found.attributes;
    const hasFailed =
      /^(?:Fail|Error|Cancelled|NotRunnable)/.test(result) || /^(?:Invalid|Error)/.test(label);
    const isSkipped = /^(?:Skipped|Ignored|Inconclusive)/.test(result) || /^false/i.test(executed);
    const isUnsuccessful = !result && /^false/i.test(success);
    const status = hasFailed ? 'failed' : isSkipped ? 'skipped' : isUnsuccessful ? 'failed' : 'passed';
    return {
      ...inClass(fullname, classname),
      status,
      message: found.text('message')?.trim(),
      output: joinLines(found.text('stack-trace'), found.text('output')),
      durationMs: milliseconds(duration),
      isGroup: found.element !== 'test-case',
    };
  },
};

const XUNIT_STATUSES: Record<string, TestStatus | undefined> = { Pass: 'passed', Fail: 'failed' };

/** xUnit.net 1 to 3. An `error` is a failure outside any test, as in a fixture's clean-up. */
export const XUNIT: XmlFormat = {
  elements: ['assembly', 'test', 'error'],
  fields: ['message', 'reason', 'stack-trace', 'output'],
  resultOf(found) {
    const { type, name = type ?? 'unnamed', result = '', time, failed, errors } = found.attributes;
    if (found.element === 'assembly')
      return Number(failed) > 0 || Number(errors) > 0
        ? unnamedFailure(name.split(/[\\/]/).at(-1) ?? name)
        : undefined;
    const isError = found.element === 'error';
    return {
      ...inClass(name, isError ? undefined : type),
      status: isError ? 'failed' : (XUNIT_STATUSES[result] ?? 'skipped'),
      message: (found.text('message') ?? found.text('reason'))?.trim(),
      output: joinLines(found.text('stack-trace'), found.text('output')),
      durationMs: milliseconds(time),
      file: found.attributes['source-file'],
      line: Number(found.attributes['source-line']) || undefined,
    };
  },
};

/** Splits a name such as `Widget.Sums.Adds(1.5)` into class and test. The class is guessed if it is not given. */
export function inClass(fullName: string, className?: string): TestName {
  const [path = ''] = fullName.split(/[( ]/, 1);
  const suite = className ?? path.slice(0, Math.max(path.lastIndexOf('.'), 0));
  return {
    suite,
    name: suite && fullName.startsWith(`${suite}.`) ? fullName.slice(suite.length + 1) : fullName,
  };
}
