import type { Report } from '../sdk/report.ts';
import type { ReporterType } from '../sdk/reporter.ts';

/** A type with these options, apart from any outbox. One `send` follows another as attempts at one report do. */
export function openReporter(type: ReporterType, options: object, surroundings: object = {}) {
  const warnings: string[] = [];
  const settled: string[] = [];
  const outlet = type.open({
    name: 'team',
    options: type.options.parse(options),
    reveal: (text) => Promise.resolve(text),
    logsOf: () => [],
    warn: (message) => warnings.push(message),
    ...surroundings,
  });
  const send = (report: Report, attempt = 1) =>
    outlet.send(report, {
      attempt,
      signal: new AbortController().signal,
      settled: [...settled],
      settle: (recipients) => settled.push(...recipients),
    });
  return { send, warnings };
}
