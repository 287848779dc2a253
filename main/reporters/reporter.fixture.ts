import type { Report } from '../sdk/report.ts';
import type { ReporterType } from '../sdk/reporter.ts';

/** Opens a reporter with no outbox. Successive calls of `send` share their settled recipients, as retries do. */
export function openReporter(type: ReporterType, options: object, overrides: object = {}) {
  const warnings: string[] = [];
  const settled: string[] = [];
  const transport = type.open({
    name: 'team',
    options: type.options.parse(options),
    reveal: (text) => Promise.resolve(text),
    logsOf: () => [],
    warn: (message) => warnings.push(message),
    ...overrides,
  });
  const send = (report: Report, attempt = 1) =>
    transport.send(report, {
      attempt,
      signal: new AbortController().signal,
      settled: [...settled],
      settle: (recipients) => settled.push(...recipients),
    });
  return { send, warnings };
}
