import { constants, inflateSync } from 'node:zlib';
import { failureReasonIn } from '../runners/ctest.ts';
import type { XmlFormat } from './nested-results.ts';
import { milliseconds } from './report.ts';

/** CTest compresses a test's output unless it is given `--no-compress-output`. */
const COMPRESSED = 'compressed output';
/** Only this much compressed output is read, since it inflates to at most 4 MiB. */
const MAX_COMPRESSED_BYTES = 4096;

/** The `Test.xml` that `ctest -T Test` writes. */
export const CTEST: XmlFormat = {
  elements: ['Test'],
  fields: ['Name', 'Execution Time', 'Exit Code', 'Completion Status', 'Measurement', COMPRESSED],
  fieldOf(element, { name, compression }) {
    if (element === 'NamedMeasurement') return name;
    return compression && COMPRESSED;
  },
  resultOf(found) {
    const { Status: declared } = found.attributes;
    // The list of tests at the top has elements of the same name.
    if (!declared) return undefined;
    const completion = found.text('Completion Status')?.trim() ?? '';
    // A test that could not be run, as for want of its program, fails the run.
    const isSkipped = declared === 'notrun' && /^(?:Disabled|SKIP_)/.test(completion);
    const status = declared === 'passed' ? 'passed' : isSkipped ? 'skipped' : 'failed';
    const output = inflate(found.text(COMPRESSED)) ?? found.text('Measurement');
    const reason =
      (status === 'failed' && failureReasonIn(output)) || found.text('Exit Code')?.trim() || completion;
    return {
      ...{ suite: '', name: found.text('Name')?.trim() ?? 'unnamed', status, output },
      message: status === 'passed' ? undefined : reason,
      durationMs: milliseconds(found.text('Execution Time')?.trim()),
    };
  },
};

function inflate(base64: string | undefined): string | undefined {
  if (!base64) return undefined;
  try {
    const bytes = Buffer.from(base64, 'base64').subarray(0, MAX_COMPRESSED_BYTES);
    return inflateSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH })
      .toString('utf8', 0, 64 * 1024)
      .trimEnd();
  } catch {
    return undefined;
  }
}
